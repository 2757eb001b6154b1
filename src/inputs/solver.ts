// Questions about stores that mention inputs. Z3 eliminates the constraint variables, which leaves the inputs for which
// the answer is yes, and the state's condition decides that or splits.
import { Inconclusive } from "../diagnostic/errors.js";
import { Solver, showConstraint } from "../solver/index.js";
import { PairCache } from "../solver/memory.js";
import { membersOf, unorderedConjunctsOf } from "../solver/syntax.js";
import { argumentsOf } from "../term/build.js";
import { equal } from "../term/order.js";
import type { Node, Term } from "../term/term.js";
import {
  COMPARISONS,
  type Test,
  atomsOf,
  commonDenominator,
  difference,
  exact,
  operatorIn,
  scaled,
} from "./algebra.js";
import type { Conditions } from "./conditions.js";
import { type SomeValue } from "../solver/solver.js";

export class InputSolver extends Solver {
  private readonly plain: Solver;
  private readonly projections = new PairCache<Test>(13);

  /** `deduced` makes a value of a term over the inputs. A method that is not overridden refuses inputs. */
  constructor(
    private readonly conditions: Conditions,
    private readonly deduced: (term: Term) => Term,
  ) {
    super({
      ...conditions.solver.options,
      onVariable(variable) {
        if (!conditions.variables.some((each) => equal(each, variable))) return;
        throw new Inconclusive(
          `this question needs a value for the input ${showConstraint(variable)}; give it with --param`,
        );
      },
    });
    this.plain = conditions.solver;
  }

  override isConstraint(store: Term): boolean {
    return this.plain.isConstraint(store);
  }

  override size(store: Term): number {
    return this.plain.size(store);
  }

  override linksOf(term: Term): string[] {
    return this.plain.linksOf(term);
  }

  override entails(store: Term, goal: Term): boolean {
    if (!this.hasInputs(store, goal)) return this.plain.entails(store, goal);
    return !this.conditions.decide(this.whereOpen(store, goal));
  }

  override pooledEntails(stores: readonly Term[], goal: Term): boolean {
    return this.entails(this.conditions.algebra.terms.store(stores.flatMap(unorderedConjunctsOf)), goal);
  }

  override satisfiable(store: Term): boolean {
    return !this.entails(store, this.conditions.algebra.terms.truth(false));
  }

  override uniqueValue(store: Term, term: Term): Term | undefined {
    if (!this.hasInputs(store, term)) return this.plain.uniqueValue(store, term);
    if (!this.satisfiable(store)) return undefined;
    const { terms } = this.conditions.algebra;
    if (terms.sortOf(term) === "Bool")
      return this.entails(store, term) || (this.entails(store, terms.not(term)) ? false : undefined);
    const value = this.onlyNumber(store, term);
    if (value === undefined) return undefined;
    return membersOf(term) === undefined ? this.deduced(value) : this.conditions.valueOf(value);
  }

  override someValue(store: Term, term: Term): SomeValue | undefined {
    if (!this.hasInputs(store, term)) return this.plain.someValue(store, term);
    if (!this.satisfiable(store)) return undefined;
    const value = this.uniqueValue(store, term);
    return { value, isOnly: value !== undefined };
  }

  override unsatCore(store: Term): Term[] | undefined {
    return this.explained(store, (pinned) => this.plain.unsatCore(pinned));
  }

  override entailingConjuncts(store: Term, goal: Term): Term[] | undefined {
    return this.explained(store, (pinned) => this.plain.entailingConjuncts(pinned, goal));
  }

  override witness(store: Term, goal: Term): Record<string, string> | undefined {
    const values = this.plain.witness(this.pinned(store), goal);
    const names = this.conditions.variables.map(showConstraint);
    return values && Object.fromEntries(Object.entries(values).filter(([name]) => !names.includes(name)));
  }

  private hasInputs(...terms: Term[]): boolean {
    const links = new Set(this.conditions.variables.flatMap((each) => this.plain.linksOf(each)));
    return terms.some((term) => this.plain.linksOf(term).some((link) => links.has(link)));
  }

  /** The inputs for which the store can hold while the goal does not. `more` are other variables that stay. */
  private whereOpen(store: Term, goal: Term, more: readonly Term[] = []): Test {
    const known = this.projections.get(store, goal);
    if (known !== undefined) return known;
    const { algebra, variables, where } = this.conditions;
    const regions = this.plain.entails(store, goal)
      ? []
      : this.plain.project(store, goal, [...variables, ...more], algebra.constraintOf(where));
    return this.projections.set(
      store,
      goal,
      algebra.join(
        "or",
        regions.map((each) => algebra.fromTree(each)),
      ),
    );
  }

  /** Of a consistent store. It solves for the value in each comparison that bounds it, and has Z3 confirm one. */
  private onlyNumber(store: Term, term: Term): Term | undefined {
    const { conditions } = this;
    const { algebra } = conditions;
    const { terms } = algebra;
    const sort = terms.sortOf(term);
    // No model can write these names.
    const [low, high] = ["'low", "'high"].map((name) => terms.variable(name, sort));
    const [asLow, asHigh] = [low, high].map((each) => this.whereOpen(store, terms.binary("!=", term, each), [each]));
    const both = algebra.constraintOf(algebra.join("and", [asLow, asHigh]));
    if (conditions.decide(this.whereOpen(terms.store([both]), terms.binary(">=", low, high)))) return undefined;
    const candidates = atomsOf(asLow).flatMap((atom): Term[] => {
      const [left, right] = COMPARISONS[operatorIn(atom)!] ? argumentsOf(atom as Node) : [];
      const linear = left === undefined || terms.sortOf(left) === "Bool" ? undefined : difference(left, right);
      const factor = linear?.parts.get(showConstraint(low))?.factor;
      if (factor === undefined) return [];
      const parts = new Map([...linear!.parts].filter(([, part]) => !equal(part.atom, low)));
      const solved = scaled({ constant: linear!.constant, parts }, exact("/", -1, factor));
      const whole =
        sort === "Int"
          ? commonDenominator([solved.constant, ...[...solved.parts.values()].map((each) => each.factor)])
          : 1;
      const numerator = algebra.termOf(scaled(solved, whole));
      const isFree = !this.plain.linksOf(terms.expression(numerator)).includes(this.plain.linksOf(low)[0]);
      return !isFree ? [] : [whole === 1 ? numerator : algebra.arithmetic("div", numerator, whole)];
    });
    const fits = (value: Term): Test => algebra.not(this.whereOpen(store, terms.binary("==", term, value)));
    const value =
      candidates.find((each) => conditions.settles(fits(each))) ??
      candidates.find((each) => conditions.decide(fits(each)));
    if (value !== undefined) return value;
    throw new Inconclusive(`Z3 found no term over the inputs for the value of ${showConstraint(term)}`, {
      kind: "solver",
    });
  }

  /** With an equation for each input, as reasons are given for one choice of them. */
  private pinned(store: Term): Term {
    const { algebra, variables, current } = this.conditions;
    const point = this.conditions.sampleOf(current);
    const pins = variables.map((each) => algebra.equal(each, point.get(showConstraint(each))!));
    return algebra.terms.store([...unorderedConjunctsOf(store), ...pins]);
  }

  private explained(store: Term, explain: (pinned: Term) => Term[] | undefined): Term[] | undefined {
    const own = unorderedConjunctsOf(store);
    return explain(this.pinned(store))?.filter((conjunct) => own.some((each) => equal(each, conjunct)));
  }
}
