// Interprets what is tried on one whole term: an equation, a membership, a rule, or a pattern that a command brings.
import type { EachMatch, RuleMatch } from "../compile/rules.js";
import type { Code } from "../compile/runtime.js";
import type { Attempt, Solutions } from "../compile/statements.js";
import { isLazy, normalize, partsOf, staysLazy } from "../match/shape.js";
import { MAUDE_ORDER, NUMBERED_ORDER } from "../match/stages.js";
import type { Pattern, Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import { joinParts, misfitDraw, readRule, type RuleForm } from "../theory/rule-form.js";
import { leftOf } from "../theory/statement-index.js";
import { equationExtension, extensionFor, type MatchProblem } from "../theory/statements.js";
import type { Equation, Membership } from "../theory/theory.js";
import { Clause } from "./clause.js";
import { evaluate, Frame, type Interpreting } from "./expression.js";
import { input, mapped, type Profile, type Read, type Registers } from "./steps.js";

const subject = input(0);

export function interpretAttempt(run: Interpreting, profile: Profile, equation: Equation, op?: Op): Attempt {
  const clause = new Clause(run, profile);
  const right = normalize(equation.right);
  const extension = equationExtension(op, equation);
  const waits = extension !== undefined && isLazy(op!, 0);
  const goal = { pattern: leftOf(equation), subject, unreduced: "top" as const, extension };
  const conclusion = clause.solveLazily([goal], equation.conditions, [right], () => ({
    applied: clause.applied(equation, subject),
    result: waits ? clause.expressions.suspended(right) : clause.expressions.value(right),
  }));
  return (whole) => {
    const r = clause.steps.first([whole]);
    if (r === undefined) return undefined;
    const { applied, result } = conclusion();
    applied(r);
    const parts = clause.inContext(result(r), r);
    return waits && parts.length === 1 ? [run.reduce(parts[0])] : parts;
  };
}

export function interpretMembership(
  run: Interpreting,
  profile: Profile,
  membership: Membership,
): (term: Term) => boolean {
  const clause = new Clause(run, profile);
  clause.solve([{ pattern: leftOf(membership), subject }], membership.conditions, []);
  clause.steps.value(clause.applied(membership, subject));
  return (term) => clause.steps.first([term]) !== undefined;
}

export function interpretSolutions(run: Interpreting, profile: Profile, problem: MatchProblem): Solutions {
  const { left: pattern, conditions, variables, given, extended, unreduced, hole, within } = problem;
  const clause = new Clause(run, profile, within?.order ?? NUMBERED_ORDER);
  const extension = extended && extensionFor(extended);
  clause.given(given, 1);
  clause.solve(
    [{ pattern, subject, extension, unreduced: unreduced ? "lazy" : undefined }],
    conditions,
    [],
    within?.isGreedy,
  );
  const values = clause.values(variables);
  const solution = hole === undefined ? values : (r: Registers): Term[] => [...values(r), ...clause.inContext(hole, r)];
  return (term, given) => mapped(clause.steps.solutions([term, ...given]), solution);
}

export function interpretFunction(
  run: Interpreting,
  profile: Profile,
  variables: readonly Variable[],
  pattern: Pattern,
): Code {
  const clause = new Clause(run, profile);
  const term = normalize(pattern);
  clause.given(variables, 0);
  clause.conditions([], [term]);
  const value = clause.expressions.value(term);
  return (...args) => value(clause.steps.first(args)!);
}

export function interpretRule(
  run: Interpreting,
  profile: Profile,
  form: RuleForm,
  given: readonly Variable[],
): EachMatch {
  const { rule, lazy } = form;
  const { left, right, op, extension, rank, tests, draws } = readRule(run.target.program, rule);
  const clause = new Clause(run, profile, { rank: form.rank ?? rank, walk: MAUDE_ORDER.walk });
  const { steps, expressions } = clause;
  clause.given(given, 1);
  const goal = { pattern: left, subject, extension, unreduced: lazy ? ("lazy" as const) : undefined };
  const conclusion = clause.solveLazily([goal], tests, draws.length > 0 ? [] : [right], () => ({
    weight: rule.weight && expressions.value(normalize(rule.weight)),
    draw: draws.length > 0 ? steps.apart(() => clause.conditions(draws, [right])) : undefined,
    applied: clause.applied(rule, subject),
    result: resultOf(),
  }));

  function resultOf(): Read {
    const { context } = clause.matcher;
    const waits = lazy || (op !== undefined && staysLazy(op, 0));
    if (op !== undefined && context !== undefined && "rest" in context && !waits) {
      const args = expressions.arguments({ op, args: partsOf(op, right) });
      return (r) => evaluate(new Frame({ args, finish: (added) => run.reduceInto(context.rest(r), added) }, r));
    }
    const instance = waits ? expressions.suspended(right) : expressions.value(right);
    return op === undefined ? instance : (r) => joinParts(run, op, clause.inContext(instance(r), r), lazy);
  }

  const rewrite = (r: Registers): Term => {
    const { draw, applied, result } = conclusion();
    if (draw?.(r) === false) misfitDraw(rule);
    applied(r);
    return result(r);
  };
  const matchOf = (registers: Registers): RuleMatch => {
    const r: Registers = [...registers];
    return { weight: conclusion().weight?.(r), rewrite: () => rewrite(r) };
  };
  return (term, values) => mapped(steps.solutions([term, ...values]), matchOf);
}
