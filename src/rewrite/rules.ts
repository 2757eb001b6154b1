import type { EachMatch, EachResult, FirstResult, Results, RuleMatch } from "../compile/rules.js";
import { variableKey } from "../term/pattern.js";
import type { Kind, Op } from "../term/signature.js";
import { kindOfTerm } from "../term/sorts.js";
import type { Term } from "../term/term.js";
import type { Substitution } from "../term/variable.js";
import { formsFor } from "../theory/collapse.js";
import { firstDraw, type RuleForm } from "../theory/rule-form.js";
import { leftOf, PerOp } from "../theory/statement-index.js";
import { evaluatedIn } from "../theory/statements.js";
import type { Rule } from "../theory/theory.js";
import { CollectionParts, NumeralParts, type Parts } from "./parts.js";
import type { Run } from "./run.js";
import { eachMatchOf, eachResultOf, firstResultOf, resultsOf } from "./tiers.js";

/** Tries a rule at the top of a term. */
export interface RuleCode {
  readonly rule: Rule;
  /** Whether it fails again on a term on which it has failed, as it does unless its conditions have an effect. */
  readonly isSteady: boolean;
  first: FirstResult;
  each: EachResult;
  results: Results;
  matches(subject: Term, given?: Substitution): Iterable<RuleMatch>;
}

const NO_VALUES: readonly Term[] = [];

class WholeRule implements RuleCode {
  readonly isSteady: boolean;
  first: FirstResult;
  each: EachResult;
  results: Results;
  private readonly matchers = new Map<string, EachMatch>();
  private unbound: EachMatch | undefined = undefined;

  constructor(
    private readonly run: Run,
    readonly rule: Rule,
    private readonly form: RuleForm,
  ) {
    this.first = firstResultOf(run, form, (code) => (this.first = code));
    this.each = eachResultOf(run, form, (code) => (this.each = code));
    this.results = resultsOf(run, form, (code) => (this.results = code));
    const tests = rule.conditions.slice(0, firstDraw(run.program, rule));
    const searches = tests.some(({ kind }) => kind === "rewrite");
    this.isSteady =
      !(searches && run.program.usesChance) &&
      !tests.flatMap(evaluatedIn).some((term) => run.program.effects.occurIn(term));
  }

  matches(subject: Term, given?: Substitution): Iterable<RuleMatch> {
    if (given === undefined) return (this.unbound ??= eachMatchOf(this.run, this.form, []))(subject, NO_VALUES);
    const key = given.variables.map(variableKey).join(" ");
    let matcher = this.matchers.get(key);
    if (matcher === undefined) this.matchers.set(key, (matcher = eachMatchOf(this.run, this.form, given.variables)));
    return matcher(subject, given.values);
  }
}

/** Makes a rule apply to the parts of its subject too. */
function onParts(whole: RuleCode, parts: Parts): RuleCode {
  function* matches(subject: Term, given?: Substitution): Iterable<RuleMatch> {
    for (const { part, put } of parts.of(subject)) {
      for (const { rewrite, weight } of whole.matches(part, given)) yield { weight, rewrite: () => put(rewrite()) };
    }
  }
  return {
    rule: whole.rule,
    isSteady: whole.isSteady,
    first: (subject) => whole.first(subject) ?? parts.replaceInside(subject, (part) => whole.first(part)),
    each(subject, visit) {
      for (const { rewrite } of matches(subject)) if (visit(rewrite())) return true;
      return false;
    },
    *results(subject) {
      for (const { rewrite } of matches(subject)) yield rewrite();
    },
    matches,
  };
}

const NO_RULES: readonly RuleCode[] = [];

/** The rules that may apply at the top of a term, in the order in which they were written. */
export class Rules {
  private readonly onOperators: PerOp<readonly RuleCode[]>;
  private readonly onLiterals: (readonly RuleCode[])[];
  private readonly anyOnLiterals: boolean;
  private lazyRules: Rules | undefined;

  constructor(
    private readonly run: Run,
    lazy = false,
  ) {
    const { theory, signature, rules: index } = run.program;
    const known = new Map<Rule, RuleCode>();
    const codeOf = (rule: Rule, form = rule): RuleCode =>
      known.get(form) ?? known.set(form, new WholeRule(run, rule, { rule: form, lazy })).get(form)!;
    const onOperator = (op: Op, rule: Rule): RuleCode[] =>
      (op.attributes.assoc ? formsFor(op, rule, leftOf(rule)) : [rule]).map((form) => {
        const left = leftOf(form);
        const hasParts = op.attributes.assoc && left.kind === "variable";
        return hasParts ? onParts(codeOf(rule, form), new CollectionParts(run, op, left)) : codeOf(rule, form);
      });
    const onLiteral = (rule: Rule): RuleCode =>
      theory.wholeNumerals ? codeOf(rule) : onParts(codeOf(rule), new NumeralParts(run, leftOf(rule)));
    this.onOperators = new PerOp(signature, (op) => index.of(op).flatMap((rule) => onOperator(op, rule)));
    this.onLiterals = signature.kinds.map((kind) => index.ofLiterals(kind).map(onLiteral));
    this.anyOnLiterals = this.onLiterals.some((rules) => rules.length > 0);
  }

  /** The same rules, for the inside of a lazy argument. */
  get lazy(): Rules {
    return (this.lazyRules ??= new Rules(this.run, true));
  }

  of(term: Term): readonly RuleCode[] {
    if (typeof term === "object" && term.op.shape !== "literal") return this.onOperators.get(term.op);
    return this.anyOnLiterals ? this.ofLiterals(kindOfTerm(term, this.run.signature)) : NO_RULES;
  }

  ofOperator(op: Op): readonly RuleCode[] {
    return this.onOperators.get(op);
  }

  ofLiterals(kind: Kind): readonly RuleCode[] {
    return this.onLiterals[kind.id];
  }
}
