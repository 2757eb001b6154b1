// Interprets the equations of an operator that is not associative.
import { isLazy, normalize } from "../match/shape.js";
import { mayMatchAll } from "../match/filter.js";
import type { Goal } from "../match/stages.js";
import { hasAxioms, make } from "../term/build.js";
import type { Application } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { isOp, type Term } from "../term/term.js";
import { leftOf } from "../theory/statement-index.js";
import { isByArguments, letsOutUnreduced, owiseLast, strategyOf } from "../theory/statements.js";
import type { Equation } from "../theory/theory.js";
import { Clause } from "./clause.js";
import { Frame, type Interpreting } from "./expression.js";
import { input, type Profile, type Read } from "./steps.js";

/** From arguments in normal form, but for the lazy ones, to the normal form or to what is left to evaluate. */
export type Operation = (args: Term[]) => Term | Frame;

export function interpretOperator(run: Interpreting, profile: Profile, op: Op): Operation {
  const equations = owiseLast(run.target.program.equations.of(op));
  const attempts: ((args: readonly Term[]) => Frame | undefined)[] = [];
  const patterns = equations
    .map(leftOf)
    .map((left) => (run.target.indexes && isByArguments(op, left) ? (left as Application).args : undefined));
  const builtin = run.builtinOf(op);
  const strategy = strategyOf(op);
  if (letsOutUnreduced(op, equations)) run.leaveUnreduced(op);
  return (args) => {
    profile.work += 1 + (equations.length >> 3);
    if (hasAxioms(op)) {
      const whole = make(op, args);
      if (!isOp(whole, op) || args.includes(whole)) return whole;
    }
    const result = builtin?.(...args);
    if (result !== undefined) return run.reduceLiteral(result);
    for (let turn = 0; turn < strategy.length; turn++) {
      const step = strategy[turn];
      if (step > 0) args = args.with(step - 1, run.reduce(args[step - 1]));
      for (let i = 0; step === 0 && i < equations.length; i++) {
        if (equations[i].owise && turn < strategy.length - 1) break;
        if (patterns[i] !== undefined && !mayMatchAll(patterns[i]!, args)) continue;
        const right = (attempts[i] ??= attemptOf(run, profile, op, equations[i]))(args);
        if (right !== undefined) return right;
      }
    }
    run.leaveUnreduced(op);
    return make(op, args);
  };
}

function attemptOf(
  run: Interpreting,
  profile: Profile,
  op: Op,
  equation: Equation,
): (args: readonly Term[]) => Frame | undefined {
  const clause = new Clause(run, profile);
  const [left, right] = [leftOf(equation), normalize(equation.right)];
  const whole: Read = ([args]) => make(op, args as Term[]);
  const goals: Goal<Read>[] = isByArguments(op, left)
    ? (left as Application).args.map((pattern, i) => ({
        pattern,
        subject: input(i),
        unreduced: isLazy(op, i) ? "lazy" : undefined,
      }))
    : [{ pattern: left, subject: clause.steps.value(whole), unreduced: "top" }];
  const conclusion = clause.solveLazily(goals, equation.conditions, [right], () => ({
    applied: clause.applied(equation, whole),
    expression: clause.expressions.expression(right),
  }));
  return (args) => {
    const registers = clause.steps.first(args);
    if (registers === undefined) return undefined;
    const { applied, expression } = conclusion();
    applied(registers);
    return new Frame(expression, registers);
  };
}
