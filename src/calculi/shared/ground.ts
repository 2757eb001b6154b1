// A model without constraint variables has only constraints like 3 > 2. Arithmetic decides them, so Z3 is never loaded.
import { type Point, valueAt } from "../../inputs/algebra.js";
import { Solver } from "../../solver/index.js";
import { unorderedConjunctsOf } from "../../solver/syntax.js";
import type { Term } from "../../term/term.js";
import { remembered } from "./stores.js";

const NO_INPUTS: Point = new Map();

const valueOf = (term: Term): Term => valueAt(term, NO_INPUTS);

export class GroundSolver extends Solver {
  /** A conjunct that is false, if there is one. */
  private readonly conflictIn = remembered((store) =>
    unorderedConjunctsOf(store)
      .filter((each) => !valueOf(each))
      .slice(0, 1),
  );

  override satisfiable(store: Term): boolean {
    return this.conflictIn(store).length === 0;
  }

  override entails(store: Term, goal: Term): boolean {
    return this.satisfiable(goal) || !this.satisfiable(store);
  }

  override pooledEntails(stores: readonly Term[], goal: Term): boolean {
    return this.satisfiable(goal) || stores.some((store) => !this.satisfiable(store));
  }

  override uniqueValue(store: Term, term: Term): Term | undefined {
    return this.satisfiable(store) ? valueOf(term) : undefined;
  }

  override unsatCore(store: Term): Term[] | undefined {
    return this.satisfiable(store) ? undefined : [...this.conflictIn(store)];
  }

  override entailingConjuncts(store: Term, goal: Term): Term[] | undefined {
    return this.satisfiable(goal) ? [] : this.unsatCore(store);
  }

  override witness(store: Term, goal: Term): Record<string, string> | undefined {
    return this.entails(store, goal) ? undefined : {};
  }
}
