// The readers of flags' values.
import { InvalidArgumentError } from "commander";
import { commaAdvice, typedNumber } from "../library/parameters.js";

function numberFlag(wanted: string, accepts: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = typedNumber(text);
    if (Number.isFinite(value) && accepts(value)) return value;
    throw new InvalidArgumentError(`It must be ${wanted}.${commaAdvice(text)}`);
  };
}

export const integer = numberFlag("a whole number, below 2^53 in size", Number.isSafeInteger);
export const natural = numberFlag("a whole number, 0 or more", (n) => Number.isSafeInteger(n) && n >= 0);
export const count = numberFlag("a whole number, 1 or more", (n) => Number.isSafeInteger(n) && n >= 1);
export const time = numberFlag("a number, 0 or more", (x) => x >= 0);
export const positive = numberFlag("a number above 0", (x) => x > 0);
/** A number above 0, or a percentage. */
export function width(text: string): number | `${number}%` {
  const size = numberFlag("a number above 0, or a share such as 10%", (x) => x > 0)(text.replace(/%\s*$/, ""));
  return /%\s*$/.test(text) ? `${size}%` : size;
}
export const fraction = numberFlag("a number between 0 and 1", (x) => x > 0 && x < 1);
export const port = numberFlag("a port, from 0 to 65535", (n) => Number.isInteger(n) && n >= 0 && n < 65536);

export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];
