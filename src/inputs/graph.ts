// Rewriting modulo SMT (Rocha, Meseguer and Muñoz, 2017): a state is one of the rules' graph, with a condition on the inputs.
import { type Pace, START, type StateGraph, type Transition } from "../analysis/transition-system.js";
import { NoValue } from "../property/arithmetic.js";
import type { Atom, StateView, Step } from "../property/query.js";
import { Branching } from "../rewrite/chance.js";
import type { Term } from "../term/term.js";
import type { Condition, Conditions } from "./conditions.js";

/** Reading its term makes one choice of the inputs stand for its condition, on which all the query's atoms agree. */
export class ConditionalView implements StateView {
  readonly time = NaN;
  readonly steps = NaN;

  constructor(
    private readonly inner: StateView,
    readonly condition: Condition,
    private readonly conditions: Conditions,
  ) {}

  get term(): Term {
    this.conditions.enter(this.condition, true);
    return this.inner.term;
  }

  get final(): boolean {
    return this.inner.final;
  }

  get stuck(): boolean {
    return this.inner.stuck;
  }

  fired(): number {
    return NaN;
  }
}

interface State {
  readonly inner: number;
  readonly condition: Condition;
}

export class SymbolicGraph implements StateGraph {
  private readonly states: State[] = [];
  /** By inner state: the state that each condition makes of it. Equivalent conditions make the same. */
  private readonly numbers = new Map<number, Map<Condition, number>>();
  /** By inner state: those of its states that a search explores. */
  private readonly explored = new Map<number, number[]>();

  /** A state is split until each of the `atoms` has one value in it. */
  constructor(
    private readonly inner: StateGraph,
    private readonly conditions: Conditions,
    private readonly atoms: readonly Atom[],
  ) {}

  get size(): number {
    return this.states.length;
  }

  get reduced(): boolean {
    return this.inner.reduced;
  }

  *successors(state: number): Generator<Transition> {
    for (const { transition, condition } of this.branches(state))
      yield { ...transition, target: this.intern(transition.target, condition) };
  }

  subsumerOf(state: number): number | undefined {
    const { inner, condition } = this.states[state];
    const others = this.explored.get(inner) ?? [];
    if (
      others.length > 0 &&
      this.conditions.implies(
        condition,
        others.map((each) => this.states[each].condition),
      )
    )
      return others[0];
    this.explored.set(inner, [...others, state]);
    return undefined;
  }

  view(state: number): StateView {
    const { inner, condition } = this.states[state];
    return new ConditionalView(this.inner.view(inner), condition, this.conditions);
  }

  pace(state: number): Pace {
    return this.inner.pace(this.states[state].inner);
  }

  pending(state: number): readonly number[] {
    return this.inner.pending(this.states[state].inner);
  }

  isDue(state: number, event: number): boolean {
    return this.inner.isDue(this.states[state].inner, event);
  }

  steps(state: number, index: number): Step[] {
    let left = index;
    for (const branch of this.branches(state))
      if (left-- === 0) return this.inner.steps(this.leave(state), branch.index);
    throw new RangeError(`state ${state} has no transition ${index}`);
  }

  /** Makes its condition the one that transitions start from, and gives its inner state. */
  private leave(state: number): number {
    const { conditions } = this;
    conditions.enter((conditions.source = state === START ? conditions.first : this.states[state].condition));
    return state === START ? START : this.states[state].inner;
  }

  private *branches(state: number): Generator<{ transition: Transition; index: number; condition: Condition }> {
    const transitions = this.inner.successors(this.leave(state))[Symbol.iterator]();
    for (let index = 0; ; index++) {
      this.leave(state);
      const { done, value: transition } = transitions.next();
      if (done) return;
      for (const condition of this.splitsOf(transition.target, this.conditions.current))
        yield { transition, index, condition };
    }
  }

  private splitsOf(inner: number, condition: Condition): Condition[] {
    const { conditions } = this;
    const [view, chance, found] = [this.inner.view(inner), new Branching(), new Set<Condition>()];
    do {
      conditions.enter(condition);
      for (const atom of this.atoms) {
        try {
          conditions.run().using({ chance }, () => atom.value(view));
        } catch (error) {
          // The analysis meets it again, if it needs the value.
          if (!(error instanceof NoValue)) throw error;
        }
      }
      found.add(conditions.current);
    } while (chance.next());
    return [...found];
  }

  private intern(inner: number, condition: Condition): number {
    const { conditions, states } = this;
    const known = this.numbers.get(inner) ?? new Map<Condition, number>();
    this.numbers.set(inner, known);
    if (!known.has(condition)) {
      const isEquivalent = (other: Condition): boolean =>
        conditions.implies(condition, [other]) && conditions.implies(other, [condition]);
      const equivalent = [...new Set(known.values())].find((each) => isEquivalent(states[each].condition));
      known.set(condition, equivalent ?? states.push({ inner, condition }) - 1);
    }
    return known.get(condition)!;
  }
}
