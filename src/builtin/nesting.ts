import { Inconclusive } from "../diagnostic/errors.js";
import type { Builtins } from "../rewrite/run.js";
import { argument, isNode, type Term } from "../term/term.js";

/** Comparing and printing a path costs its length, so a model that nests for ever would all but hang. */
const DEEPEST = 5000;

function limitNesting(path: Term): Term {
  let depth = 0;
  for (let rest = path; isNode(rest) && rest.op.shape === "free" && rest.op.arity > 0; depth++) {
    rest = argument(rest, rest.op.arity - 1);
  }
  if (depth <= DEEPEST) return path;
  throw new Inconclusive("spaces are nested more than 5,000 deep; a recursion may enter spaces without end", {
    kind: "work",
  });
}

/** `limit-nesting` gives back its argument, unless the chain of its last arguments is too long. */
export const nestingBuiltins: Builtins = { "limit-nesting": () => limitNesting };
