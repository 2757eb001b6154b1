// The search that a rewrite condition makes.
import { BreadthFirst } from "../explore/search.js";
import { StateStore } from "../explore/store.js";
import type { Term } from "../term/term.js";
import { RewriteArcs } from "./redexes.js";
import type { Run } from "./run.js";

/** A term and all that it rewrites to, breadth first, each built only when it is asked for. */
export function* reachableFrom(run: Run, first: Term): Generator<Term> {
  yield first;
  const states = new StateStore();
  const search = new BreadthFirst({ successors: (state) => new RewriteArcs(run, states, state) });
  search.reach(states.intern(first));
  while (search.advance()) while (search.follow()) if (search.isNew) yield states.termOf(search.target);
}
