// A statement on a bag, read as "these elements become those".
import { isAttributeSet } from "../match/bag.js";
import {
  buildsNumbers,
  collapses,
  fixedTop,
  isElement,
  isGround,
  isPlain,
  normalize,
  partsOf,
  patternKey,
} from "../match/shape.js";
import { isUnit } from "../term/bag.js";
import { variableKey, variablesOf, type Pattern, type Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { canHaveSort } from "../term/sorts.js";
import { passedOn } from "../theory/statements.js";
import type { Effects } from "../theory/effects.js";
import { leftOf } from "../theory/statement-index.js";
import type { Rule } from "../theory/theory.js";

export interface Reaction {
  readonly statement: Rule;
  /** Of the ways in which equations apply, any one will do. The ways in which rules apply are alternatives. */
  readonly kind: "equation" | "rule";
  /** The index of its label among those of the theory's rules, or -1. */
  readonly counter: number;
  /** The patterns of single elements, as they were written. */
  readonly elements: readonly Pattern[];
  /** The index of the element that the statement is about: the first that it consumes, other than an object. */
  readonly subject: number;
  /** A variable for all the other elements, if the statement reads them. */
  readonly rest?: Variable;
  readonly products: readonly Pattern[];
}

/** One element of a reaction's left side. */
export interface Place {
  readonly reaction: Reaction;
  readonly index: number;
}

/** Undefined if the left side divides the other elements among several patterns. */
export function reactionOf(op: Op, statement: Rule, kind: Reaction["kind"], counter: number): Reaction | undefined {
  const left = leftOf(statement);
  const right = normalize(statement.right);
  const passed = passedOn(op, left, { ...statement, right });
  const needless = passed !== undefined && op.unit !== undefined && coversKind(passed);
  const matters = (part: Pattern): boolean => !needless || patternKey(part) !== patternKey(passed);
  const parts = partsOf(op, left).filter(matters);
  const elements = parts.filter((part) => isElement(part, op));
  const [rest, ...more] = parts.filter((part) => !isElement(part, op));
  if (more.length > 0 || (rest !== undefined && rest.kind !== "variable") || parts.length === 0) return undefined;
  const products = partsOf(op, right).filter((part) => matters(part) && !isUnitPattern(op, part));
  const kept = new Set(products.map(patternKey));
  const consumed = elements.findIndex((e) => !kept.has(patternKey(e)) && !isObject(fixedTop(e)));
  const subject =
    consumed >= 0
      ? consumed
      : Math.max(
          0,
          elements.findIndex((e) => !kept.has(patternKey(e))),
        );
  return { statement, kind, counter, elements, subject, rest, products };
}

const coversKind = ({ sort }: Variable): boolean => sort.isKind || sort.kind.maximal.includes(sort);

function isUnitPattern(op: Op, pattern: Pattern): boolean {
  if (pattern.kind === "variable") return false;
  const value = pattern.kind === "literal" ? pattern.value : pattern.op.constant;
  return value !== undefined && isUnit(op, value);
}

/** The patterns that are left once each of the others has cancelled one that is the same. */
export function without(patterns: readonly Pattern[], others: readonly Pattern[]): Pattern[] {
  const keys = others.map(patternKey);
  return patterns.filter((each) => {
    const index = keys.indexOf(patternKey(each));
    return index < 0 || keys.splice(index, 1).length === 0;
  });
}

export const isObject = (top: Op | undefined): boolean => top?.attributes.role === "object";

/** Whether the pattern matches a term in at most one way. */
function isUnitary(pattern: Pattern): boolean {
  if (pattern.kind !== "application" || isGround(pattern)) return true;
  const { op, args } = pattern;
  const isRecord = isAttributeSet(op) && args.filter(({ kind }) => kind === "variable").length <= 1;
  return (isPlain(op) || buildsNumbers(op) || isRecord) && args.every(isUnitary);
}

/** Whether an element in this place leaves at most one match. No two objects have one name. */
export function determines({ reaction: { statement, elements, rest }, index }: Place): boolean {
  const bound = new Set(variablesOf(elements[index]).map(variableKey));
  const isKnown = (pattern: Pattern): boolean => variablesOf(pattern).every((each) => bound.has(variableKey(each)));
  const isFound = (each: Pattern): boolean =>
    isKnown(each.kind === "application" && isObject(each.op) ? each.args[0] : each);
  return (
    rest === undefined &&
    elements.every((each) => isUnitary(each) && isFound(each)) &&
    statement.conditions.every((each) => each.kind !== "rewrite" && (each.kind !== "match" || isUnitary(each.pattern)))
  );
}

/** Whether it can be seen that no element stands in both places at once. `draws` are the calls that need not repeat. */
export function exclude(one: Place, other: Place, draws: Effects): boolean {
  if (clash(one.reaction.elements[one.index], other.reaction.elements[other.index])) return true;
  const theirs = testsOf(other, "theirs", draws);
  return [...testsOf(one, "ours", draws)].some(([test, wanted]) => theirs.get(test) === !wanted);
}

/** Whether the two can be seen to match no common term. */
export function clash(one: Pattern, other: Pattern): boolean {
  if (one.kind === "literal" && other.kind === "literal") return patternKey(one) !== patternKey(other);
  const [ours, theirs] = [fixedTop(one), fixedTop(other)];
  if (ours === undefined || theirs === undefined) {
    const [top, loose] = ours === undefined ? [theirs, one] : [ours, other];
    if (top === undefined) return false;
    return loose.kind === "variable"
      ? !canHaveSort(top, loose.sort)
      : loose.kind === "literal" && typeof loose.value !== "object";
  }
  if (ours !== theirs) return true;
  if (one.kind !== "application" || other.kind !== "application" || ours.shape !== "free" || ours.attributes.comm)
    return false;
  return one.args.some((arg, i) => clash(arg, other.args[i]));
}

/** The Boolean conditions, and the value that each must have. A variable is named by where it is bound, or by its `owner`. */
function testsOf(
  { reaction: { statement, elements }, index }: Place,
  owner: string,
  draws: Effects,
): Map<string, boolean> {
  const places = new Map<string, string>();
  const name = (pattern: Pattern): string => {
    if (pattern.kind === "variable") return places.get(variableKey(pattern)) ?? `${owner} ${variableKey(pattern)}`;
    return pattern.kind === "literal" || isGround(pattern)
      ? patternKey(pattern)
      : `${pattern.op.id}(${pattern.args.map(name).join()})`;
  };
  const locate = (pattern: Pattern, place: string): void => {
    if (pattern.kind === "variable" && !places.has(variableKey(pattern))) places.set(variableKey(pattern), place);
    if (pattern.kind !== "application") return;
    const { op, args } = pattern;
    if (op.shape === "free" && !op.attributes.comm && collapses(pattern).length === 0) {
      args.forEach((arg, i) => locate(arg, `${place}/${op.id}.${i}`));
    } else if (isAttributeSet(op)) for (const arg of args) if (arg.kind === "application") locate(arg, place);
  };
  locate(elements[index], "element");
  for (const each of elements) {
    if (each.kind === "application" && isObject(each.op)) locate(each, `<${name(each.args[0])}>`);
  }
  const tests = new Map<string, boolean>();
  for (const condition of statement.conditions) {
    if (condition.kind !== "equal" || condition.right.kind !== "literal") continue;
    const { left, right } = condition;
    if (typeof right.value !== "boolean" || draws.occurIn(left)) continue;
    const negated = left.kind === "application" && left.op.attributes.special === "not";
    tests.set(name(negated ? left.args[0] : left), right.value !== negated);
  }
  return tests;
}
