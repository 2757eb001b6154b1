// Compiles what is tried on one whole term: an equation, a membership, or a pattern that a command or a query brings.
import { Scope } from "../match/scope.js";
import { isLazy, normalize } from "../match/shape.js";
import { type Goal, NUMBERED_ORDER } from "../match/stages.js";
import type { Pattern, Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import { leftOf } from "../theory/statement-index.js";
import { equationExtension, extensionFor, type MatchProblem } from "../theory/statements.js";
import type { Equation, Membership } from "../theory/theory.js";
import { Emitter, inContext, scopeOf } from "./emitter.js";
import type { Code, Compiled, Target } from "./runtime.js";

/** The right side of an equation, if it applies, and then what lies outside its match; or undefined. */
export type Attempt = (whole: Term) => Term[] | undefined;

/** An equation that has `op` on top matches with extension. */
export function compileAttempt(target: Target, equation: Equation, op?: Op): Compiled<Attempt> {
  const emitter = new Emitter(target);
  const body = emitter.unit.block(() => {
    const right = normalize(equation.right);
    const extension = equationExtension(op, equation);
    const goal: Goal = { pattern: leftOf(equation), subject: "whole", unreduced: "top", extension };
    return emitter.solve([goal], equation.conditions, [right], new Scope(), (scope) => {
      const applied = emitter.applied(equation, () => "whole", scope);
      if (extension === undefined) return `${applied}return [${emitter.value(right, scope)}];`;
      const parts = inContext(extension, scope, "result");
      if (!isLazy(op!, 0)) return `${applied}const result = ${emitter.value(right, scope)};\nreturn ${parts};`;
      // What takes the place of some of the arguments is an argument, and so waits as they do.
      const result = `const result = ${emitter.expressions.suspended(right, scope)}, parts = ${parts};`;
      return `${applied}${result}\nreturn parts.length === 1 ? [run.reduce(result)] : parts;`;
    });
  });
  return emitter.build(`function (whole) ${body}`);
}

export function compileMembership(target: Target, membership: Membership): Compiled<(term: Term) => boolean> {
  const emitter = new Emitter(target);
  const goal = { pattern: leftOf(membership), subject: "term" };
  const body = emitter.unit.block(() =>
    emitter.solve([goal], membership.conditions, [], new Scope(), (scope) => {
      return `${emitter.applied(membership, () => "term", scope)}return true;`;
    }),
  );
  return emitter.build(`function (term) {\n${body}\nreturn false;\n}`);
}

/** The values of the problem's `variables` in each match, from the values of those that are `given`. */
export type Solutions = (subject: Term, given: readonly Term[]) => IterableIterator<Term[]>;

export function compileSolutions(target: Target, problem: MatchProblem): Compiled<Solutions> {
  const { left: pattern, conditions, variables, given, extended, unreduced, hole, within } = problem;
  const emitter = new Emitter(target, within?.order ?? NUMBERED_ORDER);
  const extension = extended && extensionFor(extended);
  const goal: Goal = { pattern, subject: "subject", extension, unreduced: unreduced ? "lazy" : undefined };
  const give = (scope: Scope): string => {
    const values = variables.map((each) => scope.get(each)!.code);
    const name = hole === undefined ? undefined : emitter.unit.constant(hole);
    if (name !== undefined) values.push(extension === undefined ? name : `...${inContext(extension, scope, name)}`);
    return `yield [${values.join(", ")}];`;
  };
  const body = emitter.unit.block(() => emitter.solve([goal], conditions, [], scopeOf(given), give, within?.isGreedy));
  return emitter.build(`function* (subject, given) ${body}`);
}

/** From values of the variables, in normal form, to the normal form of the pattern. */
export function compileFunction(target: Target, variables: readonly Variable[], pattern: Pattern): Compiled<Code> {
  const emitter = new Emitter(target);
  const scope = variables.reduce((outer, each, i) => outer.bind(each, { code: `a${i}` }), new Scope());
  const term = normalize(pattern);
  const body = emitter.unit.block(() =>
    emitter.conditions([], [term], scope, (shared) => `return ${emitter.value(term, shared)};`),
  );
  return emitter.build(`function (${variables.map((_, i) => `a${i}`).join(", ")}) ${body}`);
}
