// Arithmetic that NAT, INT and RAT share. Each operation stays in doubles while its result is a safe integer.
import type { Builtin, Builtins } from "../rewrite/run.js";
import { greatestBigDivisor, greatestDivisor } from "../term/divisor.js";
import {
  denominatorOf,
  inLowestTerms,
  integer,
  isInteger,
  isRational,
  numeratorOf,
  rational,
  type Integer,
} from "../term/literal.js";
import type { Term } from "../term/term.js";
import { isNatural, MOST_BITS } from "./integer.js";

const { isSafeInteger } = Number;

function sum(left: Integer, right: Integer): Integer {
  if (typeof left === "number" && typeof right === "number" && isSafeInteger(left + right)) return left + right;
  return integer(BigInt(left) + BigInt(right));
}

function product(left: Integer, right: Integer): Integer {
  // Adding 0 turns -0 into 0.
  if (typeof left === "number" && typeof right === "number" && isSafeInteger(left * right)) return left * right + 0;
  return integer(BigInt(left) * BigInt(right));
}

const opposite = (value: Integer): Integer => (typeof value === "number" ? 0 - value : -value);
const magnitude = (value: Integer): Integer => (value < 0 ? opposite(value) : value);

function modulus(left: Integer, right: Integer): Integer {
  if (typeof left === "number" && typeof right === "number") return (left % right) + 0;
  return integer(BigInt(left) % BigInt(right));
}

/** Rounds towards 0. */
function ratio(left: Integer, right: Integer): Integer {
  if (typeof left === "number" && typeof right === "number") return (left - (left % right)) / right + 0;
  return integer(BigInt(left) / BigInt(right));
}

function commonDivisor(left: Integer, right: Integer): Integer {
  if (typeof left === "number" && typeof right === "number") return greatestDivisor(Math.abs(left), Math.abs(right));
  return integer(greatestBigDivisor(BigInt(magnitude(left)), BigInt(magnitude(right))));
}

/** The numerator of `value` once it is over the same denominator as `other`. */
const scaled = (value: Term, other: Term): Integer => product(numeratorOf(value), denominatorOf(other));

function overBoth(numerator: Integer, left: Term, right: Term): Term {
  const denominator = product(denominatorOf(left), denominatorOf(right));
  return denominator === 1 ? numerator : rational(numerator, denominator);
}

/** Common factors are taken out first (Knuth, volume 2, 4.5.1), where one of the two numbers is mostly small. */
function addFractions(a: Integer, b: Integer, c: Integer, d: Integer): Term {
  const common = commonDivisor(b, d);
  const top = sum(product(a, ratio(d, common)), product(c, ratio(b, common)));
  const left = commonDivisor(top, common);
  return inLowestTerms(ratio(top, left), product(ratio(b, common), ratio(d, left)));
}

export function add(left: Term, right: Term): Term {
  if (isInteger(left) && isInteger(right)) return sum(left, right);
  return addFractions(numeratorOf(left), denominatorOf(left), numeratorOf(right), denominatorOf(right));
}

export function subtract(left: Term, right: Term): Term {
  if (isInteger(left) && isInteger(right)) return sum(left, opposite(right));
  return addFractions(numeratorOf(left), denominatorOf(left), opposite(numeratorOf(right)), denominatorOf(right));
}

export function multiply(left: Term, right: Term): Term {
  if (isInteger(left) && isInteger(right)) return product(left, right);
  const [a, b, c, d] = [numeratorOf(left), denominatorOf(left), numeratorOf(right), denominatorOf(right)];
  const [ad, cb] = [commonDivisor(a, d), commonDivisor(c, b)];
  return inLowestTerms(product(ratio(a, ad), ratio(c, cb)), product(ratio(b, cb), ratio(d, ad)));
}

/** The divisor is not 0. */
export const divide = (left: Term, right: Term): Term => rational(scaled(left, right), scaled(right, left));

export const isLess = (left: Term, right: Term): boolean => scaled(left, right) < scaled(right, left);

const negate = (value: Term): Term => subtract(0, value);
const truncate = (value: Term): Integer => ratio(numeratorOf(value), denominatorOf(value));
const floor = (value: Term): Term => sum(truncate(value), !isInteger(value) && numeratorOf(value) < 0 ? -1 : 0);

const remainder = (left: Term, right: Term): Term =>
  overBoth(modulus(scaled(left, right), scaled(right, left)), left, right);

const gcd = (left: Term, right: Term): Term =>
  overBoth(commonDivisor(scaled(left, right), scaled(right, left)), left, right);

const absolute = (value: Term): Term => (numeratorOf(value) < 0 ? negate(value) : value);

function power(base: Term, exponent: Term): Term | undefined {
  if (!isNatural(exponent)) return undefined;
  if (typeof base === "number" && typeof exponent === "number" && exponent < 54) {
    let result = 1;
    for (let i = 0; i < exponent; i++) result *= base;
    if (isSafeInteger(result)) return result + 0;
  }
  const bitsOf = (value: Integer): number => BigInt(magnitude(value)).toString(2).length - 1;
  if (Math.max(bitsOf(numeratorOf(base)), bitsOf(denominatorOf(base))) * Number(exponent) > MOST_BITS) return undefined;
  const raise = (value: Integer): Integer => integer(BigInt(value) ** BigInt(exponent));
  return isInteger(base) ? raise(base) : rational(raise(numeratorOf(base)), raise(denominatorOf(base)));
}

function unary(compute: (operand: Term) => Term): Builtin {
  return () => (operand) => (isRational(operand) ? compute(operand) : undefined);
}

function binary(compute: (left: Term, right: Term) => Term | undefined): Builtin {
  return () => (left, right) => (isRational(left) && isRational(right) ? compute(left, right) : undefined);
}

export const rationalBuiltins: Builtins = {
  successor: () => (operand) => (isInteger(operand) && operand >= 0 ? sum(operand, 1) : undefined),
  negate: unary(negate),
  absolute: unary(absolute),
  truncate: unary(truncate),
  floor: unary(floor),
  ceiling: unary((value) => negate(floor(negate(value)))),
  "fractional-part": unary((value) => remainder(value, 1)),
  add: binary(add),
  subtract: binary(subtract),
  multiply: binary(multiply),
  divide: binary((left, right) => (right === 0 ? undefined : divide(left, right))),
  quotient: binary((left, right) => (right === 0 ? undefined : ratio(scaled(left, right), scaled(right, left)))),
  remainder: binary((left, right) => (right === 0 ? undefined : remainder(left, right))),
  power: binary(power),
  gcd: binary(gcd),
  lcm: binary((left, right) => (left === 0 ? 0 : absolute(divide(multiply(left, right), gcd(left, right))))),
  min: binary((left, right) => (isLess(right, left) ? right : left)),
  max: binary((left, right) => (isLess(left, right) ? right : left)),
  less: binary(isLess),
  "less-or-equal": binary((left, right) => !isLess(right, left)),
  greater: binary((left, right) => isLess(right, left)),
  "greater-or-equal": binary((left, right) => !isLess(left, right)),
  divides: binary((left, right) => (left === 0 ? undefined : remainder(right, left) === 0)),
};
