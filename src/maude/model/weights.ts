// A rule's `metadata` is its weight, if it is a number or a numeric term over the rule's variables.
import { InputError } from "../../diagnostic/errors.js";
import { boundBy } from "../../theory/statements.js";
import type { Redex } from "../../rewrite/redexes.js";
import type { Rule } from "../../theory/theory.js";
import { float, toNumber } from "../../term/literal.js";
import { literal, variableKey, variablesOf, type Pattern } from "../../term/pattern.js";
import type { Kind } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import type { FlatModule } from "../module/flat.js";
import { quoted, tokenize } from "../syntax/tokens.js";
import { exactNumber } from "./query.js";

export class Weights {
  readonly rules: readonly Rule[];

  constructor(private readonly module: FlatModule) {
    this.rules = module.theory.rules.map((rule) => this.weighed(rule));
  }

  get areStated(): boolean {
    return this.rules.some(({ weight }) => weight !== undefined);
  }

  of({ rule, weight: value = 1 }: Redex): number {
    const weight = toNumber(value);
    if (weight !== undefined && weight >= 0 && weight < Infinity) return weight;
    const text = weight === undefined || rule.weight?.kind !== "literal" ? this.module.print(value) : String(weight);
    throw new InputError(`this rule's weight is ${quoted(text)}, and must be a finite number of 0 or more`, rule.span);
  }

  private weighed(rule: Rule): Rule {
    const text = rule.metadata?.trim();
    if (!text) return rule;
    const constant = toNumber(exactNumber(text) ?? "") ?? Number(text);
    const weight = Number.isNaN(constant)
      ? (this.parse(text, rule) ?? this.parseUnspaced(text, rule))
      : literal(float(constant));
    return weight === undefined ? rule : { ...rule, weight };
  }

  /** Maude reads `N+1` as one name. With a variable of the rule in it, it can only be meant as a weight. */
  private parseUnspaced(text: string, rule: Rule): Pattern | undefined {
    const weight = this.parse(text.replace(/[-+*/^]/g, " $& "), rule);
    return weight !== undefined && variablesOf(weight).length > 0 ? weight : undefined;
  }

  /** Undefined for any other metadata. */
  private parse(text: string, rule: Rule): Pattern | undefined {
    const bound = boundBy(rule);
    const tokens = tokenize({ name: "metadata", text });
    // The rule may come from an import, whose declarations of variables do not hold here.
    const texts = tokens.texts.map((token) => bound.filter(({ name }) => name === token).map(variableKey)[0] ?? token);
    let pattern: Pattern;
    try {
      pattern = this.module.parseTerm({ ...tokens, texts });
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    const { zero, float } = this.module.signature.literals;
    if (this.kindOf(pattern) !== zero?.kind && this.kindOf(pattern) !== float?.kind) return undefined;
    const [unknown] = variablesOf(...bound, pattern).slice(bound.length);
    if (unknown === undefined) return pattern;
    throw new InputError(`the weight ${quoted(text)} uses ${unknown.name}, which this rule does not bind`, rule.span);
  }

  private kindOf(pattern: Pattern): Kind {
    if (pattern.kind === "literal") return sortOf(pattern.value, this.module.signature).kind;
    return pattern.kind === "variable" ? pattern.sort.kind : pattern.op.kind;
  }
}
