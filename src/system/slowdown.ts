// A limit on the number of states bounds the work only if each state costs about the same. Where the states grow without
// end, it would be reached after days. What grows may be a term, a zone, a store or the number of branches, so it is
// the time itself that is watched.
import type { Transition } from "../analysis/transition-system.js";
import { Inconclusive } from "../diagnostic/errors.js";

/** Times are in milliseconds. The pace is reviewed whenever the time spent has doubled. */
const FIRST_REVIEW = 1000;
const PATIENCE = 30_000;
/** At this cost, five million states take over half an hour. */
const SLOW = 0.4;
const GROWTH = 3;
/** A longer stretch counts as this much, as the process may have been suspended. */
const LONGEST = 2000;

/** A browser has only the time of day. */
function processorTime(): number {
  const usage = (globalThis.process as Partial<NodeJS.Process> | undefined)?.cpuUsage?.();
  return usage === undefined ? performance.now() : (usage.user + usage.system) / 1000;
}

export class Slowdown {
  private spent = 0;
  private reviewed = 0;
  private statesSince = 0;
  private cheapest = Infinity;
  private worked = 0;
  private processorThen = processorTime();

  constructor(private readonly graph: { readonly size: number }) {}

  /** The transitions of one state. It throws only where they led to a new one, so that a known path can be retraced. */
  *watch(transitions: Iterable<Transition>): Generator<Transition> {
    const [size, start] = [this.graph.size, performance.now()];
    yield* transitions;
    this.spent += Math.min(performance.now() - start, LONGEST);
    this.statesSince++;
    if (this.spent >= Math.max(FIRST_REVIEW, 2 * this.reviewed) && this.graph.size > size) this.review();
  }

  private review(): void {
    // Time spent waiting for a busy machine says nothing of the model.
    const processor = processorTime();
    const work = Math.min(this.spent - this.reviewed, processor - this.processorThen);
    const cost = work / this.statesSince;
    [this.worked, this.processorThen] = [this.worked + work, processor];
    [this.reviewed, this.statesSince, this.cheapest] = [this.spent, 0, Math.min(this.cheapest, cost)];
    if (this.worked < PATIENCE || cost < SLOW || cost < GROWTH * this.cheapest) return;
    throw new Inconclusive(
      "the states keep growing and take ever longer to explore, so the model may have infinitely many; " +
        "give --max-states to go on",
    );
  }
}
