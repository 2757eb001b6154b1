import type { Atom } from "../../property/query.js";
import type { Ltl } from "../../explore/ltl/index.js";

/** On a run that ends: whether the formula, if it is true (false) at any point, is true (false) in the final state. */
interface Lasting {
  readonly truth: boolean;
  readonly falsity: boolean;
}

function lasting(formula: Ltl, atoms: readonly Atom[]): Lasting {
  const of = (part: Ltl): Lasting => lasting(part, atoms);
  switch (formula.kind) {
    case "true":
    case "false":
      return { truth: true, falsity: true };
    case "atom": {
      const atom = atoms[formula.index];
      const [truth, falsity] = [atom, atom.negation].map((each) => each?.stable === true || each?.onlyAtEnd === true);
      return { truth, falsity };
    }
    case "not": {
      const { truth, falsity } = of(formula.operand);
      return { truth: falsity, falsity: truth };
    }
    case "next":
      return of(formula.operand);
    case "eventually":
      return { truth: of(formula.operand).truth, falsity: true };
    case "always":
      return { truth: true, falsity: of(formula.operand).falsity };
    case "until":
    case "release":
      return of(formula.right);
    case "and":
    case "or": {
      const [left, right] = [of(formula.left), of(formula.right)];
      return { truth: left.truth && right.truth, falsity: left.falsity && right.falsity };
    }
  }
}

/** Whether, on every run that ends, the formula has the value that it has in the final state. */
export function isSettledAtEnd(formula: Ltl, atoms: readonly Atom[]): boolean {
  const { truth, falsity } = lasting(formula, atoms);
  return truth && falsity;
}
