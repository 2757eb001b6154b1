// A rule's `metadata` is its weight, if it is a number or arithmetic over the rule's variables.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean, nearest } from "../../diagnostic/suggest.js";
import { boundBy, evaluatedIn } from "../../theory/statements.js";
import type { Redex } from "../../rewrite/redexes.js";
import type { Rule } from "../../theory/theory.js";
import { float, toNumber } from "../../term/literal.js";
import { application, literal, variableKey, variablesOf, type Pattern, type Variable } from "../../term/pattern.js";
import type { Kind, Op } from "../../term/signature.js";
import { argument, isNode, type Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { declaredSort } from "../syntax/declared-sort.js";
import { quoted, tokenize } from "../syntax/tokens.js";
import { type Arithmetic, isOperator, numberIn, readArithmetic } from "./arithmetic.js";

export class Weights {
  readonly rules: readonly Rule[];
  /** The engine reduces the terms of a weight as the arguments of an operator that is made for it. */
  private readonly tuples = new Map<Op, Arithmetic>();

  constructor(
    private readonly module: FlatModule,
    private readonly warn: (warning: InputError) => void,
    rules = module.theory.rules,
  ) {
    this.rules = rules.map((rule) => {
      const weight = this.weightOf(rule);
      return weight === undefined ? rule : { ...rule, weight };
    });
  }

  /** The first rule that has a weight. */
  get stated(): Rule | undefined {
    return this.rules.find(({ weight }) => weight !== undefined);
  }

  of({ rule, weight: value = 1 }: Pick<Redex, "rule" | "weight">): number {
    const weight = toNumber(value) ?? this.compute(value, rule);
    if (weight >= 0 && weight < Infinity) return weight;
    throw badWeight(String(weight), rule);
  }

  private compute(value: Term, rule: Rule): number {
    const arithmetic = isNode(value) ? this.tuples.get(value.op) : undefined;
    if (arithmetic === undefined || !isNode(value)) throw badWeight(this.module.print(value), rule);
    return arithmetic.value((term) => {
      const part = argument(value, arithmetic.terms.indexOf(term));
      const number = typeof part === "boolean" ? Number(part) : toNumber(part);
      if (number === undefined) throw badWeight(this.module.print(part), rule);
      return number;
    });
  }

  private weightOf(rule: Rule): Pattern | undefined {
    const text = rule.metadata?.trim();
    if (!text) return undefined;
    // A strategy gives a nonexec rule its other variables.
    const bound = variablesOf(...boundBy(rule), rule.right, ...rule.conditions.flatMap(evaluatedIn));
    const tokens = tokenize({ name: "metadata", text }).texts.flatMap((token) => this.spaced(token, bound));
    const arithmetic = readArithmetic(tokens, (texts, type) => this.term(texts, type, bound));
    // `2-3` is as likely to be a range or a date.
    if (arithmetic === undefined || /^\d+(-\d+)+$/.test(text)) {
      const warning = this.misspelt(text, tokens, bound, metadataSpan(rule));
      if (warning !== undefined) this.warn(warning);
      return undefined;
    }
    const { terms } = arithmetic;
    const [unknown] = variablesOf(...bound, ...terms).slice(bound.length);
    if (unknown !== undefined)
      throw new InputError(`the weight ${quoted(text)} uses ${unknown.name}, which this rule does not bind`, rule.span);
    if (terms.length === 0) return literal(float(arithmetic.value(() => NaN)));
    const whole = this.term(tokens, "number", bound);
    if (whole !== undefined) return whole;
    const domain = terms.map((term) => this.kindOf(term).top);
    const tuple = this.module.vocabulary.derive(`<weight ${this.tuples.size}>`, domain[0], domain, {});
    this.tuples.set(tuple, arithmetic);
    return application(tuple, ...terms);
  }

  private knows(token: string, bound: readonly Variable[]): boolean {
    return numberIn(token) !== undefined || bound.some(({ name }) => name === token) || this.module.parser.knows(token);
  }

  /** Maude reads `N+1` as one name. A name of the module may have a hyphen, as in `2*top-speed`. */
  private spaced(token: string, bound: readonly Variable[]): string[] {
    if (this.knows(token, bound)) return [token];
    const pieces = token.split(/([-+*/^])/).filter((piece) => piece !== "");
    const tokens: string[] = [];
    for (let from = 0, to; from < pieces.length; from = to) {
      // `I-1` has no negative number, and `I/1/2` no fraction.
      const isName = (text: string): boolean => /^\p{L}|^[\d.]+e/u.test(text) && this.knows(text, bound);
      for (to = pieces.length; to > from + 1 && !isName(pieces.slice(from, to).join(""));) to--;
      tokens.push(pieces.slice(from, to).join(""));
    }
    return tokens;
  }

  private term(tokens: readonly string[], type: "number" | "boolean", bound: readonly Variable[]): Pattern | undefined {
    // The rule may come from an import, whose declarations of variables do not hold here.
    const texts = tokens.map((token) => bound.filter(({ name }) => name === token).map(variableKey)[0] ?? token);
    const pattern = this.module.parser.unambiguous(tokenize({ name: "metadata", text: texts.join(" ") }));
    const kind = pattern && this.kindOf(pattern);
    const fits = type === "number" ? this.isNumeric(kind) : kind === this.module.signature.literals.boolean?.kind;
    return fits ? pattern : undefined;
  }

  private kindOf(pattern: Pattern): Kind {
    return declaredSort(pattern, this.module.signature).kind;
  }

  private isNumeric(kind: Kind | undefined): boolean {
    const { zero, float } = this.module.signature.literals;
    return kind !== undefined && (kind === zero?.kind || kind === float?.kind);
  }

  /** Metadata may be any prose. It looks like arithmetic if at least half of its words stand for numbers. */
  private misspelt(text: string, tokens: readonly string[], bound: Variable[], span?: Span): InputError | undefined {
    const operators = this.module.signature.ops.filter((op) => this.isNumeric(op.kind));
    const names = [...bound, ...operators].map(({ name }) => name);
    const words = tokens.filter((token) => !isOperator(token) && !"(),".includes(token));
    const others = words.filter((word) => numberIn(word.replace(/%$/, "")) === undefined && !names.includes(word));
    const unknown = others.filter((word) => !this.knows(word, bound));
    const typos = unknown.filter((word) => word.length > 3 && nearest(word, names) !== undefined);
    const strangers = others.length - typos.length;
    const hasOperator = /[*+/^]|\w\(|\s-\s/.test(text);
    const isProduct = /^\S+( [*+/] \S+)+$/.test(text);
    if (words.length === 0 || !(strangers === 0 || isProduct || (hasOperator && 2 * strangers <= words.length)))
      return undefined;
    const cause = unknown.length > 0 ? `there is no operator or variable ${quoted(unknown[0])}` : "it is not a number";
    return new InputError(
      `the metadata ${quoted(text)} looks like a weight, but ${cause}, so this rule has the weight 1`,
      span,
      unknown.length > 0 ? didYouMean(unknown[0], names) : undefined,
    );
  }
}

const badWeight = (text: string, { span }: Rule): InputError =>
  new InputError(`this rule's weight is ${quoted(text)}, and must be a finite number of 0 or more`, span);

function metadataSpan({ span, metadata }: Rule): Span | undefined {
  const at = span?.source.text.slice(span.start, span.end).lastIndexOf(`"${metadata}"`) ?? -1;
  return span && at >= 0 ? { ...span, start: span.start + at, end: span.start + at + metadata!.length + 2 } : span;
}
