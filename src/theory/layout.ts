// Fixes how a signature's terms are stored. It runs once, before any term is built. The first theory's statements only
// choose the indexes, so other theories can use the signature too.
import { isAttributeSet } from "../match/bag.js";
import { buildsNumbers, groundValue, isPlain, partsOf, samePattern } from "../match/shape.js";
import { occurrences, occurrencesIn, variableKey, type Application, type Pattern } from "../term/pattern.js";
import { isSubsort, type Kind, type Op, type Sort } from "../term/signature.js";
import { forgetSort } from "../term/sorts.js";
import { StatementIndex } from "./statement-index.js";
import type { Equation, Membership, Statement, Theory } from "./theory.js";

/** Every edit of a bag copies its slots, so symbols beyond this many share them. */
const MOST_SLOTS = 24;

export function layOut(theory: Theory): void {
  const { signature, equations, rules, memberships } = theory;
  if (signature.isLaidOut) return;
  signature.isLaidOut = true;
  const defined = new Set<Op>();
  for (const { left } of equations) if (left.kind === "application") defined.add(left.op);
  const bags = signature.ops.filter((op) => op.shape === "bag");
  const byKind = new Map(bags.map((op): [Kind, Op[]] => [op.kind, []]));
  signature.ops.forEach((op) => byKind.get(op.kind)?.push(op));
  const statements = [...equations, ...rules, ...memberships];
  const sought = soughtIn(statements);
  for (const [kind, ops] of byKind) {
    const slotCount = assignSlots(
      ops.sort((a, b) => a.rank - b.rank),
      defined,
      bags.some((op) => op.kind === kind && isAttributeSet(op)) ? undefined : sought,
    );
    for (const op of bags) if (op.kind === kind) op.slotCount = slotCount;
  }
  chooseKeys(signature.ops, statements);
  signature.ops.forEach(layOutIdentity);
  if (memberships.length > 0) findRefinements(theory);
  recognizeIdempotence(bags, equations);
}

/** Also for an operator that is declared after the layout was fixed. */
export function layOutIdentity(op: Op): void {
  const { identity, assoc, comm } = op.attributes;
  if (identity === undefined) return;
  op.unit = groundValue(identity.element);
  op.compoundUnit = typeof op.unit === "object" && op.unit.op.constant !== op.unit;
  op.oneSided = assoc === true && comm !== true && identity.side !== "both";
}

const patternsMatchedBy = ({ left, conditions }: Statement): Pattern[] => [
  left,
  ...conditions.flatMap((each) => ("pattern" in each ? [each.pattern] : [])),
];

/** The top symbols of left sides, and of the elements of the bags in patterns. */
function soughtIn(statements: readonly Statement[]): Set<Op> {
  const sought = new Set<Op>();
  for (const { left } of statements) if (left.kind === "application") sought.add(left.op);
  const open = statements.flatMap(patternsMatchedBy);
  for (let next = open.pop(); next !== undefined; next = open.pop()) {
    if (next.kind !== "application") continue;
    for (let i = 0; i < next.args.length; i++) {
      const arg = next.args[i];
      if (arg.kind !== "application") continue;
      if (next.op.shape === "bag") sought.add(arg.op);
      open.push(arg);
    }
  }
  return sought;
}

/**
 * Slots follow the order of terms. Slot 0 is for literals and variables, and a function shares its neighbour's slot.
 * So do neighbours that are not `sought`, if that is given.
 */
function assignSlots(ops: readonly Op[], defined: ReadonlySet<Op>, sought: ReadonlySet<Op> | undefined): number {
  const isData = (op: Op): boolean =>
    !buildsNumbers(op) &&
    op.shape !== "bag" &&
    (op.declarations.some((each) => each.ctor) || (!defined.has(op) && op.attributes.special === undefined));
  const isSought = (op: Op): boolean => (sought?.has(op) ?? true) || op.attributes.role !== undefined;
  const starts = new Set(ops.filter(isData).filter((op, i, data) => i === 0 || isSought(op) || isSought(data[i - 1])));
  const sharing = Math.ceil(starts.size / (MOST_SLOTS - 1));
  let seen = 0;
  for (const op of ops) {
    if (starts.has(op)) seen++;
    op.slot = seen === 0 ? 0 : Math.ceil(seen / sharing);
  }
  return ops[ops.length - 1].slot + 1;
}

/** An element's key is the argument, or the first argument of one, that the patterns most often know from elsewhere. */
function chooseKeys(ops: readonly Op[], statements: readonly Statement[]): void {
  /** Two for each argument: for itself, and for its inside. */
  const votes = new Map<Op, number[]>();
  const indexed = new Map<Op, boolean>();
  const isIndexed = (op: Op): boolean => indexed.get(op) ?? indexed.set(op, !isAttributeSet(op)).get(op)!;
  const count = (patterns: Pattern[]): Map<string, number> => {
    const counts = new Map<string, number>();
    occurrencesIn(patterns).forEach(({ key }) => counts.set(key, (counts.get(key) ?? 0) + 1));
    return counts;
  };
  for (const statement of statements) {
    const patterns = patternsMatchedBy(statement);
    const elements = bagElements(patterns, isIndexed);
    const everywhere = elements.length > 0 ? count(patterns) : undefined;
    for (const element of elements) {
      const here = count([element]);
      const vote = (part: Pattern): number => {
        const keys = occurrences(part).map(variableKey);
        return !keys.every((key) => everywhere!.get(key)! > here.get(key)!) ? 0 : keys.length > 0 ? 1 : 2 ** -20;
      };
      const tally = votes.get(element.op) ?? element.args.flatMap(() => [0, 0]);
      votes.set(element.op, tally);
      element.args.forEach((arg, i) => {
        tally[2 * i] += vote(arg);
        if (arg.kind === "application" && isPlain(arg.op) && arg.args.length > 0)
          tally[2 * i + 1] += Math.floor(vote(arg.args[0]));
      });
    }
  }
  for (const [op, tally] of votes) {
    const best = tally.indexOf(Math.max(...tally));
    if (tally[best] > 0) [op.keyIndex, op.keyInside] = [best >> 1, best % 2 === 1];
  }
  for (const op of ops) {
    const isObject = op.attributes.role === "object" && op.arity > 0 && op.shape === "free" && !op.attributes.comm;
    if (isObject) [op.keyIndex, op.keyInside] = [0, false];
  }
}

function bagElements(patterns: readonly Pattern[], isIndexed: (bag: Op) => boolean): Application[] {
  const found: Application[] = [];
  const open = patterns.slice();
  for (let next = open.pop(); next !== undefined; next = open.pop()) {
    if (next.kind !== "application") continue;
    const indexed = next.op.shape === "bag" && isIndexed(next.op);
    for (let i = 0; i < next.args.length; i++) {
      const arg = next.args[i];
      open.push(arg);
      if (
        indexed &&
        arg.kind === "application" &&
        arg.op.shape === "free" &&
        !arg.op.attributes.comm &&
        arg.args.length > 0
      )
        found.push(arg);
    }
  }
  return found;
}

/** The sorts that memberships can give. A membership can give a term a sort that lets another one apply, and so on. */
function findRefinements({ signature, memberships }: Theory): void {
  const { ops, kinds } = signature;
  for (let grown = true; grown;) {
    grown = false;
    const index = new StatementIndex(memberships, signature);
    const widened = (known: readonly Sort[] | undefined, some: readonly Membership[]): readonly Sort[] | undefined => {
      if (some.length <= (known?.length ?? 0)) return known;
      grown = true;
      return some.map(({ sort }) => sort);
    };
    for (const op of ops) op.refinements = widened(op.refinements, index.of(op));
    for (const kind of kinds) kind.literalRefinements = widened(kind.literalRefinements, index.ofLiterals(kind));
    for (const { sort } of memberships) sort.kind.isRefined = true;
    for (const { kind, declarations } of ops) {
      if (kind.isRefined || !declarations[0].domain.some((sort) => sort.kind.isRefined)) continue;
      kind.isRefined = grown = true;
    }
    // Asking whether a pattern can collapse gives the identities sorts that ignore the memberships.
    for (const { constant, unit } of ops)
      for (const term of [constant, unit]) if (typeof term === "object") forgetSort(term);
  }
  // A number is made by s_, so it is the literals' memberships that a pattern's s_ must reckon with.
  for (const op of ops) if (buildsNumbers(op)) op.refinements ??= op.kind.literalRefinements;
}

/** Whether the equation is `X X = X` on a bag. */
export function isIdempotence({ left, right, conditions, owise }: Equation): boolean {
  if (left.kind !== "application" || left.op.shape !== "bag" || right.kind !== "variable") return false;
  const parts = partsOf(left.op, left);
  const doubled = parts.length === 2 && parts.every((part) => samePattern(part, right));
  return doubled && conditions.length === 0 && owise !== true;
}

/** A set runs no membership to see whether an element counts once, so where one could tell, the equation stays. */
export function isBuiltIntoLayout(equation: Equation): boolean {
  const { left } = equation;
  if (left.kind !== "application" || left.op.idempotentOn.length === 0) return false;
  return !left.op.kind.isRefined && isIdempotence(equation);
}

/** A bag with the equation `X X = X`, for every sort of element that it can have, is a set. */
function recognizeIdempotence(bags: readonly Op[], equations: readonly Equation[]): void {
  const allLaws = equations.filter(isIdempotence);
  for (const op of bags) {
    const laws = allLaws.filter(({ left }) => (left as Application).op === op);
    if (laws.length === 0) continue;
    const covered = laws.flatMap(({ right }) => (right.kind === "variable" ? [right.sort] : []));
    const ranges = new Set(op.declarations.map(({ range }) => range));
    const elementSorts = op.kind.sorts.filter(
      (sort) => !ranges.has(sort) && [...ranges].some((range) => isSubsort(sort, range)),
    );
    const coveredAsWhole = [...ranges].some((range) => covered.some((sort) => isSubsort(range, sort)));
    if (elementSorts.length === 0 && !coveredAsWhole) continue;
    if (!elementSorts.every((sort) => covered.some((upper) => isSubsort(sort, upper)))) continue;
    [op.idempotent, op.idempotentOn] = [true, covered];
  }
}
