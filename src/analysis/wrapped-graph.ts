import type { StateView, Step } from "../property/query.js";
import type { Pace, StateGraph, Transition } from "./transition-system.js";

/** A graph with the states of another, which sees their transitions on the way to an analysis. */
export abstract class WrappedGraph implements StateGraph {
  constructor(readonly inner: StateGraph) {}

  abstract successors(state: number): Iterable<Transition>;

  get size(): number {
    return this.inner.size;
  }

  get reduced(): boolean {
    return this.inner.reduced;
  }

  view(state: number): StateView {
    return this.inner.view(state);
  }

  pace(state: number): Pace {
    return this.inner.pace(state);
  }

  pending(state: number): readonly number[] {
    return this.inner.pending(state);
  }

  isDue(state: number, event: number): boolean {
    return this.inner.isDue(state, event);
  }

  steps(state: number, index: number): Step[] {
    return this.inner.steps(state, index);
  }
}
