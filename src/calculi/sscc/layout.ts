// Where the declarations of an sscc file start. Several of their first words can also be names, or start a process.
import { isWord, skipBlanks, tokenAt } from "../../syntax/scan.js";
import { type Layout, type Starts, endsPhrase } from "../shared/outline.js";

const STARTERS = [
  "var",
  "param",
  "space",
  "store",
  "duration",
  "factor",
  "proc",
  "run",
  "observe",
  "assert",
  "if",
  "for",
];
const OF_DATA = ["cell", "message", "type", "import", "data", "group", "input"];

/** A name follows these where they are no names themselves. */
const BEFORE_A_NAME = ["take", "send", "record", "let", "set", "local", "go", "where"];

/** The tokens from an offset on. */
function* tokensFrom(text: string, from: number): Generator<string, undefined> {
  for (let at = skipBlanks(text, from); at < text.length;) {
    const token = tokenAt(text, at);
    yield token;
    at = skipBlanks(text, at + token.length);
  }
}

export function layoutFor(parser: { isKeyword(word: string): boolean }): Layout {
  const starters = [...STARTERS, "expect", "sees", ...OF_DATA];
  /** A process may start with `if` or `for`, but only where an operand is still due. */
  const endsOperand = endsPhrase(parser, ["/"]);

  const startsIf: Starts = (previous, { source, end }) => {
    if (!["where", "go", "is", "/"].includes(previous)) return endsOperand(previous);
    for (const token of tokensFrom(source.text, end)) if (token === "then" || token === "{") return token === "{";
    return true;
  };

  /** After a process that is called `race`, the braces hold declarations. */
  const startsFor: Starts = (previous, { source, end }) => {
    if (previous !== "race") return endsOperand(previous);
    const tokens = tokensFrom(source.text, end);
    for (let token = tokens.next().value; token !== undefined && token !== "{";) token = tokens.next().value;
    return ["}", ...starters].includes(tokens.next().value ?? "}");
  };

  const startsData: Starts = (previous, { source: { text }, start, end }) => {
    const next = tokensFrom(text, end).next().value ?? "";
    if (!(isWord(next) ? !parser.isKeyword(next) : next.startsWith('"')) || text[start - 1] === "/") return false;
    const isOnItsLine = /[\n\r][ \t]*$/.test(text.slice(Math.max(0, start - 200), start));
    return endsOperand(previous) && (isOnItsLine || !BEFORE_A_NAME.includes(previous));
  };

  /** Before a slash it may be a parameter that is divided, which only an operator or a word of `expect` can precede. */
  const startsSees: Starts = (previous, word) => {
    const { text } = word.source;
    if (!["/", "{"].includes(tokensFrom(text, word.end).next().value ?? "")) return startsData(previous, word);
    const before = text.slice(Math.max(0, word.start - 200), word.start);
    if (!["/", "is", "found", "none", "where", "go"].includes(previous)) return endsOperand(previous);
    return /(sees|,)\s*\/\s+$|\/(is|found|none|where|go)\s+$/.test(before);
  };

  const ofData = Object.fromEntries(OF_DATA.map((word) => [word, startsData]));
  return {
    starters,
    blocks: ["space", "if", "for"],
    ambiguous: { if: startsIf, for: startsFor, expect: endsOperand, sees: startsSees, ...ofData },
  };
}
