// Decides, from a theory's statements, how its bags are indexed. It runs once, before any term is built.
import { isAttributeSet } from "../match/bag.js";
import { buildsNumbers, groundValue, partsOf, patternKey } from "../match/shape.js";
import { occurrences, variableKey, type Application, type Pattern } from "../term/pattern.js";
import { isSubsort, type Op } from "../term/signature.js";
import type { Equation, Statement, Theory } from "./theory.js";

/** Every edit of a bag copies its slots, so symbols beyond this many share them. */
const MOST_SLOTS = 24;

/** Returns the equations that the layout makes needless. */
export function layOut(theory: Theory): Set<Equation> {
  const { signature, equations, rules, memberships } = theory;
  const defined = new Set(equations.flatMap(({ left }) => (left.kind === "application" ? [left.op] : [])));
  const bags = signature.ops.filter((op) => op.shape === "bag");
  for (const kind of new Set(bags.map((op) => op.kind))) {
    const ops = signature.ops.filter((op) => op.kind === kind).sort((a, b) => a.rank - b.rank);
    const slotCount = assignSlots(ops, defined);
    for (const op of bags) if (op.kind === kind) op.slotCount = slotCount;
  }
  chooseKeys(signature.ops, [...equations, ...rules, ...memberships]);
  for (const op of signature.ops) {
    const { identity, assoc, comm } = op.attributes;
    if (identity === undefined) continue;
    op.unit = groundValue(identity.element);
    op.compoundUnit = typeof op.unit === "object" && op.unit.op.constant !== op.unit;
    op.oneSided = assoc === true && comm !== true && identity.side !== "both";
  }
  return recognizeIdempotence(bags, equations);
}

/** Slots follow the order of terms. Slot 0 is for literals and variables; a function shares its neighbour's slot. */
function assignSlots(ops: readonly Op[], defined: ReadonlySet<Op>): number {
  const isData = (op: Op): boolean =>
    !buildsNumbers(op) &&
    (op.declarations.some((each) => each.ctor) || (!defined.has(op) && op.attributes.special === undefined));
  const sharing = Math.ceil(ops.filter(isData).length / (MOST_SLOTS - 1));
  let seen = 0;
  for (const op of ops) {
    if (isData(op)) seen++;
    op.slot = seen === 0 ? 0 : Math.ceil(seen / sharing);
  }
  return ops[ops.length - 1].slot + 1;
}

/** An element's key is the argument that the patterns most often know from elsewhere. */
function chooseKeys(ops: readonly Op[], statements: readonly Statement[]): void {
  const votes = new Map<Op, number[]>();
  const count = (patterns: Pattern[]): Map<string, number> => {
    const counts = new Map<string, number>();
    for (const key of patterns.flatMap(occurrences).map(variableKey)) counts.set(key, (counts.get(key) ?? 0) + 1);
    return counts;
  };
  for (const { left, conditions } of statements) {
    const patterns = [left, ...conditions.flatMap((each) => ("pattern" in each ? [each.pattern] : []))];
    const elements = patterns.flatMap(bagElements);
    const everywhere = elements.length > 0 ? count(patterns) : undefined;
    for (const element of elements) {
      const here = count([element]);
      const tally = votes.get(element.op) ?? element.args.map(() => 0);
      votes.set(element.op, tally);
      element.args.forEach((arg, i) => {
        const keys = occurrences(arg).map(variableKey);
        if (keys.every((key) => everywhere!.get(key)! > here.get(key)!)) tally[i] += keys.length > 0 ? 1 : 2 ** -20;
      });
    }
  }
  for (const [op, tally] of votes) if (Math.max(...tally) > 0) op.keyIndex = tally.indexOf(Math.max(...tally));
  for (const op of ops) {
    const { role, special } = op.attributes;
    if (role === "object" && op.arity > 0 && op.shape === "free") op.keyIndex = 0;
    // A delay is known by its message, and not by its duration.
    if (special === "running-delay" || special === "paused-delay") [op.keyIndex, op.keyInside] = [1, true];
  }
}

function bagElements(pattern: Pattern): Application[] {
  const found: Application[] = [];
  const open = [pattern];
  for (let next = open.pop(); next !== undefined; next = open.pop()) {
    if (next.kind !== "application") continue;
    const indexed = next.op.shape === "bag" && !isAttributeSet(next.op);
    for (const arg of next.args) {
      open.push(arg);
      if (indexed && arg.kind === "application" && arg.op.shape === "free" && arg.args.length > 0) found.push(arg);
    }
  }
  return found;
}

/** A bag with the equation `X X = X`, for every sort of element that it can have, is a set. */
function recognizeIdempotence(bags: readonly Op[], equations: readonly Equation[]): Set<Equation> {
  const needless = new Set<Equation>();
  for (const op of bags) {
    const laws = equations.filter(({ left, right, conditions, owise }) => {
      if (left.kind !== "application" || left.op !== op || right.kind !== "variable") return false;
      const parts = partsOf(op, left);
      const doubled = parts.length === 2 && parts.every((part) => patternKey(part) === patternKey(right));
      return doubled && conditions.length === 0 && owise !== true;
    });
    const covered = laws.flatMap(({ right }) => (right.kind === "variable" ? [right.sort] : []));
    const ranges = new Set(op.declarations.map(({ range }) => range));
    const elementSorts = op.kind.sorts.filter(
      (sort) => !ranges.has(sort) && [...ranges].some((range) => isSubsort(sort, range)),
    );
    const coveredAsWhole = [...ranges].some((range) => covered.some((sort) => isSubsort(range, sort)));
    if (laws.length === 0 || (elementSorts.length === 0 && !coveredAsWhole)) continue;
    if (!elementSorts.every((sort) => covered.some((upper) => isSubsort(sort, upper)))) continue;
    [op.idempotent, op.idempotentOn] = [true, covered];
    for (const law of laws) needless.add(law);
  }
  return needless;
}
