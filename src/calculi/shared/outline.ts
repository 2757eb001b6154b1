// Cuts a file into its declarations, so that Ohm reads one at a time.
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { MOST_TERMS } from "../../syntax/limits.js";
import { wholeOf } from "../../syntax/parser.js";
import { type Token, isWord, tokensOf } from "../../syntax/scan.js";
import { listed } from "../../syntax/syntax-error.js";

export interface Layout {
  /** The words that start a declaration. */
  readonly starters: readonly string[];
  /** Those whose declaration is a head and then a block of declarations in braces. */
  readonly blocks?: readonly string[];
  /** Those that also stand inside declarations, each with a test of the token before it for starting a new one. */
  readonly ambiguous?: Readonly<Record<string, (previous: string) => boolean>>;
}

export interface Outline {
  /** A declaration, or the head of a block. */
  readonly span: Span;
  readonly block?: readonly Outline[];
}

const LARGEST_FILE = 64 * 2 ** 20;
/** More words than this make more terms than are allowed, and Ohm would take minutes to get that far. */
const MOST_WORDS = 2 * MOST_TERMS;

export function outlineOf(source: Source, { starters, blocks = [], ambiguous = {} }: Layout): Outline[] {
  const at = ({ start, end }: Token): Span => ({ source, start, end });
  if (source.text.length > LARGEST_FILE)
    throw new InputError("this is larger than 64 MB", { source, start: 0, end: 1 });
  const isStarter = new Set(starters);
  const levels: Outline[][] = [[]];
  let first: Token | undefined;
  let last: Token | undefined;
  let words = 0;

  function finish(block?: Outline[]): void {
    if (first === undefined) return;
    levels[levels.length - 1].push({ span: { source, start: first.start, end: last!.end }, block });
    first = undefined;
  }

  for (const token of tokensOf(wholeOf(source))) {
    const { text, depth } = token;
    if (isWord(text) && ++words > MOST_WORDS) throw new InputError("the file has more than a million terms", at(token));
    const level = levels.length - 1;
    if (depth < level) {
      finish();
      levels.pop();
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
        (ambiguous[text]?.(last!.text) ?? true)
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
  return levels[0];
}
