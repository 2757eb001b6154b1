// The terms inside strategies and rules, as functions of the values of their variables.
import { InputError } from "../../../diagnostic/errors.js";
import { hasLazyArgument } from "../../../match/shape.js";
import type { Run } from "../../../rewrite/run.js";
import { type Pattern, type Variable, variable, variableKey } from "../../../term/pattern.js";
import type { Term } from "../../../term/term.js";

/** The values of a scope's variables, in their order. Any environment will do for a scope that has none. */
export type Environment = readonly Term[];

export type Compute<T = Term> = (environment: Environment) => T;

export interface Scope {
  readonly variables: readonly Variable[];
  /** Whether a value may have been taken from a lazy argument, and so not be in normal form. */
  readonly unreduced: boolean;
}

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
    const code = run.function(scope.variables, pattern);
    quick = scope.variables.length === 0 ? () => code() : (environment) => code(...environment);
  }
  if (!scope.unreduced) return quick;
  const { variables } = scope;
  return (values) => (run.hidesAnything ? run.reduce(run.construct(pattern, { variables, values })) : quick(values));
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
