// Gives a run the code for each use of a statement.
import { compileEachMatch, compileEachResult, compileFirstResult } from "../compile/rules.js";
import type { EachMatch, EachResult, FirstResult } from "../compile/rules.js";
import type { Code } from "../compile/runtime.js";
import { compileAttempt, compileFunction, compileMembership, compileSolutions } from "../compile/statements.js";
import type { Attempt, Solutions } from "../compile/statements.js";
import { variableKey, type Pattern, type Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import type { RuleForm } from "../theory/rule-form.js";
import type { MatchProblem } from "../theory/statements.js";
import type { Equation, Membership } from "../theory/theory.js";
import type { Run } from "./run.js";

export const attemptOf = (run: Run, equations: readonly Equation[], op?: Op): Attempt =>
  run.link(equations, `attempt ${op?.id}`, (target) => compileAttempt(target, equations, op));

export const membershipOf = (run: Run, membership: Membership): ((term: Term) => boolean) =>
  run.link(membership, "membership", (target) => compileMembership(target, membership));

export const solutionsOf = (run: Run, problem: MatchProblem): Solutions =>
  run.link(problem, "solutions", (target) => compileSolutions(target, problem));

export const functionOf = (run: Run, variables: readonly Variable[], pattern: Pattern): Code =>
  run.link(pattern, `function ${variables.map(variableKey)}`, (target) => compileFunction(target, variables, pattern));

export const firstResultOf = (run: Run, form: RuleForm): FirstResult =>
  run.link(form.rule, `first ${form.lazy}`, (target) => compileFirstResult(target, form));

export const eachResultOf = (run: Run, form: RuleForm): EachResult =>
  run.link(form.rule, `each ${form.lazy}`, (target) => compileEachResult(target, form));

export const eachMatchOf = (run: Run, form: RuleForm, given: readonly Variable[]): EachMatch =>
  run.link(form.rule, `matches ${form.lazy} ${given.map(variableKey)}`, (target) =>
    compileEachMatch(target, form, given),
  );
