import { float, integer, qid } from "../../term/literal.js";
import type { Term } from "../../term/term.js";

export type LiteralClass = "zero" | "positive" | "negative" | "fraction" | "float" | "string" | "qid";

const FLOAT = /^[+-]?(?:Infinity|(?:\d+\.\d*|\.\d+)(?:[eE][+-]?\d+)?|\d+[eE][+-]?\d+)$/;

/** A pattern for the whole token would take stack for each escape. */
function isString(text: string): boolean {
  let at = 1;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at === text.length - 1;
}

/** What a token looks like. Whether it is a literal depends on what its module imports. */
export function classify(text: string): LiteralClass | undefined {
  const first = text[0];
  if (first === "'") return "qid";
  if (first === '"') return isString(text) ? "string" : undefined;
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
  return text.includes("\\") ? text.replace(STRETCH, (stretch) => stretch.replace(ESCAPE, unescaped)) : text;
}

const ESCAPE = /\\(\r\n|[0-7]{1,3}|[^])/g;
/** A replacement holds all its matches at once, so a long string is taken a stretch at a time. */
const STRETCH = new RegExp(`(?:[^\\\\]{1,1000}|${ESCAPE.source}){1,1000}`, "g");

function unescaped(_: string, escape: string): string {
  if (/^[0-7]/.test(escape)) return String.fromCharCode(parseInt(escape, 8) & 255);
  return /^[\r\n]/.test(escape) ? "" : (ESCAPES[escape] ?? escape);
}

function escaped(character: string): string {
  if (character === '"' || character === "\\") return `\\${character}`;
  return `\\${ESCAPED.get(character) ?? character.charCodeAt(0).toString(8).padStart(3, "0")}`;
}

/** The token for a string of bytes. */
export const printString = (bytes: string): string =>
  `"${bytes.replace(/[^]{1,10000}/g, (stretch) => stretch.replace(/["\\]|[^ -~\u0100-\uffff]/g, escaped))}"`;

/** The token for the text of an attribute, whose letters stay as they were written. */
export const printText = (text: string): string => `"${text.replace(/["\\]|[^ -~\u0080-\uffff]/g, escaped)}"`;
