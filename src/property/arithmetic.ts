// Arithmetic on the values of expressions: exact on rationals, and on floats only where an operand is one.
import { InputError, type Span } from "../diagnostic/errors.js";
import {
  denominatorOf,
  float,
  isFloat,
  isQid,
  isRational,
  numeratorOf,
  qidName,
  rational,
  toNumber,
} from "../term/literal.js";
import { equal } from "../term/order.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import { type Arithmetic, type Call, type Comparison, excerpt } from "../syntax/expression.js";

/** An expression divides by zero, overflows, or has a value that is neither a number nor a Boolean. */
export class NoValue extends InputError {}

const TOO_LARGE = 1n << 100_000n;

export const isNumeric = (value: Term): boolean => isRational(value) || isFloat(value);

/** The arithmetic of a model's values that depend on its inputs. One operand at least is such a value. */
export interface OpenArithmetic {
  /** Otherwise it is true or false. */
  isNumber(value: Term): boolean;
  calculate(operator: Arithmetic, left: Term, right: Term, span: Span): Term;
  holds(operator: Comparison, left: Term, right: Term): boolean;
  /** The number or Boolean that it is, if its inputs have been given values. */
  known(value: Term): Term | undefined;
  /** The same, for which the state may have to split. */
  plain(value: Term): Term;
}

/** By the operator on top of such a value, which belongs to one model. */
export const openArithmetic = new WeakMap<Op, OpenArithmetic>();

export const openOf = (value: Term): OpenArithmetic | undefined =>
  typeof value === "object" && value.op.arity === 1 ? openArithmetic.get(value.op) : undefined;

export const plainValue = (value: Term): Term => openOf(value)?.plain(value) ?? value;

/** A double that is a short decimal, as a clock is after constant delays, counts as that decimal. */
export function fromNumber(value: number): Term {
  if (Number.isSafeInteger(value)) return value + 0;
  const billionths = Math.round(value * 1e9);
  return Math.abs(value) < 1e5 && billionths / 1e9 === value ? rational(billionths, 1e9) : float(value);
}

/** A value in a message. */
export function describeValue(value: Term): string {
  if (isNumeric(value)) return `the number ${typeof value === "bigint" ? value : toNumber(value)}`;
  if (typeof value === "boolean") return String(value);
  if (typeof value === "string") return `the string ${JSON.stringify(value)}`;
  if (openOf(value)) return "a value that depends on an input";
  return isQid(value) ? `the name ${qidName(value)}` : "another kind of value";
}

export function mismatch(wanted: string, value: Term, span: Span): InputError {
  const [text, found] = [excerpt(span), describeValue(value)];
  return new InputError(`expected ${wanted}, but ${found.endsWith(text) ? "found" : `${text} is`} ${found}`, span);
}

export function asNumber(value: Term, span: Span): Term {
  if (!isNumeric(value)) throw mismatch("a number", value, span);
  return value;
}

/** For `calculate`, `holds` and `aggregate`, which also take a number that depends on an input. */
export const asOperand = (value: Term, span: Span): Term =>
  openOf(value)?.isNumber(value) ? value : asNumber(value, span);

export function asBoolean(value: Term, span: Span): boolean {
  if (typeof value === "boolean") return value;
  if (openOf(value)?.isNumber(value) === false) return plainValue(value) as boolean;
  throw mismatch("true or false", value, span);
}

/** Both operands are numbers. Division is exact, and `mod` is never negative, as in SMT-LIB. */
export function calculate(operator: Arithmetic, left: Term, right: Term, span: Span): Term {
  const open = openOf(left) ?? openOf(right);
  if (open !== undefined) return open.calculate(operator, left, right, span);
  if ((operator === "/" || operator === "mod") && compareNumbers(right, 0) === 0) {
    throw new NoValue(`${excerpt(span)} divides by zero`, span);
  }
  if (typeof left === "number" && typeof right === "number") {
    if (operator === "/") return rational(left, right);
    const result = roughly(operator, left, right);
    if (Number.isSafeInteger(result)) return result + 0;
  }
  if (isFloat(left) || isFloat(right)) {
    const rough = roughly(operator, toNumber(left)!, toNumber(right)!);
    if (Number.isFinite(rough) || (!Number.isNaN(rough) && (isEndless(left) || isEndless(right)))) return float(rough);
    throw new NoValue(`${excerpt(span)} is beyond the range of floating-point numbers`, span);
  }
  const result = exactly(operator, left, right);
  const top = numeratorOf(result);
  if (top > TOO_LARGE || -top > TOO_LARGE || denominatorOf(result) > TOO_LARGE) {
    throw new InputError(`the value of ${excerpt(span)} has more than 30,000 digits`, span);
  }
  return result;
}

const isEndless = (value: Term): boolean => isFloat(value) && !Number.isFinite(toNumber(value));

function roughly(operator: Arithmetic, a: number, b: number): number {
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
      return a / b;
    case "mod":
      return a % b < 0 ? (a % b) + Math.abs(b) : a % b;
  }
}

function exactly(operator: Arithmetic, left: Term, right: Term): Term {
  const [a, b] = [BigInt(numeratorOf(left)), BigInt(denominatorOf(left))];
  const [c, d] = [BigInt(numeratorOf(right)), BigInt(denominatorOf(right))];
  switch (operator) {
    case "+":
      return rational(a * d + c * b, b * d);
    case "-":
      return rational(a * d - c * b, b * d);
    case "*":
      return rational(a * c, b * d);
    case "/":
      return rational(a * d, b * c);
    case "mod": {
      const modulus = (c < 0n ? -c : c) * b;
      return rational((((a * d) % modulus) + modulus) % modulus, b * d);
    }
  }
}

/** Negative, zero or positive. Beside a float, a rational counts as its nearest double. */
export function compareNumbers(left: Term, right: Term): number {
  if (typeof left === "number" && typeof right === "number") return left - right;
  const [a, b] =
    isFloat(left) || isFloat(right)
      ? [toNumber(left)!, toNumber(right)!]
      : [
          BigInt(numeratorOf(left)) * BigInt(denominatorOf(right)),
          BigInt(numeratorOf(right)) * BigInt(denominatorOf(left)),
        ];
  return a < b ? -1 : a > b ? 1 : 0;
}

/** `==` and `!=` take any two values. The others take numbers. */
export function holds(operator: Comparison, left: Term, right: Term): boolean {
  const open = openOf(left) ?? openOf(right);
  if (open !== undefined) return open.holds(operator, left, right);
  if (operator === "==" || operator === "!=") {
    const same = isNumeric(left) && isNumeric(right) ? compareNumbers(left, right) === 0 : equal(left, right);
    return same === (operator === "==");
  }
  const order = compareNumbers(left, right);
  return operator === "<" ? order < 0 : operator === "<=" ? order <= 0 : operator === ">" ? order > 0 : order >= 0;
}

export const FUNCTIONS: readonly string[] = ["abs", "min", "max"];

/** For a call of one of the `FUNCTIONS`. */
export function checkArguments({ callee: { name }, args, span }: Call): void {
  if (name === "abs" ? args.length === 1 : args.length >= 2) return;
  const wanted = name === "abs" ? "1 argument" : "2 arguments or more";
  throw new InputError(`${name} takes ${wanted}, not ${args.length}`, span);
}

/** `abs` of one number, or the `sum`, `min` or `max` of any number of them. */
export function aggregate(name: string, numbers: readonly Term[], span: Span): Term {
  if (name === "abs") return holds("<", numbers[0], 0) ? calculate("-", 0, numbers[0], span) : numbers[0];
  if (name === "sum") return numbers.reduce((sum, each) => calculate("+", sum, each, span), 0);
  if (numbers.length === 0) throw new NoValue(`${excerpt(span)} ranges over nothing, so it has no value`, span);
  return numbers.reduce((best, each) => (holds(name === "min" ? "<" : ">", each, best) ? each : best));
}

/** A sum that stays exact while its terms are, and while that takes few digits. A long run may add any fractions. */
export function runningSum(sum: Term, term: Term): Term {
  if (typeof sum === "number" && typeof term === "number" && Number.isSafeInteger(sum + term)) return sum + term;
  if (isFloat(sum) || isFloat(term)) return float(toNumber(sum)! + toNumber(term)!);
  const exact = exactly("+", sum, term);
  return typeof denominatorOf(exact) === "number" ? exact : float(toNumber(exact)!);
}
