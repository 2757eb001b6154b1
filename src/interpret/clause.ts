// What the steps of every kind of statement have in common: matching with extension, conditions, and bookkeeping.
import type { ConjunctEvent } from "../compile/runtime.js";
import { normalize } from "../match/shape.js";
import { MAUDE_ORDER, type Goal, type MatchOrder } from "../match/stages.js";
import { seal, sizeOfBag } from "../term/bag.js";
import { equal } from "../term/order.js";
import type { Pattern, Variable } from "../term/pattern.js";
import { fits } from "../term/sorts.js";
import type { Term } from "../term/term.js";
import { evaluationsOf, unreducedIn } from "../theory/repeated-calls.js";
import { boundBy, greedyIn } from "../theory/statements.js";
import type { Condition, Equation, Membership, Rule } from "../theory/theory.js";
import { Expressions, type Interpreting } from "./expression.js";
import { Matcher } from "./matcher.js";
import { input, Steps, type Profile, type Read, type Registers } from "./steps.js";

export class Clause {
  readonly steps: Steps;
  readonly matcher: Matcher;
  readonly expressions: Expressions;

  constructor(
    private readonly run: Interpreting,
    profile: Profile,
    order: MatchOrder = MAUDE_ORDER,
  ) {
    this.steps = new Steps(profile, run.meter);
    this.matcher = new Matcher(this.steps, run, order, run.target.indexes);
    this.expressions = new Expressions(run, this.steps);
  }

  /** Binds the variables to the inputs from `first` on. */
  given(variables: readonly Variable[], first: number): void {
    variables.forEach((each, i) => (this.steps.scope = this.steps.scope.bind(each, { code: input(first + i) })));
  }

  /** Matches, and then solves the conditions. `results` are the terms that will be evaluated after. */
  solve(
    goals: readonly Goal<Read>[],
    conditions: readonly Condition[],
    results: readonly Pattern[],
    isGreedy = greedyIn(conditions, results),
  ): void {
    this.matcher.isGreedy = isGreedy;
    this.matcher.match(goals);
    this.conditions(conditions, results);
  }

  /**
   * As `solve`, and then what `conclude` makes of the scope. Most statements that are tried never match, so only the
   * match is prepared now, and the rest when a subject first gets past it.
   */
  solveLazily<T>(
    goals: readonly Goal<Read>[],
    conditions: readonly Condition[],
    results: readonly Pattern[],
    conclude: () => T,
  ): () => T {
    let conclusion: T | undefined;
    this.matcher.isGreedy = greedyIn(conditions, results);
    this.matcher.match(goals);
    this.steps.defer(() => this.conditions(conditions, results));
    return () => (conclusion ??= conclude());
  }

  conditions(conditions: readonly Condition[], results: readonly Pattern[]): void {
    const { steps, expressions } = this;
    for (const evaluation of evaluationsOf(this.run.target.program, conditions, results)) {
      for (let unreduced; (unreduced = unreducedIn(evaluation, steps.scope)) !== undefined;)
        steps.scope = steps.scope.bind(unreduced, { code: steps.value(expressions.value(unreduced)) });
      const { condition, terms, repeated } = evaluation;
      for (const call of repeated) expressions.share(call);
      if (condition === undefined) return;
      this.report(condition, "solving", "failure");
      this.condition(condition, terms);
      this.report(condition, "success", "re-solving");
    }
  }

  /** Counts a rewrite, and reports it if anyone listens. */
  applied(statement: Equation | Rule | Membership, subject: Read): Read<void> {
    const { run } = this;
    const isHeard = run.target.tracing || statement.prints === true;
    const variables = isHeard ? boundBy(statement).filter((each) => this.steps.scope.get(each) !== undefined) : [];
    const values = this.values(variables);
    return (r) => {
      if (--run.meter.fuel < 0) run.meter.refuel();
      if (isHeard) run.reportApplied(statement, subject(r), variables, values(r));
    };
  }

  values(variables: readonly Variable[]): Read<Term[]> {
    const reads = variables.map((each) => this.steps.scope.get(each)!.code);
    return (r) => reads.map((read) => read(r));
  }

  /** A result, among what lies outside the match. */
  inContext(result: Term, r: Registers): Term[] {
    const { context } = this.matcher;
    if (context === undefined) return [result];
    if ("before" in context) return [...context.before(r), result, ...context.after(r)];
    const rest = context.rest(r);
    return sizeOfBag(rest) === 0 ? [result] : [result, seal(rest)];
  }

  private condition(condition: Condition, terms: readonly Pattern[]): void {
    const { run, steps } = this;
    const [first, second] = terms.map((term) => this.expressions.value(term));
    if (condition.kind === "equal") return steps.test((r) => equal(first(r), second(r)));
    if (condition.kind === "sort") return steps.test((r) => fits(first(r), condition.sort, run));
    const subject = condition.kind === "match" ? steps.value(first) : steps.each((r) => run.reachable(first(r)));
    this.matcher.match([{ pattern: normalize(condition.pattern), subject }]);
  }

  /** Tells the tracer when this point is reached, and when the search comes back to it. */
  private report(condition: Condition, forward: ConjunctEvent, back: ConjunctEvent): void {
    const { run } = this;
    if (!run.target.tracing) return;
    const variables = [...this.steps.scope.variables];
    const values = this.values(variables);
    this.steps.each(function* (r: Registers) {
      run.reportConjunct(forward, condition, variables, values(r));
      yield;
      run.reportConjunct(back, condition, variables, values(r));
    });
  }
}
