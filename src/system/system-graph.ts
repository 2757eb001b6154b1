import type { GraphOptions, Pace, StateGraph, Transition } from "../analysis/transition-system.js";
import { Graph } from "../explore/graph.js";
import type { StateView, Step, Worlds } from "../property/query.js";
import type { Run } from "../rewrite/run.js";
import type { Term } from "../term/term.js";
import { GrowthLimit, sizeNearTop } from "./growth.js";
import { type Firing, type Presentation, stepOf } from "./presentation.js";

/** What the graphs of all systems share. As it stands, no event is ever pending and a step takes one unit of time. */
export abstract class SystemGraph extends Graph<Transition, readonly Firing[]> implements StateGraph {
  readonly reduced: boolean = false;
  private readonly growth: GrowthLimit | undefined;

  constructor(
    run: Run,
    protected readonly presentation: Presentation,
    protected readonly options: GraphOptions,
  ) {
    super(run.host.shortcuts);
    if (options.maxStates === undefined) this.growth = new GrowthLimit(run, this, (state) => this.sizeOf(state));
  }

  protected abstract transitions(state: number): Iterable<Transition>;

  protected abstract isFinal(state: number): boolean;

  /** What making a transition of this state has to go through. */
  protected sizeOf(state: number): number {
    return sizeNearTop(this.states.termOf(state));
  }

  successors(state: number): Iterable<Transition> {
    const transitions = this.transitions(state);
    return this.growth?.watch(state, transitions) ?? transitions;
  }

  view(state: number): StateView {
    return new GraphView(this.states.termOf(state), () => this.isFinal(state), this.presentation, this.options.worlds);
  }

  steps(state: number, index: number): Step[] {
    return this.labelOf({ state, index }).map((firing) => stepOf(this.presentation, firing));
  }

  pace(state: number): Pace {
    return this.isFinal(state) ? { kind: "final" } : { kind: "constant", numerator: 1, denominator: 1 };
  }

  pending(_state: number): readonly number[] {
    return [];
  }

  isDue(_state: number, _event: number): boolean {
    return false;
  }
}

/** A state of a graph has no history, so its counters are NaN. */
class GraphView implements StateView {
  readonly time = NaN;
  readonly steps = NaN;
  private known: boolean | undefined = undefined;

  constructor(
    readonly term: Term,
    private readonly isFinal: () => boolean,
    private readonly presentation: Presentation,
    readonly worlds: Worlds | undefined,
  ) {}

  get final(): boolean {
    return (this.known ??= this.isFinal());
  }

  get stuck(): boolean {
    return this.final && this.presentation.stuck(this.term);
  }

  fired(): number {
    return NaN;
  }
}
