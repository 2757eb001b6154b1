// Expressions over parameters and arguments, whose values are known without a state.
import { InputError, type Span } from "../diagnostic/errors.js";
import type { Term } from "../term/term.js";
import { asBoolean, asNumber, calculate, holds, mismatch } from "./arithmetic.js";
import { type Binary, type Expression, type Name, type Range, excerpt } from "../syntax/expression.js";
import { MOST_TERMS, tooMany } from "../syntax/limits.js";

/** The value of a name. It throws an `InputError` if the name has none. */
export type Lookup = (name: Name) => Term;

export function evaluate(expression: Expression, lookup: Lookup): Term {
  if (expression.kind === "literal") return expression.value;
  if (expression.kind === "name") return lookup(expression);
  if (expression.kind === "binary") return combine(expression, lookup);
  if (expression.kind === "unary" && expression.operator === "not") return !truthOf(expression.operand, lookup);
  if (expression.kind === "unary" && expression.operator === "-") {
    return calculate("-", 0, numberOf(expression.operand, lookup), expression.span);
  }
  throw notConstant(expression.span);
}

export const numberOf = (expression: Expression, lookup: Lookup): Term =>
  asNumber(evaluate(expression, lookup), expression.span);

export const truthOf = (expression: Expression, lookup: Lookup): boolean =>
  asBoolean(evaluate(expression, lookup), expression.span);

export function asWhole(value: Term, span: Span): number {
  if (typeof value === "bigint") throw new InputError(`${excerpt(span)} is too large here`, span);
  if (typeof value !== "number") throw mismatch("a whole number", value, span);
  return value;
}

/** The first and the last value. A range of more than a million is refused. */
export function boundsOf(range: Range, lookup: Lookup): [number, number] {
  return checkedBounds(evaluate(range.from, lookup), evaluate(range.to, lookup), range);
}

export function checkedBounds(from: Term, to: Term, range: Range): [number, number] {
  const [first, last] = [asWhole(from, range.from.span), asWhole(to, range.to.span)];
  if (last - first >= MOST_TERMS) throw tooMany(range.span);
  return [first, last];
}

export const notConstant = (span: Span): InputError =>
  new InputError(`${excerpt(span)} cannot stand here`, span, "Use arithmetic over numbers, parameters and arguments.");

function combine({ operator, left, right, span }: Binary, lookup: Lookup): Term {
  switch (operator) {
    case "and":
      return truthOf(left, lookup) && truthOf(right, lookup);
    case "or":
      return truthOf(left, lookup) || truthOf(right, lookup);
    case "implies":
      return !truthOf(left, lookup) || truthOf(right, lookup);
    case "xor":
      return truthOf(left, lookup) !== truthOf(right, lookup);
    case "==":
    case "!=":
      return holds(operator, evaluate(left, lookup), evaluate(right, lookup));
    case "<":
    case "<=":
    case ">":
    case ">=":
      return holds(operator, numberOf(left, lookup), numberOf(right, lookup));
    case "++":
    case "until":
      throw notConstant(span);
    default:
      return calculate(operator, numberOf(left, lookup), numberOf(right, lookup), span);
  }
}
