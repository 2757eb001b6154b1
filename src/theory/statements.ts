// What can be read off a statement before it is applied.
import { isElement, partsOf } from "../match/shape.js";
import type { Extension, MatchOrder } from "../match/stages.js";
import { hasAxioms } from "../term/build.js";
import { occurrencesIn, variable, variablesOf, type Pattern, type Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import { leftOf } from "./statement-index.js";
import type { Condition, Equation, Rule, Statement } from "./theory.js";

export const owiseLast = (equations: readonly Equation[]): Equation[] => [
  ...equations.filter((each) => each.owise !== true),
  ...equations.filter((each) => each.owise === true),
];

/** The terms of a condition that are evaluated. */
export const evaluatedIn = (condition: Condition): Pattern[] =>
  condition.kind === "equal" ? [condition.left, condition.right] : [condition.subject];

export const patternsIn = (condition: Condition): Pattern[] =>
  "pattern" in condition ? [condition.pattern, condition.subject] : evaluatedIn(condition);

/** The variables that a left side and its conditions bind. */
export function boundBy({ left, conditions }: Pick<Statement, "left" | "conditions">): Variable[] {
  return variablesOf(left, ...conditions.flatMap((each) => ("pattern" in each ? [each.pattern] : [])));
}

export const countIn = (patterns: readonly Pattern[], wanted: Variable): number =>
  occurrencesIn(patterns).filter((each) => each.key === wanted.key).length;

/** Whether only the first match matters for a variable. */
export const greedyIn =
  (conditions: readonly Condition[], results: readonly Pattern[]) =>
  (variable: Variable): boolean =>
    results.length > 0 && countIn(conditions.flatMap(patternsIn), variable) === 0;

/** The steps of an operator's strategy after the arguments that arrive reduced: 0 for its equations, else an argument. */
export function strategyOf({ attributes: { special, strategy = [] } }: Op): readonly number[] {
  const written = strategy.includes(0) ? strategy.slice(strategy.indexOf(0)) : [0];
  return special === "if" ? [2, 3, 0] : written.at(-1) === 0 ? written : [...written, 0];
}

/** Whether the left side is matched argument by argument, with no term built for the whole. */
export const isByArguments = (op: Op, left: Pattern): boolean =>
  left.kind === "application" && left.op === op && !hasAxioms(op);

/** Whether a term of this operator may get out unreduced even where an equation applies, as through a variable for it. */
export const letsOutUnreduced = (op: Op, equations: readonly Equation[]): boolean =>
  hasAxioms(op) || !equations.every((each) => isByArguments(op, leftOf(each)));

/** An argument of `left` that takes any number of elements, and that nothing else in the match depends on. */
export function freeCollector(op: Op, left: Pattern, conditions: readonly Condition[]): Variable | undefined {
  const everything = [left, ...conditions.flatMap(patternsIn)];
  const variables = partsOf(op, left).filter((part) => part.kind === "variable");
  return variables.findLast((each) => !isElement(each, op) && countIn(everything, each) === 1);
}

/** A free collector that the right side only puts back. */
export function passedOn(op: Op, left: Pattern, { conditions, right }: Rule): Variable | undefined {
  const collector = freeCollector(op, left, conditions);
  if (collector === undefined || countIn([right], collector) !== 1) return undefined;
  const parts = partsOf(op, right).filter((part) => part.kind === "variable");
  return countIn(parts, collector) === 1 ? collector : undefined;
}

/** No variable of a user's has a space in its name. */
export function extensionFor(op: Op, greedy?: Variable): Extension {
  return { before: variable(" before", op.kind.top), after: variable(" after", op.kind.top), greedy };
}

/** An equation matches a part of a list or bag if it has that operator on top. */
export function equationExtension(op: Op | undefined, equation: Equation): Extension | undefined {
  const left = leftOf(equation);
  if (left.kind !== "application" || left.op !== op) return undefined;
  return extensionFor(op, freeCollector(op, left, equation.conditions));
}

/** A normalized pattern with its conditions, of which every match is wanted. */
export interface MatchProblem extends Pick<Statement, "left" | "conditions"> {
  /** Those whose values are wanted, and those that have values from the start. */
  readonly variables: readonly Variable[];
  readonly given: readonly Variable[];
  /** The pattern's associative operator, if it may match a part of the subject. */
  readonly extended: Op | undefined;
  /** Whether the subject may not be in normal form. */
  readonly unreduced: boolean;
  /** With this, the values are followed by the arguments of `extended`, with it in the place of those that matched. */
  readonly hole?: Term;
  /** For a part of a rule's left side, so that its matches come in the order that they have there. */
  readonly within?: { readonly order: MatchOrder; readonly isGreedy: (variable: Variable) => boolean };
}
