import { Column } from "./column.js";
import { type Arc, type Edge, START, type Successors } from "./graph.js";

/**
 * Asked once of each state that is reached. It gives an earlier state whose future covers this one's, so that only
 * that one is explored; or undefined, and this one is queued.
 */
export type Subsumption = (state: number) => number | undefined;

/** An entry of the queue is a state, the entry from which it was reached, and the index of that arc. */
const ENTRY = 3;

/**
 * Breadth-first search as a cursor. It does no work but what is asked for, and may be left and taken up at any point:
 *
 *     do while (search.follow()) if (search.isNew) visit(search.target);
 *     while (search.advance());
 *
 * It starts at `START`. To pass over the rest of a state's arcs, call `advance` early.
 */
export class BreadthFirst<A extends Arc = Arc> {
  /** The state whose arcs are being followed, and its distance from a first state. */
  source = START;
  depth = -1;
  /** How many of its arcs have been followed. */
  followed = 0;
  /** Where the last arc led, or the state that subsumes that one; and whether it was queued just now. */
  target = START;
  isNew = false;
  private readonly queue = new Column();
  /** By state: its entry, or that of the state which subsumes it, plus 1. */
  private readonly entries = new Column();
  private entry = -ENTRY;
  private endOfLevel = 0;
  private arcs: Iterator<A> | undefined = undefined;

  /** Without `subsumerOf`, a state stands only for itself. */
  constructor(
    private readonly graph: Successors<A>,
    private readonly subsumerOf?: Subsumption,
  ) {}

  /** The source's next arc. An exception ends the graph's cursor, so the next call opens it again. */
  follow(): A | undefined {
    const arcs = this.arcs ?? this.open();
    this.arcs = undefined;
    const next = arcs.next();
    if (!next.done) this.reach(next.value.target);
    this.arcs = arcs;
    return next.done ? undefined : next.value;
  }

  /** In place of `follow`, for a caller that lists all the source's arcs itself: the next one leads to this state. */
  reach(state: number): void {
    const { queue, entries } = this;
    let entry = entries.get(state) - 1;
    this.isNew = false;
    if (entry < 0) {
      const subsumer = this.subsumerOf?.(state);
      this.isNew = subsumer === undefined;
      entry = subsumer === undefined ? queue.push(state) : entries.get(subsumer) - 1;
      entries.set(state, entry + 1);
    }
    if (this.isNew) {
      queue.push(this.entry);
      queue.push(this.followed);
    }
    this.target = this.subsumerOf === undefined ? state : queue.get(entry);
    this.followed++;
  }

  /** Makes the next state of the queue the source. Returns false if there is none. */
  advance(): boolean {
    const { queue } = this;
    if (this.entry + ENTRY === queue.length) return false;
    this.entry += ENTRY;
    if (this.entry === this.endOfLevel) {
      this.depth++;
      this.endOfLevel = queue.length;
    }
    this.source = queue.get(this.entry);
    this.followed = 0;
    this.arcs = undefined;
    return true;
  }

  /** A shortest path from `START` to a state that has been reached, or to the one that subsumes it. */
  pathTo(state: number): Edge[] {
    const { queue } = this;
    const path: Edge[] = [];
    for (let entry = this.entries.get(state) - 1; entry >= 0; entry = queue.get(entry + 1)) {
      const parent = queue.get(entry + 1);
      path.push({ state: parent < 0 ? START : queue.get(parent), index: queue.get(entry + 2) });
    }
    return path.reverse();
  }

  private open(): Iterator<A> {
    const { graph, followed } = this;
    const arcs = graph.successors(this.source)[Symbol.iterator]();
    for (let i = 0; i < followed; i++) {
      if (graph.repeat === undefined) arcs.next();
      else graph.repeat(() => arcs.next());
    }
    return arcs;
  }
}
