import { greatestBigDivisor, greatestDivisor } from "./divisor.js";
import { Op, Signature } from "./signature.js";
import { Node, type Term } from "./term.js";

// Literal nodes belong to no signature, so they can pass from one theory to another.
const nowhere = new Signature();
const literalOp = (name: string, id: number): Op => new Op(nowhere, name, id, 0, {}, "literal");

/** `a` is the numerator and `b` the denominator, which is above 1 and shares no factor with it. */
export const RATIONAL = literalOp("<rational>", -3);
/** `a` is the value. */
export const FLOAT = literalOp("<float>", -2);
/** `a` is the name, without its quote. */
export const QID = literalOp("<qid>", -1);

export type Integer = number | bigint;

export const isInteger = (term: Term): term is Integer => typeof term === "number" || typeof term === "bigint";

const LARGEST = BigInt(Number.MAX_SAFE_INTEGER);

export const integer = (value: bigint): Integer => (value >= -LARGEST && value <= LARGEST ? Number(value) : value);

/** The quotient in lowest terms: an integer where it is whole. The denominator is not 0. */
export function rational(numerator: Integer, denominator: Integer): Term {
  if (typeof numerator === "number" && typeof denominator === "number") {
    const divisor = greatestDivisor(Math.abs(numerator), Math.abs(denominator)) * Math.sign(denominator);
    const top = numerator / divisor + 0;
    return denominator === divisor ? top : new Node(RATIONAL, 0, top, denominator / divisor, undefined);
  }
  const top = BigInt(numerator);
  const bottom = BigInt(denominator);
  let divisor = greatestBigDivisor(top < 0n ? -top : top, bottom < 0n ? -bottom : bottom);
  if (bottom < 0n) divisor = -divisor;
  if (bottom === divisor) return integer(top / divisor);
  return new Node(RATIONAL, 0, integer(top / divisor), integer(bottom / divisor), undefined);
}

/** The two share no factor, and the denominator is positive. */
export const inLowestTerms = (numerator: Integer, denominator: Integer): Term =>
  denominator === 1 ? numerator : new Node(RATIONAL, 0, numerator, denominator, undefined);

/** An integer or a fraction. */
export const isRational = (term: Term): boolean => (typeof term === "object" ? term.op === RATIONAL : isInteger(term));
export const numeratorOf = (term: Term): Integer => (typeof term === "object" ? term.a : term) as Integer;
export const denominatorOf = (term: Term): Integer => (typeof term === "object" ? (term.b as Integer) : 1);

export const float = (value: number): Node => new Node(FLOAT, 0, value, undefined, undefined);
export const isFloat = (term: Term): boolean => typeof term === "object" && term.op === FLOAT;
export const floatValue = (term: Term): number => (term as Node).a as number;

export const qid = (name: string): Node => new Node(QID, 0, name, undefined, undefined);
export const isQid = (term: Term): boolean => typeof term === "object" && term.op === QID;
export const qidName = (term: Term): string => (term as Node).a as string;

/** Tells a literal node from the others of its operator. */
export const contentOf = (node: Node): string => `${node.a}/${node.b}`;

/** The nearest double to an integer, rational or float; undefined for any other term. */
export function toNumber(term: Term): number | undefined {
  if (typeof term === "number") return term;
  if (typeof term === "bigint") return Number(term);
  if (typeof term !== "object") return undefined;
  if (term.op === FLOAT) return term.a as number;
  if (term.op !== RATIONAL) return undefined;
  const { a, b } = term;
  return typeof a === "number" && typeof b === "number" ? a / b : quotient(BigInt(a as Integer), BigInt(b as Integer));
}

/** Divides with 64 bits to spare, as either side alone may be past the largest double. */
function quotient(top: bigint, bottom: bigint): number {
  const shift = bottom.toString(2).length - top.toString(2).length + 66;
  const scaled = shift >= 0 ? (top << BigInt(shift)) / bottom : top / (bottom << BigInt(-shift));
  const half = shift >> 1;
  return Number(scaled) * 2 ** -half * 2 ** (half - shift);
}
