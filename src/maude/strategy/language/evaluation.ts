// The terms inside strategies and rules, as functions of the values of their variables.
import { InputError } from "../../../diagnostic/errors.js";
import { hasLazyArgument } from "../../../match/shape.js";
import type { Run } from "../../../rewrite/run.js";
import { type Pattern, type Variable, variable, variableKey, variablesOf } from "../../../term/pattern.js";
import type { Term } from "../../../term/term.js";

/** The values of a scope's variables, in their order. Any environment will do for a scope that has none. */
export type Environment = readonly Term[];

export type Compute<T = Term> = (environment: Environment) => T;

export interface Scope {
  readonly variables: readonly Variable[];
  /** Whether a value may have been taken from a lazy argument, and so not be in normal form. */
  readonly unreduced: boolean;
}

const NO_TERMS: readonly Term[] = [];

export const EMPTY_SCOPE: Scope = { variables: [], unreduced: false };

/** -1 if the scope does not have it. An inner variable hides an outer one. */
export const slotOf = ({ variables }: Scope, wanted: Variable): number =>
  variables.findLastIndex((each) => variableKey(each) === variableKey(wanted));

export const hidesTerms = (pattern: Pattern): boolean =>
  pattern.kind === "application" && (hasLazyArgument(pattern.op) || pattern.args.some(hidesTerms));

/** Gives the normal form of an instance. */
export function computation(run: Run, scope: Scope, pattern: Pattern): Compute {
  let quick: Compute;
  if (pattern.kind === "variable") {
    const slot = slotOf(scope, pattern);
    quick = (environment) => environment[slot];
  } else if (pattern.kind === "literal" && !run.program.reducesLiterals) {
    const { value } = pattern;
    quick = () => value;
  } else {
    const used = variablesOf(pattern);
    const code = run.function(used, pattern);
    const slots = used.map((each) => slotOf(scope, each));
    const [first, second, third] = slots;
    if (slots.length > 3) quick = (values) => code(...slots.map((slot) => values[slot]));
    else if (slots.length === 3) quick = (values) => code(values[first], values[second], values[third]);
    else if (slots.length === 2) quick = (values) => code(values[first], values[second]);
    else quick = slots.length === 1 ? (values) => code(values[first]) : () => code();
  }
  if (!scope.unreduced) return quick;
  const { variables } = scope;
  return (values) => (run.hidesAnything ? run.reduce(run.construct(pattern, { variables, values })) : quick(values));
}

export function computations(run: Run, scope: Scope, patterns: readonly Pattern[]): Compute<readonly Term[]> {
  const each = patterns.map((pattern) => computation(run, scope, pattern));
  if (each.length === 0) return () => NO_TERMS;
  return (environment) => {
    const terms = new Array<Term>(each.length);
    for (let i = 0; i < each.length; i++) terms[i] = each[i](environment);
    return terms;
  };
}

/**
 * Code for a variable relies on its sort. So one that may be given a value of another sort gives way to a variable of
 * its kind. No variable of a user's has a space in its name.
 */
export function widening(widened: readonly Variable[]): <P extends Pattern>(pattern: P) => P {
  const keys = new Set(widened.map(variableKey));
  const widen = (pattern: Pattern): Pattern => {
    if (pattern.kind === "application") return { ...pattern, args: pattern.args.map(widen) };
    if (pattern.kind === "literal" || !keys.has(variableKey(pattern))) return pattern;
    return variable(`${pattern.name} ${pattern.sort.name}`, pattern.sort.kind.top);
  };
  return widen as <P extends Pattern>(pattern: P) => P;
}

export function checkedWeight(weight: number | undefined, text: () => string): number {
  if (weight !== undefined && weight >= 0 && weight < Infinity) return weight;
  throw new InputError(`a weight is ${text()}, and must be a finite number of 0 or more`);
}
