// A model whose steps a strategy or a method of assignment gives, as a transition system.
import {
  type GraphOptions,
  type Pace,
  START,
  type Simulator,
  type Transition,
  type TransitionSystem,
} from "../../analysis/transition-system.js";
import type { StateView, Step } from "../../property/query.js";
import type { Run } from "../../rewrite/run.js";
import { type Firing, type Presentation, stepOf } from "../../system/presentation.js";
import { SystemGraph } from "../../system/system-graph.js";
import type { Term } from "../../term/term.js";
import { type Draws, SampledDraws, followedDraws } from "../strategy/language/draws.js";

export interface Vertex {
  /** Equal vertices have the same. */
  readonly id: number;
  readonly term: Term;
  /** A run keeps them here, unless it drew to find them. */
  known?: Choices;
}

export interface Branch extends Firing {
  /** Above 0. */
  readonly weight: number;
  readonly target: Vertex;
}

export interface Choices {
  /** One of them is taken freely, and then one of its branches by weight. None for a final state. */
  readonly options: readonly (readonly Branch[])[];
  /** The state is final because the strategy has failed. */
  readonly stuck?: boolean;
}

export interface Dynamics {
  start(term: Term): Vertex;
  choices(vertex: Vertex): Choices;
  /** How many states it keeps. */
  readonly size: number;
  /** The vertices that it has made stay valid. */
  forget(): void;
}

export interface Control {
  /** `limit` is the most states that it may look ahead. */
  dynamics(draws: Draws, limit: number): Dynamics;
  /** Whether weights are rates, and not shares of one unit of time. */
  readonly continuous: boolean;
}

export function totalOf(branches: readonly { readonly weight: number }[]): number {
  let total = 0;
  for (let i = 0; i < branches.length; i++) total += branches[i].weight;
  return total;
}

/** A run meets most states again, in itself or in later runs, unless there are more than this. */
const MOST_KEPT = 100_000;
const LOOKAHEAD = { run: 200_000, graph: 1_000_000 };

class ControlledSimulator implements Simulator {
  steps = 0;
  horizon: number | undefined = undefined;
  onStep: ((step: Step) => void) | undefined = undefined;
  private clock = 0;
  /** The number of states whose choices have been computed since the dynamics last forgot. */
  private computed = 0;
  private vertex!: Vertex;
  private present: Choices | undefined = undefined;
  /** What was drawn for a step that lay beyond the horizon. */
  private held: { readonly option: number; readonly arrival: number } | undefined = undefined;
  private start: Vertex | undefined = undefined;
  private readonly draws: SampledDraws;
  private readonly dynamics: Dynamics;
  private counts = new Map<string, number>();

  constructor(
    private readonly run: Run,
    private readonly first: () => Term,
    private readonly control: Control,
    private readonly presentation: Presentation,
  ) {
    this.draws = new SampledDraws(run);
    this.dynamics = control.dynamics(this.draws, LOOKAHEAD.run);
  }

  get term(): Term {
    return this.vertex.term;
  }

  get time(): number {
    return this.horizon ?? this.clock;
  }

  get final(): boolean {
    return this.choices().options.length === 0;
  }

  get stuck(): boolean {
    return this.choices().stuck === true;
  }

  fired(label: string): number {
    return this.counts.get(label) ?? 0;
  }

  inRun<T>(compute: () => T): T {
    return this.run.using({ chance: this.draws.sampling }, compute);
  }

  restart(random: () => number): void {
    const { draws } = this;
    draws.sampling.random = random;
    const { count } = draws;
    this.vertex = this.start ?? draws.during(() => this.dynamics.start(this.first()));
    if (draws.count === count) this.start = this.vertex;
    this.steps = this.clock = 0;
    this.horizon = this.present = this.held = undefined;
    this.counts.clear();
  }

  advance(until: number): "moved" | "final" | "horizon" {
    const { held } = this;
    this.horizon = this.held = undefined;
    const { options } = this.choices();
    if (options.length === 0) return "final";
    const { sampling } = this.draws;
    const option = held?.option ?? sampling.uniform(options.length);
    const branches = options[option];
    const total = totalOf(branches);
    const arrival =
      held?.arrival ?? this.clock + (this.control.continuous ? -Math.log(1 - sampling.random()) / total : 1);
    if (arrival > until) {
      this.horizon = until;
      this.held = { option, arrival };
      return "horizon";
    }
    let index = 0;
    if (branches.length > 1)
      for (let left = sampling.random() * total; index + 1 < branches.length && (left -= branches[index].weight) >= 0;)
        index++;
    const branch = branches[index];
    this.vertex = branch.target;
    this.present = undefined;
    this.clock = arrival;
    this.steps++;
    this.counts.set(branch.label, this.fired(branch.label) + 1);
    this.onStep?.(stepOf(this.presentation, branch, arrival));
    return "moved";
  }

  save(): (random: () => number) => void {
    const { vertex, steps, clock } = this;
    const counts = [...this.counts];
    return (random) => {
      this.draws.sampling.random = random;
      this.vertex = vertex;
      this.steps = steps;
      this.clock = clock;
      this.counts = new Map(counts);
      this.horizon = this.present = this.held = undefined;
    };
  }

  private choices(): Choices {
    return (this.present ??= this.vertex.known ?? this.compute());
  }

  private compute(): Choices {
    const { draws, dynamics, vertex } = this;
    // What was found by looking ahead is forgotten too, so that must not happen at every step.
    if (++this.computed > MOST_KEPT / 4 && dynamics.size > MOST_KEPT) {
      this.computed = 0;
      dynamics.forget();
      this.start = undefined;
    }
    const { count } = draws;
    const choices = draws.during(() => dynamics.choices(vertex));
    if (draws.count === count) vertex.known = choices;
    return choices;
  }
}

class ControlledGraph extends SystemGraph {
  private readonly draws: Draws;
  private readonly dynamics: Dynamics;
  private readonly vertices: Vertex[] = [];
  /** An analysis asks several things of a state, one after another. */
  private last: { readonly state: number; readonly choices: Choices } | undefined = undefined;

  constructor(
    run: Run,
    private readonly first: () => Term,
    private readonly control: Control,
    presentation: Presentation,
    options: GraphOptions,
  ) {
    super(run, presentation, options);
    this.draws = followedDraws(run);
    this.dynamics = control.dynamics(this.draws, options.maxStates ?? LOOKAHEAD.graph);
  }

  override view(state: number): StateView {
    const choices = (): Choices => this.choices(state);
    return {
      term: this.vertices[state].term,
      get final() {
        return choices().options.length === 0;
      },
      get stuck() {
        return choices().stuck === true;
      },
      time: NaN,
      steps: NaN,
      fired: () => NaN,
    };
  }

  override pace(state: number): Pace {
    if (!this.control.continuous || this.isFinal(state)) return super.pace(state);
    return { kind: "exponential", rate: totalOf(this.choices(state).options[0]) };
  }

  protected *transitions(state: number): Generator<Transition> {
    const { counters } = this.options;
    for (const [choice, branches] of this.choices(state).options.entries()) {
      const total = totalOf(branches);
      for (const { weight, target: vertex, label } of branches) {
        const target = this.states.intern(vertex.term, vertex.id + 1);
        this.vertices[target] = vertex;
        const fired = counters?.map((each) => Number(state !== START && each.kind === "fired" && each.label === label));
        yield { target, choice, probability: weight / total, event: -1, fired };
      }
    }
  }

  protected labels(state: number): Firing[][] {
    return this.choices(state).options.flatMap((branches) =>
      branches.map((branch) => (state === START ? [] : [branch])),
    );
  }

  protected isFinal(state: number): boolean {
    return this.choices(state).options.length === 0;
  }

  private choices(state: number): Choices {
    const { draws, dynamics } = this;
    if (this.last?.state === state) return this.last.choices;
    const firsts = (): Branch[] =>
      draws.outcomes(this.first).map(({ result, probability }) => ({
        weight: probability,
        target: dynamics.start(result),
        label: "",
        subject: result,
      }));
    const choices = draws.during(() =>
      state === START ? { options: [firsts()] } : dynamics.choices(this.vertices[state]),
    );
    this.last = { state, choices };
    return choices;
  }
}

export function controlledSystem(
  run: Run,
  first: () => Term,
  control: Control,
  presentation: Presentation,
): TransitionSystem {
  return {
    simulator: () => new ControlledSimulator(run, first, control, presentation),
    graph: (options) => new ControlledGraph(run, first, control, presentation, options),
    describe: (state, trace) => presentation.describe(state, trace),
    // One term may be reached at several points of the strategy.
    solutionKey: (state) => presentation.describe(state).term!,
  };
}
