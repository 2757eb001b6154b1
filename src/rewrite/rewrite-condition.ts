// The search that a rewrite condition makes.
import type { Arc } from "../explore/graph.js";
import { BreadthFirst } from "../explore/search.js";
import { StateStore } from "../explore/store.js";
import type { Term } from "../term/term.js";
import type { Run } from "./run.js";

/** Chance is left to the handlers of the statement whose condition this is. */
class Rewrites {
  readonly states = new StateStore();

  constructor(private readonly run: Run) {}

  *successors(state: number): Generator<Arc> {
    const { states } = this;
    for (const redex of this.run.redexes(states.termOf(state))) yield { target: states.intern(redex.rewrite()) };
  }
}

/** A term and all that it rewrites to, breadth first, each built only when it is asked for. */
export function* reachableFrom(run: Run, first: Term): Generator<Term> {
  yield first;
  const graph = new Rewrites(run);
  const search = new BreadthFirst(graph);
  search.reach(graph.states.intern(first));
  while (search.advance()) while (search.follow()) if (search.isNew) yield graph.states.termOf(search.target);
}
