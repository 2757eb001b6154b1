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

/** A state, and the place among its successors of the next one. The index is -1 where a final state repeats. */
export interface Edge {
  readonly state: number;
  readonly index: number;
}

/** A path that goes along `prefix` to the state `knot`, and then round `cycle` for ever. */
export interface Lasso {
  readonly prefix: readonly Edge[];
  readonly knot: number;
  /** Empty only if the formula is false however the path goes on from `knot`. */
  readonly cycle: readonly Edge[];
}
