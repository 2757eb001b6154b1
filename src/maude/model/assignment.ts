// Reads `--assign`: the methods by which umaudemc (Rubio, Martí-Oliet, Pita and Verdejo, "QMaude", 2023) gives
// probabilities or rates to the rewrites of a model.
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { toNumber } from "../../term/literal.js";
import { type Pattern, type Variable, variablesOf } from "../../term/pattern.js";
import type { Kind } from "../../term/signature.js";
import type { FlatModule } from "../module/flat.js";
import { declaredSort } from "../syntax/declared-sort.js";
import { quoted, sliceTokens, spanOf, tokenize } from "../syntax/tokens.js";
import { exactNumber } from "./query.js";

/** With `mdp`, the label of the rule is chosen freely. With `ctmc`, the weights are rates. */
export type Form = "dtmc" | "mdp" | "ctmc";

const FORMS = {
  uniform: ["mdp", "ctmc"],
  uaction: ["ctmc"],
  metadata: ["mdp", "ctmc"],
  term: ["mdp", "ctmc"],
  strategy: ["ctmc"],
  "strategy-fast": [],
  step: [],
  pmaude: [],
} as const;

export type MethodName = keyof typeof FORMS;

export interface Assignment {
  readonly name: MethodName;
  readonly form: Form;
  /** The parentheses after the name, with all inside them. */
  readonly argument: Span | undefined;
  readonly span: Span;
}

const SPELLINGS = Object.entries(FORMS).flatMap(([name, forms]) => [name, ...forms.map((form) => `${form}-${name}`)]);

export function parseAssignment(text: string): Assignment {
  const source: Source = { name: "--assign", text };
  const [, space, word, gap, rest] = /^(\s*)([^\s(]*)(\s*)(.*?)\s*$/s.exec(text)!;
  const span = { source, start: space.length, end: space.length + word.length };
  if (!SPELLINGS.includes(word)) {
    const hint = didYouMean(word, SPELLINGS) ?? `The methods are ${SPELLINGS.join(", ")}.`;
    throw new InputError(word === "" ? "--assign needs a method" : `there is no method ${quoted(word)}`, span, hint);
  }
  const [, form = "dtmc", name] = /^(?:(mdp|ctmc)-)?(.*)$/.exec(word)!;
  const start = span.end + gap.length;
  const argument = rest === "" ? undefined : { source, start, end: start + rest.length };
  const example = { uaction: "(left=2, right=3)", term: "(if L == R then 2 else 1 fi)" }[name];
  if (example === undefined && argument !== undefined) throw new InputError(`${word} takes no argument`, argument);
  if (argument === undefined ? name === "term" : !/^\(.*\)$/s.test(rest))
    throw new InputError(
      `${word} takes its argument in parentheses`,
      argument ?? span,
      `Write it as ${word}${example}.`,
    );
  return { name: name as MethodName, form: form as Form, argument, span };
}

export interface ActionWeights {
  readonly weights: ReadonlyMap<string | undefined, number>;
  readonly probabilities: ReadonlyMap<string | undefined, number>;
}

/** `uaction(a=2, b.w=3, c.p=0.25)`. */
export function actionWeights({ argument }: Assignment, labels: ReadonlySet<string>): ActionWeights {
  const [weights, probabilities] = [new Map<string, number>(), new Map<string, number>()];
  if (argument === undefined) return { weights, probabilities };
  const { source, start, end } = argument;
  for (const { 0: entry, index } of source.text.slice(start + 1, end - 1).matchAll(/[^,\s][^,]*/g)) {
    const span = { source, start: start + 1 + index, end: start + 1 + index + entry.trimEnd().length };
    const [, label, suffix, written] = /^(\S+?)(\.[pw])?\s*=\s*([^\s=]+)\s*$/.exec(entry) ?? [];
    if (label === undefined)
      throw new InputError("expected a label, = and a number", span, "Write left=2 or left.p=0.25.");
    const name = label.normalize("NFC");
    if (!labels.has(name))
      throw new InputError(`no rule has the label ${quoted(name)}`, span, didYouMean(name, labels));
    if (weights.has(name) || probabilities.has(name)) throw new InputError(`${name} is given twice`, span);
    const value = toNumber(exactNumber(written) ?? "") ?? Number(written);
    if (suffix === ".p" && !(value >= 0 && value <= 1))
      throw new InputError("a probability lies between 0 and 1", span);
    if (!(value >= 0 && value < Infinity)) throw new InputError("a weight is a finite number of 0 or more", span);
    (suffix === ".p" ? probabilities : weights).set(name, value);
  }
  return { weights, probabilities };
}

export interface WeightTerm {
  readonly pattern: Pattern;
  /** Each is named L, R or A. */
  readonly variables: readonly Variable[];
}

/** `term(t)`, for states of this kind. */
export function weightTerm({ argument }: Assignment, module: FlatModule, states: Kind): WeightTerm {
  const tokens = sliceTokens(tokenize(argument!.source), 2, -1);
  const span = spanOf(tokens);
  if (tokens.texts.length === 0) throw new InputError("a term is missing here", argument);
  const { literals } = module.signature;
  const sorts = { L: states.maximal[0], R: states.maximal[0], A: literals.qid };
  const texts = tokens.texts.map((text) => {
    const sort = Object.hasOwn(sorts, text) ? sorts[text as keyof typeof sorts] : undefined;
    return sort === undefined || module.parser.knows(text) ? text : `${text}:${sort.name}`;
  });
  const pattern = module.parseTerm({ ...tokens, texts });
  const { kind } = declaredSort(pattern, module.signature);
  if (kind !== literals.zero?.kind && kind !== literals.float?.kind)
    throw new InputError("this term is no number", span);
  const variables = variablesOf(pattern);
  const hint = "L is the state before a rewrite, R the state after it, and A the rule's label, as a Qid.";
  for (const { name, sort } of variables) {
    if (!Object.hasOwn(sorts, name)) throw new InputError(`a weight cannot use the variable ${name}`, span, hint);
    if (sort.kind !== sorts[name as keyof typeof sorts]?.kind)
      throw new InputError(`${name} cannot have the sort ${sort.name} here`, span, hint);
  }
  return { pattern, variables };
}
