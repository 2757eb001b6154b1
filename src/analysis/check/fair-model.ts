import type { Atom } from "../../property/query.js";
import { Column } from "../../explore/column.js";
import type { Fairness, Model } from "../../explore/ltl/index.js";
import { memoryIsShort, outOfMemory } from "../progress.js";
import { tooManyStates } from "../search/question.js";
import { START, type StateGraph } from "../transition-system.js";

/** A state graph as the LTL check sees it, with the assumption that a pending event happens in the end. */
export class FairModel implements Model, Fairness {
  readonly first: readonly number[];
  /** A reduced graph leaves transitions out, so fairness means nothing in it. */
  readonly fairness: Fairness | undefined;
  /** The event of each transition. Those of one state lie in a row. */
  private readonly events = new Column();
  private readonly starts = new Column();
  private readonly ends = new Column();
  /** By place in `events`, for the few transitions that have any. */
  private readonly cancelled = new Map<number, readonly number[]>();
  private readonly ended = new Map<number, readonly number[]>();
  private lastState = START;
  private lastPending: readonly number[] = [];

  constructor(
    private readonly graph: StateGraph,
    private readonly atoms: readonly Atom[],
    private readonly maxStates: number,
  ) {
    this.fairness = graph.reduced || graph.isSparse ? undefined : this;
    this.first = this.successors(START);
  }

  successors(state: number): number[] {
    const { graph, events } = this;
    const targets: number[] = [];
    this.starts.set(state - START, events.length);
    for (const { target, event, cancelled, ended } of graph.successors(state)) {
      if (graph.size > this.maxStates) throw tooManyStates(this.maxStates);
      if (targets.length % 1024 === 1023 && memoryIsShort()) throw outOfMemory();
      if (cancelled !== undefined && cancelled.length > 0) this.cancelled.set(events.length, cancelled);
      if (ended !== undefined) this.ended.set(events.length, ended);
      events.push(event);
      targets.push(target);
    }
    this.ends.set(state - START, events.length);
    return targets;
  }

  holds(state: number, atom: number): boolean {
    return this.atoms[atom].value(this.graph.view(state)) === true;
  }

  postponed(state: number, index: number): readonly number[] {
    if (state !== this.lastState) [this.lastState, this.lastPending] = [state, this.graph.pending(state)];
    const place = this.starts.get(state - START) + index;
    const cancelled = this.cancelled.get(place);
    return this.lastPending.filter((each) => !this.happens(place, each) && !cancelled?.includes(each));
  }

  enables(state: number, event: number): boolean {
    for (let place = this.starts.get(state - START); place < this.ends.get(state - START); place++) {
      if (this.happens(place, event)) return true;
    }
    return false;
  }

  isDue(state: number, event: number): boolean {
    return this.graph.isDue(state, event);
  }

  isInstant(state: number, index: number): boolean {
    const event = this.events.get(this.starts.get(state - START) + index);
    return event < 0 || this.graph.isDue(state, event);
  }

  private happens(place: number, event: number): boolean {
    return this.events.get(place) === event || this.ended.get(place)?.includes(event) === true;
  }
}
