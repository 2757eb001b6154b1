import type { Kind, Op, Sort } from "./signature.js";
import type { Term } from "./term.js";

/** A term as it was written: it may have variables, and no axiom has been applied to it. */
export type Pattern = Variable | Literal | Application;

/** Two variables are the same when their names and sorts are. */
export interface Variable {
  readonly kind: "variable";
  readonly name: string;
  readonly sort: Sort;
  /** The two together. */
  readonly key: string;
}

/** A built-in value (`true`, `0`, `3/4`, `"text"`), or any ready-made term in normal form. */
export interface Literal {
  readonly kind: "literal";
  readonly value: Term;
  /** Its kind, in a signature where two kinds have such values. */
  readonly home?: Kind;
}

/** An associative operator may have any number of arguments from two up. */
export interface Application {
  readonly kind: "application";
  readonly op: Op;
  readonly args: readonly Pattern[];
  /** In a term just parsed, 3 if this and the next two operators were written as one, `f^3`. */
  readonly height?: number;
}

export const variable = (name: string, sort: Sort): Variable => ({
  kind: "variable",
  name,
  sort,
  key: `${name}:${sort.name}`,
});
export const literal = (value: Term): Literal => ({ kind: "literal", value });
export const application = (op: Op, ...args: Pattern[]): Application => ({ kind: "application", op, args });

export const variableKey = ({ key }: Variable): string => key;

/** Every occurrence of a variable, from left to right. */
export const occurrences = (pattern: Pattern): Variable[] => occurrencesIn([pattern]);

export function occurrencesIn(patterns: readonly Pattern[]): Variable[] {
  const found: Variable[] = [];
  const open = patterns.toReversed();
  for (let next = open.pop(); next !== undefined; next = open.pop()) {
    if (next.kind === "variable") found.push(next);
    else if (next.kind === "application") for (let i = next.args.length - 1; i >= 0; i--) open.push(next.args[i]);
  }
  return found;
}

/** The distinct variables, in the order in which they first occur. */
export function variablesOf(...patterns: Pattern[]): Variable[] {
  const distinct = new Map<string, Variable>();
  occurrencesIn(patterns).forEach((each) => distinct.set(each.key, each));
  return [...distinct.values()];
}
