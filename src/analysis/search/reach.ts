// Breadth-first reachability.
import { Inconclusive } from "../../diagnostic/errors.js";
import { Interrupted } from "../../diagnostic/interrupt.js";
import { BreadthFirst } from "../../explore/search.js";
import type { StateView, Step } from "../../property/query.js";
import { type Control, memoryIsShort, outOfMemory, Pacer } from "../progress.js";
import type { StateGraph } from "../transition-system.js";
import { tooManyStates } from "./question.js";

export interface Coverage {
  /** The states examined. */
  states: number;
  /** Every state this many transitions or fewer from a first state has been examined; -1 before that holds of any. */
  depth: number;
}

export interface Goal extends Control<Coverage> {
  readonly maxStates: number;
  readonly maxDepth: number;
  /** How many states may be accepted before they are reported. */
  wanted(): number;
  /** Asked once of each state. */
  accepts(state: StateView): boolean;
  report(state: StateView, trace: Step[]): void;
}

export class Reach implements Coverage {
  states = 0;
  /** The first state at each distance from the start. */
  readonly levels: number[] = [];
  private readonly searched: StateGraph["searched"];
  private revisited = -1;
  private readonly search: BreadthFirst;
  /** Traces share their beginnings, and working a transition's steps out means taking it again. */
  private readonly stepsInto = new Map<number, Step[]>();
  /** The graph cannot give a trace while it lists successors, so these wait for that to end. */
  private readonly accepted: number[] = [];

  constructor(
    private readonly graph: StateGraph,
    private readonly goal: Goal,
  ) {
    this.search = new BreadthFirst(graph, graph.subsumerOf?.bind(graph));
    this.searched = graph.searched;
  }

  get depth(): number {
    return this.searched === undefined ? this.search.depth : this.revisited;
  }

  /** Returns what stopped it before it had seen every state, or as many as were wanted. */
  async explore(): Promise<Inconclusive | undefined> {
    let stop: Inconclusive | undefined;
    for (const stage of [
      () => (this.searched ? this.revisit(this.searched.levels) : this.sweep()),
      () => this.flush(),
    ]) {
      try {
        await stage();
      } catch (error) {
        if (!(error instanceof Inconclusive)) throw error;
        stop ??= error;
      }
    }
    return stop;
  }

  private async sweep(): Promise<void> {
    const { search, goal, accepted } = this;
    const pacer = new Pacer();
    if (goal.signal?.aborted) throw new Interrupted();
    do {
      while (search.follow()) {
        if (search.isNew) this.examine(search.target);
        if (accepted.length > 0 && accepted.length >= goal.wanted()) return;
        if (pacer.due()) await this.pause(pacer);
      }
      if (accepted.length > 0) this.flush();
    } while (search.advance());
  }

  /** As `sweep`, without following any arc. */
  private async revisit(levels: readonly number[]): Promise<void> {
    const { goal, accepted } = this;
    const pacer = new Pacer();
    for (let state = 0; state < this.graph.size; state++) {
      if (state === levels[this.revisited + 2]) this.revisited++;
      this.examine(state);
      if (accepted.length > 0 && accepted.length >= goal.wanted()) return;
      if (accepted.length > 0) this.flush();
      if (pacer.due()) await this.pause(pacer);
    }
  }

  private examine(state: number): void {
    const { goal, depth } = this;
    if (depth >= goal.maxDepth)
      throw new Inconclusive(`there are states past depth ${depth}; raise --depth`, { kind: "depth" });
    if (this.states >= goal.maxStates) throw tooManyStates(goal.maxStates);
    if (this.levels.length <= depth + 1) this.levels.push(state);
    if (goal.accepts(this.graph.view(state))) this.accepted.push(state);
    this.states++;
  }

  private async pause(pacer: Pacer): Promise<void> {
    this.goal.onProgress?.({ states: this.states, depth: Math.max(this.depth, 0) });
    if (memoryIsShort()) throw outOfMemory();
    await pacer.pause();
    if (this.goal.signal?.aborted) throw new Interrupted();
  }

  private flush(): void {
    for (const state of this.accepted.splice(0)) {
      const trace = this.traceTo(state);
      this.goal.report(this.graph.view(state), trace);
    }
  }

  /** For a state that has been reached. */
  traceTo(end: number): Step[] {
    const { stepsInto, searched } = this;
    if (searched !== undefined) return searched.traceTo(end);
    return this.search.pathTo(end).flatMap(({ state, index }, i, path) => {
      const target = path[i + 1]?.state ?? end;
      if (!stepsInto.has(target)) stepsInto.set(target, this.graph.steps(state, index));
      return stepsInto.get(target)!;
    });
  }
}
