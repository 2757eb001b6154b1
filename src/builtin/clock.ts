import type { Builtin, Builtins } from "../rewrite/run.js";

const now: Builtin = (run) => () => run.clock?.();
now.effect = true;

export const clockBuiltins: Builtins = { now };
