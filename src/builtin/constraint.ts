// The operators of theories/constraint.maude that the solver computes.
import type { Builtin, Builtins } from "../rewrite/run.js";
import { NotAConstraint } from "../solver/formula.js";
import { entails, equivalent, satisfiable, uniqueValue } from "../solver/index.js";
import { PairCache } from "../solver/memory.js";
import { slicesOf } from "../solver/slices.js";
import type { Term } from "../term/term.js";

const sizes = new PairCache<number>(12);

function measure(store: Term): number {
  const { size, conjuncts } = slicesOf(store);
  return Math.max(1, size + conjuncts.size - 1);
}

/** A question about something that is not a constraint stays as it is, like any other term that no equation fits. */
const question =
  (answer: (store: Term, other: Term) => Term | undefined): Builtin =>
  () =>
  (store, other) => {
    try {
      return answer(store, other);
    } catch (error) {
      if (error instanceof NotAConstraint) return undefined;
      throw error;
    }
  };

export const constraintBuiltins: Builtins = {
  "store-size": question((store) => sizes.get(store, 0) ?? sizes.set(store, 0, measure(store))),
  entails: question(entails),
  equivalent: question(equivalent),
  "check-sat": question(satisfiable),
  "check-unsat": question((store) => !satisfiable(store)),
  "store-determines": question((store, term) => uniqueValue(store, term) !== undefined),
  "store-value": question(uniqueValue),
};
