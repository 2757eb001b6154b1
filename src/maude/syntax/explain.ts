import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { DECLARATION_KEYWORDS, END_KEYWORDS, TOP_KEYWORDS } from "./sentences.js";
import { KEYWORDS, parseSentence, type StartRule, type SyntaxMismatch } from "./skeleton.js";
import { quoted, spanOf, tokenize } from "./tokens.js";
import type { Tokens } from "./tree.js";

/** For a sentence whose last token is `tokens[length - 1]`. */
export function missingDot(tokens: Tokens, length = tokens.texts.length): InputError {
  const end = tokens.ends[length - 1];
  return new InputError(
    `a dot is missing after ${quoted(tokens.texts[length - 1])}`,
    { source: tokens.source, start: end, end },
    "End each declaration, statement and command with a space and a dot.",
  );
}

/** How a comment starts in other languages. */
export const looksLikeComment = (text: string): boolean => /^(\/\/|\/\*|--|#|\*|%)/.test(text);

export function unknownKeyword(text: string, span: Span, keywords: ReadonlySet<string>): InputError {
  const atTop = keywords === TOP_KEYWORDS;
  if (atTop && END_KEYWORDS.has(text)) return new InputError(`there is no module for ${quoted(text)} to end`, span);
  if (atTop && DECLARATION_KEYWORDS.has(text))
    return new InputError(`${quoted(text)} belongs inside a module`, span, "Put it between mod NAME is and endm.");
  if (!atTop && TOP_KEYWORDS.has(text))
    return new InputError(`the command ${quoted(text)} is inside a module`, span, "End the module before it.");
  const hint = looksLikeComment(text) ? "A comment starts with --- or ***." : didYouMean(text, keywords);
  return new InputError(`${quoted(text)} starts no ${atTop ? "module or command" : "declaration"}`, span, hint);
}

const SIGNS = /::|:|->|~>|<|\|/g;

const spacedOut = (text: string): string => text.replace(SIGNS, " $& ").replace(/ +/g, " ").trim();

function fits(rule: StartRule, texts: readonly string[]): boolean {
  try {
    parseSentence(rule, tokenize({ name: "", text: texts.join(" ") }));
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Adds the likely fix: a missing space, a comma too many, a misspelt keyword. */
export function explainMismatch(error: SyntaxMismatch, tokens: Tokens, rule: StartRule): InputError {
  const { texts } = tokens;
  const { index, expected } = error;
  const wanted = (text: string): boolean =>
    !KEYWORDS[rule].has(text) && (text.match(SIGNS) ?? []).some((part) => expected.includes(part));
  const glued = texts.findLastIndex((text, i) => i <= index && wanted(text));
  // Other tokens of the sentence may lack their spaces too, while a name may hold any of these signs.
  const apart = (text: string): string[] => (KEYWORDS[rule].has(text) ? [text] : spacedOut(text).split(" "));
  const choices = [(i: number) => i === glued, (i: number) => i >= glued, () => true];
  if (
    glued >= 0 &&
    choices.some((splits) =>
      fits(
        rule,
        texts.flatMap((text, i) => (splits(i) ? apart(text) : text)),
      ),
    )
  ) {
    const spaced = spacedOut(texts[glued]);
    const message = `${quoted(texts[glued])} is read as one token`;
    return new InputError(message, spanOf(tokens, glued, glued + 1), `Write it with spaces: ${spaced}`);
  }
  const found = texts[index] ?? "";
  let hint = /^\w/.test(found)
    ? didYouMean(
        found,
        expected.filter((each) => /^\w\S+$/.test(each)),
      )
    : undefined;
  if (found === ",") hint = "Separate these with spaces, not commas.";
  else if (found.startsWith("id:") && found !== "id:") hint = `Write it with a space: id: ${found.slice(3)}`;
  else if (expected.includes("->") && (found === "." || found === "]"))
    hint = "A constant is declared as op c : -> S .";
  if (expected.includes("assoc") && found !== "," && found !== ".")
    return new InputError(`${quoted(found)} is not an attribute of operators`, error.span, hint);
  return new InputError(error.message, error.span, hint);
}
