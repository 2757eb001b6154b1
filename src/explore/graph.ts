import type { Shortcuts } from "../diagnostic/shortcuts.js";
import { StateStore } from "./store.js";

/** Stands before the first states, which are its successors. */
export const START = -1;

export interface Arc {
  readonly target: number;
}

/** A state, and the index of one of its arcs. */
export interface Edge {
  readonly state: number;
  readonly index: number;
}

/** All that a search needs of a graph. States are numbered densely from 0. */
export interface Successors<A extends Arc> {
  /** The same on every call. */
  successors(state: number): Iterable<A>;
  /** Does work that has been done before, for a graph that counts or traces its work. */
  repeat?(work: () => void): void;
}

/** The traces of many solutions may all leave one state with thousands of arcs, so a few such lists are kept half made. */
const LISTS_KEPT = 8;
const SHORTEST_KEPT = 16;

/** A graph whose states are terms, made on demand. It keeps no arcs: the few that a trace needs are made again. */
export abstract class Graph<A extends Arc, Label> implements Successors<A> {
  readonly states: StateStore;
  private readonly retraced = new Map<number, { readonly rest: Iterator<Label>; readonly labels: Label[] }>();

  constructor({ vectors }: Pick<Shortcuts, "vectors">) {
    this.states = new StateStore(vectors);
  }

  /** The number of states met so far. */
  get size(): number {
    return this.states.size;
  }

  abstract successors(state: number): Iterable<A>;

  /** What a trace says of each of the state's arcs, in their order. */
  protected abstract labels(state: number): Iterable<Label>;

  /** Of an arc that has been followed. */
  labelOf({ state, index }: Edge): Label {
    const { retraced } = this;
    const list = retraced.get(state) ?? { rest: this.labels(state)[Symbol.iterator](), labels: [] };
    retraced.delete(state);
    while (list.labels.length <= index) list.labels.push(list.rest.next().value);
    if (list.labels.length > SHORTEST_KEPT) retraced.set(state, list);
    if (retraced.size > LISTS_KEPT) retraced.delete(retraced.keys().next().value!);
    return list.labels[index];
  }
}
