// Step: the options of a state, above the film of the way there.
import { clipped, counted, decimal } from "../library/figures.js";
import type { Option } from "../library/inspection/stepper.js";
import { button, type Child, fill, html } from "../report/dom.js";
import { stepLine } from "../report/player/details.js";
import { activate } from "../report/player/player.js";
import { caveat, headline } from "../report/views/headline.js";
import { playbackView } from "../report/views/playback.js";
import type { Playback } from "../report/data.js";
import type { Shown } from "./shown.js";
import type { Standing } from "./protocol.js";

const MOST_EFFECTS = 6;

const what = ({ step }: Option): Child =>
  step ? stepLine([step.rule, step.space, clipped(step.process, 240)]) : "A first state";

const eventOf = ({ step }: Option): string =>
  JSON.stringify(step && [step.rule, step.space, clipped(step.process, 240)]);

/** What sets an option apart from those with the same event. */
function difference(option: Option, alike: readonly Option[]): Child {
  const own = (of: Option): string[] =>
    of.effects.filter((line) => !alike.every(({ effects }) => effects.includes(line)));
  const shown = (of: Option): string[] =>
    own(of)
      .slice(0, MOST_EFFECTS)
      .map((line) => clipped(line.replace(/^pending: /, ""), 160));
  const twins = alike.filter((other) => shown(other).join("\n") === shown(option).join("\n"));
  return [
    shown(option).map((line) => html("code", "effect", line)),
    own(option).length > MOST_EFFECTS && "… ",
    twins.length > 1
      ? html("span", "note", `way ${twins.indexOf(option) + 1} of ${twins.length}`)
      : own(option).length === 0 && html("span", "note", "nothing more"),
  ];
}

function choiceView(branches: readonly Option[], all: readonly Option[], take: (index: number) => void): Child {
  const alike = (option: Option): Option[] => all.filter((other) => eventOf(other) === eventOf(option));
  const pick = (option: Option, ...content: Child[]): Child =>
    button({ class: "option" }, () => take(option.index), content);
  const told = (option: Option): Child => [
    what(option),
    alike(option).length > 1 && [html("span", "note", " then "), difference(option, alike(option))],
  ];
  if (branches.length === 1) return html("li", "", pick(branches[0], told(branches[0])));
  const oneEvent = new Set(branches.map(eventOf)).size === 1;
  const branch = (option: Option): Child =>
    pick(
      option,
      html("span", "tag", decimal(option.probability, 3)),
      " ",
      html("span", "", oneEvent ? difference(option, alike(option)) : told(option)),
    );
  return html(
    "li",
    "branches",
    html("p", "", oneEvent ? what(branches[0]) : html("span", "note", "Chance decides among these")),
    branches.map(branch),
  );
}

function dockContent(standing: Standing, walk: (path: readonly number[]) => void): Child {
  const { path, fixed, options, more, reason, ending } = standing;
  const choices = [...new Set(options.map(({ choice }) => choice))].map((choice) =>
    options.filter((each) => each.choice === choice),
  );
  const facts = [path.length === 0 ? "before the start" : `after ${counted(path.length - 1, "event")}`];
  return [
    html(
      "div",
      "stepping",
      button({ class: "undo", disabled: path.length <= fixed }, () => walk(path.slice(0, -1)), "Take back"),
      headline(ending === "final" ? "good" : ending ? "warn" : "plain", ending ?? "your move", undefined, facts),
    ),
    html(
      "ul",
      { class: "options", "aria-label": "What can happen next" },
      choices.map((each) => choiceView(each, options, (index) => walk([...path, index]))),
      reason !== undefined && html("li", "", caveat(reason)),
      more && html("li", "note", `Only the first ${counted(options.length, "option")} are listed.`),
    ),
  ];
}

/** `way` has where the walk has stood, by the length of its path then. The slider rewinds the options with the state. */
export function steppingView(
  way: readonly Standing[],
  playback: Playback | undefined,
  walk: (path: readonly number[]) => void,
  width: number,
): Shown {
  const view = playback && playbackView(playback, width);
  const dock = html("div", "dock", dockContent(way.at(-1)!, walk));
  const rewind = (event: number): void => void fill(dock, dockContent(way[event + 1], walk));
  return { content: html("section", "answer", dock, view), start: () => view && activate(view, playback, rewind) };
}
