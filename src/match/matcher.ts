// Compiles patterns to nested tests and loops. Code that fails falls through; code that succeeds runs the
// continuation, and if that falls through too, the loops go on to the next match. So matching is complete and lazy.
import { hasAxioms } from "../term/build.js";
import { equal } from "../term/order.js";
import type { Application, Pattern, Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import { matchBag } from "./bag.js";
import { argumentPairs, numberParts } from "./enumerate.js";
import type { Scope } from "./scope.js";
import { matchSequence } from "./sequence.js";
import { buildsNumbers, groundValue, isGround, isLarger, isLazy, patternKey } from "./shape.js";
import { argumentSortTests, hasPrimitives, sortTest } from "./sort-test.js";
import { MAUDE_ORDER, nextGoal, type Goal, type MatchOrder } from "./stages.js";
import { all, when, type Unit } from "./unit.js";

export type Continuation = (scope: Scope) => string;

export const argumentCode = (node: string, op: Op, index: number): string =>
  index < 2 ? `${node}.${"ab"[index]}` : op.arity === 3 ? `${node}.c` : `${node}.c[${index - 2}]`;

const LARGEST_SHARED = 64;

export class Matcher {
  /** Whether the code so far may succeed in more than one way. An object's name is taken to be unique. */
  branches = false;
  /**
   * Whether only the first match matters for this variable. Maude then gives it one element where it can, and
   * specifications rely on that: `eq f(L N) = f(L) f(N)` ends only if `L` is not empty.
   */
  isGreedy: (variable: Variable) => boolean = () => false;
  private readonly values = new Map<string, Term>();

  /** `tick` is a statement that lets a long search for a match be interrupted. */
  constructor(
    readonly unit: Unit,
    readonly tick: string,
    readonly order: MatchOrder = MAUDE_ORDER,
    readonly indexes = true,
  ) {}

  /** The patterns are normalized. */
  match(goals: readonly Goal[], scope: Scope, next: Continuation): string {
    if (goals.length === 0) return next(scope);
    const [goal, others] = nextGoal(goals);
    const { pattern, subject } = goal;
    const proceed: Continuation = (inner) => this.match(others, inner, next);
    if (pattern.kind === "variable") return this.matchVariable(pattern, goal, scope, proceed);
    if (isGround(pattern) && goal.extension === undefined) {
      return when(this.equals(subject, this.groundTerm(pattern)), proceed(scope));
    }
    const application = pattern as Application;
    if (goal.unreduced === undefined && goal.extension === undefined) scope = scope.withInstance(pattern, subject);
    const { op } = application;
    if (op.shape === "free")
      return this.matchArguments(application, goal, (inner) => this.match([...inner, ...others], scope, next));
    const whole: Goal = isLazy(op, 0) ? { ...goal, unreduced: "lazy" } : goal;
    return (op.shape === "bag" ? matchBag : matchSequence)(this, application, whole, scope, proceed);
  }

  /** Equal ground patterns are one term, so that a result is often recognised by its identity. */
  groundTerm(pattern: Pattern): Term {
    if (pattern.kind !== "application" || pattern.args.length === 0 || isLarger(pattern, LARGEST_SHARED))
      return groundValue(pattern);
    const key = patternKey(pattern);
    return this.values.get(key) ?? this.values.set(key, groundValue(pattern)).get(key)!;
  }

  equals(code: string, value: Term): string {
    const constant = this.unit.constant(value);
    const byIdentity = typeof value !== "object" || value.op.constant === value;
    return byIdentity ? `${code} === ${constant}` : this.unit.call(equal, code, constant);
  }

  hasTop(code: string, op: Op): string {
    return `${hasPrimitives(op.kind) ? `typeof ${code} === "object" && ` : ""}${code}.op === ${this.unit.constant(op)}`;
  }

  private matchVariable(variable: Variable, goal: Goal, scope: Scope, next: Continuation): string {
    const { subject, unreduced } = goal;
    const bound = scope.get(variable);
    if (bound !== undefined) {
      // What was looked up mostly lives longer than its key. Results that hold that copy are later known by identity.
      const takesCopy = (bound.unreduced ?? bound.remainder ?? unreduced) === undefined;
      const inner = takesCopy ? scope.bind(variable, { code: subject }) : scope;
      return when(all(this.unit.call(equal, bound.code, subject), goal.sortTest ?? "true"), next(inner));
    }
    const test = goal.sortTest ?? sortTest(this.unit, subject, variable.sort);
    return when(test, next(scope.bind(variable, { code: subject, unreduced })));
  }

  private matchArguments(application: Application, goal: Goal, next: (goals: Goal[]) => string): string {
    const { unit } = this;
    const { op, args } = application;
    const { subject } = goal;
    const names = args.map(() => unit.fresh("x"));
    const tests = argumentSortTests(unit, subject, application);
    const body = next(
      args.map((pattern, i) => {
        const lazy = goal.unreduced === "lazy" || isLazy(op, i);
        return { pattern, subject: names[i], unreduced: lazy ? "lazy" : undefined, sortTest: tests?.[i] };
      }),
    );
    if (op.attributes.special === "successor") {
      const other = `${unit.call(numberParts, unit.constant(op), subject)}[0]?.[0]`;
      const value = `typeof ${subject} === "number" ? (${subject} > 0 ? ${subject} - 1 : undefined) : ${other}`;
      return `const ${names[0]} = ${value};\n${when(`${names[0]} !== undefined`, body)}`;
    }
    if (op.attributes.comm && op.unit === undefined && !op.idempotent) {
      this.branches = true;
      const turn = unit.fresh("i");
      const [a, b] = [`${subject}.a`, `${subject}.b`];
      const loop = `let ${turn} = 0; ${turn} === 0 || ${turn} === 1 && !${unit.call(equal, a, b)}; ${turn}++`;
      const taken = `${names[0]} = ${turn} === 0 ? ${a} : ${b}, ${names[1]} = ${turn} === 0 ? ${b} : ${a}`;
      return when(this.hasTop(subject, op), `for (${loop}) {\nconst ${taken};\n${body}\n}`);
    }
    if (buildsNumbers(op) || hasAxioms(op)) {
      this.branches ||= hasAxioms(op);
      const ways = unit.call(buildsNumbers(op) ? numberParts : argumentPairs, unit.constant(op), subject);
      const [list, index] = [unit.fresh("ways"), unit.fresh("i")];
      const taken = names.map((name, i) => `${name} = ${list}[${index}][${i}]`).join(", ");
      return `const ${list} = ${ways};\nfor (let ${index} = 0; ${index} < ${list}.length; ${index}++) {\nconst ${taken};\n${body}\n}`;
    }
    const declarations = names.map((name, i) => `${name} = ${argumentCode(subject, op, i)}`);
    return when(this.hasTop(subject, op), `const ${declarations.join(", ")};\n${body}`);
  }
}
