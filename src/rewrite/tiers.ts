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
/** A run that has compiled this many pieces is a long one, in which most of what is used at all is used often. */
const COMPILED_BY_LONG_RUN = 2;
/** There only a large operator still starts in the interpreter, which prepares just the equations that it needs. */
const MOST_COMPILED_AT_ONCE = 24;
const WORK_IN_LONG_RUN = 5;

/** Compiling a rule costs about as much as testing this many subjects for its symbols. */
const MOST_FILTERED = 2000;
const NO_MATCHES: readonly never[] = [];

/** The work after which this many statements are compiled. */
export function patienceFor({ host: { shortcuts }, compiled }: Run, statements: number): number {
  if (shortcuts.tier !== "adaptive") return shortcuts.tier === "compiled" ? 0 : Infinity;
  if (compiled < COMPILED_BY_LONG_RUN) return WORK_PER_STATEMENT * Math.max(1, statements);
  return statements > MOST_COMPILED_AT_ONCE ? WORK_IN_LONG_RUN * statements : 0;
}

export interface Tiers<T> {
  readonly statements?: number;
  interpret(profile: Profile): T;
  compile(): T;
  /** Lets the caller keep the compiled code, and so spare a call. */
  readonly onCompiled?: (code: T) => void;
}

export function tiered<T extends (...args: never[]) => unknown>(run: Run, tiers: Tiers<T>): T {
  const profile = { work: 0 };
  let interpreted: T | undefined;
  let compiled: T | undefined;
  const code = (): T => {
    if (profile.work < patienceFor(run, tiers.statements ?? 1)) return (interpreted ??= tiers.interpret(profile));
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

/** Nothing is prepared for a rule until a subject has its symbols. The others get the answer `none`. */
function filtered<Second extends unknown[], Result>(
  run: Run,
  { rule }: RuleForm,
  none: Result,
  code: (subject: Term, ...second: Second) => Result,
): typeof code {
  const { indexes, tier } = run.host.shortcuts;
  if (!indexes || tier === "compiled") return code;
  const left = leftOf(rule);
  let tests = 0;
  return (subject, ...second) =>
    tests++ < MOST_FILTERED && !mayMatch(left, subject) ? none : code(subject, ...second);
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

export function firstResultOf(run: Run, form: RuleForm, onCompiled: (code: FirstResult) => void): FirstResult {
  const code = tiered<FirstResult>(run, {
    interpret(profile) {
      const matches = interpreter.interpretRule(run, profile, form, []);
      return (subject) => {
        for (const { rewrite } of matches(subject, [])) return rewrite();
        return undefined;
      };
    },
    compile: linking(run, form.rule, `first ${form.lazy}`, (target) => compileFirstResult(target, form)),
    onCompiled,
  });
  return filtered(run, form, undefined, code);
}

export function eachResultOf(run: Run, form: RuleForm, onCompiled: (code: EachResult) => void): EachResult {
  const code = tiered<EachResult>(run, {
    interpret(profile) {
      const matches = interpreter.interpretRule(run, profile, form, []);
      return (subject, visit) => {
        for (const { rewrite } of matches(subject, [])) if (visit(rewrite())) return true;
        return false;
      };
    },
    compile: linking(run, form.rule, `each ${form.lazy}`, (target) => compileEachResult(target, form)),
    onCompiled,
  });
  return filtered(run, form, false, code);
}

export function resultsOf(run: Run, form: RuleForm, onCompiled: (code: Results) => void): Results {
  const code = tiered<Results>(run, {
    interpret(profile) {
      const matches = interpreter.interpretRule(run, profile, form, []);
      return (subject) => mapped(matches(subject, []), ({ rewrite }) => rewrite());
    },
    compile: linking(run, form.rule, `results ${form.lazy}`, (target) => compileResults(target, form)),
    onCompiled,
  });
  return filtered<[], Iterable<Term>>(run, form, NO_MATCHES, code);
}

export function eachMatchOf(run: Run, form: RuleForm, given: readonly Variable[]): EachMatch {
  const code = tiered(run, {
    interpret: (profile) => interpreter.interpretRule(run, profile, form, given),
    compile: linking(run, form.rule, `matches ${form.lazy} ${given.map(variableKey)}`, (target) =>
      compileEachMatch(target, form, given),
    ),
  });
  return filtered<[readonly Term[]], ReturnType<EachMatch>>(run, form, NO_MATCHES, code);
}
