import type { Op } from "../../term/signature.js";

/** The operators of the module EVALUATION in theories/value.maude that a translation builds and reads. */
export const VALUE_SYMBOLS = {
  real: ["real", "Value", 1],
  truth: ["truth", "Value", 1],
  text: ["text", "Value", 1],
  nothing: ["nothing", "Value", 0],
  list: ["list", "Value", 1],
  append: ["_++_", "Values", 2],
  function: ["function", "Function", 2],
  unbound: ["unbound", "Environment", 0],
  bind: ["bind", "Environment", 2],
  constant: ["constant", "Expression", 1],
  bound: ["bound", "Expression", 1],
  unary: ["apply", "Expression", 2],
  binary: ["apply", "Expression", 3],
  depending: ["depending", "Expression", 3],
  listOf: ["listOf", "Expression", 1],
  noExpressions: ["noExpressions", "Expressions", 0],
  also: ["also", "Expressions", 2],
} as const;

export type ValueSymbols = Readonly<Record<keyof typeof VALUE_SYMBOLS, Op>>;
