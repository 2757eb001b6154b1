// The operations that only whole numbers have. Bits are those of an endless two's complement.
import type { Builtin, Builtins } from "../rewrite/run.js";
import { integer, isInteger, type Integer } from "../term/literal.js";
import type { Term } from "../term/term.js";

/** A power or a shift that would have more is left as it is. */
export const MOST_BITS = 2 ** 27;

export const isNatural = (term: Term): term is Integer => isInteger(term) && term >= 0;

const isWord = (term: Term): term is number => typeof term === "number" && (term | 0) === term;

function bitwise(
  narrow: (left: number, right: number) => number,
  wide: (left: bigint, right: bigint) => bigint,
): Builtin {
  return () => (left, right) => {
    if (isWord(left) && isWord(right)) return narrow(left, right);
    return isInteger(left) && isInteger(right) ? integer(wide(BigInt(left), BigInt(right))) : undefined;
  };
}

function modularPower(base: Term, exponent: Term, modulus: Term): Term | undefined {
  if (!isNatural(base) || !isNatural(exponent) || !isNatural(modulus) || modulus === 0) return undefined;
  const divisor = BigInt(modulus);
  const factor = BigInt(base) % divisor;
  let result = 1n;
  for (const bit of exponent.toString(2)) result = (result * result * (bit === "1" ? factor : 1n)) % divisor;
  return integer(result);
}

export const integerBuiltins: Builtins = {
  distance: () => (left, right) => {
    if (!isNatural(left) || !isNatural(right)) return undefined;
    if (typeof left === "number" && typeof right === "number") return Math.abs(left - right);
    return integer(left < right ? BigInt(right) - BigInt(left) : BigInt(left) - BigInt(right));
  },
  "modular-power": () => modularPower,
  "bitwise-not": () => (operand) => (isInteger(operand) ? integer(~BigInt(operand)) : undefined),
  "bitwise-and": bitwise(
    (left, right) => left & right,
    (left, right) => left & right,
  ),
  "bitwise-or": bitwise(
    (left, right) => left | right,
    (left, right) => left | right,
  ),
  "bitwise-xor": bitwise(
    (left, right) => left ^ right,
    (left, right) => left ^ right,
  ),
  "shift-right": () => (value, places) => {
    if (!isInteger(value) || !isNatural(places)) return undefined;
    return isWord(value) && isWord(places) && places < 32 ? value >> places : integer(BigInt(value) >> BigInt(places));
  },
  "shift-left": () => (value, places) => {
    if (!isInteger(value) || !isNatural(places)) return undefined;
    if (isWord(value) && isWord(places) && places < 22) return value * (1 << places);
    if (value === 0) return 0;
    return places > MOST_BITS ? undefined : integer(BigInt(value) << BigInt(places));
  },
};
