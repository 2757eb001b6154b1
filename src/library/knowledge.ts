// The reasons about groups and inference, in the words and rows that the terminal and the reports share.
import type { Alternative, AllBindings, Reason, StateDescription, Step } from "../property/query.js";
import { assignment, cellLines, counted, grouped } from "./figures.js";

export type KnowledgeReason = Exclude<Reason, { kind: "inconsistent" | "entailed" | "open" }>;

const MOST_LISTED = 20;
const MOST_ROWS = 60;
/** Aligning takes the product of the lengths. */
const LONGEST_ALIGNED = 500;

export function valuesAllowed({ witness, other }: Extract<Reason, { kind: "open" }>): string {
  return other === undefined ? assignment(witness) : `${assignment(witness)}, and also ${assignment(other)}`;
}

function shortened(items: readonly string[], isCut: string | false | undefined): string[] {
  const left = items.length - MOST_LISTED;
  const rest = left > 0 ? [`and ${grouped(left)} more, which --json lists`] : [];
  return [...items.slice(0, MOST_LISTED), ...rest, ...(isCut ? [isCut] : [])];
}

/** All but the first, which a solution's title gives. */
export function otherBindings({ allBindings = [], moreBindings }: Partial<AllBindings>): string[] {
  return shortened(allBindings.slice(1).map(assignment), moreBindings && "there may be more");
}

export function coalitionTexts({ groups, more }: Extract<Reason, { kind: "coalitions" }>): string[] {
  const texts = groups.map((group) => `{${group.join(", ")}}`);
  return shortened(texts, more && `the listing stops at ${counted(groups.length, "coalition")}; there may be more`);
}

/** What stands before and after the group, and after the formula or the constraint. */
export function sentenceOf(reason: KnowledgeReason): [before: string, between: string, claim: string, after: string] {
  switch (reason.kind) {
    case "coalitions":
      return reason.groups.length === 0
        ? ["no part of ", " knows ", reason.constraint, ", not even the whole"]
        : ["the minimal parts of ", " that know ", reason.constraint, ":"];
    case "inferred":
      return ["", " infers ", reason.formula, ": it holds in every reachable state that looks the same"];
    case "common":
      return ["to ", " it is common knowledge that ", reason.formula, ""];
    case "indistinguishable": {
      const cause = reason.same ? ", which is false here" : ": it is false after another run that looks the same";
      return ["", " does not infer ", reason.formula, cause];
    }
    case "chain": {
      const { length } = reason.links;
      const cause =
        length === 0 ? ", which is false here" : `: it is false after a chain of ${counted(length, "link")}`;
      return ["to ", " it is not common knowledge that ", reason.formula, cause];
    }
  }
}

/** Two runs that `space` cannot tell apart at their ends. */
export interface Pair {
  readonly space: string;
  readonly titles: readonly [string, string];
  readonly runs: readonly [Alternative, Alternative];
}

/** `own` is the run that the reason is about. */
export function pairsOf(reason: KnowledgeReason, own: Alternative): Pair[] {
  if (reason.kind === "indistinguishable" && !reason.same)
    return [{ space: reason.space, titles: ["This run", "The other run"], runs: [own, reason] }];
  const links = reason.kind === "chain" ? reason.links : [];
  return links.map((link, i) => ({
    space: link.space,
    titles: [i === 0 ? "This run" : `Run ${i}`, `Run ${i + 1}`],
    runs: [links[i - 1] ?? own, link],
  }));
}

/** What stands in each of two columns. */
export interface Row {
  readonly cells: readonly [string, string];
  readonly differs: boolean;
}

/** An event is the step after a `tick`. The steps that take no time follow from the events and the choices. */
const linesOf = (trace: readonly Step[], onlyEvents: boolean): string[] =>
  trace
    .filter(({ rule }, i) => (onlyEvents ? trace[i - 1]?.rule === "tick" : rule !== "tick"))
    .map(({ rule, space, process }) => `${space}  ${onlyEvents ? "" : `${rule}: `}${process}`);

/** Equal lines face each other, as in a longest common subsequence. */
function aligned(left: readonly string[], right: readonly string[]): Row[] {
  const isShort = Math.max(left.length, right.length) <= LONGEST_ALIGNED;
  const common = Array.from({ length: isShort ? left.length + 1 : 0 }, () => new Uint16Array(right.length + 1));
  for (let i = common.length - 2; i >= 0; i--) {
    for (let j = right.length - 1; j >= 0; j--)
      common[i][j] = left[i] === right[j] ? common[i + 1][j + 1] + 1 : Math.max(common[i + 1][j], common[i][j + 1]);
  }
  const rows: Row[] = [];
  for (let [i, j] = [0, 0]; i < left.length || j < right.length;) {
    const hasBoth = i < left.length && j < right.length;
    const faces = hasBoth && (!isShort || left[i] === right[j] || common[i + 1][j + 1] === common[i][j]);
    const takesLeft = faces || j === right.length || (hasBoth && common[i + 1][j] === common[i][j]);
    const cells = [takesLeft ? left[i++] : "", faces || !takesLeft ? right[j++] : ""] as const;
    rows.push({ cells, differs: cells[0] !== cells[1] });
  }
  return rows;
}

function contentOf({ spaces = {}, cells = {}, mailboxes = {} }: StateDescription, path: string): string {
  const parts = [...(spaces[path] ?? []), ...cellLines(cells[path]), ...(mailboxes[path] ?? [])];
  return `${path}  ${parts.length === 0 ? "(empty)" : parts.join(", ")}`;
}

function cut(rows: Row[]): Row[] {
  if (rows.length <= MOST_ROWS) return rows;
  const from = Math.max(0, Math.min(rows.findIndex(({ differs }) => differs) - 2, rows.length - MOST_ROWS));
  const gap = (count: number): Row[] =>
    count > 0 ? [{ cells: [`… ${counted(count, "line")}`, "…"], differs: false }] : [];
  return [...gap(from), ...rows.slice(from, from + MOST_ROWS), ...gap(rows.length - from - MOST_ROWS)];
}

/** The events of the two runs, or all their steps if only those differ; and the spaces that they leave different. */
export function sideBySide({ runs: [one, other] }: Pair): { steps: Row[]; spaces: Row[] } {
  const paths = new Set([one, other].flatMap(({ state }) => Object.keys(state.spaces ?? {})));
  const spaces = [...paths].flatMap((path): Row[] => {
    const cells = [contentOf(one.state, path), contentOf(other.state, path)] as const;
    return cells[0] === cells[1] ? [] : [{ cells, differs: true }];
  });
  const events = aligned(linesOf(one.trace, true), linesOf(other.trace, true));
  const isEnough = events.some(({ differs }) => differs) || spaces.length > 0;
  return {
    steps: cut(isEnough ? events : aligned(linesOf(one.trace, false), linesOf(other.trace, false))),
    spaces: cut(spaces),
  };
}

/** The run whose state has the reasons why the formula is false, if that is not said beside the reason itself. */
export const lastRunOf = (reason: KnowledgeReason): Alternative | undefined =>
  reason.kind === "indistinguishable" ? reason : reason.kind === "chain" ? reason.links.at(-1) : undefined;
