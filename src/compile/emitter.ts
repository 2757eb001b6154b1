// What the code of every kind of statement has in common: matching with extension, conditions, and bookkeeping.
import { sizeLeft } from "../match/bag.js";
import { Matcher, type Continuation } from "../match/matcher.js";
import { Scope } from "../match/scope.js";
import { normalize } from "../match/shape.js";
import { sortTest } from "../match/sort-test.js";
import type { Extension, Goal, MatchOrder } from "../match/stages.js";
import { Unit, when } from "../match/unit.js";
import type { Pattern, Variable } from "../term/pattern.js";
import type { Program } from "../theory/program.js";
import { boundBy, greedyIn } from "../theory/statements.js";
import type { Condition, Equation, Membership, Rule } from "../theory/theory.js";
import { Expressions } from "./expression.js";
import { evaluationsOf, unreducedIn, type Evaluation } from "../theory/repeated-calls.js";
import type { Compiled, ConjunctEvent, Target } from "./runtime.js";

/** The variables whose values are in the array `given`. */
export const scopeOf = (given: readonly Variable[]): Scope =>
  given.reduce((scope, each, i) => scope.bind(each, { code: `given[${i}]` }), new Scope());

/** The code of an array: the result of a match with extension, among what lies outside the match. */
export function inContext(extension: Extension, scope: Scope, result: string): string {
  const { code, remainder } = scope.get(extension.before)!;
  if (remainder !== undefined) return `(${sizeLeft(remainder)} === 0 ? [${result}] : [${result}, ${code}])`;
  return `[...${code}, ${result}, ...${scope.get(extension.after)!.code}]`;
}

export class Emitter {
  readonly unit: Unit;
  readonly matcher: Matcher;
  readonly expressions: Expressions;
  readonly program: Program;
  private readonly meter: string;

  constructor(
    readonly target: Target,
    order?: MatchOrder,
  ) {
    this.program = target.program;
    this.unit = new Unit(target.onSource);
    this.meter = this.unit.linked("run.meter");
    this.matcher = new Matcher(
      this.unit,
      `if (--${this.meter}.patience < 0) ${this.meter}.poll();`,
      order,
      target.indexes,
    );
    this.expressions = new Expressions(target, this.matcher);
  }

  build<T>(expression: string, declarations?: string): Compiled<T> {
    return this.unit.build(expression, declarations);
  }

  value(pattern: Pattern, scope: Scope): string {
    return this.expressions.value(pattern, scope).code;
  }

  /** Matches, and then solves the conditions. `results` are the terms that `next` will evaluate. */
  solve(
    goals: readonly Goal[],
    conditions: readonly Condition[],
    results: readonly Pattern[],
    scope: Scope,
    next: Continuation,
    isGreedy = greedyIn(conditions, results),
  ): string {
    this.matcher.isGreedy = isGreedy;
    return this.matcher.match(goals, scope, (matched) => this.conditions(conditions, results, matched, next));
  }

  conditions(conditions: readonly Condition[], results: readonly Pattern[], scope: Scope, next: Continuation): string {
    return this.evaluate(evaluationsOf(this.program, conditions, results), scope, next);
  }

  private evaluate(evaluations: readonly Evaluation[], scope: Scope, next: Continuation): string {
    const { condition, terms: now, repeated } = evaluations[0];
    const unreduced = unreducedIn(evaluations[0], scope);
    if (unreduced !== undefined) {
      const code = this.unit.fresh("x");
      const rest = this.evaluate(evaluations, scope.bind(unreduced, { code }), next);
      return `const ${code} = ${this.value(unreduced, scope)};\n${rest}`;
    }
    const shared = this.shareCalls(repeated, scope);
    if (condition === undefined) return shared.declarations + next(shared.scope);
    const proceed: Continuation = (inner) => this.evaluate(evaluations.slice(1), inner, next);
    if (!this.target.tracing) return shared.declarations + this.condition(condition, now, shared.scope, proceed);
    const report = (event: ConjunctEvent, at: Scope): string => {
      const variables = at.variables.filter(({ name }) => !name.startsWith(" "));
      return `run.reportConjunct("${event}", ${this.unit.constant(condition)}, ${this.listed(variables, at)});\n`;
    };
    const traced: Continuation = (inner) =>
      `${report("success", inner)}{\n${proceed(inner)}\n}\n${report("re-solving", inner)}`;
    const solved = this.condition(condition, now, shared.scope, traced);
    return `${report("solving", scope)}${shared.declarations}${solved}\n${report("failure", scope)}`;
  }

  private shareCalls(calls: readonly Pattern[], scope: Scope): { declarations: string; scope: Scope } {
    let declarations = "";
    for (const call of calls) {
      if (scope.instance(call) !== undefined) continue;
      const name = this.unit.fresh("shared");
      declarations += `let ${name};\n`;
      scope = scope.withInstance(call, `(${name} ??= ${this.value(call, scope)})`);
    }
    return { declarations, scope };
  }

  private condition(condition: Condition, terms: readonly Pattern[], scope: Scope, next: Continuation): string {
    const { unit } = this;
    if (condition.kind === "equal") return when(this.expressions.equality(terms[0], terms[1], scope), next(scope));
    const subject = unit.fresh("x");
    const value = this.value(terms[0], scope);
    if (condition.kind === "sort") {
      return `const ${subject} = ${value};\n${when(sortTest(unit, subject, condition.sort), next(scope))}`;
    }
    const body = (): string => this.matcher.match([{ pattern: normalize(condition.pattern), subject }], scope, next);
    if (condition.kind === "match") return `const ${subject} = ${value};\n${body()}`;
    this.matcher.branches = true;
    return `for (const ${subject} of run.reachable(${value})) {\n${body()}\n}`;
  }

  /** Counts a rewrite, and reports it if anyone listens. */
  applied(statement: Equation | Rule | Membership, subject: () => string, scope: Scope): string {
    const count = `if (--${this.meter}.fuel < 0) ${this.meter}.refuel();\n`;
    if (!this.target.tracing && statement.prints !== true) return count;
    const variables = boundBy(statement).filter((each) => scope.get(each) !== undefined);
    return `${count}run.reportApplied(${this.unit.constant(statement)}, ${subject()}, ${this.listed(variables, scope)});\n`;
  }

  /** Two arguments: the variables, and their values. */
  private listed(variables: readonly Variable[], scope: Scope): string {
    return `${this.unit.constant(variables)}, [${variables.map((each) => scope.get(each)!.code).join(", ")}]`;
  }
}
