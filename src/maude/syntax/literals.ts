import { float, integer, qid } from "../../term/literal.js";
import type { Term } from "../../term/term.js";

export type LiteralClass = "zero" | "positive" | "negative" | "fraction" | "float" | "string" | "qid";

const FLOAT = /^[+-]?(?:Infinity|(?:\d+\.\d*|\.\d+)(?:[eE][+-]?\d+)?|\d+[eE][+-]?\d+)$/;
const STRING = /^"(?:[^"\\]+(?![^"\\])|\\[^])*"$/;

/** What a token looks like. Whether it is a literal depends on what its module imports. */
export function classify(text: string): LiteralClass | undefined {
  const first = text[0];
  if (first === "'") return "qid";
  if (first === '"') return STRING.test(text) ? "string" : undefined;
  if (first > "9" && first !== "I") return undefined;
  if (/^\d+$/.test(text)) return /^0+$/.test(text) ? "zero" : "positive";
  if (/^-0*[1-9]\d*$/.test(text)) return "negative";
  if (/^-?\d+\/[1-9]\d*$/.test(text)) return "fraction";
  return FLOAT.test(text) ? "float" : undefined;
}

export const integerOf = (text: string): number | bigint =>
  text.length < 16 ? Number(text) + 0 : integer(BigInt(text));

export function literalValue(text: string, literalClass: Exclude<LiteralClass, "fraction">): Term {
  switch (literalClass) {
    case "qid":
      return qid(text.slice(1));
    case "string":
      return decodeString(text, true);
    case "float":
      return float(Number(text) + 0);
    default:
      return integerOf(text);
  }
}

const ESCAPES: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const ESCAPED = new Map(Object.entries(ESCAPES).map(([letter, character]) => [character, letter]));

/** The value of a string token. Maude's strings are of bytes, which `asBytes` gives one character each. */
export function decodeString(token: string, asBytes = false): string {
  let text = token.slice(1, -1);
  if (asBytes)
    text = text.replace(/[^\0-\x7f]{1,1000}/gu, (run) => String.fromCharCode(...new TextEncoder().encode(run)));
  return text.replace(/\\(\r\n|[0-7]{1,3}|[^])/g, (_, escape: string) => {
    if (/^[0-7]/.test(escape)) return String.fromCharCode(parseInt(escape, 8) & 255);
    return /^[\r\n]/.test(escape) ? "" : (ESCAPES[escape] ?? escape);
  });
}

function escaped(character: string): string {
  if (character === '"' || character === "\\") return `\\${character}`;
  return `\\${ESCAPED.get(character) ?? character.charCodeAt(0).toString(8).padStart(3, "0")}`;
}

/** The token for a string of bytes. */
export const printString = (bytes: string): string => `"${bytes.replace(/["\\]|[^ -~\u0100-\uffff]/g, escaped)}"`;

/** The token for the text of an attribute, whose letters stay as they were written. */
export const printText = (text: string): string => `"${text.replace(/["\\]|[^ -~\u0080-\uffff]/g, escaped)}"`;

/** Seventeen significant digits without their trailing zeros, as Maude prints a float. */
export function printFloat(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const [digits, exponent] = value.toExponential(16).split("e");
  const mantissa = digits.replace(/(?<=\.\d+?)0+$/, "");
  return exponent === "+0" ? mantissa : `${mantissa}e${exponent}`;
}
