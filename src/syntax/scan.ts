import { InputError, type Span } from "../diagnostic/errors.js";
import { DEEPEST, tooDeep } from "./limits.js";

export interface Token {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  /** The brackets open around it. A bracket is outside itself. */
  readonly depth: number;
}

const BLANK = /[\0- \s\u0085\u200b]+|\/\/[^\n\r\u0085\u2028\u2029]*/y;
const TOKEN = /[\p{L}\p{M}\p{N}_]+|"[^"\\\n\r]*(?:\\.[^"\\\n\r]*){0,10000}"|\|\|\|?|->|\.\.|[^]/uy;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

export const isWord = (text: string): boolean => /^[\p{L}_]/u.test(text);

/** The first position from `at` on that is in no blank and no comment. */
export function skipBlanks(text: string, at: number): number {
  for (BLANK.lastIndex = at; BLANK.test(text);) at = BLANK.lastIndex;
  return at;
}

export function tokenAt(text: string, at: number): string {
  TOKEN.lastIndex = at;
  return TOKEN.exec(text)?.[0] ?? "";
}

/**
 * A rough and fast pass ahead of Ohm. It refuses brackets that do not match or nest too deeply, and the characters
 * that a word processor puts in.
 */
export function* tokensOf(span: Span): Generator<Token> {
  const { source } = span;
  const open: Token[] = [];
  const at = ({ start, end }: Token): Span => ({ source, start, end });
  const unclosed = (bracket: Token, where = ""): InputError =>
    new InputError(`this ${bracket.text} is never closed`, at(bracket), `Add a ${CLOSERS[bracket.text]}${where}.`);
  let start = skipBlanks(source.text, span.start);
  while (start < span.end) {
    const text = tokenAt(source.text, start);
    const closes = text === ")" || text === "]" || text === "}";
    const token = { text, start, end: start + text.length, depth: open.length - (closes ? 1 : 0) };
    const inner = open.at(-1);
    if (closes) {
      if (inner === undefined) throw new InputError(`this ${text} closes nothing`, at(token), "Remove it.");
      if (CLOSERS[inner.text] !== text) {
        if (open.some((bracket) => CLOSERS[bracket.text] === text)) throw unclosed(inner, ` before the next ${text}`);
        throw new InputError(`this ${text} closes a ${inner.text}`, at(token), `Write ${CLOSERS[inner.text]} here.`);
      }
      open.pop();
    } else if (text === "(" || text === "[" || text === "{") {
      if (open.push(token) > DEEPEST) throw tooDeep(at(token));
    } else if (text.length === 1) {
      refuseStray(source.text, token, at(token));
    }
    yield token;
    start = skipBlanks(source.text, token.end);
  }
  if (open.length > 0) throw unclosed(open[open.length - 1]);
}

function refuseStray(all: string, { text, end }: Token, span: Span): void {
  if ("“”„‘’‚«»".includes(text)) {
    const hint = `Use straight quotes: " around a string, and ' around a query on the command line.`;
    throw new InputError(`${text} is a curly quote`, span, hint);
  }
  if (text === '"') throw new InputError("this string is never closed", span, 'Add a " on the same line.');
  if (text === "#" || (text === "/" && all[end] === "*")) {
    const mark = text === "#" ? "#" : "/*";
    throw new InputError(`${mark} does not start a comment`, span, "A comment starts with // and ends with its line.");
  }
}

/** The stretches between the separators that stand outside every bracket. */
export function splitAt(span: Span, separates: (text: string) => boolean): Span[] {
  const pieces: Span[] = [];
  let start = span.start;
  for (const token of tokensOf(span)) {
    if (token.depth > 0 || !separates(token.text)) continue;
    pieces.push({ source: span.source, start, end: token.start });
    start = token.end;
  }
  return [...pieces, { ...span, start }];
}
