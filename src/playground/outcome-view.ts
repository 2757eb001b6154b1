// What a tool gave, as elements. It brings the charts' library, so the page loads it after the editor.
import { clipped, counted, decimal } from "../library/figures.js";
import type { Option } from "../library/inspection/stepper.js";
import { csvOf } from "../report/csv.js";
import { type Child, code, html } from "../report/dom.js";
import { dotOf } from "../report/dot.js";
import { download } from "../report/figure.js";
import { stepLine } from "../report/player/details.js";
import { activate } from "../report/player/player.js";
import { caveat, headline } from "../report/views/headline.js";
import { findingView } from "../report/views/index.js";
import { playbackView } from "../report/views/playback.js";
import { type Draft, rulesName } from "./draft.js";
import type { Outcome } from "./protocol.js";

export interface Shown {
  readonly content: Child;
  /** To be called once the content is in the page. */
  start(root: HTMLElement): void;
}

const MOST_EFFECTS = 6;

function button(attributes: Record<string, string | boolean>, act: () => unknown, ...content: Child[]): HTMLElement {
  const made = html("button", { type: "button", ...attributes }, content);
  made.addEventListener("click", act);
  return made;
}

export function analysisView(
  { report, command }: NonNullable<Outcome["analysis"]>,
  draft: Draft,
  width: number,
): Shown {
  const stem = `${draft.name.replace(/^.*[/\\]|\.\w+$/g, "")}-${draft.tool}`;
  const saveReport = async (): Promise<void> => {
    const { reportPage } = await import("../report/page.js");
    const sources = [draft, ...(draft.rules === undefined ? [] : [{ name: rulesName(draft), text: draft.rules }])];
    download(`${stem}.html`, "text/html", reportPage(report, { command, sources }, document));
  };
  const csv = csvOf(report.finding);
  const dot = report.graphs.map((graph) => ("diagram" in graph ? dotOf(graph.diagram, "") : "")).join("");
  const ending = html(
    "footer",
    "reproduce",
    html("pre", { class: "command", "aria-label": "The command that reproduces this" }, code(command)),
    html(
      "div",
      "buttons",
      button({}, saveReport, "Save report"),
      csv && button({}, () => download(`${stem}.csv`, "text/csv", csv), "Save CSV"),
      dot && button({}, () => download(`${stem}.dot`, "text/vnd.graphviz", dot), "Save DOT"),
    ),
  );
  const playbacks = report.playbacks.filter((playback) => playback !== undefined);
  return {
    content: [findingView(report, width), ending],
    start: (root) =>
      root.querySelectorAll<HTMLElement>(".story").forEach((view, index) => activate(view, playbacks[index])),
  };
}

function choiceView(branches: readonly Option[], take: (index: number) => void): Child {
  const what = ({ step }: Option): Child =>
    step ? stepLine([step.rule, step.space, clipped(step.process, 240)]) : "A first state";
  const effects = ({ effects }: Option): Child =>
    effects.length === 0
      ? html("span", "note", "nothing more")
      : [
          effects
            .slice(0, MOST_EFFECTS)
            .map((line) => html("code", "effect", clipped(line.replace(/^pending: /, ""), 160))),
          effects.length > MOST_EFFECTS && "…",
        ];
  const pick = (option: Option, ...content: Child[]): Child =>
    button({ class: "option" }, () => take(option.index), content);
  if (branches.length === 1) return html("li", "", pick(branches[0], what(branches[0])));
  const oneEvent = new Set(branches.map(({ step }) => JSON.stringify(step))).size === 1;
  const branch = (option: Option): Child =>
    pick(
      option,
      html("span", "tag", decimal(option.probability, 3)),
      " ",
      html("span", "", oneEvent ? effects(option) : what(option)),
    );
  return html(
    "li",
    "branches",
    html("p", "", oneEvent ? what(branches[0]) : html("span", "note", "Chance decides among these")),
    branches.map(branch),
  );
}

export function steppingView(
  { position, playback }: NonNullable<Outcome["stepping"]>,
  walk: (path: readonly number[]) => void,
  width: number,
): Shown {
  const { path, fixed, options, more, reason, ending } = position;
  const choices = [...new Set(options.map(({ choice }) => choice))].map((choice) =>
    options.filter((each) => each.choice === choice),
  );
  const facts = [path.length === 0 ? "before the start" : `after ${counted(path.length - 1, "event")}`];
  const view = playback && playbackView(playback, width);
  const dock = html(
    "div",
    "dock",
    html(
      "div",
      "stepping",
      headline(ending === "final" ? "good" : ending ? "warn" : "plain", ending ?? "your move", undefined, facts),
      button({ class: "undo", disabled: path.length <= fixed }, () => walk(path.slice(0, -1)), "Take back"),
    ),
    choices.length > 0 &&
      html(
        "ul",
        { class: "options", "aria-label": "What can happen next" },
        choices.map((each) => choiceView(each, (index) => walk([...path, index]))),
      ),
    caveat(reason),
    more && html("p", "note", `Only the first ${counted(options.length, "option")} are listed.`),
  );
  return { content: html("section", "answer", view, dock), start: () => view && activate(view, playback) };
}
