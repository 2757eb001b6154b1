import type { Edge } from "../graph.js";

/** What the LTL check needs of a system. States are numbered densely from 0. */
export interface Model {
  readonly first: readonly number[];
  /** Asked once for each state. A state with none repeats for ever. */
  successors(state: number): readonly number[];
  /** Asked at most once for each state and atom. */
  holds(state: number, atom: number): boolean;
  /** With this, only fair paths count: those on which no event stays pending for ever. */
  readonly fairness?: Fairness;
}

/** Asked only of states whose successors are known. */
export interface Fairness {
  /** The events that are pending in a state and that its `index`th transition does not end. */
  postponed(state: number, index: number): readonly number[];
  /** Whether some transition of the state is this event. */
  enables(state: number, event: number): boolean;
  /** Whether the event has no time left, so that it could happen even if the clock never moved again. */
  isDue(state: number, event: number): boolean;
  /** Whether the state's `index`th transition is sure to take no time. */
  isInstant(state: number, index: number): boolean;
}

/**
 * A path that goes along `prefix` to the state `knot`, and then round `cycle` for ever. An edge has the index -1 where a
 * final state repeats.
 */
export interface Lasso {
  readonly prefix: readonly Edge[];
  readonly knot: number;
  /** Empty only if the formula is false however the path goes on from `knot`. */
  readonly cycle: readonly Edge[];
}

export type Finding =
  | { readonly kind: "none" }
  | { readonly kind: "counterexample"; readonly lasso: Lasso }
  /** The formula is false on a path that is unfair only to events that may be unable to happen on it. */
  | { readonly kind: "stalled"; readonly lasso: Lasso };
