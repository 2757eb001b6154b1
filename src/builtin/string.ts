// A string is a sequence of bytes, as in Maude: each of its characters has a code below 256.
import type { Builtin, Builtins } from "../rewrite/run.js";
import { isQid, qid, qidName } from "../term/literal.js";
import type { Term } from "../term/term.js";
import { isNatural } from "./integer.js";

function unary(compute: (text: string) => Term | undefined): Builtin {
  return () => (text) => (typeof text === "string" ? compute(text) : undefined);
}

function binary(compute: (left: string, right: string) => Term): Builtin {
  return () => (left, right) =>
    typeof left === "string" && typeof right === "string" ? compute(left, right) : undefined;
}

function finder(find: (text: string, part: string, from: number) => number): Builtin {
  return (run) => (text, part, from) => {
    if (typeof text !== "string" || typeof part !== "string" || !isNatural(from)) return undefined;
    const index = find(text, part, Number(from));
    return index < 0 ? run.apply(run.signature.companion("not-found"), []) : index;
  };
}

const NOT_ASCII = /[^\0-\x7f]/;

export function bytesOf(text: string): string {
  return NOT_ASCII.test(text)
    ? Array.from(new TextEncoder().encode(text), (b) => String.fromCharCode(b)).join("")
    : text;
}

export function textOfBytes(bytes: string): string {
  if (!NOT_ASCII.test(bytes) || /[^\0-\xff]/.test(bytes)) return bytes;
  return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}

/** The one token that stands for the text: brackets and commas are quoted, and a run of spaces is a backquote. */
function identifier(text: string): string | undefined {
  if (!/[\0- "`()[\]{},]/.test(text)) return text;
  let name = "";
  let apart = false;
  for (const [piece] of text.matchAll(/"(?:[^"\\\n]|\\.)*"|[^]/g)) {
    if (piece === '"') return undefined;
    if (piece <= " " || piece === "`") {
      apart = name !== "";
      continue;
    }
    if ("()[]{},".includes(piece)) name += "`";
    else if (apart && piece !== "_" && !/[_()[\]{},]$/.test(name)) name += "`";
    name += piece;
    apart = false;
  }
  return name;
}

const CLASSES: Readonly<Record<string, RegExp>> = {
  control: /[^ -~\x80-\xff]/,
  printable: /[ -~]/,
  space: /[ \t-\r]/,
  blank: /[ \t]/,
  graphic: /[!-~]/,
  punctuation: /[!-/:-@[-`{-~]/,
  alphanumeric: /[0-9A-Za-z]/,
  alphabetic: /[A-Za-z]/,
  "upper-case": /[A-Z]/,
  "lower-case": /[a-z]/,
  digit: /[0-9]/,
  hexadecimal: /[0-9A-Fa-f]/,
};

const trimStart = (text: string): string => text.replace(/^[ \t-\r]+/, "");

function trimEnd(text: string): string {
  let end = text.length;
  while (end > 0 && CLASSES.space.test(text[end - 1])) end--;
  return text.slice(0, end);
}

export const stringBuiltins: Builtins = {
  ...Object.fromEntries(
    Object.entries(CLASSES).map(([name, members]) => [
      `string-is-${name}`,
      unary((text) => (text.length === 1 ? members.test(text) : undefined)),
    ]),
  ),
  "string-starts-with": binary((text, part) => text.startsWith(part)),
  "string-ends-with": binary((text, part) => text.endsWith(part)),
  "string-trim-start": unary(trimStart),
  "string-trim-end": unary(trimEnd),
  "string-trim": unary((text) => trimEnd(trimStart(text))),
  "string-code": unary((text) => (text.length === 1 ? text.charCodeAt(0) : undefined)),
  "string-character": () => (code) => (isNatural(code) && code < 256 ? String.fromCharCode(Number(code)) : undefined),
  "string-length": unary((text) => text.length),
  "string-concatenate": binary((left, right) => left + right),
  "string-part": () => (text, start, length) =>
    typeof text === "string" && isNatural(start) && isNatural(length)
      ? text.slice(Number(start), Number(start) + Number(length))
      : undefined,
  "string-find": finder((text, part, from) => (from > text.length ? -1 : text.indexOf(part, from))),
  "string-find-last": finder((text, part, from) => text.lastIndexOf(part, from)),
  "string-less": binary((left, right) => left < right),
  "string-less-or-equal": binary((left, right) => left <= right),
  "string-greater": binary((left, right) => left > right),
  "string-greater-or-equal": binary((left, right) => left >= right),
  "string-upper-case": unary((text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase())),
  "string-lower-case": unary((text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())),
  "qid-to-string": () => (term) => (isQid(term) ? bytesOf(qidName(term)) : undefined),
  "string-to-qid": unary((text) => {
    // Bytes that are no UTF-8 would all become one character.
    const letters = textOfBytes(text);
    const name = letters.includes("\ufffd") && bytesOf(letters) !== text ? undefined : identifier(letters);
    return name === undefined ? undefined : qid(name);
  }),
};
