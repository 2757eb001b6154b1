// Compiles a rule, apart for each way in which it is used, so that the common ways make no closure.
import type { Scope } from "../match/scope.js";
import { normalize, partsOf, staysLazy } from "../match/shape.js";
import { MAUDE_ORDER, type Goal } from "../match/stages.js";
import type { Variable } from "../term/pattern.js";
import type { Term } from "../term/term.js";
import { joinParts, misfitDraw, readRule, type RuleForm } from "../theory/rule-form.js";
import { Emitter, inContext, scopeOf } from "./emitter.js";
import type { Compiled, Target } from "./runtime.js";

/** One way in which a rule applies at the top of a term. */
export interface RuleMatch {
  /** Evaluates the right side. */
  readonly rewrite: () => Term;
  /** The value of the rule's `weight`, if it has one. */
  readonly weight: Term | undefined;
}

/** The result of the first match. */
export type FirstResult = (subject: Term) => Term | undefined;
/** Gives `visit` the result of each match, and returns true as soon as it does. */
export type EachResult = (subject: Term, visit: (result: Term) => boolean) => boolean;
/** The result of each match, made when it is asked for. */
export type Results = (subject: Term) => Iterable<Term>;
/** `given` has the values of the variables that the code was compiled for. */
export type EachMatch = (subject: Term, given: readonly Term[]) => Iterable<RuleMatch>;

export const compileFirstResult = (target: Target, form: RuleForm): Compiled<FirstResult> =>
  compileRule(target, form, [], "function (subject)", (_, rewrite) => rewrite("return "));

export const compileEachResult = (target: Target, form: RuleForm): Compiled<EachResult> =>
  compileRule(
    target,
    form,
    [],
    "function (subject, visit)",
    (_, rewrite) => `let result;\n${rewrite("result = ")}\nif (visit(result)) return true;`,
    "return false;",
  );

export const compileResults = (target: Target, form: RuleForm): Compiled<Results> =>
  compileRule(
    target,
    form,
    [],
    "function* (subject)",
    (_, rewrite) => `let result;\n${rewrite("result = ")}\nyield result;`,
  );

export const compileEachMatch = (target: Target, form: RuleForm, given: readonly Variable[]): Compiled<EachMatch> =>
  compileRule(target, form, given, "function* (subject, given)", (emitter, rewrite, scope) => {
    const { weight } = form.rule;
    const weighed = weight === undefined ? "undefined" : emitter.value(normalize(weight), scope);
    return `yield { weight: ${weighed}, rewrite: () => ${emitter.unit.block(() => rewrite("return "))} };`;
  });

/** The code for a match. `rewrite` gives the statements that evaluate the right side, and put `use` before its value. */
type Conclusion = (emitter: Emitter, rewrite: (use: string) => string, scope: Scope) => string;

function compileRule<T>(
  target: Target,
  form: RuleForm,
  given: readonly Variable[],
  head: string,
  conclude: Conclusion,
  end = "",
): Compiled<T> {
  const { rule, lazy } = form;
  const { left, right, op, extension, rank, tests, draws } = readRule(target.program, rule);
  const emitter = new Emitter(target, { ...MAUDE_ORDER, rank: form.rank ?? rank });
  const { unit, expressions } = emitter;
  const result = (scope: Scope): string => {
    const instance = (waits: boolean): string =>
      waits ? expressions.suspended(right, scope) : emitter.value(right, scope);
    if (op === undefined || extension === undefined) return instance(lazy);
    const { remainder } = scope.get(extension.before)!;
    const waits = lazy || staysLazy(op, 0);
    if (remainder !== undefined && !waits) return expressions.edit(remainder, partsOf(op, right), scope).code;
    return unit.call(joinParts, "run", unit.constant(op), inContext(extension, scope, instance(waits)), `${lazy}`);
  };
  const rewrite = (matched: Scope, use: string): string => {
    const finish = (scope: Scope): string => `${emitter.applied(rule, () => "subject", scope)}${use}${result(scope)};`;
    if (draws.length === 0) return finish(matched);
    const drawn = emitter.conditions(draws, [right], matched, (scope) => `${finish(scope)}\nbreak drawing;`);
    return `drawing: {\n${drawn}\n${unit.call(misfitDraw, unit.constant(rule))};\n}`;
  };
  const goal: Goal = { pattern: left, subject: "subject", extension, unreduced: lazy ? "lazy" : undefined };
  const body = unit.block(() =>
    emitter.solve([goal], tests, draws.length > 0 ? [] : [right], scopeOf(given), (matched) =>
      conclude(emitter, (use) => rewrite(matched, use), matched),
    ),
  );
  return emitter.build(`${head} {\n${body}\n${end}\n}`);
}
