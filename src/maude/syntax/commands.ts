import { InputError } from "../../diagnostic/errors.js";
import { operatorName } from "./names.js";
import { type Phrase, parseSentence, wordSet } from "./skeleton.js";
import { spanOf } from "./tokens.js";
import type { Command, TermCommand, Tokens } from "./tree.js";

export const TERM_COMMANDS: ReadonlyMap<string, TermCommand["kind"]> = new Map([
  ["red", "reduce"],
  // Maude reduces by other means, to the same result.
  ["sred", "reduce"],
  ["sreduce", "reduce"],
  ["rew", "rewrite"],
  ["frew", "frewrite"],
  ["erew", "erewrite"],
  ["srew", "srewrite"],
  ["dsrew", "dsrewrite"],
  ...[...wordSet("reduce rewrite frewrite erewrite srewrite dsrewrite search smt-search match xmatch parse check")].map(
    (name) => [name, name as TermCommand["kind"]] as const,
  ),
]);

export const OTHER_COMMANDS = wordSet("continue cont select show set trace break print do resume abort step where");

export const isTermCommand = (texts: readonly string[]): boolean =>
  TERM_COMMANDS.has(texts[texts[0] === "debug" ? 1 : 0]);

const numberOf = (phrase: Phrase | undefined): number | undefined => phrase && Number(phrase.text);

/** A command that ends with a dot. */
export function commandOf(tokens: Tokens): Command {
  const { texts } = tokens;
  if (isTermCommand(texts) && texts.length === 2) throw new InputError(`${texts[0]} needs a term`, spanOf(tokens, 1));
  if (isTermCommand(texts)) return termCommandOf(parseSentence("TermCommand", tokens).part(), texts);
  const phrase = parseSentence("Command", tokens).part();
  const span = spanOf(tokens);
  const words = texts.slice(1, -1).map((text, i) => ({ text, span: spanOf(tokens, i + 1, i + 2) }));
  switch (phrase.rule) {
    case "Command_continue":
      return { kind: "continue", bound: numberOf(phrase.optional("number")), span };
    case "Command_select":
      return { kind: "select", module: words[0], span };
    case "Command_show":
      return { kind: "show", words, span };
    case "Command_set":
      return { kind: "set", option: phrase.part("Name").texts.join(" "), on: texts.at(-2) === "on", span };
    case "Command_clear":
      return { kind: "clear-memo", module: phrase.optional("word")?.name, span };
    case "Command_debugger":
      return { kind: "debugger", command: texts[0] as "resume", span };
    default: {
      const names = words.slice(1).map(({ text }) => operatorName([text]));
      return { kind: "list", list: texts[0] as "trace", action: texts[1] as "select", names, span };
    }
  }
}

function termCommandOf(phrase: Phrase, texts: readonly string[]): TermCommand {
  const debug = texts[0] === "debug";
  const bounds = phrase.optional("Bounds") ?? phrase.optional("Bound");
  return {
    kind: TERM_COMMANDS.get(texts[debug ? 1 : 0])!,
    bound: numberOf(bounds?.optional("number")),
    secondBound: numberOf(bounds?.optional("secondBound")),
    module: phrase.optional("In")?.part().name,
    body: phrase.part("Text").tokens,
    debug,
    span: phrase.span,
  };
}
