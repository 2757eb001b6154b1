import { commaNumberAt, decimalComma } from "../diagnostic/decimal-comma.js";
import { InputError, type Span } from "../diagnostic/errors.js";
import { nearest } from "../diagnostic/suggest.js";
import { type Token, skipBlanks, tokenAt, tokensOf } from "./scan.js";

export interface Failure {
  /** What was being read, and the offset in its source at which reading stopped. */
  readonly span: Span;
  readonly position: number;
  /** What could have stood there, in the user's words. */
  readonly expected: readonly string[];
  readonly keywords: readonly string[];
  /** A calculus's own advice, given what was expected and the token that stands there. */
  readonly advise?: (expected: readonly string[], found: string) => string | undefined;
}

/** Spellings from other languages: the pattern, what it is taken for, and our spelling. */
const FOREIGN: readonly [RegExp, string, string][] = [
  [/^=</, "at most", "<="],
  [/^<>/, "not equal", "!="],
  [/^!==/, "not equal", "!="],
  [/^(=\/=|\/=|~=)(?!=)/, "not equal", "!="],
  [/^(&&?|\/\\)/, "conjunction", "and"],
  [/^\\\//, "disjunction", "or"],
  [/^%/, "the remainder", "mod"],
  [/^[×·]/, "multiplication", "*"],
  [/^÷/, "division", "/"],
  [/^[–—]>/, "the arrow", "->"],
  [/^[–—]/, "minus", "-"],
  [/^(\.\.\.|…)/, "a range", ".."],
];

/** Turns the place where Ohm stopped into a cause and a likely fix. */
export function syntaxError({ span, position, expected, keywords, advise }: Failure): InputError {
  const { source } = span;
  const start = Math.min(skipBlanks(source.text, position), span.end);
  const before: Token[] = [];
  for (const token of tokensOf(span)) if (token.start < start) before.push(token);
  const previous = before.at(-1);
  const found = start < span.end ? tokenAt(source.text, start) : "";
  const at = (from: number, length: number): Span => ({ source, start: from, end: from + length });
  const here = found === "" && previous ? at(previous.end, 0) : at(start, found.length);
  const ahead = (from: number): string => source.text.slice(from, Math.min(span.end, from + 40));
  const expects = (what: string): boolean => expected.includes(what);

  // Reading stops inside an arrow only where its first half could have been a minus.
  if (previous?.text === "->" && previous.end > start) {
    return new InputError('expected an expression, but found "->"', at(previous.start, 2));
  }

  // In a list of arms, the digits after the comma pass for the head of the next arm.
  const reach = expects('"->"') && found === "}" ? (previous?.end ?? position) : position;
  const comma = before
    .slice(-3)
    .map((token) => ({ token, number: commaNumberAt(ahead(token.start)) }))
    .find(({ token, number }) => number !== undefined && token.start + number.length >= reach);
  if (comma?.number) return decimalComma(at(comma.token.start, comma.number.length));

  for (const from of [start - 2, start - 1, start].filter((each) => each >= span.start)) {
    for (const [pattern, meaning, spelling] of FOREIGN) {
      const text = pattern.exec(ahead(from))?.[0];
      if (text === undefined || from + text.length <= start) continue;
      return new InputError(`${text} is not an operator`, at(from, text.length), `For ${meaning}, write ${spelling}.`);
    }
  }
  if (ahead(start).startsWith("=>")) {
    const fix = expects('"->"') ? "Write -> for the arrow." : "Write implies, or >= for at least.";
    return new InputError("=> is not an operator", at(start, 2), fix);
  }
  if (found === "=" && expects("an operator")) {
    return new InputError("= does not compare", here, "Write == to test for equality.");
  }
  const line = before.filter((token) => !/[\n\r]/.test(source.text.slice(token.end, start))).slice(-8);
  const words = [{ text: found, start }, ...(previous ? [previous] : []), ...line.slice(0, 1)];
  for (const { text, start: from } of words) {
    const keyword = text.toLowerCase();
    if (keyword === text || !keywords.includes(keyword)) continue;
    return new InputError(`${text} is not a keyword`, at(from, text.length), `Keywords are in lower case: ${keyword}.`);
  }
  if (keywords.includes(found) && expects("a name") && expected.length <= 3) {
    return new InputError(`${found} is a keyword, so it cannot be a name`, here, "Choose another name.");
  }

  const misspelt = (word: string | undefined, among: readonly string[]): string | undefined => {
    const keyword = word && /^[a-z]{3}/.test(word) && !keywords.includes(word) && nearest(word, among);
    return keyword ? `Did you mean ${keyword} for ${word}?` : undefined;
  };
  const hint =
    advise?.(expected, found) ??
    habit(found, ahead(start), expected) ??
    misspelt(found, keywords) ??
    misspelt(previous?.text, keywords);
  if (expected.length === 0) return new InputError(`unexpected ${found === "" ? "end" : shown(found)}`, here, hint);
  const what = found === "" ? (previous ? `after ${shown(previous.text)}` : "here") : `but found ${shown(found)}`;
  return new InputError(`expected ${listed(expected)}${found === "" ? "" : ","} ${what}`, here, hint);
}

function habit(found: string, ahead: string, expected: readonly string[]): string | undefined {
  if (found === ";") return "Remove the semicolon: a declaration needs no terminator.";
  if (found === "||" && expected.includes("an operator")) return "In an expression, write or for ||.";
  if (found === "|") return "Parallel composition is ||, and disjunction is or.";
  if ((found === "!" || found === "~") && expected.includes("an expression")) return "For negation, write not.";
  if (found === "^" || found === "*") return "There is no power operator: write X * X.";
  if (found === "'") return "Remove the quote.";
  if (/^\.\d/.test(ahead)) return "A number starts with a digit, as in 0.5.";
  if (/^\d+\p{L}/u.test(found)) return "A name cannot start with a digit, and a product needs a *.";
  if (found === "-" && expected.includes('"("')) return "Put a negative number in parentheses here.";
  return undefined;
}

function shown(text: string): string {
  if (/^[\p{C}\p{M}]$/u.test(text)) {
    return `the character U+${text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
  }
  return text.startsWith('"') ? "a string" : `"${text.length > 30 ? `${text.slice(0, 29)}…` : text}"`;
}

export function listed(items: readonly string[], word = "or"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${word} ${items[items.length - 1]}`;
}
