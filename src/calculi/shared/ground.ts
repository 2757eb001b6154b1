// A model without constraint variables has only constraints like 3 > 2. Arithmetic decides them, so Z3 is never loaded.
import { holds } from "../../property/arithmetic.js";
import { Solver } from "../../solver/index.js";
import { type Operator, operatorOf, unorderedConjunctsOf } from "../../solver/syntax.js";
import type { Comparison } from "../../syntax/expression.js";
import { argumentsOf } from "../../term/build.js";
import { type Node, type Term, isLiteral } from "../../term/term.js";
import { remembered } from "./stores.js";

const COMPARISONS: Partial<Record<Operator, Comparison>> = {
  equal: "==",
  unequal: "!=",
  xor: "!=",
  less: "<",
  "less-or-equal": "<=",
  greater: ">",
  "greater-or-equal": ">=",
};

/** A translation works out the arithmetic between numbers, so little is left but comparisons and connectives. */
function valueOf(term: Term): Term {
  if (isLiteral(term)) return term;
  const operator = operatorOf((term as Node).op)!;
  const values = argumentsOf(term as Node).map(valueOf);
  const [a, b, c] = values;
  const comparison = COMPARISONS[operator];
  if (comparison !== undefined) return holds(comparison, a, b);
  switch (operator) {
    case "true":
    case "false":
      return operator === "true";
    case "not":
      return !a;
    case "and":
      return a && b;
    case "or":
      return a || b;
    case "implies":
      return !a || b;
    case "if":
      return a ? b : c;
    case "number":
      return a;
    default:
      throw new TypeError(`a constraint without variables has the operator ${operator}`);
  }
}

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
