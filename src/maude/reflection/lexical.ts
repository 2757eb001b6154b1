// Tokens as quoted identifiers, and the operators of LEXICAL.
import { bytesOf, textOfBytes } from "../../builtin/string.js";
import type { Builtins, Run } from "../../rewrite/run.js";
import { elementsOf } from "../../term/build.js";
import { isQid, qid, qidName } from "../../term/literal.js";
import type { Op } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import { isBracketOrComma, quotedToken, tokenOf } from "../syntax/tokens.js";

// eslint-disable-next-line no-control-regex -- Maude skips control characters as it does spaces.
const TOKEN = /(?:"(?:[^"\\\n]|\\[^])*"|`[()[\]{},]|[^\x00-\x20\x7f()[\]{},"])+|[()[\]{},]/g;

/** The tokens of a text. Unlike a file, it has no comments. */
export const quotedTokens = (text: string): Term[] => (text.match(TOKEN) ?? []).map((token) => qid(quotedToken(token)));

const BLANKS: Readonly<Record<string, string>> = { "\\n": "\n", "\\t": "\t", "\\s": " " };
const COLOUR = /^\\[!?ufxhoprgybmcwPRGYBMCW]$/;

function joinTokens(tokens: readonly string[]): string {
  let [text, isApart] = ["", false];
  for (const token of tokens.filter((each) => !COLOUR.test(each))) {
    const isBlank = Object.hasOwn(BLANKS, token);
    if (isBlank) text += BLANKS[token];
    else text += (isApart && !isBracketOrComma(token) ? " " : "") + (token === "\\\\" ? "\\" : token);
    isApart = !isBlank && token !== "(" && token !== "[" && token !== "{";
  }
  return text;
}

const listOperator = ({ signature }: Run, { declarations: [{ domain, range }] }: Op): Op | undefined =>
  signature.ops.find(
    (op) => op.shape === "sequence" && op.declarations.some((each) => [...domain, range].includes(each.range)),
  );

export const lexicalBuiltins: Builtins = {
  "tokens-to-string": (run, op) => {
    const list = listOperator(run, op);
    return (term) => {
      const items = list && elementsOf(list, term);
      return items?.every(isQid) ? bytesOf(joinTokens(items.map((each) => tokenOf(qidName(each))))) : undefined;
    };
  },
  "string-to-tokens": (run, op) => {
    const list = listOperator(run, op);
    return (text) => {
      if (typeof text !== "string" || list === undefined) return undefined;
      const tokens = quotedTokens(textOfBytes(text));
      return tokens.length < 2 ? (tokens[0] ?? list.unit) : run.apply(list, tokens);
    };
  },
};
