// Compiles patterns to nested tests and loops. Code that fails falls through; code that succeeds runs the
// continuation, and if that falls through too, the loops go on to the next match. So matching is complete and lazy.
//
// The stages are Eker's: the free skeleton first, which binds variables without choice, and then lists and bags,
// which use those bindings.
import { hasAxioms } from "../term/build.js";
import { equal } from "../term/order.js";
import type { Application, Pattern, Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import { walk, walkInOrder } from "../term/walk.js";
import { matchBag } from "./bag.js";
import { argumentPairs, numberParts } from "./enumerate.js";
import type { Binding, Scope } from "./scope.js";
import { matchSequence } from "./sequence.js";
import { buildsNumbers, groundValue, isGround, isLazy } from "./shape.js";
import { hasPrimitives, sortTest } from "./sort-test.js";
import { when, type Unit } from "./unit.js";

export interface Goal {
  readonly pattern: Pattern;
  /** The name of a constant or a variable in the generated code. */
  readonly subject: string;
  readonly unreduced?: Binding["unreduced"];
  /** Lets an associative pattern match a part of the subject. */
  readonly extension?: Extension;
}

/** The variables that are bound to what lies outside the matched part. */
export interface Extension {
  /** For a bag: all that is left, as a `remainder`. For a list: an array of the term that comes before, if any. */
  readonly before: Variable;
  /** For a list: an array of the term that comes after, if any. */
  readonly after: Variable;
  /** A variable that need only be tried with all that it can take. */
  readonly greedy?: Variable;
}

/** The order in which the matches in a bag are found. */
export interface MatchOrder {
  /** Of the elements that cannot be looked up, the one of least rank is sought first, or else the one written first. */
  readonly rank: (top: Op) => number;
  readonly walk: typeof walkInOrder;
}

export const MAUDE_ORDER: MatchOrder = { rank: (top) => top.rank, walk: walkInOrder };
export const WRITTEN_ORDER: MatchOrder = { rank: () => 0, walk };

export type Continuation = (scope: Scope) => string;

export const argumentCode = (node: string, op: Op, index: number): string =>
  index < 2 ? `${node}.${"ab"[index]}` : op.arity === 3 ? `${node}.c` : `${node}.c[${index - 2}]`;

export class Matcher {
  /** Whether the code so far may succeed in more than one way. An object's name is taken to be unique. */
  branches = false;
  /**
   * Whether only the first match matters for this variable. Maude then gives it one element where it can, and
   * specifications rely on that: `eq f(L N) = f(L) f(N)` ends only if `L` is not empty.
   */
  isGreedy: (variable: Variable) => boolean = () => false;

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
    const stages = goals.map(stageOf);
    const index = stages.indexOf(Math.min(...stages));
    const goal = goals[index];
    const others = goals.filter((_, i) => i !== index);
    const { pattern, subject } = goal;
    const proceed: Continuation = (inner) => this.match(others, inner, next);
    if (pattern.kind === "variable") return this.matchVariable(pattern, goal, scope, proceed);
    if (isGround(pattern) && goal.extension === undefined) {
      return when(this.equals(subject, groundValue(pattern)), proceed(scope));
    }
    const application = pattern as Application;
    if (goal.unreduced === undefined && goal.extension === undefined) scope = scope.withInstance(pattern, subject);
    const { op } = application;
    if (op.shape === "free")
      return this.matchArguments(application, goal, (inner) => this.match([...inner, ...others], scope, next));
    const whole: Goal = isLazy(op, 0) ? { ...goal, unreduced: "lazy" } : goal;
    return (op.shape === "bag" ? matchBag : matchSequence)(this, application, whole, scope, proceed);
  }

  equals(code: string, value: Term): string {
    const constant = this.unit.constant(value);
    const byIdentity = typeof value !== "object" || value.op.constant === value;
    return byIdentity ? `${code} === ${constant}` : this.unit.call(equal, code, constant);
  }

  hasTop(code: string, op: Op): string {
    return `${hasPrimitives(op.kind) ? `typeof ${code} === "object" && ` : ""}${code}.op === ${this.unit.constant(op)}`;
  }

  private matchVariable(variable: Variable, { subject, unreduced }: Goal, scope: Scope, next: Continuation): string {
    const bound = scope.get(variable);
    if (bound !== undefined) return when(this.unit.call(equal, bound.code, subject), next(scope));
    return when(sortTest(this.unit, subject, variable.sort), next(scope.bind(variable, { code: subject, unreduced })));
  }

  private matchArguments({ op, args }: Application, goal: Goal, next: (goals: Goal[]) => string): string {
    const { unit } = this;
    const { subject } = goal;
    const names = args.map(() => unit.fresh("x"));
    const body = next(
      args.map((pattern, i) => {
        const lazy = goal.unreduced === "lazy" || isLazy(op, i);
        return { pattern, subject: names[i], unreduced: lazy ? "lazy" : undefined };
      }),
    );
    if (op.attributes.special === "successor") {
      const other = `${unit.call(numberParts, unit.constant(op), subject)}[0]?.[0]`;
      const value = `typeof ${subject} === "number" ? (${subject} > 0 ? ${subject} - 1 : undefined) : ${other}`;
      return `const ${names[0]} = ${value};\n${when(`${names[0]} !== undefined`, body)}`;
    }
    if (buildsNumbers(op) || hasAxioms(op)) {
      this.branches ||= hasAxioms(op);
      const ways = unit.call(buildsNumbers(op) ? numberParts : argumentPairs, unit.constant(op), subject);
      return `for (const [${names.join(", ")}] of ${ways}) {\n${body}\n}`;
    }
    const declarations = names.map((name, i) => `${name} = ${argumentCode(subject, op, i)}`);
    return when(this.hasTop(subject, op), `const ${declarations.join(", ")};\n${body}`);
  }
}

/** Tests that fail often and cost little come first. */
function stageOf({ pattern }: Goal): number {
  if (pattern.kind === "variable") return 1;
  if (pattern.kind === "literal" || isGround(pattern)) return 0;
  const { op } = pattern;
  return op.shape === "bag" ? 4 : op.shape === "sequence" ? 3 : hasAxioms(op) ? 2 : 0;
}
