import type { Alternative, Blocked, Conjunct, Reason, StateDescription, Step } from "../../index.js";
import { assignment, cellLines, counted, decimal, grouped, valueText } from "../../library/figures.js";
import { valuesAllowed } from "../../library/knowledge.js";
import { lastName, parentOf } from "../../library/paths.js";
import { knowledgeLines } from "./knowledge.js";
import { cyan, dim, indented, inline, paragraphs, red, section, table } from "./style.js";

const DEEPEST_INDENT = 30;
const LONGEST_PATH = 24;
const MOST_LISTED = 40;
const WIDEST_STORE = 80;

/** Each space with the lines that lead to it, in preorder. A tree can be too deep for recursion. */
function outline(paths: readonly string[]): { path: string; branch: string; trunk: string }[] {
  const known = new Set(paths);
  const children = new Map<string | undefined, string[]>();
  for (const path of paths) {
    const parent = path !== "/" && known.has(parentOf(path)) ? parentOf(path) : undefined;
    if (!children.has(parent)) children.set(parent, []);
    children.get(parent)!.push(path);
  }
  const rows = [];
  const waiting = (children.get(undefined) ?? []).map((path) => ({ path, branch: "", trunk: "" })).reverse();
  for (let row; (row = waiting.pop());) {
    rows.push(row);
    const stem = row.trunk.length > 3 * DEEPEST_INDENT ? `…${row.trunk.slice(4)}` : row.trunk;
    (children.get(row.path) ?? []).toReversed().forEach((path, index) => {
      waiting.push({ path, branch: stem + (index === 0 ? "└─ " : "├─ "), trunk: stem + (index === 0 ? "   " : "│  ") });
    });
  }
  return rows;
}

function wrapped(conjuncts: readonly string[]): string[] {
  const lines: string[] = [];
  for (const conjunct of conjuncts.map(inline)) {
    if (lines.length === 0) lines.push(conjunct);
    else if (lines.at(-1)!.length + conjunct.length < WIDEST_STORE) lines[lines.length - 1] += `, ${conjunct}`;
    else lines.push(`${lines.pop()},`, conjunct);
  }
  return lines;
}

function labelled(label: string, items: readonly string[] = []): string[] {
  const rest =
    items.length > MOST_LISTED ? [`and ${grouped(items.length - MOST_LISTED)} more, which --json lists`] : [];
  const lines = wrapped([...items.slice(0, MOST_LISTED), ...rest]);
  return lines.map((line, i) => `${i === 0 ? dim(label) : " ".repeat(label.length)} ${line}`);
}

function tree({ spaces = {}, cells = {}, mailboxes = {}, reasons = [] }: StateDescription): string[] {
  const paths = Object.keys(spaces);
  const inconsistent = new Set(reasons.filter(({ kind }) => kind === "inconsistent").map(({ space }) => space));
  const inFull = paths.every((path) => path.length <= LONGEST_PATH);
  const parents = new Set(paths.filter((path) => path !== "/").map(parentOf));
  return table(
    outline(paths).flatMap(({ path, branch, trunk }) => {
      const name = inFull || branch === "" ? path : lastName(path);
      const [first = dim("(empty)"), ...rest] = [
        ...wrapped(spaces[path]),
        ...labelled("cells:", cellLines(cells[path])),
        ...labelled("mailbox:", mailboxes[path]),
      ];
      const mark = inconsistent.has(path) ? `${red("inconsistent:")} ` : "";
      const below = dim(parents.has(path) ? `${trunk}│` : trunk);
      return [[dim(branch) + cyan(inline(name)), mark + first], ...rest.map((line) => [below, line])];
    }),
  );
}

function blockedLines({ space, process, reason, witness }: Blocked): string[] {
  const values = inline(assignment(witness ?? {}));
  const example = values === "" ? [] : [dim(`the store allows ${values}`)];
  return [located(space, process), ...indented([inline(reason), ...example], "    ")];
}

const located = (space: string, process: string): string =>
  space === "" ? inline(process) : `${cyan(inline(space))}  ${inline(process)}`;

/** Equal entries become one, with their number after its first line. */
function tallied(entries: readonly string[][]): string[][] {
  const groups = new Map<string, { lines: string[]; count: number }>();
  for (const lines of entries) {
    const key = lines.join("\n");
    groups.set(key, { lines, count: (groups.get(key)?.count ?? 0) + 1 });
  }
  return [...groups.values()].map(({ lines, count }) =>
    count === 1 ? lines : lines.with(0, `${lines[0]}  ${dim(`(${counted(count, "time")})`)}`),
  );
}

function pendingLines(pending: NonNullable<StateDescription["pending"]>): string[] {
  const lines = tallied(pending.map(({ space, process }) => [located(space, process)])).flat();
  if (lines.length <= MOST_LISTED) return lines;
  return [...lines.slice(0, MOST_LISTED), dim(`and ${grouped(lines.length - MOST_LISTED)} more, which --json lists`)];
}

function origin({ step, toldBy }: Conjunct, numbers: readonly number[]): string {
  if (toldBy === undefined) return "there from the start";
  const line = step === undefined ? undefined : numbers[step];
  const when =
    line === undefined ? toldBy.time !== undefined && ` at time ${decimal(toldBy.time)}` : ` in line ${line}`;
  return `told${when || ""} by ${inline(toldBy.process)}`;
}

function reasonLines(reason: Reason, numbers: readonly number[], own: Alternative): string[] {
  const space = cyan(inline(reason.space));
  if (reason.kind === "open") {
    const values = inline(valuesAllowed(reason));
    return [
      `${space} does not know ${inline(reason.constraint)}${values === "" ? "" : `: its store allows ${values}`}`,
    ];
  }
  if (!("conjuncts" in reason)) return knowledgeLines(reason, own, whyLines);
  const conjuncts = indented(
    table(reason.conjuncts.map((each) => [inline(each.text), dim(origin(each, numbers))])),
    "    ",
  );
  if (reason.kind === "inconsistent") return [`${space} is ${red("inconsistent")}; these conflict:`, ...conjuncts];
  const cause = conjuncts.length === 0 ? "which is always true" : "from:";
  return [`${space} knows ${inline(reason.constraint)}, ${cause}`, ...conjuncts];
}

function inputLines({ inputs, condition }: StateDescription): string[] {
  if (inputs === undefined) return [];
  return [
    inline(assignment(inputs)),
    ...(condition === undefined ? [] : [`${dim("or any where")} ${inline(condition)}`]),
  ];
}

const whyLines = (run: Alternative, numbers: readonly number[] = []): string[] =>
  (run.state.reasons ?? []).flatMap((reason) => reasonLines(reason, numbers, run));

/** The tree of spaces, and whatever else the calculus has to say about a state. `numbers` are its `trace`'s. */
export function stateLines(state: StateDescription, numbers: readonly number[] = [], trace: Step[] = []): string[] {
  const { spaces, term, variables = {}, pending = [], blocked, observed } = state;
  const equations = (entries: [string, string][]): string[] => {
    const width = entries.reduce((widest, [name]) => Math.max(widest, name.length), 0);
    return entries.map(([name, value]) => `${inline(name).padEnd(width)} = ${inline(value)}`);
  };
  return paragraphs([
    spaces === undefined ? [] : tree(state),
    section("Inputs", inputLines(state)),
    section("State", term === undefined ? [] : [inline(term)]),
    section("Variables", equations(Object.entries(variables))),
    section("Pending", pendingLines(pending)),
    section("Blocked", tallied(blocked.map(blockedLines)).flat()),
    section("Observed", equations(Object.entries(observed).map(([name, value]) => [name, valueText(value)]))),
    section("Why", whyLines({ trace, state }, numbers)),
  ]);
}
