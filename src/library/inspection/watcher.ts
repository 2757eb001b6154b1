// A picture needs more than a result holds. The watcher stands between a model and its analyses, and keeps the graphs
// that they explore, so that what is drawn is what was analysed.
import type { Language, Specification } from "../../analysis/specification.js";
import {
  type GraphOptions,
  START,
  type StateGraph,
  type Transition,
  type TransitionSystem,
} from "../../analysis/transition-system.js";
import { WrappedGraph } from "../../analysis/wrapped-graph.js";
import { Inconclusive } from "../../diagnostic/errors.js";
import { Interrupted } from "../../diagnostic/interrupt.js";
import type { Step } from "../../property/query.js";

/** The transition that a step of a trace belongs to. */
export interface Leg {
  readonly graph: WatchedGraph;
  readonly state: number;
  readonly index: number;
}

/** A sweep makes a graph for each value. */
const MOST_GRAPHS = 24;

export class WatchedGraph extends WrappedGraph {
  /** What the analysis has seen of each state's transitions, for as long as the graph was small. */
  readonly transitions = new Map<number, Transition[]>();
  /** The states of which it has seen all. */
  readonly expanded = new Set<number>();

  constructor(
    readonly system: TransitionSystem,
    inner: StateGraph,
    private readonly watcher: Watcher,
  ) {
    super(inner);
  }

  get isSparse(): boolean | undefined {
    return this.inner.isSparse;
  }

  get hasSkipped(): boolean | undefined {
    return this.inner.hasSkipped;
  }

  get renames(): boolean | undefined {
    return this.inner.renames;
  }

  get isApproximate(): boolean | undefined {
    return this.inner.isApproximate;
  }

  successors(state: number): Iterable<Transition> {
    const known = this.size > this.watcher.mostStates || this.expanded.has(state);
    return known ? this.inner.successors(state) : this.record(state);
  }

  subsumerOf(state: number): number | undefined {
    return this.inner.subsumerOf?.(state);
  }

  override steps(state: number, index: number): Step[] {
    const steps = this.inner.steps(state, index);
    const leg = { graph: this, state, index };
    for (const step of steps) this.watcher.legs.set(step, leg);
    return steps;
  }

  private *record(state: number): Generator<Transition> {
    const seen = this.transitions.get(state) ?? [];
    this.transitions.set(state, seen);
    let index = 0;
    for (const transition of this.inner.successors(state)) {
      if (index <= this.watcher.mostStates) seen[index++] = transition;
      yield transition;
    }
    if (index <= this.watcher.mostStates) this.expanded.add(state);
  }
}

export class Watcher {
  /** In the order made: one for a search, for each formula of a check, and for each value of a sweep. */
  readonly graphs: WatchedGraph[] = [];
  readonly legs = new WeakMap<Step, Leg>();
  /** The model as it was first read. */
  specification!: Specification;

  /** Transitions are kept until a graph has more than `mostStates` states. */
  constructor(readonly mostStates: number) {}

  readonly adapt =
    (read: Language): Language =>
    (source, options, host) => {
      const specification = read(source, options, host);
      this.specification ??= specification;
      return {
        get assertions() {
          return specification.assertions;
        },
        get expectations() {
          return specification.expectations;
        },
        parseQuery: (query) => specification.parseQuery(query),
        observation: (index) => specification.observation(index),
        hasParameter: specification.hasParameter?.bind(specification),
        namedObservation: specification.namedObservation?.bind(specification),
        get reading() {
          return specification.reading;
        },
        predicate: specification.predicate?.bind(specification),
        system: async (atoms) => this.watched(await specification.system(atoms)),
      };
    };

  private watched(system: TransitionSystem): TransitionSystem {
    let place: number | undefined;
    const graph = (options: GraphOptions): StateGraph => {
      const watched = new WatchedGraph(system, system.graph(options), this);
      // An analysis that asks one system for a second graph has given up on the first.
      place ??= this.graphs.length;
      if (place < MOST_GRAPHS) this.graphs[place] = watched;
      return watched;
    };
    return Object.assign(Object.create(system) as TransitionSystem, { graph });
  }
}

/** The transitions along a trace. One that applies no labelled rule leaves no step, and so is not among them. */
export function legsOf(watcher: Watcher, trace: readonly Step[]): { leg: Leg; steps: Step[] }[] {
  const legs: { leg: Leg; steps: Step[] }[] = [];
  for (const step of trace) {
    const leg = watcher.legs.get(step)!;
    if (legs.at(-1)?.leg === leg) legs.at(-1)!.steps.push(step);
    else legs.push({ leg, steps: [step] });
  }
  return legs;
}

export function transitionAt(graph: StateGraph, state: number, index: number): Transition | undefined {
  let place = 0;
  for (const transition of graph.successors(state)) if (place++ === index) return transition;
  return undefined;
}

/** The scheduler's `tick` only repeats what the step after it says. */
export function withoutTick(steps: readonly Step[]): readonly Step[] {
  return steps.length > 1 && steps[0].rule === "tick" ? steps.slice(1) : steps;
}

/** What to label a transition with. Finding its steps again can meet a limit, and it then goes without a label. */
export function leadingStep(graph: StateGraph, state: number, index: number): Step | undefined {
  if (state === START) return undefined;
  try {
    return withoutTick(graph.steps(state, index))[0];
  } catch (error) {
    if (error instanceof Inconclusive && !(error instanceof Interrupted)) return undefined;
    throw error;
  }
}
