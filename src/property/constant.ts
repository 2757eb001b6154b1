// Expressions over parameters and arguments, whose values are known without a state.
import { InputError, type Span } from "../diagnostic/errors.js";
import type { Term } from "../term/term.js";
import {
  asOperand,
  FUNCTIONS,
  aggregate,
  asBoolean,
  asNumber,
  calculate,
  checkArguments,
  holds,
  mismatch,
} from "./arithmetic.js";
import { type Binary, type Expression, type Name, type Quantified, type Range, excerpt } from "../syntax/expression.js";
import { MOST_TERMS, tooMany } from "../syntax/limits.js";

/** Where arithmetic has a Real in it: what makes Reals of its operands that depend on an input, so that they divide exactly. */
export type Promotion = (expression: Binary) => ((value: Term) => Term) | undefined;

/** The value of a name. It throws an `InputError` if the name has none. */
export interface Lookup {
  (name: Name): Term;
  /** The value of a form of the calculus's own, whose parts `lookup` evaluates. */
  readonly other?: (expression: Expression, lookup: Lookup) => Term | undefined;
  readonly promotion?: Promotion;
}

export function evaluate(expression: Expression, lookup: Lookup): Term {
  if (expression.kind === "literal") return expression.value;
  if (expression.kind === "name") return lookup(expression);
  if (expression.kind === "binary") return combine(expression, lookup);
  if (expression.kind === "unary" && expression.operator === "not") return !truthOf(expression.operand, lookup);
  if (expression.kind === "unary" && expression.operator === "-") {
    return calculate("-", 0, operandOf(expression.operand, lookup), expression.span);
  }
  if (expression.kind === "conditional") {
    return evaluate(truthOf(expression.test, lookup) ? expression.yes : expression.no, lookup);
  }
  if (expression.kind === "call" && FUNCTIONS.includes(expression.callee.name)) {
    checkArguments(expression);
    const numbers = expression.args.map((each) => operandOf(each, lookup));
    return aggregate(expression.callee.name, numbers, expression.span);
  }
  if (expression.kind === "quantified" && expression.range) return quantify(expression, expression.range, lookup);
  const value = lookup.other?.(expression, lookup);
  if (value === undefined) throw notConstant(expression.span);
  return value;
}

function quantify({ quantifier, names: [index], body, span }: Quantified, range: Range, lookup: Lookup): Term {
  const rounds = numbersIn(boundsOf(range, lookup)).map((i): Lookup =>
    Object.assign((name: Name) => (name.name === index.name ? i : lookup(name)), { ...lookup }),
  );
  const isTrue = (round: Lookup): boolean => truthOf(body, round);
  if (quantifier === "some") return rounds.some(isTrue);
  if (quantifier === "all") return rounds.every(isTrue);
  if (quantifier === "count") return rounds.filter(isTrue).length;
  const numbers = rounds.map((round) => operandOf(body, round));
  return aggregate(quantifier, numbers, span);
}

export const numbersIn = ([first, last]: readonly [number, number]): number[] =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);

export const numberOf = (expression: Expression, lookup: Lookup): Term =>
  asNumber(evaluate(expression, lookup), expression.span);

const operandOf = (expression: Expression, lookup: Lookup): Term =>
  asOperand(evaluate(expression, lookup), expression.span);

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

function combine(expression: Binary, lookup: Lookup): Term {
  const { operator, left, right, span } = expression;
  const promote = lookup.promotion?.(expression) ?? ((value: Term): Term => value);
  const number = (side: Expression): Term => promote(operandOf(side, lookup));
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
      return holds(operator, operandOf(left, lookup), operandOf(right, lookup));
    case "++":
    case "until":
      throw notConstant(span);
    default:
      return calculate(operator, number(left), number(right), span);
  }
}
