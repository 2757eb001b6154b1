// A statement on a bag, read as "these elements become those".
import { isAttributeSet } from "../match/bag.js";
import { collapses, fixedTop, isElement, isGround, isPlain, normalize, partsOf, patternKey } from "../match/shape.js";
import { isUnit } from "../term/bag.js";
import { occurrences, variableKey, type Pattern, type Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { canHaveSort } from "../term/sorts.js";
import { evaluatedIn, passedOn } from "../theory/statements.js";
import { leftOf } from "../theory/statement-index.js";
import type { Rule } from "../theory/theory.js";

export interface Reaction {
  readonly statement: Rule;
  /** Of the ways in which equations apply, any one will do. The ways in which rules apply are alternatives. */
  readonly kind: "equation" | "rule";
  /** The patterns of single elements, as they were written. */
  readonly elements: readonly Pattern[];
  /** The index of the element that the statement is about: the first that it consumes, other than an object. */
  readonly subject: number;
  /** A variable for all the other elements, if the statement reads them. */
  readonly rest?: Variable;
  readonly products: readonly Pattern[];
}

/** Undefined if the left side divides the other elements among several patterns. */
export function reactionOf(op: Op, statement: Rule, kind: Reaction["kind"]): Reaction | undefined {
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
  const consumed = elements.findIndex((e) => !kept.has(patternKey(e)) && fixedTop(e)?.attributes.role !== "object");
  const subject =
    consumed >= 0
      ? consumed
      : Math.max(
          0,
          elements.findIndex((e) => !kept.has(patternKey(e))),
        );
  return { statement, kind, elements, subject, rest, products };
}

const coversKind = ({ sort }: Variable): boolean => sort.isKind || sort.kind.maximal.includes(sort);

function isUnitPattern(op: Op, pattern: Pattern): boolean {
  if (pattern.kind === "variable") return false;
  const value = pattern.kind === "literal" ? pattern.value : pattern.op.constant;
  return value !== undefined && isUnit(op, value);
}

const subpatterns = (pattern: Pattern): Pattern[] => [
  pattern,
  ...(pattern.kind === "application" ? pattern.args.flatMap(subpatterns) : []),
];

/** Whether the reaction puts back a changed version of the element, whatever the values that it changes, as a counter does. */
export function updatesBlindly({ statement, products }: Reaction, element: Pattern): boolean {
  const version = products.find(
    (product) => fixedTop(product) !== undefined && fixedTop(product) === fixedTop(element),
  );
  if (version === undefined) return false;
  const kept = new Set(subpatterns(version).map(patternKey));
  const isKept = (pattern: Pattern): boolean => kept.has(patternKey(pattern));
  const tested = [statement.left, ...statement.conditions.flatMap(evaluatedIn)].flatMap(occurrences).map(variableKey);
  const isFree = (pattern: Pattern): boolean =>
    pattern.kind === "variable" && tested.filter((key) => key === variableKey(pattern)).length === 1;
  const isBlind = (pattern: Pattern): boolean => {
    if (pattern.kind !== "application") return isFree(pattern);
    const changed = pattern.args.filter((arg) => !isKept(arg));
    if (changed.length > 0) return (isPlain(pattern.op) || isAttributeSet(pattern.op)) && changed.every(isBlind);
    return isPlain(pattern.op) && pattern.args.length > 0 && pattern.args.every(isFree);
  };
  return !isKept(element) && isBlind(element);
}

/** Whether the two can be seen never to apply to the same subject. */
export function exclude(one: Reaction, other: Reaction): boolean {
  if (clash(one.elements[one.subject], other.elements[other.subject])) return true;
  const [ours, theirs] = [one, other].map(testsOf);
  return [...ours].some(([test, wanted]) => theirs.get(test) === !wanted);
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

/** Gives a variable with no fixed place a name that equals no other. */
let unplaced = 0;

/** The Boolean conditions, with each variable named by where it is bound, and the value that each must have. */
function testsOf({ statement, elements, subject }: Reaction): Map<string, boolean> {
  const places = new Map<string, string>();
  const name = (pattern: Pattern): string => {
    if (pattern.kind === "variable") return places.get(variableKey(pattern)) ?? `?${unplaced++}`;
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
  locate(elements[subject], "subject");
  for (const each of elements) {
    if (each.kind === "application" && each.op.attributes.role === "object") locate(each, `<${name(each.args[0])}>`);
  }
  const tests = new Map<string, boolean>();
  for (const condition of statement.conditions) {
    if (condition.kind !== "equal" || condition.right.kind !== "literal") continue;
    const { left, right } = condition;
    if (typeof right.value !== "boolean") continue;
    const negated = left.kind === "application" && left.op.attributes.special === "not";
    tests.set(name(negated ? left.args[0] : left), right.value !== negated);
  }
  return tests;
}
