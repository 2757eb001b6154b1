import { InputError, type Span } from "../../diagnostic/errors.js";
import { calculate, compareNumbers } from "../../property/arithmetic.js";
import { showNumber } from "../../solver/index.js";
import { toNumber } from "../../term/literal.js";
import { exactValueOf } from "../shared/functions.js";
import type { Term } from "../../term/term.js";

export function asWeight(value: Term, span: Span): Term {
  if (compareNumbers(value, 0) >= 0 && compareNumbers(value, 1) <= 0) return value;
  throw new InputError(
    `this weight is ${showNumber(exactValueOf(value))}`,
    span,
    "A weight is a probability, from 0 to 1.",
  );
}

/** Whether they add up to 1, but for the rounding of numbers that were drawn. */
export const isNearlyOne = (weights: readonly Term[]): boolean =>
  Math.abs(weights.reduce<number>((sum, weight) => sum + toNumber(weight)!, 0) - 1) < 1e-12;

/** The sum of the weights of an `exc`. */
export function asTotal(sum: Term, span: Span, mayBeRounded = false): Term {
  if (sum === 1 || (mayBeRounded && isNearlyOne([sum]))) return 1;
  const isClose = compareNumbers(calculate("*", sum, 100, span), 99) >= 0 && compareNumbers(sum, 1) < 0;
  const hint = isClose
    ? "Weights are exact: write 1/3 for 0.333."
    : "Use ind { … } if the branches are chosen independently.";
  throw new InputError(`the weights of this exc add up to ${showNumber(sum)}, not 1`, span, hint);
}
