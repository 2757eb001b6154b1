// Maude keeps a term as it was parsed, two arguments at a time, but with those of commutative operators in order.
import { groundValue, isGround, normalize } from "../../match/shape.js";
import { isUnit } from "../../term/bag.js";
import { toPattern, vanishesAs } from "../../term/build.js";
import { RATIONAL, denominatorOf, numeratorOf } from "../../term/literal.js";
import { compareTops } from "../../term/order.js";
import { application, literal, type Application, type Pattern } from "../../term/pattern.js";
import type { Op } from "../../term/signature.js";
import { isOp, type Term } from "../../term/term.js";
import { variableTerm } from "../../term/variable.js";

/** A longer chain would be as deep as it is long, and is left as it was written. */
const LONGEST_CHAIN = 1000;

function topOf(pattern: Pattern): Op | Term {
  if (pattern.kind === "application") return pattern.op;
  return pattern.kind === "literal" ? pattern.value : variableTerm(pattern);
}

/** Among applications, a fraction has the place of a division. */
function beside(other: Pattern, pattern: Pattern): Pattern {
  if (other.kind !== "application" || pattern.kind !== "literal" || !isOp(pattern.value, RATIONAL)) return pattern;
  const divide = other.op.signature.companion("divide");
  return application(divide, literal(numeratorOf(pattern.value)), literal(denominatorOf(pattern.value)));
}

function comparePatterns(first: Pattern, second: Pattern): number {
  const left = beside(second, first);
  const right = beside(first, second);
  if (left.kind !== "application" || right.kind !== "application" || left.op !== right.op) {
    return compareTops(topOf(left), topOf(right));
  }
  // In a multiset, two equal arguments are one, with a count.
  const distinct = ({ op, args }: Application): number =>
    op.shape === "bag" && args.length === 2 && comparePatterns(args[0], args[1]) === 0 ? 1 : args.length;
  const rises = ({ op, args: [base] }: Application): number =>
    Number(op.attributes.iter === true && base.kind === "application" && base.op === op);
  let order = distinct(left) - distinct(right) || rises(left) - rises(right);
  for (let i = 0; order === 0 && i < left.args.length; i++) order = comparePatterns(left.args[i], right.args[i]);
  return order;
}

function vanishes(op: Op, arg: Pattern, index: number): boolean {
  if (!vanishesAs(op, index) || arg.kind === "variable") return false;
  if (arg.kind === "literal") return isUnit(op, arg.value);
  return arg.args.length === 0
    ? isUnit(op, arg.op.constant!)
    : op.compoundUnit && isGround(arg) && isUnit(op, groundValue(arg));
}

function pair(op: Op, left: Pattern, right: Pattern): Pattern {
  if (vanishes(op, left, 0)) return right;
  if (vanishes(op, right, 1)) return left;
  if (op.attributes.idem && comparePatterns(left, right) === 0) return left;
  const swapped = op.attributes.comm === true && comparePatterns(left, right) > 0;
  return { kind: "application", op, args: swapped ? [right, left] : [left, right] };
}

/** A pattern that is to be matched is also flattened. */
export const asMatched = (pattern: Pattern): Pattern => toPattern(groundValue(pattern));

/** As `asMatched`, but no law of idempotence is applied, as the pattern may be the left side of that law. */
export function asFlattened(pattern: Pattern): Pattern {
  const sorted = (part: Pattern): Pattern => {
    if (part.kind === "variable") variableTerm(part);
    if (part.kind !== "application") return part;
    const args = part.args.map(sorted);
    return { ...part, args: part.op.attributes.comm ? args.sort(comparePatterns) : args };
  };
  return sorted(normalize(pattern));
}

export function asEchoed(pattern: Pattern): Pattern {
  // Variables are ordered by when they are first met, which must be from left to right.
  if (pattern.kind === "variable") variableTerm(pattern);
  if (pattern.kind !== "application" || pattern.args.length === 0) return pattern;
  const { op } = pattern;
  const args = pattern.args.map(asEchoed);
  if (op.attributes.special === "successor" && args[0].kind === "literal") {
    const value = groundValue({ kind: "application", op, args });
    if (typeof value !== "object") return { ...args[0], value };
  }
  if (op.arity !== 2 || args.length > LONGEST_CHAIN) return { kind: "application", op, args };
  if (args.length === 2) return pair(op, args[0], args[1]);
  if (!op.name.includes("_"))
    return { kind: "application", op, args: op.attributes.comm ? args.sort(comparePatterns) : args };
  if (op.attributes.gather?.[0] === "E") return args.reduce((left, right) => pair(op, left, right));
  return args.reduceRight((right, left) => pair(op, left, right));
}
