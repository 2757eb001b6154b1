// Turns patterns into steps. It finds the matches that src/match/matcher.ts compiles, in the same order.
import { argumentPairs, numberParts } from "../match/enumerate.js";
import { buildsNumbers, groundValue, isGround, isLazy } from "../match/shape.js";
import { nextGoal, type Goal, type MatchOrder } from "../match/stages.js";
import { hasAxioms } from "../term/build.js";
import { equal } from "../term/order.js";
import type { Application, Variable } from "../term/pattern.js";
import { fits, type Sorting } from "../term/sorts.js";
import { argument, isOp, type Node, type Term } from "../term/term.js";
import { matchBag } from "./bag.js";
import { matchSequence } from "./sequence.js";
import type { Read, Steps } from "./steps.js";

/** What lies outside a match with extension: the rest of a bag, or what comes before and after in a list. */
export type Context = { readonly rest: Read<Node> } | { readonly before: Read<Term[]>; readonly after: Read<Term[]> };

export class Matcher {
  context: Context | undefined = undefined;
  /** See the compiler's. */
  isGreedy: (variable: Variable) => boolean = () => false;

  constructor(
    readonly steps: Steps,
    readonly sorting: Sorting,
    readonly order: MatchOrder,
    readonly indexes: boolean,
  ) {}

  /** The patterns are normalized. */
  match(goals: readonly Goal<Read>[]): void {
    const { steps } = this;
    while (goals.length > 0) {
      const [goal, others] = nextGoal(goals);
      const { pattern, subject } = goal;
      goals = others;
      if (pattern.kind === "variable") this.matchVariable(pattern, goal);
      else if (isGround(pattern) && goal.extension === undefined) {
        const value = groundValue(pattern);
        steps.test((r) => equal(subject(r), value));
      } else {
        const application = pattern as Application;
        const { op } = application;
        if (goal.unreduced === undefined && goal.extension === undefined)
          steps.scope = steps.scope.withInstance(pattern, subject);
        const whole: Goal<Read> = isLazy(op, 0) ? { ...goal, unreduced: "lazy" } : goal;
        if (op.shape === "free") goals = [...this.argumentGoals(application, goal), ...others];
        else (op.shape === "bag" ? matchBag : matchSequence)(this, application, whole);
      }
    }
  }

  private matchVariable(variable: Variable, { subject, unreduced }: Goal<Read>): void {
    const { steps, sorting } = this;
    const bound = steps.scope.get(variable)?.code;
    if (bound !== undefined) return steps.test((r) => equal(bound(r), subject(r)));
    if (!variable.sort.isKind) steps.test((r) => fits(subject(r), variable.sort, sorting));
    steps.scope = steps.scope.bind(variable, { code: subject, unreduced });
  }

  private argumentGoals({ op, args }: Application, { subject, unreduced }: Goal<Read>): Goal<Read>[] {
    const split = buildsNumbers(op) ? numberParts : hasAxioms(op) ? argumentPairs : undefined;
    const parts = split && this.steps.each<Term[]>((r) => split(op, subject(r)));
    if (parts === undefined) this.steps.test((r) => isOp(subject(r), op));
    return args.map((pattern, i) => ({
      pattern,
      subject: parts ? (r) => parts(r)[i] : this.steps.value((r) => argument(subject(r) as Node, i)),
      unreduced: unreduced === "lazy" || isLazy(op, i) ? "lazy" : undefined,
    }));
  }
}
