import { Inconclusive } from "../../diagnostic/errors.js";
import { START, type Pace, type StateGraph } from "../transition-system.js";
import { Heap, withRoom, type Work } from "./arrays.js";
import { MdpBuilder, type Mdp } from "./mdp.js";
import type { Objective } from "./objective.js";

/** How long each state lasts: a draw at `rate`, or `constants[delay]`, which is 0 at index 0. */
export interface Timing {
  readonly rate: Float64Array;
  readonly delay: Int32Array;
  readonly constants: readonly (readonly [numerator: number, denominator: number])[];
}

export interface Explored {
  readonly mdp: Mdp;
  /** Filled in only under a deadline. */
  readonly timing: Timing;
  /** The durations that make no Markov chain, where choices stand for orders of events. */
  readonly openCause?: string;
  /** The choices are orders of events in a confluent model, where all fair ones give one value. */
  readonly confluent: boolean;
}

const IMMEDIATE: Pace = { kind: "immediate" };
const STATES_IN_A_SLICE = 16;

/** Builds the decision process of an objective. Its state `s + 1` is the graph's `s`, but under a deadline. */
export class Explorer {
  private readonly builder = new MdpBuilder();
  private rate = new Float64Array(1);
  private delay = new Int32Array(1);
  private readonly constants: [number, number][] = [[0, 1]];
  private readonly constantIndex = new Map<string, number>();
  private openCause?: string;
  private readonly timeFactor: number;
  private readonly stepFactor: number;
  /** By the index of a counter, the factor of a `fired` or a `total`. */
  private readonly firedFactors: readonly number[];
  /** Under a deadline: the states by the earliest time at which they can be reached. */
  private readonly frontier?: Heap;

  constructor(
    private readonly graph: StateGraph,
    private readonly objective: Objective,
    private readonly maxStates: number,
  ) {
    const factors = (...kinds: string[]): number[] =>
      objective.terms.map(({ factor, counter }) => (kinds.includes(counter.kind) ? factor : 0));
    this.timeFactor = factors("time").reduce((a, b) => a + b, 0);
    this.stepFactor = factors("steps").reduce((a, b) => a + b, 0);
    this.firedFactors = factors("fired", "total");
    if (objective.deadline !== Infinity) this.frontier = new Heap();
  }

  *explore(): Work<Explored> {
    const { graph, builder, frontier } = this;
    let places: Int32Array | undefined;
    if (frontier) {
      places = yield* this.upToTheDeadline(frontier);
    } else {
      for (let state = START; state < graph.size; state++) {
        this.expand(state, 0);
        if (state % STATES_IN_A_SLICE === 0) yield;
      }
    }
    // With room for the state that `collapse` adds.
    const [rate, delay] = frontier
      ? [withRoom(this.rate, builder.size + 1), withRoom(this.delay, builder.size + 1)]
      : [this.rate, this.delay];
    return {
      mdp: builder.finish(places),
      timing: { rate, delay, constants: this.constants },
      openCause: this.openCause,
      confluent: graph.reduced,
    };
  }

  /** Dijkstra's order, which leaves out what constant delays put beyond the deadline, and so may make the graph finite. */
  private *upToTheDeadline(frontier: Heap): Work<Int32Array> {
    const { graph, builder, objective } = this;
    let places = new Int32Array(1);
    this.expand(START, 0);
    // The sums are rough here. Unfolding decides exactly which side of the deadline a time is on.
    while (frontier.size > 0 && frontier.leastKey <= objective.deadline * (1 + 1e-6)) {
      const time = frontier.leastKey;
      const state = frontier.pop();
      places = withRoom(places, graph.size + 1);
      if (places[state + 1] !== 0) continue;
      places[state + 1] = builder.size;
      this.expand(state, time);
      if (builder.size % STATES_IN_A_SLICE === 0) yield;
    }
    const late = builder.size;
    builder.endState(objective.forEver);
    return withRoom(places, graph.size + 1).map((place) => place || late);
  }

  private expand(state: number, time: number): void {
    const { graph, builder, frontier, firedFactors } = this;
    const payoff = state === START ? undefined : this.objective.stop?.(graph.view(state));
    if (payoff !== undefined) return builder.endState(payoff);
    const pace = state !== START && (frontier || this.timeFactor !== 0) ? graph.pace(state) : IMMEDIATE;
    const arrival = frontier ? time + this.recordTiming(pace) : 0;
    const earned =
      (state === START ? 0 : this.stepFactor) + (this.timeFactor === 0 ? 0 : this.timeFactor * meanOf(pace));
    let choice = 0;
    let reward = 0;
    const first = builder.entries;
    for (const transition of graph.successors(state)) {
      if (transition.choice !== choice) {
        builder.endChoice(reward);
        choice = transition.choice;
        reward = 0;
      }
      const { target, probability, fired } = transition;
      let gain = earned;
      if (fired)
        for (let i = 0; i < firedFactors.length; i++) if (firedFactors[i] !== 0) gain += firedFactors[i] * fired[i];
      reward += probability * gain;
      builder.add(target + 1, probability);
      frontier?.push(arrival, target);
      if (graph.size > this.maxStates)
        throw new Inconclusive(`the model has over ${this.maxStates} states; raise --max-states`, { kind: "states" });
    }
    if (builder.entries === first) return builder.endState(this.objective.end(graph.view(state)));
    builder.endChoice(reward);
    builder.endState();
    if (choice > 0 && this.openCause === undefined) {
      const reason = graph.pace(state);
      if (reason.kind === "open") this.openCause = reason.cause;
    }
  }

  /** Returns the least time that the state lasts. */
  private recordTiming(pace: Pace): number {
    const place = this.builder.size;
    if (pace.kind === "mean" || pace.kind === "open") {
      throw new Inconclusive(
        `a deadline needs durations that make a Markov chain of exponentials or constants: ${pace.cause}`,
      );
    }
    if (pace.kind === "exponential") (this.rate = withRoom(this.rate, place + 1))[place] = pace.rate;
    if (pace.kind !== "constant" || pace.numerator === 0) return 0;
    const { numerator, denominator } = pace;
    const key = `${numerator}/${denominator}`;
    if (!this.constantIndex.has(key)) this.constantIndex.set(key, this.constants.push([numerator, denominator]) - 1);
    (this.delay = withRoom(this.delay, place + 1))[place] = this.constantIndex.get(key)!;
    return numerator / denominator;
  }
}

function meanOf(pace: Pace): number {
  switch (pace.kind) {
    case "final":
    case "immediate":
      return 0;
    case "exponential":
      return 1 / pace.rate;
    case "constant":
      return pace.numerator / pace.denominator;
    case "mean":
      return pace.mean;
    case "open":
      throw new Inconclusive(`the time is unknown where the durations make no Markov chain: ${pace.cause}`);
  }
}
