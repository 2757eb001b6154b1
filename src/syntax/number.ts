import { denominatorOf, integer, numeratorOf, rational } from "../term/literal.js";
import type { Term } from "../term/term.js";

const MOST_DIGITS = 10_000;

/** Reads `12`, `-0.5`, `1e-3`, `0x1F` or `1/3` exactly. */
export function parseNumber(text: string): Term | undefined {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  if (text.length > MOST_DIGITS) return undefined;
  if (/^0x[\da-f]+$/i.test(text)) return integer(BigInt(text));
  const fraction = /^([^/]+)\/([^/]+)$/.exec(text);
  if (fraction !== null) {
    const [top, bottom] = [parseNumber(fraction[1].trim()), parseNumber(fraction[2].trim())];
    if (top === undefined || bottom === undefined || bottom === 0) return undefined;
    const product = (a: Term, b: Term): bigint => BigInt(numeratorOf(a)) * BigInt(denominatorOf(b));
    return rational(product(top, bottom), product(bottom, top));
  }
  const parts = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text);
  if (parts === null) return undefined;
  const [, sign, whole, decimals = "", exponent = "0"] = parts;
  const shift = Number(exponent) - decimals.length;
  if (Math.abs(shift) > MOST_DIGITS) return undefined;
  const digits = BigInt(whole + decimals) * (sign === "-" ? -1n : 1n);
  return shift >= 0 ? integer(digits * 10n ** BigInt(shift)) : rational(digits, 10n ** BigInt(-shift));
}
