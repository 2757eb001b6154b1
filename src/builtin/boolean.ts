import type { Builtin, Builtins } from "../rewrite/run.js";

function connective(compute: (left: boolean, right: boolean) => boolean): Builtin {
  return () => (left, right) =>
    typeof left === "boolean" && typeof right === "boolean" ? compute(left, right) : undefined;
}

export const booleanBuiltins: Builtins = {
  not: () => (operand) => (typeof operand === "boolean" ? !operand : undefined),
  and: connective((left, right) => left && right),
  or: connective((left, right) => left || right),
  xor: connective((left, right) => left !== right),
  implies: connective((left, right) => !left || right),
};
