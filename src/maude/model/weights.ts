// A rule's `metadata` is its weight, if it is a number or a numeric term over the rule's variables.
import { InputError } from "../../diagnostic/errors.js";
import { boundBy } from "../../rewrite/emitter.js";
import type { Builtins } from "../../rewrite/engine.js";
import type { Rule } from "../../rewrite/theory.js";
import { toNumber } from "../../term/literal.js";
import { application, literal, variableKey, variablesOf, type Pattern } from "../../term/pattern.js";
import type { Kind } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import type { Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { quoted, tokenize } from "../syntax/tokens.js";
import { exactNumber } from "./query.js";

/**
 * A weight that is a term has its value only within a match. So the rule gets one more condition, which always holds
 * and hands that value over; `of` is asked just after it.
 */
export class Weights {
  readonly rules: readonly Rule[];
  readonly builtins: Builtins = { weigh: () => (weight) => ((this.latest = weight), 0) };
  private readonly stated = new Map<Rule, number | "latest">();
  private latest: Term = 0;

  constructor(private readonly module: FlatModule) {
    this.rules = module.theory.rules.map((rule) => this.weighed(rule));
  }

  get areStated(): boolean {
    return this.stated.size > 0;
  }

  of(rule: Rule): number {
    const stated = this.stated.get(rule) ?? 1;
    const weight = stated === "latest" ? toNumber(this.latest) : stated;
    if (weight !== undefined && weight >= 0 && weight < Infinity) return weight;
    const value = stated === "latest" ? this.module.print(this.latest) : String(stated);
    throw new InputError(`this rule's weight is ${quoted(value)}, and must be a finite number of 0 or more`, rule.span);
  }

  private weighed(rule: Rule): Rule {
    const text = rule.metadata?.trim();
    if (!text) return rule;
    const constant = toNumber(exactNumber(text) ?? "") ?? Number(text);
    if (!Number.isNaN(constant)) {
      this.stated.set(rule, constant);
      return rule;
    }
    const weight = this.parse(text, rule) ?? this.parseUnspaced(text, rule);
    if (weight === undefined) return rule;
    const { signature } = this.module;
    const declaration = { domain: [this.kindOf(weight).top], range: this.kindOf(weight).top };
    const weigh = signature.declare("weight of a rule", declaration, { special: "weigh" });
    const handOver = { kind: "equal", left: application(weigh, weight), right: literal(0) } as const;
    const weighed = { ...rule, conditions: [...rule.conditions, handOver] };
    this.stated.set(weighed, "latest");
    return weighed;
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
