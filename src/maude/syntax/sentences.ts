import { InputError } from "../../diagnostic/errors.js";
import { OTHER_COMMANDS, TERM_COMMANDS, isTermCommand } from "./commands.js";
import { classify } from "./literals.js";
import { MAX_DEPTH, tooDeep } from "./term-builder.js";
import { wordSet } from "./skeleton.js";
import { type Lexer, TokenList, spanOf, startsLine } from "./tokens.js";

export const MODULE_KEYWORDS = wordSet("fmod mod omod fth th oth smod sth");
export const END_KEYWORDS = wordSet("endfm endm endom endfth endth endoth endsm endsth endo jbo endv");
export const STATEMENT_KEYWORDS = wordSet("eq ceq cq rl crl mb cmb sd csd");
export const DECLARATION_KEYWORDS =
  wordSet(`protecting pr extending ex including inc generated-by gb using us sort sorts
  subsort subsorts op ops var vars msg msgs class subclass subclasses strat strats ${[...STATEMENT_KEYWORDS].join(" ")}`);
export const VIEW_KEYWORDS = wordSet("sort op var vars class attr msg strat");

export const LINE_COMMANDS = wordSet("load sload in cd pushd popd pwd ls ll quit q eof");
export const TOP_KEYWORDS: ReadonlySet<string> = new Set([
  ...MODULE_KEYWORDS,
  ...TERM_COMMANDS.keys(),
  ...OTHER_COMMANDS,
  ...LINE_COMMANDS,
  "view",
  "debug",
]);

/** Commands that may follow another on its line, as no term is likely to hold these words after a dot. */
const SHARES_LINE = wordSet("red reduce rew rewrite frew frewrite erew erewrite srew srewrite dsrew dsrewrite search");

export interface Sentence {
  /** With a last token `.` of its own, if it is closed. */
  readonly tokens: TokenList;
  readonly closed: boolean;
  /** Why it was passed over, with only its first tokens kept. */
  readonly refusal?: InputError;
}

/** With this many more parentheses open than at the first likely end, the text is many faulty sentences and not one. */
const MOST_LEFT_OPEN = 32;
const LONGEST_NAME = 1_000_000;

/** For the last token, unless it is a literal, which may have any length. */
function tooLong(tokens: TokenList): InputError | undefined {
  const last = tokens.texts.length - 1;
  if (classify(tokens.texts[last].replace(/\.$/, "")) !== undefined) return undefined;
  return new InputError("this name is more than a million characters long", spanOf(tokens, last));
}

/** Whether the dot just read ends the sentence: "likely" if only an open parenthesis speaks against it. */
type EndTest = (tokens: TokenList, balanced: boolean, alone: boolean) => boolean | "likely";

/**
 * Reads up to the dot that ends a sentence. A dot may also be an operator, and may touch the token before it.
 * Where parentheses never balance, the sentence ends at the first dot that would otherwise have ended it.
 */
function readSentence(lexer: Lexer, first: string, endsHere: EndTest, stops: (text: string) => boolean): Sentence {
  const tokens = new TokenList(lexer.source);
  tokens.push(first, lexer.start, lexer.position);
  let depth = first === "(" ? 1 : 0;
  let fallback = 0;
  let fallbackDepth = 0;
  for (let text = lexer.next(); text !== undefined; text = lexer.next()) {
    if (stops(text)) {
      lexer.rewind(tokens.ends[tokens.ends.length - 1]);
      break;
    }
    tokens.push(text, lexer.start, lexer.position);
    const isTooDeep = text === "(" && ++depth > MAX_DEPTH;
    if (isTooDeep && fallback > 0) break;
    const refusal = isTooDeep
      ? tooDeep(tokens, tokens.texts.length - 1)
      : text.length > LONGEST_NAME && tooLong(tokens);
    if (refusal) {
      lexer.rewind(lexer.start);
      return {
        tokens,
        closed: passOver(lexer, (dot) => endsHere(tokens, false, dot === ".") !== false, stops),
        refusal,
      };
    }
    if (text === ")") depth--;
    else if (text.endsWith(".")) {
      const verdict = endsHere(tokens, depth <= 0, text === ".");
      if (verdict === true) return close(tokens);
      if (verdict === false) continue;
      if (fallback === 0) [fallback, fallbackDepth] = [tokens.texts.length, depth];
      else if (depth > fallbackDepth + MOST_LEFT_OPEN) break;
    }
  }
  if (fallback === 0) return { tokens, closed: false };
  tokens.truncate(fallback);
  lexer.rewind(tokens.ends[fallback - 1]);
  return close(tokens);
}

/** Goes to the end of a sentence without keeping its tokens. False if the text ends first. */
function passOver(lexer: Lexer, ends: (dot: string) => boolean, stops: (text: string) => boolean): boolean {
  for (;;) {
    const { position } = lexer;
    const text = lexer.next();
    if (text === undefined) return false;
    if (stops(text)) lexer.rewind(position);
    else if (!text.endsWith(".") || !ends(text)) continue;
    return true;
  }
}

function close(tokens: TokenList): Sentence {
  const last = tokens.texts.length - 1;
  if (tokens.texts[last] !== ".") {
    const end = tokens.ends[last]--;
    tokens.texts[last] = tokens.texts[last].slice(0, -1);
    tokens.push(".", end - 1, end);
  }
  return { tokens, closed: true };
}

/** In a module, a dot ends a statement when a keyword follows it. */
export function readDeclaration(lexer: Lexer, first: string, keywords: ReadonlySet<string>): Sentence {
  const inView = keywords === VIEW_KEYWORDS;
  const hasTerms = STATEMENT_KEYWORDS.has(first) || (inView && first !== "sort");
  const seen = { tokens: 0, colon: false, arrow: false, identity: false };
  const endsHere: EndTest = ({ texts }, balanced, alone) => {
    const next = lexer.peek() ?? "endm";
    if (keywords.has(next) || END_KEYWORDS.has(next) || MODULE_KEYWORDS.has(next)) return balanced || "likely";
    if (hasTerms || !balanced || !alone) return false;
    if (!/^(op|msg)/.test(first)) return true;
    for (; seen.tokens < texts.length; seen.tokens++) {
      const text = texts[seen.tokens];
      seen.colon ||= text === ":";
      seen.arrow ||= seen.colon && (text === "->" || text === "~>");
      seen.identity ||= text === "id:";
    }
    return seen.arrow && (texts.at(-2) === "]" || !seen.identity);
  };
  // A term, or the name of an operator, may have `endm` among its own tokens.
  const mayHaveEnd = hasTerms || /^ops?$/.test(first);
  const endsModule = (text: string): boolean =>
    text[0] === "e" && END_KEYWORDS.has(text) && (!mayHaveEnd || TOP_KEYWORDS.has(lexer.peek() ?? "quit"));
  return readSentence(lexer, first, endsHere, endsModule);
}

/** A dot ends a command at the end of a line. */
export function readCommand(lexer: Lexer, first: string): Sentence {
  if (first.length > 1 && first.endsWith(".") && lexer.atEndOfLine()) {
    const tokens = new TokenList(lexer.source);
    tokens.push(first, lexer.start, lexer.position);
    return close(tokens);
  }
  const endsHere: EndTest = ({ texts }, balanced, alone) => {
    if (lexer.atEndOfLine()) return balanced || (TOP_KEYWORDS.has(lexer.peek() ?? "quit") && "likely");
    if (!balanced || !alone) return false;
    if (!isTermCommand(texts)) return OTHER_COMMANDS.has(first);
    return SHARES_LINE.has(lexer.peek()!) && /^[\w('"<[{]/.test(lexer.peek(2) ?? "");
  };
  return readSentence(lexer, first, endsHere, () => false);
}

/** Reads a module's or view's first words, up to `is`. Without an `is` it stops before the first declaration. */
export function readHeader(lexer: Lexer, first: string): Sentence {
  const tokens = new TokenList(lexer.source);
  tokens.push(first, lexer.start, lexer.position);
  let depth = 0;
  for (let text = lexer.next(); text !== undefined; text = lexer.next()) {
    tokens.push(text, lexer.start, lexer.position);
    const last = tokens.texts.length - 1;
    if (text === "(" && ++depth > MAX_DEPTH) {
      const closed = passOver(
        lexer,
        () => false,
        (each) => each === "is" || END_KEYWORDS.has(each),
      );
      if (closed && lexer.peek() === "is") lexer.next();
      return { tokens, closed, refusal: tooDeep(tokens, last) };
    } else if (text === ")") depth--;
    else if (text === "is" && depth <= 0) return { tokens, closed: true };
    else if (
      END_KEYWORDS.has(text) ||
      (DECLARATION_KEYWORDS.has(text) && depth <= 0 && (last > 1 || startsLine(tokens, last)))
    ) {
      tokens.truncate(last);
      lexer.rewind(tokens.ends[last - 1]);
      break;
    }
  }
  return { tokens, closed: false };
}
