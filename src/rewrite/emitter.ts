// What the code of every kind of statement has in common: matching with extension, conditions, and bookkeeping.
import { sizeLeft } from "../match/bag.js";
import { Matcher, type Continuation, type Extension, type Goal, type MatchOrder } from "../match/matcher.js";
import type { Scope } from "../match/scope.js";
import { isElement, isGround, isLazy, normalize, partsOf } from "../match/shape.js";
import { sortTest } from "../match/sort-test.js";
import { Unit, when } from "../match/unit.js";
import { occurrences, variable, variableKey, variablesOf, type Pattern, type Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import type { Tracer } from "./engine.js";
import { Expressions } from "./expression.js";
import type { Program } from "./program.js";
import { shareCalls } from "./repeated-calls.js";
import { visitReachable } from "./rewrite-condition.js";
import type { Condition, Equation, Membership, Rule, Statement } from "./theory.js";

/** The terms of a condition that are evaluated. */
export const evaluatedIn = (condition: Condition): Pattern[] =>
  condition.kind === "equal" ? [condition.left, condition.right] : [condition.subject];

const patternsIn = (condition: Condition): Pattern[] =>
  "pattern" in condition ? [condition.pattern, condition.subject] : evaluatedIn(condition);

/** The variables that are sure to be evaluated with the pattern. */
function strictIn(pattern: Pattern): Variable[] {
  if (pattern.kind !== "application") return pattern.kind === "variable" ? [pattern] : [];
  return isGround(pattern) ? [] : pattern.args.flatMap((arg, i) => (isLazy(pattern.op, i) ? [] : strictIn(arg)));
}

/** The variables that a left side and its conditions bind. */
export function boundBy({ left, conditions }: Pick<Statement, "left" | "conditions">): Variable[] {
  return variablesOf(left, ...conditions.flatMap((each) => ("pattern" in each ? [each.pattern] : [])));
}

const countIn = (patterns: readonly Pattern[], wanted: Variable): number =>
  patterns.flatMap(occurrences).filter((each) => variableKey(each) === variableKey(wanted)).length;

/** An argument of `left` that takes any number of elements, and that nothing else in the match depends on. */
export function freeCollector(op: Op, left: Pattern, conditions: readonly Condition[]): Variable | undefined {
  const everything = [left, ...conditions.flatMap(patternsIn)];
  const variables = partsOf(op, left).filter((part) => part.kind === "variable");
  return variables.findLast((each) => !isElement(each, op) && countIn(everything, each) === 1);
}

/** A free collector that the right side only puts back. */
export function passedOn(op: Op, left: Pattern, { conditions, right }: Rule): Variable | undefined {
  const collector = freeCollector(op, left, conditions);
  if (collector === undefined || countIn([right], collector) !== 1) return undefined;
  const parts = partsOf(op, right).filter((part) => part.kind === "variable");
  return countIn(parts, collector) === 1 ? collector : undefined;
}

/** No variable of a user's has a space in its name. */
export function extensionFor(op: Op, greedy?: Variable): Extension {
  return { before: variable(" before", op.kind.top), after: variable(" after", op.kind.top), greedy };
}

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
  private readonly meter: string;

  constructor(
    readonly program: Program,
    order?: MatchOrder,
  ) {
    this.unit = new Unit(program.engine.onSource);
    this.meter = this.unit.constant(program.meter);
    this.matcher = new Matcher(this.unit, `if (--${this.meter}.patience < 0) ${this.meter}.poll();`, order);
    this.expressions = new Expressions(program, this.matcher);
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
  ): string {
    const tested = conditions.flatMap(patternsIn);
    this.matcher.isGreedy = (each) => results.length > 0 && countIn(tested, each) === 0;
    return this.matcher.match(goals, scope, (matched) => this.conditions(conditions, results, matched, next));
  }

  conditions(conditions: readonly Condition[], results: readonly Pattern[], scope: Scope, next: Continuation): string {
    const [condition, ...others] = conditions;
    const now = condition === undefined ? results : evaluatedIn(condition).map(normalize);
    const later = condition === undefined ? [] : [...others.flatMap(evaluatedIn).map(normalize), ...results];
    // As in Maude, what a condition reduces stays reduced, even where it goes back into a lazy argument.
    const unreduced = (condition === undefined || results.length === 0 ? [] : now.flatMap(strictIn)).find(
      (each) => scope.get(each)?.unreduced === "lazy",
    );
    if (unreduced !== undefined) {
      const code = this.unit.fresh("x");
      const rest = this.conditions(conditions, results, scope.bind(unreduced, { code }), next);
      return `const ${code} = ${this.value(unreduced, scope)};\n${rest}`;
    }
    const shared = shareCalls(this, now, later, scope);
    if (condition === undefined) return shared.declarations + next(shared.scope);
    const proceed: Continuation = (inner) => this.conditions(others, results, inner, next);
    if (!this.program.engine.tracing)
      return shared.declarations + this.condition(condition, now, shared.scope, proceed);
    const report = (event: Parameters<Tracer["conjunct"]>[0], at: Scope): string => {
      const variables = at.variables.filter(({ name }) => !name.startsWith(" "));
      const hear = (...values: Term[]): void =>
        this.program.engine.tracer?.conjunct(event, condition, variables, values);
      return `${this.unit.call(hear, ...variables.map((each) => at.get(each)!.code))};\n`;
    };
    const traced: Continuation = (inner) =>
      `${report("success", inner)}{\n${proceed(inner)}\n}\n${report("re-solving", inner)}`;
    const solved = this.condition(condition, now, shared.scope, traced);
    return `${report("solving", scope)}${shared.declarations}${solved}\n${report("failure", scope)}`;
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
    // Only rules have these, and the code of a rule stops by returning a value.
    this.matcher.branches = true;
    const found = unit.fresh("found");
    const search = unit.call(
      visitReachable,
      unit.constant(this.program.engine),
      value,
      `(${subject}) => ${unit.block(body)}`,
    );
    return `const ${found} = ${search};\nif (${found} !== undefined) return ${found};`;
  }

  /** Counts a rewrite, and reports it if anyone listens. */
  applied(statement: Equation | Rule | Membership, subject: () => string, scope: Scope): string {
    const count = `if (--${this.meter}.fuel < 0) ${this.meter}.refuel();\n`;
    const { engine } = this.program;
    if (!engine.tracing && statement.prints !== true) return count;
    const variables = boundBy(statement).filter((each) => scope.get(each) !== undefined);
    const report = (term: Term, ...values: Term[]): void =>
      engine.observer?.({ statement, subject: term, variables, values });
    return `${count}${this.unit.call(report, subject(), ...variables.map((each) => scope.get(each)!.code))};\n`;
  }
}
