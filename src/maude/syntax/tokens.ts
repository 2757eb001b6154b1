import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { checkHeap } from "./heap.js";
import type { Tokens } from "./tree.js";

/* eslint-disable no-control-regex -- Maude skips control characters as it does spaces. */
const BLANKS = /[\s\x00-\x1f\x7f\u200b]*/y;
const ASCII_LETTERS = /[^\x00-\x20\x7f-\uffff()[\]{},"`]*/y;
const LETTERS = /[^\s\x00-\x1f\x7f\u200b()[\]{},"`]*/y;
/* eslint-enable no-control-regex */
const SPACE = 0x20;
const QUOTE = 0x22;
const BACKQUOTE = 0x60;
const DELETE = 0x7f;
const ESCAPED = /`[()[\]{},]?/y;
const STRING_LETTERS = /[^"\\\n\r]*/y;
const TOKENS_BETWEEN_CHECKS = 1 << 16;
const REST_OF_LINE = /[^\n\r]*/y;
const OPENS_COMMENT = /[^\S\n\r]*\(/y;
const ENDS_LINE = /[^\S\n\r]*(?:[\n\r]|\*\*\*|---|$)/y;

/** Splits a text as Maude does: at spaces, and around each of `( ) [ ] { } ,` that has no backquote. */
export class Lexer {
  /** The offset of the last token. */
  start = 0;
  /** The offset after it, where reading goes on. */
  position = 0;
  /** The comments passed so far that start with `***>` or `--->`. */
  readonly echoes: Span[] = [];
  /** The start of a comment in parentheses that ran to the end of the text. */
  openComment: Span | undefined = undefined;
  /** The tokens and comments passed since the reader last set this to 0, all of which it may be holding. */
  passed = 0;

  constructor(
    readonly source: Source,
    private readonly poll?: () => void,
  ) {
    if (source.text.startsWith("#!")) this.restOfLine();
  }

  /** A quote that is never closed is a token of its own. */
  next(): string | undefined {
    const { text } = this.source;
    for (;;) {
      if (++this.passed % TOKENS_BETWEEN_CHECKS === 0) {
        this.poll?.();
        checkHeap();
      }
      if (text.charCodeAt(this.position) === SPACE) this.position++;
      const code = text.charCodeAt(this.position);
      const start = (this.start = this.position = code > SPACE && code < DELETE ? this.position : this.skip(BLANKS));
      if (start >= text.length) return undefined;
      const first = text[start];
      if ((first === "*" && text.startsWith("***", start)) || (first === "-" && text.startsWith("---", start))) {
        this.skipComment();
        continue;
      }
      if (first === "(" || first === ")" || first === ",") {
        this.position++;
        return first;
      }
      this.position = this.skip(ASCII_LETTERS);
      const after = text.charCodeAt(this.position);
      const isPlain = after !== QUOTE && after !== BACKQUOTE && !(after > DELETE);
      if (!isPlain) this.finishWord();
      if (this.position === start) this.position++;
      const word = text.slice(start, this.position);
      return isPlain ? word : composed(word);
    }
  }

  /** One pattern for a whole word would take stack for each of its pieces. */
  private finishWord(): void {
    for (let end = this.position; end >= 0;) {
      this.position = end;
      this.position = this.skip(LETTERS);
      end = this.source.text[this.position] === '"' ? this.endOfString() : this.skip(ESCAPED);
    }
  }

  /** Where the string at the present position ends, or -1. */
  private endOfString(): number {
    const { text } = this.source;
    for (let at = this.position + 1; at < text.length; at += text.startsWith("\r\n", at + 1) ? 3 : 2) {
      at = this.skip(STRING_LETTERS, at);
      if (text[at] !== "\\") return text[at] === '"' ? at + 1 : -1;
    }
    return -1;
  }

  peek(ahead = 1): string | undefined {
    const { start, position } = this;
    let text: string | undefined;
    for (let i = 0; i < ahead; i++) text = this.next();
    this.rewind(position);
    this.start = start;
    return text;
  }

  rewind(position: number): void {
    this.position = position;
    this.openComment = undefined;
    while (this.echoes.length > 0 && this.echoes[this.echoes.length - 1].start >= position) this.echoes.pop();
  }

  restOfLine(): string {
    const from = this.position;
    this.position = this.skip(REST_OF_LINE);
    return this.source.text.slice(from, this.position);
  }

  atEndOfLine(): boolean {
    return this.skip(ENDS_LINE) >= 0;
  }

  /** Where a match ends, or -1. */
  private skip(pattern: RegExp, from = this.position): number {
    pattern.lastIndex = from;
    return pattern.test(this.source.text) ? pattern.lastIndex : -1;
  }

  private skipComment(): void {
    const { source, start } = this;
    this.position += 3;
    const inside = this.skip(OPENS_COMMENT);
    if (inside < 0) {
      if (this.restOfLine().startsWith(">")) this.echoes.push({ source, start, end: this.position });
      return;
    }
    let depth = 1;
    let at = inside;
    for (; depth > 0 && at < source.text.length; at++) {
      if (source.text[at - 1] === "`") continue;
      if (source.text[at] === "(") depth++;
      else if (source.text[at] === ")") depth--;
    }
    this.position = at;
    if (depth > 0) this.openComment = { source, start, end: inside };
  }
}

/** An accent may be typed as part of its letter or after it, and the name is the same. A string stays as written. */
function composed(word: string): string {
  const [from, to] = [word.indexOf('"'), word.lastIndexOf('"')];
  if (from < 0) return word.normalize("NFC");
  return word.slice(0, from).normalize("NFC") + word.slice(from, to) + word.slice(to).normalize("NFC");
}

/** Tokens that are being gathered. */
export class TokenList implements Tokens {
  readonly texts: string[] = [];
  readonly starts: number[] = [];
  readonly ends: number[] = [];

  constructor(readonly source: Source) {}

  push(text: string, start: number, end: number): void {
    if (this.texts.push(text) % TOKENS_BETWEEN_CHECKS === 0) checkHeap(this.texts.length);
    this.starts.push(start);
    this.ends.push(end);
  }

  truncate(length: number): void {
    this.texts.length = this.starts.length = this.ends.length = length;
  }
}

export function tokenize(source: Source): Tokens {
  const lexer = new Lexer(source);
  const tokens = new TokenList(source);
  for (let text = lexer.next(); text !== undefined; text = lexer.next()) tokens.push(text, lexer.start, lexer.position);
  if (lexer.openComment !== undefined) throw unclosedComment(lexer.openComment);
  return tokens;
}

export const unclosedComment = (span: Span): InputError =>
  new InputError(
    "this comment is never closed",
    span,
    "A comment that starts with a parenthesis runs to the one that matches it, over any number of lines.",
  );

export const sliceTokens = ({ source, texts, starts, ends }: Tokens, from: number, to?: number): Tokens => ({
  source,
  texts: texts.slice(from, to),
  starts: starts.slice(from, to),
  ends: ends.slice(from, to),
});

/** With a dot of no width after the last token. */
export function withDot({ source, texts, starts, ends }: Tokens): Tokens {
  const end = ends[ends.length - 1];
  return { source, texts: [...texts, "."], starts: [...starts, end], ends: [...ends, end] };
}

/** The tokens from `from` up to `to`. Past the last token, it is the place just after it. */
export function spanOf({ source, starts, ends }: Tokens, from = 0, to = starts.length): Span {
  if (from < starts.length) return { source, start: starts[from], end: ends[Math.max(from, to - 1)] };
  const end = ends[ends.length - 1] ?? 0;
  return { source, start: end, end };
}

export function startsLine({ source, starts, ends }: Tokens, index: number): boolean {
  return index > 0 && index < starts.length && /[\n\r]/.test(source.text.slice(ends[index - 1], starts[index]));
}

const CLOSING: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** The error for the first quote or parenthesis, or else bracket of the given kinds, that has no partner. */
export function unbalanced(tokens: Tokens, openers = "("): InputError | undefined {
  const at = (index: number): Span => spanOf(tokens, index, index + 1);
  const quote = tokens.texts.indexOf('"');
  if (quote >= 0) return new InputError("this string is not closed on its line", at(quote), 'End it with ".');
  for (const opener of openers) {
    const closer = CLOSING[opener];
    const open: number[] = [];
    for (const [index, text] of tokens.texts.entries()) {
      if (text === opener) open.push(index);
      else if (text === closer && open.pop() === undefined)
        return new InputError(`this ${closer} closes nothing`, at(index), `Remove it, or add a ${opener} before it.`);
    }
    const last = open.pop();
    if (last !== undefined) return new InputError(`this ${opener} is never closed`, at(last), `Add a ${closer}.`);
  }
  return undefined;
}

/** A token as a message quotes it. */
export const quoted = (text: string): string => `\`${text.length > 60 ? `${text.slice(0, 57)}...` : text}\``;

export const isBracketOrComma = (token: string): boolean => token.length === 1 && "()[]{},".includes(token);

/** A token as the name of a quoted identifier, and back. */
export const quotedToken = (token: string): string => (isBracketOrComma(token) ? `\`${token}` : token);
export const tokenOf = (name: string): string =>
  name[0] === "`" && isBracketOrComma(name.slice(1)) ? name.slice(1) : name;
