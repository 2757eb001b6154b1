import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import type { Rule } from "../../theory/theory.js";
import { sortOf } from "../../term/sorts.js";
import type { FlatModule } from "../module/flat.js";
import { showModule, showView } from "../module/show.js";
import type { Search } from "../strategy/search.js";
import { refusal } from "../syntax/refusals.js";
import type { Name } from "../syntax/tree.js";
import type { Trace } from "./trace.js";
import type { Transcript } from "./transcript.js";
import type { Workspace } from "./workspace.js";

/** The last search, with the module that it ran in. */
export interface Searched {
  readonly search: Search;
  readonly module: FlatModule;
}

type Part = Parameters<typeof showModule>[2];

const PARTS = new Map<string, Part>([
  ...(["module", "all", "sorts", "ops", "vars", "mbs", "eqs", "rls", "strats", "sds", "kinds"] as const).map(
    (each) => [each, each] as const,
  ),
  ["mod", "module"],
  ["desugared", "module"],
  ["components", "kinds"],
  ["rules", "rls"],
]);

export const SHOWABLE = [...PARTS.keys(), "modules", "views", "view", "path", "search graph", "profile"];

export function show(
  words: readonly Name[],
  span: Span,
  workspace: Workspace,
  transcript: Transcript,
  searched: Searched | undefined,
): void {
  const { database } = workspace;
  const [what, ...rest] = words.map(({ text }) => text);
  const name = rest.length > 0 ? rest.join("") : undefined;
  const part = PARTS.get(what);
  if (part !== undefined) {
    database.flat(name ?? workspace.current, words[1]?.span ?? span);
    workspace.latest = name ?? workspace.current;
    const text = showModule(database, workspace.current, part).replace(/\n$/, "");
    if (text !== "") transcript.lines(text);
  } else if (what === "profile") {
    const module = database.flat(name ?? workspace.current, words[1]?.span ?? span);
    const lines = (workspace.runOf(module).tracer as Trace).profile.lines(module, transcript);
    if (lines.length > 0) transcript.lines(...lines);
  } else if (what === "modules") {
    transcript.lines(...database.moduleNames().map((each) => `${database.syntaxOf(each)!.keyword} ${each}`));
  } else if (what === "views") transcript.lines(...database.viewNames().map((each) => `view ${each}`));
  else if (what === "view") {
    const view = name ?? database.viewNames().at(-1)!;
    if (!database.viewNames().includes(view)) {
      throw new InputError(`there is no view ${view}`, words[1].span, didYouMean(view, database.viewNames()));
    }
    transcript.lines(showView(database, view).replace(/\n$/, ""));
  } else if (what === "path" || (what === "search" && name === "graph")) {
    if (searched === undefined) throw new InputError("there is no search to show", span, "This must follow a search.");
    if (what === "path") showPath(searched, rest, span, transcript);
    else showGraph(searched, transcript);
  } else if (["summary", "frontier", "most"].includes(what)) throw refusal(`show ${what}`, span);
  else {
    throw new InputError(`there is no \`show ${what}\``, words[0].span, didYouMean(what, SHOWABLE));
  }
}

function stateLine({ search, module }: Searched, state: number, transcript: Transcript): string {
  const term = search.graph.states.termOf(state);
  return `state ${state}, ${sortOf(term, search.run).name}: ${transcript.term(module, term)}`;
}

function showPath(searched: Searched, words: readonly string[], span: Span, transcript: Transcript): void {
  const { search, module } = searched;
  const [, style, number] = /^(?:(label|state)s? )?(\d+)$/.exec(words.join(" ")) ?? [];
  if (number === undefined) throw new InputError("show path takes the number of a state", span, "Write show path 3 .");
  if (Number(number) >= search.graph.size) {
    throw new InputError(`the search has no state ${number}`, span, `Its last is ${search.graph.size - 1}.`);
  }
  const path = search.pathTo(Number(number));
  if (style === "label" && path.length === 1) transcript.lines("Empty path.");
  for (const { state, rule } of path) {
    if (rule !== undefined && style === undefined) transcript.lines(`===[ ${transcript.statement(module, rule)} ]===>`);
    else if (rule !== undefined && style === "label") transcript.lines(rule.label ?? "(unlabeled rule)");
    else if (rule !== undefined) transcript.lines(`--- ${rule.label ?? "(unlabeled rule)"} --->`);
    if (style !== "label") transcript.lines(stateLine(searched, state, transcript));
  }
}

function showGraph(searched: Searched, transcript: Transcript): void {
  const { search, module } = searched;
  const texts = new Map<Rule, string>();
  const textOf = (rule: Rule): string => {
    if (!texts.has(rule)) texts.set(rule, `(${transcript.statement(module, rule)})`);
    return texts.get(rule)!;
  };
  for (let state = 0; state < search.graph.size; state++) {
    const arcs = search
      .arcsFrom(state)
      .map(([target, rules], i) => `\narc ${i} ===> state ${target} ${[...rules].map(textOf).join(" ")}`);
    transcript.lines(`${state > 0 ? "\n" : ""}${stateLine(searched, state, transcript)}${arcs.join("")}`);
  }
}
