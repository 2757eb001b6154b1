import type { Builtins } from "../rewrite/run.js";
import { booleanBuiltins } from "./boolean.js";
import { chanceBuiltins } from "./chance.js";
import { clockBuiltins } from "./clock.js";
import { constraintBuiltins } from "./constraint.js";
import { conversionBuiltins } from "./conversion.js";
import { floatBuiltins } from "./float.js";
import { integerBuiltins } from "./integer.js";
import { localBuiltins } from "./local.js";
import { mailboxBuiltins } from "./mailbox.js";
import { nestingBuiltins } from "./nesting.js";
import { randomBuiltins } from "./random.js";
import { rationalBuiltins } from "./rational.js";
import { stringBuiltins } from "./string.js";

/** These compute on values, and start no rewriting of their own. */
const arithmetic: Builtins = {
  ...booleanBuiltins,
  ...rationalBuiltins,
  ...integerBuiltins,
  ...floatBuiltins,
  ...stringBuiltins,
  ...conversionBuiltins,
};
for (const builtin of Object.values(arithmetic)) builtin.pure = true;

/** What `special (id-hook NAME)` binds to in theories/. */
export const builtins: Builtins = {
  ...arithmetic,
  ...randomBuiltins,
  ...constraintBuiltins,
  ...localBuiltins,
  ...mailboxBuiltins,
  ...chanceBuiltins,
  ...clockBuiltins,
  ...nestingBuiltins,
};
