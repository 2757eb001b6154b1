// A parameter that the model does not have, and only the query uses, as the T of `eventually within T done`.
// Its value is written into the query, which therefore works in every language.
import type { Specification } from "../analysis/specification.js";
import { InputError } from "../diagnostic/errors.js";
import type { LanguageName } from "./language.js";
import type { Values } from "./sweep.js";

const STRING = String.raw`"(?:\\.|[^"\\])*"`;
const WORDS = new RegExp(
  String.raw`${STRING}|(?<![\p{L}\p{M}\d_]|[^.]\.)[\p{L}_][\p{L}\p{M}\d_]*(?![\p{L}\p{M}\d_(])`,
  "gu",
);
const MAUDE_WORDS = new RegExp(String.raw`${STRING}|[^\s()[\]{},]+`, "gu");

const wordsIn = (language: LanguageName): RegExp => (language === "maude" ? MAUDE_WORDS : WORDS);

/** In QuaTEx it is `$name`. */
export function mentions(text: string, name: string, language: LanguageName): boolean {
  const words = [...(text.match(wordsIn(language)) ?? []), ...(text.match(/(?<=\$)[\p{L}\d_]+/gu) ?? [])];
  return words.some((word) => word.normalize() === name.normalize());
}

export function withValues(query: string, values: Values, language: LanguageName): string {
  const texts = new Map(Object.entries(values).map(([name, value]) => [name.normalize(), String(value)]));
  return query.replace(wordsIn(language), (word) => {
    const text = texts.get(word.normalize());
    return text === undefined ? word : /^[\d.]+$/.test(text) ? text : `(${text})`;
  });
}

/** `--param X=1` must not replace a variable X of the model in the query. */
export function refuseHiding(
  specification: Specification,
  query: string,
  values: Values,
  language: LanguageName,
): void {
  for (const name of Object.keys(values).filter((each) => mentions(query, each, language))) {
    const { [name]: _, ...others } = values;
    try {
      specification.parseQuery({ name: "<query>", text: withValues(query, others, language) });
    } catch (error) {
      if (error instanceof InputError) continue;
      throw error;
    }
    const hint = `In the query, ${name} already stands for something of the model's. Give the parameter another name.`;
    throw new InputError(`the model has no parameter ${name}`, undefined, hint);
  }
}
