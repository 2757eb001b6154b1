// Gives a run the code for each use of a statement: interpreted at first, and compiled once it has done enough work.
import { compileEachMatch, compileEachResult, compileFirstResult, compileResults } from "../compile/rules.js";
import type { EachMatch, EachResult, FirstResult, Results } from "../compile/rules.js";
import type { Code, Compiled, Target } from "../compile/runtime.js";
import { compileAttempt, compileFunction, compileMembership, compileSolutions } from "../compile/statements.js";
import type { Attempt, Solutions } from "../compile/statements.js";
import * as interpreter from "../interpret/statements.js";
import { mapped, type Profile } from "../interpret/steps.js";
import { mayMatch } from "../match/filter.js";
import { variableKey, type Pattern, type Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import type { RuleForm } from "../theory/rule-form.js";
import { leftOf } from "../theory/statement-index.js";
import type { MatchProblem } from "../theory/statements.js";
import type { Equation, Membership } from "../theory/theory.js";
import type { Run } from "./run.js";

/** Compiling a statement costs about as much as trying it this often in the interpreter. */
const WORK_PER_STATEMENT = 100;

const MISSES_PER_WORK = 8;
const NO_MATCHES: readonly never[] = [];

/** The work after which this many statements are compiled. */
export function patienceFor({ host: { shortcuts } }: Run, statements: number): number {
  if (shortcuts.tier !== "adaptive") return shortcuts.tier === "compiled" ? 0 : Infinity;
  return WORK_PER_STATEMENT * Math.max(1, statements);
}

export interface Tiers<T> {
  readonly statements?: number;
  interpret(profile: Profile): T;
  compile(): T;
  /** Lets the caller keep the compiled code, and so spare a call. */
  readonly onCompiled?: (code: T) => void;
}

export function tiered<T extends (...args: never[]) => unknown>(run: Run, tiers: Tiers<T>): T {
  const patience = patienceFor(run, tiers.statements ?? 1);
  const profile = { work: 0 };
  let interpreted: T | undefined;
  let compiled: T | undefined;
  const code = (): T => {
    if (profile.work < patience) return (interpreted ??= tiers.interpret(profile));
    compiled = tiers.compile();
    tiers.onCompiled?.(compiled);
    return compiled;
  };
  return ((...args) => (compiled ?? code())(...args)) as T;
}

const linking =
  <T>(run: Run, subject: object, use: string, compile: (target: Target) => Compiled<T>) =>
  (): T =>
    run.link(subject, use, compile);

export const attemptOf = (run: Run, equation: Equation, op?: Op, onCompiled?: (code: Attempt) => void): Attempt =>
  tiered(run, {
    interpret: (profile) => interpreter.interpretAttempt(run, profile, equation, op),
    compile: linking(run, equation, `attempt ${op?.id}`, (target) => compileAttempt(target, equation, op)),
    onCompiled,
  });

/** A rule is prepared once its symbols are first met, and a subject that lacks them counts for little work. */
function interpretRule(run: Run, profile: Profile, form: RuleForm, given: readonly Variable[] = []): EachMatch {
  const left = leftOf(form.rule);
  let matches: EachMatch | undefined;
  let misses = 0;
  return (subject, values) => {
    if (!run.host.shortcuts.indexes || mayMatch(left, subject))
      return (matches ??= interpreter.interpretRule(run, profile, form, given))(subject, values);
    if (++misses % MISSES_PER_WORK === 0) profile.work++;
    return NO_MATCHES;
  };
}

export const membershipOf = (run: Run, membership: Membership): ((term: Term) => boolean) =>
  tiered(run, {
    interpret: (profile) => interpreter.interpretMembership(run, profile, membership),
    compile: linking(run, membership, "membership", (target) => compileMembership(target, membership)),
  });

export const solutionsOf = (run: Run, problem: MatchProblem): Solutions =>
  tiered(run, {
    interpret: (profile) => interpreter.interpretSolutions(run, profile, problem),
    compile: linking(run, problem, "solutions", (target) => compileSolutions(target, problem)),
  });

export const functionOf = (run: Run, variables: readonly Variable[], pattern: Pattern): Code =>
  tiered(run, {
    interpret: (profile) => interpreter.interpretFunction(run, profile, variables, pattern),
    compile: linking(run, pattern, `function ${variables.map(variableKey)}`, (target) =>
      compileFunction(target, variables, pattern),
    ),
  });

export const firstResultOf = (run: Run, form: RuleForm, onCompiled: (code: FirstResult) => void): FirstResult =>
  tiered<FirstResult>(run, {
    interpret(profile) {
      const matches = interpretRule(run, profile, form);
      return (subject) => {
        for (const { rewrite } of matches(subject, [])) return rewrite();
        return undefined;
      };
    },
    compile: linking(run, form.rule, `first ${form.lazy}`, (target) => compileFirstResult(target, form)),
    onCompiled,
  });

export const eachResultOf = (run: Run, form: RuleForm, onCompiled: (code: EachResult) => void): EachResult =>
  tiered<EachResult>(run, {
    interpret(profile) {
      const matches = interpretRule(run, profile, form);
      return (subject, visit) => {
        for (const { rewrite } of matches(subject, [])) if (visit(rewrite())) return true;
        return false;
      };
    },
    compile: linking(run, form.rule, `each ${form.lazy}`, (target) => compileEachResult(target, form)),
    onCompiled,
  });

export const resultsOf = (run: Run, form: RuleForm, onCompiled: (code: Results) => void): Results =>
  tiered<Results>(run, {
    interpret(profile) {
      const matches = interpretRule(run, profile, form);
      return (subject) => mapped(matches(subject, []), ({ rewrite }) => rewrite());
    },
    compile: linking(run, form.rule, `results ${form.lazy}`, (target) => compileResults(target, form)),
    onCompiled,
  });

export const eachMatchOf = (run: Run, form: RuleForm, given: readonly Variable[]): EachMatch =>
  tiered(run, {
    interpret: (profile) => interpretRule(run, profile, form, given),
    compile: linking(run, form.rule, `matches ${form.lazy} ${given.map(variableKey)}`, (target) =>
      compileEachMatch(target, form, given),
    ),
  });
