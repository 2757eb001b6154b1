// Arithmetic on enclosures, rounded outwards.
import { ROUNDOFF } from "./arrays.js";
import type { Enclosure } from "./mdp.js";

export const ANYTHING: Enclosure = { low: -Infinity, high: Infinity };

export const exactly = (value: number): Enclosure => ({ low: value, high: value });

export const around = (value: number, error: number): Enclosure =>
  error === 0 ? exactly(value) : Number.isFinite(error) ? rounded(value - error, value + error) : ANYTHING;

/** From two ends that have each been rounded once. */
export function rounded(low: number, high: number): Enclosure {
  const slack = (end: number): number => (Number.isFinite(end) ? 2 * ROUNDOFF * Math.abs(end) : 0);
  return { low: low - slack(low), high: high + slack(high) };
}

export const negated = ({ low, high }: Enclosure): Enclosure => ({ low: -high, high: -low });

const is = ({ low, high }: Enclosure, value: number): boolean => low === value && high === value;

export function sum(a: Enclosure, b: Enclosure): Enclosure {
  return is(a, 0) ? b : is(b, 0) ? a : rounded(a.low + b.low, a.high + b.high);
}

export function complement(chance: Enclosure): Enclosure {
  return is(chance, 1) ? exactly(0) : sum(exactly(1), negated(chance));
}

/** The divisor stands for a positive number. */
export function quotient(a: Enclosure, b: Enclosure): Enclosure {
  if (is(a, 0) || is(b, 1)) return a;
  if (!(b.low > 0 && b.high < Infinity)) return ANYTHING;
  return rounded(a.low / (a.low < 0 ? b.low : b.high), a.high / (a.high < 0 ? b.high : b.low));
}

/** Of two enclosures of one number. An end that is NaN says nothing. */
export function narrower(a: Enclosure, b: Enclosure): Enclosure {
  return { low: b.low > a.low ? b.low : a.low, high: b.high < a.high ? b.high : a.high };
}

/** Whether the relative width is within the tolerance. A number nearer to 0 than `least` counts as that large. */
export function isTight({ low, high }: Enclosure, tolerance: number, least = 0): boolean {
  const width = high - low;
  return (
    low === high || (width < Infinity && width <= tolerance * Math.max(Math.min(Math.abs(low), Math.abs(high)), least))
  );
}
