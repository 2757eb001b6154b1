// The operators of theories/constraint.maude that the solver computes.
import type { Builtin, Builtins, Dependence, Run } from "../rewrite/run.js";
import { NotAConstraint } from "../solver/formula.js";
import type { Solver } from "../solver/solver.js";
import type { Term } from "../term/term.js";

/** A question about something that is not a constraint stays as it is, like any other term that no equation fits. */
const question =
  (answer: (solver: Solver, store: Term, other: Term) => Term | undefined): Builtin =>
  ({ host }) =>
  (store, other) => {
    try {
      return answer(host.solver, store, other);
    } catch (error) {
      if (error instanceof NotAConstraint) return undefined;
      throw error;
    }
  };

const dependence = ({ host: { solver } }: Run): Dependence => ({
  keysOf: (goal) => solver.linksOf(goal),
  changed: (before, after) => solver.affected(before, after),
});

export const constraintBuiltins: Builtins = {
  "store-size": question((solver, store) => solver.size(store)),
  entails: Object.assign(
    question((solver, store, goal) => solver.entails(store, goal)),
    { dependence },
  ),
  equivalent: question((solver, left, right) => solver.equivalent(left, right)),
  "check-sat": question((solver, store) => solver.satisfiable(store)),
  "check-unsat": question((solver, store) => !solver.satisfiable(store)),
  "store-determines": question((solver, store, term) => solver.uniqueValue(store, term) !== undefined),
  "store-value": question((solver, store, term) => solver.uniqueValue(store, term)),
};
