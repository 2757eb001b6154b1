// A limit on the number of states bounds the work only if each state costs about the same. Where the states grow without
// end, it would be reached after days. So the work is counted, in a way that is the same on every machine.
import { Inconclusive } from "../diagnostic/errors.js";
import { START } from "../explore/graph.js";
import { slotsOf } from "../term/bag.js";
import { argumentsOf } from "../term/build.js";
import { isLiteral, isNode, type Term } from "../term/term.js";
import { forEachEntry } from "../term/trie.js";

/** A unit of work is a rewrite. A transition counts this many, and one more for each part of the state that it leaves. */
const TRANSITION = 25;
/** The cost of a state is reviewed whenever the work has doubled. */
const FIRST_REVIEW = 5_000_000;
const LEAST_WORK = 150_000_000;
/** Five million states at this cost take about half an hour. */
const COSTLY = 2000;
const GROWTH = 3;
/** States that are met one after another are about the same size. Large ones are measured less often still. */
const STATES_BETWEEN_MEASURES = 64;

/** What lies deeper is mostly shared with the state before, and is not looked at again. */
const DEEPEST_MEASURED = 6;
const LARGEST_MEASURED = 100_000;

/** The number of subterms down to a fixed depth. Equal elements of a multiset count once. */
export function sizeNearTop(whole: Term): number {
  let size = 0;
  const visit = (term: Term, depth: number): void => {
    if (++size > LARGEST_MEASURED || depth === DEEPEST_MEASURED || !isNode(term) || isLiteral(term)) return;
    if (term.op.shape !== "bag") for (const each of argumentsOf(term)) visit(each, depth + 1);
    else for (const slot of slotsOf(term)) forEachEntry(slot, (each) => visit(each, depth + 1));
  };
  visit(whole, 0);
  return size;
}

export class GrowthLimit {
  private work = 0;
  private expanded = 0;
  private stateSize = 0;
  private nextMeasure = 0;
  private rewrites = 0;
  private reviewed = { work: 0, rewrites: 0, expanded: 0 };
  private cheapest = Infinity;
  private smallest = Infinity;

  constructor(
    private readonly run: { readonly rewrites: number },
    private readonly graph: { readonly size: number },
    private readonly sizeOf: (state: number) => number,
  ) {}

  /** The transitions of one state. It throws only where they led to a new one, so that a known path can be retraced. */
  *watch<T>(state: number, transitions: Iterable<T>): Generator<T> {
    const { size } = this.graph;
    const { rewrites } = this.run;
    if (state !== START && this.expanded++ >= this.nextMeasure) {
      this.stateSize = this.sizeOf(state);
      this.smallest = Math.min(this.smallest, this.stateSize);
      this.nextMeasure = this.expanded + Math.max(STATES_BETWEEN_MEASURES, this.stateSize / 64);
    }
    for (const transition of transitions) {
      this.work += TRANSITION + this.stateSize;
      yield transition;
    }
    this.work += this.run.rewrites - rewrites;
    this.rewrites += this.run.rewrites - rewrites;
    if (this.work >= Math.max(FIRST_REVIEW, 2 * this.reviewed.work) && this.graph.size > size) this.review();
  }

  private review(): void {
    const { work, rewrites, expanded, reviewed } = this;
    const cost = (work - reviewed.work) / (expanded - reviewed.expanded);
    const rewriting = (rewrites - reviewed.rewrites) / (expanded - reviewed.expanded);
    this.reviewed = { work, rewrites, expanded };
    this.cheapest = Math.min(this.cheapest, cost);
    if (work < LEAST_WORK || cost < COSTLY || cost < GROWTH * this.cheapest) return;
    // Large states of one size differ in cost by their number of transitions, which is no sign of growth.
    if (rewriting < COSTLY && this.stateSize < 2 * this.smallest) return;
    throw new Inconclusive(
      "the states keep growing and take ever longer to explore, so the model may have infinitely many; " +
        "give --max-states to go on",
      { kind: "work" },
    );
  }
}
