// The order in which the parts of a pattern are matched. It fixes the order of matches, so both tiers take it from here.
//
// The stages are Eker's: the free skeleton first, which binds variables without choice, and then lists and bags,
// which use those bindings.
import { hasAxioms } from "../term/build.js";
import { compare } from "../term/order.js";
import { variable, variableKey, type Application, type Pattern, type Variable } from "../term/pattern.js";
import { solidIndex } from "../term/sequence.js";
import type { Op } from "../term/signature.js";
import { variableTerm } from "../term/variable.js";
import { walk, walkInOrder } from "../term/walk.js";
import type { Binding, Scope } from "./scope.js";
import { fixedTop, isElement, isGround, isPlain, mayEqual, mayHaveTop, samePattern } from "./shape.js";
import { elementSorts, type Share } from "./sub-bags.js";

export interface Goal<Code = string> {
  readonly pattern: Pattern;
  /** In generated code, the name of a constant or a variable. */
  readonly subject: Code;
  readonly unreduced?: Binding["unreduced"];
  /** Lets an associative pattern match a part of the subject. */
  readonly extension?: Extension;
  /** For a variable, in generated code: a test that takes the place of that of its sort. */
  readonly sortTest?: string;
}

/** The variables that are bound to what lies outside the matched part. */
export interface Extension {
  /** For a bag: all that is left, as a `remainder`. For a list: an array of the term that comes before, if any. */
  readonly before: Variable;
  /** For a list: an array of the term that comes after, if any. */
  readonly after: Variable;
  /** A variable that need only be tried with all that it can take. */
  readonly greedy?: Variable;
}

/** The order in which the matches in a bag are found. */
export interface MatchOrder {
  /** Of the elements that cannot be looked up, the one of least rank is sought first, or else the one written first. */
  readonly rank: (top: Op) => number;
  readonly walk: typeof walkInOrder;
  /** Whether the variables of a list or bag take their shares as Maude does where it numbers all the matches. */
  readonly numbered?: boolean;
}

export const MAUDE_ORDER: MatchOrder = { rank: (top) => top.rank, walk: walkInOrder };
export const NUMBERED_ORDER: MatchOrder = { ...MAUDE_ORDER, numbered: true };
export const WRITTEN_ORDER: MatchOrder = { rank: () => 0, walk };

/** The first item of least cost, and the others. */
function cheapest<T>(items: readonly T[], cost: (item: T, index: number) => number): [T, T[]] {
  let best = 0;
  for (let i = 0, least = Infinity; i < items.length && least > 0 && items.length > 1; i++) {
    const next = cost(items[i], i);
    if (next >= least) continue;
    best = i;
    least = next;
  }
  return [items[best], items.toSpliced(best, 1)];
}

/** Tests that fail often and cost little come first. */
export const nextGoal = <Code>(goals: readonly Goal<Code>[]): [Goal<Code>, Goal<Code>[]] =>
  cheapest(goals, ({ pattern }) => {
    if (pattern.kind === "variable") return 1;
    if (pattern.kind === "literal" || isGround(pattern)) return 0;
    const { op } = pattern;
    return op.shape === "bag" ? 4 : op.shape === "sequence" ? 3 : hasAxioms(op) ? 2 : 0;
  });

/** An argument of a bag pattern, with the number of times that it occurs. */
export interface Part {
  readonly pattern: Pattern;
  readonly count: number;
}

export function counted(args: readonly Pattern[]): Part[] {
  const parts: Part[] = [];
  for (const pattern of args) {
    const index = parts.findIndex((part) => samePattern(part.pattern, pattern));
    if (index < 0) parts.push({ pattern, count: 1 });
    else parts[index] = { pattern, count: parts[index].count + 1 };
  }
  return parts;
}

export const takesAll = (pattern: Pattern, extension: Extension | undefined): boolean =>
  extension?.greedy !== undefined &&
  pattern.kind === "variable" &&
  variableKey(pattern) === variableKey(extension.greedy);

/**
 * Elements that are known are looked up; those with a known key are sought under it; the others are sought among their
 * top symbol's; variables then share what is left.
 */
export const nextPart = (
  op: Op,
  parts: readonly Part[],
  scope: Scope<unknown>,
  order: MatchOrder,
  extension: Extension | undefined,
): [Part, Part[]] =>
  cheapest(parts, ({ pattern }, index) => {
    const element = isElement(pattern, op);
    if (isGround(pattern) || (pattern.kind === "variable" && scope.get(pattern) !== undefined)) return element ? 0 : 2;
    if (!element && takesAll(pattern, extension)) return Infinity;
    if (!element && pattern.kind !== "variable") return 2 ** 42;
    if (!element && order.numbered)
      return 2 ** 43 + parts.filter((other) => isServedBefore(op, other, parts[index])).length;
    // As in Maude, the variables that cannot be empty are served first, from the right.
    if (!element) return op.unit !== undefined && mayEqual(pattern, op.unit) ? 2 ** 44 : 2 ** 43 - index;
    const top = fixedTop(pattern);
    if (top === undefined) return 2 ** 41;
    return keyPattern(pattern as Application, scope) === undefined ? 3 + order.rank(top) : 1;
  });

/** Those that occur most often come first, then those that take one element at most, and then the order of terms. */
function isServedBefore(op: Op, one: Part, other: Part): boolean {
  if (one.pattern.kind !== "variable" || other.pattern.kind !== "variable") return false;
  const width = Number(mayHaveTop(one.pattern, op)) - Number(mayHaveTop(other.pattern, op));
  return (other.count - one.count || width || compare(variableTerm(one.pattern), variableTerm(other.pattern))) < 0;
}

/** The part of an element's pattern that is its key, if its value is known. */
export function keyPattern({ op, args }: Application, scope: Scope<unknown>): Pattern | undefined {
  if (op.keyIndex < 0) return undefined;
  let key = args[op.keyIndex];
  if (op.keyInside) {
    if (key.kind !== "application" || !isPlain(key.op) || key.args.length === 0) return undefined;
    key = key.args[0];
  }
  return isBuildable(key, scope) ? key : undefined;
}

/** Whether the one term that it can match is known. */
export function isBuildable(pattern: Pattern, scope: Scope<unknown>): boolean {
  if (pattern.kind === "variable") return scope.get(pattern) !== undefined;
  if (isGround(pattern)) return true;
  return pattern.kind === "application" && isPlain(pattern.op) && pattern.args.every((arg) => isBuildable(arg, scope));
}

/** What a part that may take any number of elements must leave to the `others`, and to an extension. */
export function shareOf(
  op: Op,
  { pattern, count }: Part,
  others: readonly Part[],
  isExtended: boolean,
  { numbered = false }: MatchOrder,
): Share {
  const sortOf = (each: Pattern): Share["sort"] => (each.kind === "variable" ? each.sort : op.kind.top);
  return {
    count,
    sort: sortOf(pattern),
    atMostOne: !mayHaveTop(pattern, op),
    ours: elementSorts(op, [sortOf(pattern)]),
    theirs: elementSorts(op, isExtended ? [op.kind.top] : others.map((other) => sortOf(other.pattern))),
    largestFirst: others.length === 0 && !numbered,
    numbered,
  };
}

/**
 * Where matches are numbered, Maude chooses what lies outside a match before the first variable that takes many elements.
 * But once two elements have been `picked`, the outside is what the variables leave.
 */
export function shareOutside(
  op: Op,
  picked: readonly Part[],
  [next, ...others]: readonly Part[],
  order: MatchOrder,
): Share | undefined {
  if (!order.numbered || next.count > 1 || next.pattern.kind !== "variable" || !mayHaveTop(next.pattern, op))
    return undefined;
  if (picked.reduce((sum, { count }) => sum + count, 0) >= 2) return undefined;
  const outside = { pattern: variable("outside", op.kind.top), count: 1 };
  return { ...shareOf(op, outside, [next, ...others], false, order), isOutside: true };
}

/** Cancels the elements that are taken against the same elements added. */
export function netChange<Pick extends Part>(
  op: Op,
  picks: readonly Pick[],
  added: readonly Pattern[],
): { picks: Pick[]; products: Pattern[] } {
  const taken = picks.map((pick) => ({ ...pick, count: pick.count }));
  const products = added.filter((product) => {
    const same = taken.find((pick) => pick.count > 0 && samePattern(pick.pattern, product));
    if (same === undefined || !isElement(product, op)) return true;
    same.count--;
    return false;
  });
  return { picks: taken.filter((pick) => pick.count > 0), products };
}

/** An argument of a list pattern. */
export interface Item {
  readonly pattern: Pattern;
  readonly single: boolean;
  /** The least number of elements that it takes. */
  readonly least: number;
}

export const itemsOf = ({ op, args }: Application): Item[] =>
  args.map((pattern, i) => {
    const vanishes = op.unit !== undefined && i !== solidIndex(op, args.length) && mayEqual(pattern, op.unit);
    return { pattern, single: isElement(pattern, op), least: vanishes ? 0 : 1 };
  });

export const leastOf = (items: readonly Item[]): number => items.reduce((sum, item) => sum + item.least, 0);
