// Binds an operator to its built-in. Branching, equality and sort tests are the engine's own.
import type { BuiltinCode } from "../compile/runtime.js";
import { equal } from "../term/order.js";
import type { Op } from "../term/signature.js";
import { fits } from "../term/sorts.js";
import type { Run } from "./run.js";

export function bindBuiltin(run: Run, op: Op): BuiltinCode | undefined {
  const code = untraced(run, op);
  if (code === undefined || !run.tracing) return code;
  return (...args) => {
    const branch = op.attributes.special === "if" && typeof args[0] === "boolean" ? args[args[0] ? 1 : 2] : undefined;
    const result = branch ?? code(...args);
    if (result !== undefined) run.tracer?.builtin(op, args, result);
    return branch === undefined ? result : code(...args);
  };
}

function untraced(run: Run, op: Op): BuiltinCode | undefined {
  const { special, testedSort } = op.attributes;
  switch (special) {
    case "if":
      return (test, yes, no) => (typeof test === "boolean" ? run.reduce(test ? yes : no) : undefined);
    case "and-then":
      return (first, second) => (typeof first === "boolean" ? first && run.reduce(second) : undefined);
    case "or-else":
      return (first, second) => (typeof first === "boolean" ? first || run.reduce(second) : undefined);
    case "equal":
      return equal;
    case "unequal":
      return (left, right) => !equal(left, right);
    case "sort-test":
      return (term) => fits(term, testedSort!, run);
    default:
      return run.program.builtinOf(op)?.(run, op);
  }
}
