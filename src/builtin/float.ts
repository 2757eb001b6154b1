// IEEE doubles, without NaN and without -0: an operation that would give NaN does not apply.
import type { Builtin, Builtins } from "../rewrite/run.js";
import { float, floatValue, isFloat } from "../term/literal.js";
import type { Term } from "../term/term.js";
import { atan2, cos, exp, log, pow, sin, tan } from "./elementary.js";

const result = (value: number): Term | undefined => (Number.isNaN(value) ? undefined : float(value + 0));

function unary(compute: (operand: number) => number): Builtin {
  return () => (operand) => (isFloat(operand) ? result(compute(floatValue(operand))) : undefined);
}

function binary(compute: (left: number, right: number) => number): Builtin {
  return () => (left, right) =>
    isFloat(left) && isFloat(right) ? result(compute(floatValue(left), floatValue(right))) : undefined;
}

function comparison(holds: (left: number, right: number) => boolean): Builtin {
  return () => (left, right) =>
    isFloat(left) && isFloat(right) ? holds(floatValue(left), floatValue(right)) : undefined;
}

/** Undefined wherever the sign of the result would be a guess. */
function power(base: number, exponent: number): number {
  if (base === 1) return 1;
  if (base === 0 && exponent < 0) return NaN;
  const value = pow(base, exponent);
  return base < 0 && !Number.isInteger(exponent) && value !== 0 ? NaN : value;
}

export const floatBuiltins: Builtins = {
  "float-negate": unary((operand) => -operand),
  "float-absolute": unary(Math.abs),
  "float-floor": unary(Math.floor),
  "float-ceiling": unary(Math.ceil),
  "float-sqrt": unary(Math.sqrt),
  "float-exp": unary(exp),
  "float-log": unary(log),
  "float-sin": unary(sin),
  "float-cos": unary(cos),
  "float-tan": unary(tan),
  "float-asin": unary(Math.asin),
  "float-acos": unary(Math.acos),
  "float-atan": unary((slope) => atan2(slope, 1)),
  "float-angle": binary(atan2),
  "float-add": binary((left, right) => left + right),
  "float-subtract": binary((left, right) => left - right),
  "float-multiply": binary((left, right) => left * right),
  "float-divide": binary((left, right) => (right === 0 ? NaN : left / right)),
  "float-remainder": binary((left, right) => left % right),
  "float-power": binary(power),
  "float-min": binary(Math.min),
  "float-max": binary(Math.max),
  "float-less": comparison((left, right) => left < right),
  "float-less-or-equal": comparison((left, right) => left <= right),
  "float-greater": comparison((left, right) => left > right),
  "float-greater-or-equal": comparison((left, right) => left >= right),
};
