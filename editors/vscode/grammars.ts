// Highlighting, as TextMate grammars. Their words come from the languages' own grammars, so they cannot fall behind.
import type { LanguageName } from "../../src/library/language.js";
import { MAUDE_ATTRIBUTES, MAUDE_KEYWORDS } from "../../src/lsp/maude-names.js";
import { SYNTAX } from "../../src/lsp/reading.js";

const STRING = { name: "string.quoted.double", match: String.raw`"(?:[^"\\]|\\.)*"?` };
const NUMBER = String.raw`0[xX]\h+|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?`;

function calculusPatterns(words: readonly string[]): object[] {
  const name = String.raw`[\p{L}_][\p{L}\p{M}\d_]*`;
  return [
    { name: "comment.line.double-slash", match: "//.*" },
    STRING,
    { name: "constant.language", match: String.raw`\b(?:true|false)\b` },
    {
      match: String.raw`\b(proc)\s+(${name})`,
      captures: { 1: { name: "keyword.control" }, 2: { name: "entity.name.function" } },
    },
    { name: "keyword.control", match: String.raw`\b(?:${words.join("|")})\b` },
    { name: "constant.numeric", match: String.raw`\b(?:${NUMBER})\b` },
    { name: "entity.name.function", match: String.raw`\b${name}(?=\()` },
    { name: "keyword.operator", match: String.raw`->|\|\|+|<\|>|>>|:=|[<>=!]=|[-+*/<>=;?!→∥∧∨¬≠≤≥]` },
  ];
}

/** Only spaces, brackets and commas end a token of Maude. */
function maudePatterns(): object[] {
  const [before, after] = [String.raw`(?<![^\s()\[\]{},])`, String.raw`(?![^\s()\[\]{},])`];
  const token = (name: string, pattern: string): object => ({ name, match: `${before}(?:${pattern})${after}` });
  const comment = String.raw`${before}(?:---|\*\*\*)`;
  return [
    { name: "comment.block", begin: String.raw`${comment}\s*\(`, end: "\\)", patterns: [{ include: "#brackets" }] },
    { name: "comment.line", match: `${comment}.*` },
    STRING,
    token(
      "keyword.control",
      [...MAUDE_KEYWORDS, "is", "from", "to", "if", "then", "else", "fi", "such", "that"].join("|"),
    ),
    token("storage.modifier", MAUDE_ATTRIBUTES.join("|")),
    token("constant.language", "true|false"),
    token("constant.numeric", String.raw`-?(?:\d+/\d+|${NUMBER})`),
    token("string.quoted.other", String.raw`'[^\s()\[\]{},]*`),
    token("keyword.operator", String.raw`=>[1+*!]?|[-~]>|:?=|/\\`),
  ];
}

export async function grammarOf(language: LanguageName): Promise<object> {
  const patterns =
    language === "maude" ? maudePatterns() : calculusPatterns((await SYNTAX[language]()).parser.vocabulary);
  const brackets = { begin: "\\(", end: "\\)", patterns: [{ include: "#brackets" }] };
  return { scopeName: `source.${language}`, patterns, repository: { brackets } };
}

export function configurationOf(language: LanguageName): object {
  const brackets = ["()", "[]", "{}"].map((pair) => [...pair]);
  return {
    comments: { lineComment: language === "maude" ? "---" : "//" },
    brackets,
    autoClosingPairs: [...brackets, ['"', '"']].map(([open, close]) => ({ open, close, notIn: ["string", "comment"] })),
    ...(language === "maude" && { wordPattern: String.raw`[^\s()\[\]{},:"]+` }),
  };
}
