// Cuts a file into its declarations, so that Ohm reads one at a time.
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { MOST_TERMS } from "../../syntax/limits.js";
import { type Token, isWord, tokensOf, skipBlanks } from "../../syntax/scan.js";
import { listed } from "../../syntax/syntax-error.js";
import type { Gaps } from "./gaps.js";

export interface Layout {
  /** The words that start a declaration. */
  readonly starters: readonly string[];
  /** Those whose declaration is a head and then a block of declarations in braces. */
  readonly blocks?: readonly string[];
  /** Those that also stand inside declarations, each with a test of the token before it for starting a new one. */
  readonly ambiguous?: Readonly<Record<string, Starts>>;
}

export type Starts = (previous: string, word: Span) => boolean;

/** For `Layout.ambiguous`: no name can follow this token. `last` has the keywords and signs that end a process. */
export const endsPhrase =
  (parser: { isKeyword(word: string): boolean }, last: readonly string[]) =>
  (previous: string): boolean =>
    ["true", "false", ...last].includes(previous) ||
    (isWord(previous) ? !parser.isKeyword(previous) : /^[\d)\]}"]/.test(previous));

interface Outline {
  /** A declaration, or the head of a block. */
  readonly span: Span;
  readonly block?: readonly Outline[];
  /** Of the declaration, or of its block. */
  end: number;
}

const LARGEST_FILE = 64 * 2 ** 20;
/** More words than this make more terms than are allowed, and Ohm would take minutes to get that far. */
const MOST_WORDS = 2 * MOST_TERMS;
const TOO_MANY_WORDS = "the file has more than a million terms";

/**
 * Reads each declaration, or each head with its block. It goes on after a syntax error, which it notes in `gaps`, in
 * the order of the file. It gives the declarations that it could read.
 */
export function readDeclarations<T>(
  source: Source,
  layout: Layout,
  read: (span: Span, block?: T[]) => T,
  gaps: Gaps,
): T[] {
  const { text } = source;
  if (text.length > LARGEST_FILE) throw new InputError("this is larger than 64 MB", { source, start: 0, end: 1 });
  const declarations: T[] = [];

  function readInto(list: T[], outlines: readonly Outline[]): void {
    for (const { span, block, end } of outlines) {
      const inner: T[] = [];
      try {
        list.push(read(span, block && inner));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        gaps.add({ ...span, end }, error);
      }
      if (block !== undefined) readInto(inner, block);
    }
  }

  function faultIn(start: number, end: number, levels: Outline[][]): InputError | undefined {
    try {
      return void cut({ source, start, end }, layout, levels);
    } catch (error) {
      if (error instanceof InputError && error.message !== TOO_MANY_WORDS) return error;
      throw error;
    }
  }

  /** After a fault, the brackets can be trusted again from a line that starts a declaration. */
  function nextLine(from: number): number {
    const words = layout.starters.filter((word) => layout.ambiguous?.[word] === undefined);
    const pattern = new RegExp(`^(?:${words.join("|")})[ \\t]`, "gm");
    pattern.lastIndex = from + 1;
    return pattern.exec(text)?.index ?? text.length;
  }

  for (let start = 0; start < text.length;) {
    const levels: Outline[][] = [[]];
    const fault = faultIn(start, text.length, levels);
    const open = levels.length > 1 ? levels[0].pop() : undefined;
    readInto(declarations, levels[0]);
    if (fault === undefined) break;
    if (open !== undefined) {
      // Nothing says where the open block ends, so it is read only for its syntax errors.
      readInto([], [open]);
      gaps.add({ ...open.span, end: text.length }, fault);
      break;
    }
    // A bracket that is left open runs on into later declarations, and may meet their faults first.
    const from = skipBlanks(text, levels[0].at(-1)?.end ?? start);
    const cause = (nextLine(from) <= fault.span!.start && faultIn(from, nextLine(from), [[]])) || fault;
    start = nextLine(cause.span!.start);
    gaps.add({ source, start: from, end: start }, cause);
  }
  return declarations;
}

/** Adds the declarations to the first of `levels`. The others are the blocks that are open. */
function cut(span: Span, { starters, blocks = [], ambiguous = {} }: Layout, levels: Outline[][]): void {
  const { source } = span;
  const at = ({ start, end }: Token): Span => ({ source, start, end });
  const isStarter = new Set(starters);
  let first: Token | undefined;
  let last: Token | undefined;
  let words = 0;

  function finish(block?: Outline[]): void {
    if (first === undefined) return;
    levels[levels.length - 1].push({ span: { source, start: first.start, end: last!.end }, block, end: last!.end });
    first = undefined;
  }

  for (const token of tokensOf(span)) {
    const { text, depth } = token;
    if (isWord(text) && ++words > MOST_WORDS) throw new InputError(TOO_MANY_WORDS, at(token));
    const level = levels.length - 1;
    if (depth < level) {
      finish();
      levels.pop();
      levels[depth].at(-1)!.end = token.end;
    } else if (depth === level && text === "{" && first !== undefined && blocks.includes(first.text)) {
      const block: Outline[] = [];
      finish(block);
      levels.push(block);
    } else {
      const starts = depth === level && isStarter.has(text);
      // A keyword right after `var` or a comma is meant as a name, and the grammar has the better message for that.
      if (
        starts &&
        first !== undefined &&
        first !== last &&
        last?.text !== "," &&
        (ambiguous[text]?.(last!.text, at(token)) ?? true)
      )
        finish();
      if (first === undefined && !starts) {
        const hint =
          text === "else" && blocks.includes("if")
            ? "A block has no else. Write a second if, with not."
            : (didYouMean(text, starters) ?? `A declaration starts with ${listed(starters)}.`);
        throw new InputError(`expected a declaration, but found "${text.slice(0, 30)}"`, at(token), hint);
      }
      first ??= token;
    }
    last = token;
  }
  finish();
}
