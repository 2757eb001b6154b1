// The search that a rewrite condition makes.
import { BreadthFirst } from "../explore/search.js";
import { StateStore } from "../explore/store.js";
import { TermMap } from "../term/table.js";
import type { Term } from "../term/term.js";
import { RewriteArcs } from "./redexes.js";
import type { Run } from "./run.js";

/** With more terms than this in the remembered searches, all are forgotten. */
const MOST_TERMS = 50_000;
/** Where fewer than one search in `RAREST_REPEAT` of a trial is a repeat, the next `PAUSE` are not remembered. */
const TRIAL = 1000;
const RAREST_REPEAT = 8;
const PAUSE = 30_000;

/** All that a term rewrites to, breadth first, each built only when it is asked for. */
function* beyond(run: Run, first: Term): Generator<Term> {
  const states = new StateStore(run.host.shortcuts.vectors);
  const search = new BreadthFirst({ successors: (state) => new RewriteArcs(run, states, state) });
  search.reach(states.intern(first));
  while (search.advance()) while (search.follow()) if (search.isNew) yield states.termOf(search.target);
}

/** A search as far as anyone has taken it. */
interface Progress {
  /** What it gave each time that it was asked, with undefined for its end, and the rewrites that each took. */
  readonly terms: (Term | undefined)[];
  readonly costs: number[];
  /** Absent once it has ended, while it is at work, and after it has thrown. */
  rest: Iterator<Term> | undefined;
}

/** In a structural operational semantics, the same subterm is asked for its steps under one state after another. */
export class ConditionSearches {
  private readonly known = new TermMap<Progress>();
  private readonly remembers: boolean;
  private size = 0;
  /** The searches of this trial. It is below 0 in a pause. */
  private asked = 0;
  private repeats = 0;

  constructor(private readonly run: Run) {
    this.remembers = run.host.shortcuts.searches && !run.tracing && run.program.isRepeatable;
  }

  /** The term, and then all that it rewrites to. */
  *from(first: Term): Generator<Term> {
    const { run } = this;
    yield first;
    if (run.places.isSettled(first)) return;
    const progress = this.progressOf(first);
    let given = 0;
    for (; progress !== undefined; given++) {
      if (given < progress.terms.length) run.meter.charge(progress.costs[given]);
      else if (!this.advance(progress)) break;
      const term = progress.terms[given];
      if (term === undefined) return;
      yield term;
    }
    const search = beyond(run, first);
    for (; given > 0; given--) run.unobserved(() => search.next());
    yield* search;
  }

  private progressOf(first: Term): Progress | undefined {
    if (!this.remembers || ++this.asked <= 0) return undefined;
    if (this.asked === TRIAL) {
      this.asked = this.repeats * RAREST_REPEAT < TRIAL ? -PAUSE : 0;
      this.repeats = 0;
    }
    if (this.size > MOST_TERMS) {
      this.known.clear();
      this.size = 0;
    }
    let progress = this.known.get(first);
    if (progress !== undefined) this.repeats++;
    else this.known.set(first, (progress = { terms: [], costs: [], rest: beyond(this.run, first) }));
    return progress;
  }

  private advance(progress: Progress): boolean {
    const { rest } = progress;
    if (rest === undefined) return false;
    const before = this.run.rewrites;
    progress.rest = undefined;
    const next = rest.next();
    progress.terms.push(next.done ? undefined : next.value);
    progress.costs.push(this.run.rewrites - before);
    if (!next.done) progress.rest = rest;
    this.size++;
    return true;
  }
}
