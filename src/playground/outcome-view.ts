// What a tool gave, as elements. It brings the charts' library, so the page loads it after the editor.
import { csvOf } from "../report/csv.js";
import { button, code, html } from "../report/dom.js";
import { dotOf } from "../report/dot.js";
import { download } from "../report/figure.js";
import { activate } from "../report/player/player.js";
import { findingView } from "../report/views/index.js";
import { type Draft, rulesName } from "./draft.js";
import { inFieldWords } from "./fields.js";
import type { Shown } from "./shown.js";
import type { Outcome } from "./protocol.js";

export { steppingView } from "./stepping-view.js";

/** The same data, with its explanations in the page's own words. */
function reworded<Value>(value: Value, draft: Draft): Value {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((each: unknown) => reworded(each, draft)) as Value;
  const entries = Object.entries(value).map(([key, part]: [string, unknown]) => {
    if (["reason", "note", "whyNot"].includes(key) && typeof part === "string") return [key, inFieldWords(part, draft)];
    return [key, ["finding", "result", "results", "graphs"].includes(key) ? reworded(part, draft) : part];
  });
  return Object.fromEntries(entries) as Value;
}

/** `explore` gives the state graph where it is too large to have come with the result. */
export function analysisView(
  { report, command }: NonNullable<Outcome["analysis"]>,
  draft: Draft,
  width: number,
  explore: () => Promise<string | undefined>,
): Shown {
  const stem = `${draft.name.replace(/^.*[/\\]|\.\w+$/g, "")}-${draft.tool}`;
  const saveReport = async (): Promise<void> => {
    const { reportPage } = await import("../report/page.js");
    const others = Object.entries({
      ...draft.files,
      ...(draft.rules !== undefined && { [rulesName(draft)]: draft.rules }),
    });
    const sources = [draft, ...others.map(([name, text]) => ({ name, text }))];
    download(`${stem}.html`, "text/html", reportPage(report, { command, sources }, document));
  };
  const csv = csvOf(report.finding);
  const drawn = report.graphs.flatMap((graph) => ("diagram" in graph ? dotOf(graph.diagram, "") : []));
  const saveDot = async (): Promise<void> => {
    const dot = drawn.length > 0 && drawn.length === report.graphs.length ? drawn.join("") : await explore();
    if (dot !== undefined) download(`${stem}.dot`, "text/vnd.graphviz", dot);
  };
  const ending = html(
    "footer",
    "reproduce",
    html("pre", { class: "command", "aria-label": "The command that reproduces this" }, code(command)),
    html(
      "div",
      "buttons",
      button({}, saveReport, "Save report"),
      csv && button({}, () => download(`${stem}.csv`, "text/csv", csv), "Save CSV"),
      ["search", "check", "exact"].includes(draft.tool) && button({}, saveDot, "Save DOT"),
    ),
  );
  const playbacks = report.playbacks.filter((playback) => playback !== undefined);
  return {
    content: [findingView(reworded(report, draft), width), ending],
    start: (root) =>
      root.querySelectorAll<HTMLElement>(".story").forEach((view, index) => activate(view, playbacks[index])),
  };
}
