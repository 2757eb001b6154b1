import type { Builtins } from "../rewrite/run.js";
import {
  denominatorOf,
  float,
  floatValue,
  integer,
  isFloat,
  isRational,
  numeratorOf,
  rational,
} from "../term/literal.js";
import type { Term } from "../term/term.js";
import { exactProduct } from "./double-double.js";
import { isNatural } from "./integer.js";

const bitLength = (value: bigint): number => value.toString(2).length;

/** Of two positive safe integers, rounded down. The exact product tells whether the division rounded up. */
function quotientBelow(top: number, bottom: number): number {
  const quotient = top / bottom;
  const [product, error] = exactProduct(quotient, bottom);
  return product - top + error > 0 ? quotient * (1 - 2 ** -53) : quotient;
}

/** Rounds towards 0, as Maude does: `float(1/10)` is the double just below 0.1. */
function rationalToFloat(value: Term): number {
  if (typeof value === "number") return value;
  const [a, b] = [numeratorOf(value), denominatorOf(value)];
  if (typeof a === "number" && typeof b === "number") return Math.sign(a) * quotientBelow(Math.abs(a), b);
  const numerator = BigInt(a);
  const top = numerator < 0n ? -numerator : numerator;
  const bottom = BigInt(b);
  let shift = Math.min(53 + bitLength(bottom) - bitLength(top), 1074);
  let digits = shift >= 0 ? (top << BigInt(shift)) / bottom : top / (bottom << BigInt(-shift));
  if (digits >= 1n << 53n) [digits, shift] = [digits >> 1n, shift - 1];
  const half = shift >> 1;
  return (numerator < 0n ? -1 : 1) * Number(digits) * 2 ** -half * 2 ** (half - shift) + 0;
}

/** A finite double as `whole / 2^places`. */
function binaryFraction(value: number): { whole: bigint; places: bigint } {
  let places = 0n;
  for (; !Number.isInteger(value); places++) value *= 2;
  return { whole: BigInt(value), places };
}

export function floatToRational(value: number): Term {
  const { whole, places } = binaryFraction(value);
  return rational(integer(whole), integer(1n << places));
}

/** The decimal digits of a positive double and the place of its point: all of them, or `count`, with ties to even. */
function decimalDigits(value: number, count: number): { digits: string; exponent: number } {
  const { whole, places } = binaryFraction(value);
  const all = (whole * 5n ** places).toString();
  const exponent = all.length - Number(places);
  if (count === 0) return { digits: all.replace(/0+$/, ""), exponent };
  if (count >= all.length) return { digits: all.padEnd(count, "0"), exponent };
  const kept = BigInt(all.slice(0, count));
  const dropped = all.slice(count).replace(/0+$/, "");
  const rounded = (dropped > "5" || (dropped === "5" && kept % 2n === 1n) ? kept + 1n : kept).toString();
  return { digits: rounded.slice(0, count), exponent: exponent + rounded.length - count };
}

/** JavaScript's own digits are much faster, but it rounds a tie up. Only an 18th digit of 5 can be one. */
function seventeenDigits(value: number): ReturnType<typeof decimalDigits> {
  if (value.toExponential(17).includes("5e")) return decimalDigits(value, 17);
  const [digits, power] = value.toExponential(16).split("e");
  return { digits: digits.replace(".", ""), exponent: Number(power) + 1 };
}

/** Maude's notation: 17 significant digits, without trailing zeros. */
export function floatText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return "0.0";
  const { digits, exponent } = seventeenDigits(Math.abs(value));
  const scale = exponent === 1 ? "" : `e${exponent > 1 ? "+" : ""}${exponent - 1}`;
  return `${value < 0 ? "-" : ""}${digits[0]}.${digits.slice(1).replace(/0+$/, "") || "0"}${scale}`;
}

const isBase = (term: Term): term is number => typeof term === "number" && term >= 2 && term <= 36;

function parseNatural(digits: string, base: number): bigint | undefined {
  let value = 0n;
  for (const character of digits) {
    const digit = parseInt(character, base);
    if (Number.isNaN(digit)) return undefined;
    value = value * BigInt(base) + BigInt(digit);
  }
  return value;
}

function parseRational(text: string, base: number): Term | undefined {
  const parts = /^(-?)([0-9a-z]+)(?:\/([0-9a-z]+))?$/i.exec(text);
  if (parts === null) return undefined;
  const top = parseNatural(parts[2], base);
  const bottom = parseNatural(parts[3] ?? "1", base);
  if (top === undefined || bottom === undefined || bottom === 0n) return undefined;
  return rational(integer(parts[1] ? -top : top), integer(bottom));
}

const FLOAT_TEXT = /^[+-]?(Infinity|(\d+\.\d*|\.\d+)([eE][+-]?\d+)?|\d+[eE][+-]?\d+)$/;

export const conversionBuiltins: Builtins = {
  "rational-to-float": () => (value) => (isRational(value) ? float(rationalToFloat(value)) : undefined),
  "float-to-rational": () => (value) =>
    isFloat(value) && Number.isFinite(floatValue(value)) ? floatToRational(floatValue(value)) : undefined,
  "rational-to-string": () => (value, base) => {
    if (!isRational(value) || !isBase(base)) return undefined;
    const top = BigInt(numeratorOf(value)).toString(base);
    return denominatorOf(value) === 1 ? top : `${top}/${BigInt(denominatorOf(value)).toString(base)}`;
  },
  "string-to-rational": () => (text, base) =>
    typeof text === "string" && isBase(base) ? parseRational(text, base) : undefined,
  "float-to-string": () => (value) => (isFloat(value) ? floatText(floatValue(value)) : undefined),
  "string-to-float": () => (text) =>
    typeof text === "string" && FLOAT_TEXT.test(text) ? float(Number(text) + 0) : undefined,
  "float-to-decimal": (run) => (term, count) => {
    if (!isFloat(term) || !isNatural(count)) return undefined;
    const parts = run.signature.companion("decimal-parts");
    const value = floatValue(term);
    if (value === 0) return run.apply(parts, [0, "0".repeat(Number(count)), 0]);
    if (!Number.isFinite(value)) return run.apply(parts, [Math.sign(value), "Infinity", 0]);
    const { digits, exponent } = decimalDigits(Math.abs(value), Number(count));
    return run.apply(parts, [Math.sign(value), digits, exponent]);
  },
};
