import { DISTRIBUTIONS, checkDistribution, distributionTerm } from "../../builtin/distribution.js";
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { FUNCTIONS } from "../../property/arithmetic.js";
import { type Lookup, numberOf } from "../../property/constant.js";
import type { Expression } from "../../syntax/expression.js";
import type { Signature } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import { checkCount, refuseDecimalComma } from "./definitions.js";

/** A duration as it was written. A constant has the name "", and `Discrete` has the operands p, v, p, v, …. */
export interface DurationSyntax {
  readonly name: string;
  readonly operands: readonly Expression[];
  readonly expression: Expression;
}

const LONG_NAMES: Readonly<Record<string, string>> = {
  normal: "Norm",
  gauss: "Norm",
  exponential: "Exp",
  uniform: "Unif",
  gamma: "Gam",
  weibull: "Weib",
  lognormal: "Log",
  geometric: "Geom",
};

/** A call of any other name is a distribution. */
export const isFunction = (name: string): boolean => name === "size" || FUNCTIONS.includes(name);

/** Checks all that does not depend on values: the name of the distribution, and the form of its arguments. */
export function readDuration(expression: Expression): DurationSyntax {
  if (expression.kind !== "call" || isFunction(expression.callee.name))
    return { name: "", operands: [expression], expression };
  const { callee, args, span } = expression;
  const { name } = callee;
  if (name === "Discrete") {
    const odd = args.length === 0 ? expression : args.find((arg) => arg.kind !== "pair");
    if (odd !== undefined) {
      refuseDecimalComma(args);
      const hint = "Write Discrete(0.25: 1, 0.75: 5).";
      throw new InputError("Discrete takes probabilities, each with its value", odd.span, hint);
    }
    return { name, operands: args.flatMap((arg) => (arg.kind === "pair" ? [arg.left, arg.right] : [])), expression };
  }
  const known = DISTRIBUTIONS.get(name);
  if (known === undefined) {
    const names = [...DISTRIBUTIONS.keys(), "Discrete"];
    const short = Object.hasOwn(LONG_NAMES, name.toLowerCase()) && `Did you mean ${LONG_NAMES[name.toLowerCase()]}?`;
    const hint = (short || didYouMean(name, names)) ?? `The distributions are ${names.join(", ")}.`;
    throw new InputError(`there is no distribution ${name}`, callee.span, hint);
  }
  checkCount(`${name}(${known.parameters.join(", ")})`, known.parameters.length, args, span);
  return { name, operands: args, expression };
}

/** The term, given the values of the operands, which are rationals. A bad one is refused with its position. */
export function durationWith(
  signature: Signature,
  { name, operands, expression }: DurationSyntax,
  values: Term[],
): Term {
  const fault = checkDistribution(name, values);
  if (fault !== undefined) {
    throw new InputError(fault.message, (operands[fault.argument ?? -1] ?? expression).span, fault.hint);
  }
  return name === "" ? values[0] : distributionTerm(signature, name, values);
}

export function durationOf(signature: Signature, expression: Expression, lookup: Lookup): Term {
  const syntax = readDuration(expression);
  const values = syntax.operands.map((operand) => numberOf(operand, lookup));
  return durationWith(signature, syntax, values);
}
