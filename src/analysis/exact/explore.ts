import { Inconclusive } from "../../diagnostic/errors.js";
import type { StateView } from "../../property/query.js";
import { START, type Pace } from "../transition-system.js";
import { Heap, withRoom, type Work } from "./arrays.js";
import { MdpBuilder, totalOf, type Mdp } from "./mdp.js";
import { flowOf, type Terms } from "./objective.js";
import type { Source } from "./source.js";

/** A state's part in a constant delay that runs beside exponential ones. */
export const [NO_TIMER, STARTING, RUNNING, INSTANT] = [0, 1, 2, 3];

/** How long each state lasts. The arrays have room for the state that `collapse` adds. */
export interface Timing {
  /** Of its exponential delays. */
  readonly rate: Float64Array;
  /** The index of its constant among `constants`, which has 0 at index 0. Filled in only under a deadline. */
  readonly delay: Int32Array;
  readonly constants: readonly (readonly [numerator: number, denominator: number])[];
  /** Its mean time, unless it has a timer. */
  readonly mean: Float64Array;
  /** Absent where no state has a timer. `INSTANT` is a state that takes no time while the timer is `RUNNING`. */
  readonly timers?: { readonly phase: Uint8Array; readonly length: Float64Array; readonly cause: string };
}

/** What a sum grows by: in a unit of time by state, and at once by entry. Either is absent if it is always 0. */
export interface Earnings {
  readonly flow?: Float64Array;
  readonly gain?: Float64Array;
}

export interface Explored {
  /** How many states were met. */
  readonly states: number;
  /** Without rewards. */
  readonly mdp: Mdp;
  /** By state: the source's state. */
  readonly origin: Int32Array;
  readonly timing: Timing;
  readonly earnings: readonly Earnings[];
  /** The durations that make no Markov chain, where choices stand for orders of events. */
  readonly openCause?: string;
  /** The choices are orders of events in a confluent model, where all fair ones give one value. */
  readonly confluent: boolean;
}

export interface Exploration {
  /** The payoff of a state that is not to be expanded. */
  stop?(state: number): number | undefined;
  /** The payoff of a final state. */
  end(state: number): number;
  /** Every state has the payoff `end`, and every flow counts, so that a run can be cut off anywhere. */
  readonly cutsOff?: boolean;
  readonly sums: readonly Terms[];
  /** Each state must last for an exponential or a constant time. What can only be reached after it is left out. */
  readonly deadline?: number;
  /** The payoff of what is left out. */
  readonly late?: number;
  /** The timing of every state is wanted, even of one that stops. */
  readonly timesAll?: boolean;
}

const STATES_IN_A_SLICE = 16;

export const unknownTime = (cause: string): Inconclusive =>
  new Inconclusive(`the time is unknown where the durations make no Markov chain: ${cause}`);

/** By choice: the gains of its entries, and with `mean` the flow for as long as its state lasts. */
export function rewardsOf(mdp: Mdp, { flow, gain }: Earnings = {}, mean?: Float64Array): Float64Array {
  const { size, firstChoice, firstEntry, probability } = mdp;
  const rewards = new Float64Array(firstChoice[size]);
  for (let state = 0; state < size; state++) {
    for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
      if (mean && flow && flow[state] !== 0) rewards[choice] = flow[state] * mean[state] * totalOf(mdp, choice);
      for (let entry = firstEntry[choice]; gain && entry < firstEntry[choice + 1]; entry++)
        rewards[choice] += probability[entry] * gain[entry];
    }
  }
  return rewards;
}

/** One of an exploration's sums, while it is gathered. */
class Sum {
  flow?: Float64Array;
  gain?: Float64Array;
  private readonly perStep: number;
  /** The index of a counter in a transition's `fired`, and its factor. */
  private readonly reported: (readonly [number, number])[];

  constructor(
    readonly terms: Terms,
    source: Source,
  ) {
    const kinds = terms.map(({ counter }) => counter.kind);
    this.perStep = terms.reduce((sum, { factor }, i) => sum + (kinds[i] === "steps" ? factor : 0), 0);
    this.reported = terms
      .map(({ factor, counter }) => [source.indexOf(counter), factor] as const)
      .filter(([i]) => i >= 0);
    if (kinds.includes("time") || kinds.includes("integral")) this.flow = new Float64Array(1);
    if (this.perStep !== 0 || this.reported.length > 0) this.gain = new Float64Array(1);
  }

  addEntry(entry: number, isStep: boolean, fired: readonly number[] | undefined): void {
    if (this.gain === undefined) return;
    let gain = isStep ? this.perStep : 0;
    if (fired) for (const [index, factor] of this.reported) gain += factor * fired[index];
    (this.gain = withRoom(this.gain, entry + 1))[entry] = gain;
  }
}

/** Builds the decision process of what can be reached. Its state 0 stands before the first states. */
export class Explorer {
  private readonly builder = new MdpBuilder();
  /** By state of the source: its state here, or -1 while that is not known, or 0 if it has not been met. */
  private places = new Int32Array(0);
  private origin = Int32Array.of(START);
  private met = 0;
  private rate = new Float64Array(1);
  private mean = new Float64Array(1);
  private delay = new Int32Array(1);
  private readonly constants: [number, number][] = [[0, 1]];
  private readonly constantIndex = new Map<string, number>();
  private timers?: { phase: Uint8Array; length: Float64Array; cause: string };
  private openCause?: string;
  private readonly sums: Sum[];
  private readonly needsTime: boolean;
  /** Under a deadline: the states by the earliest time at which they can be reached. */
  private readonly frontier?: Heap;

  constructor(
    private readonly source: Source,
    private readonly exploration: Exploration,
    private readonly maxStates: number,
  ) {
    this.sums = exploration.sums.map((terms) => new Sum(terms, source));
    this.needsTime = exploration.deadline !== undefined || this.sums.some(({ flow }) => flow !== undefined);
    if ((exploration.deadline ?? Infinity) !== Infinity) this.frontier = new Heap();
  }

  *explore(): Work<Explored> {
    const { builder, frontier } = this;
    if (frontier) {
      yield* this.upToTheDeadline(frontier);
    } else {
      for (let place = 0; place <= this.met; place++) {
        this.expand(this.origin[place], 0);
        if (place % STATES_IN_A_SLICE === 0) yield;
      }
    }
    const roomy = <T extends Int32Array | Float64Array | Uint8Array>(array: T): T => withRoom(array, builder.size + 1);
    const timing = {
      rate: roomy(this.rate),
      delay: roomy(this.delay),
      constants: this.constants,
      mean: roomy(this.mean),
    };
    return {
      states: this.met,
      mdp: builder.finish(this.places),
      origin: this.origin,
      timing: {
        ...timing,
        timers: this.timers && { ...this.timers, phase: roomy(this.timers.phase), length: roomy(this.timers.length) },
      },
      earnings: this.sums.map(({ flow, gain }) => ({ flow: flow && roomy(flow), gain })),
      openCause: this.openCause,
      confluent: this.source.reduced,
    };
  }

  /** Dijkstra's order, which leaves out what constant delays put beyond the deadline, and so may make the graph finite. */
  private *upToTheDeadline(frontier: Heap): Work<void> {
    const { builder, exploration } = this;
    this.expand(START, 0);
    // The sums are rough here. Unfolding decides exactly which side of the deadline a time is on.
    while (frontier.size > 0 && frontier.leastKey <= exploration.deadline! * (1 + 1e-6)) {
      const time = frontier.leastKey;
      const state = frontier.pop();
      if (this.places[state] > 0) continue;
      this.place(state, builder.size);
      this.expand(state, time);
      if (builder.size % STATES_IN_A_SLICE === 0) yield;
    }
    if (!this.places.includes(-1)) return;
    const late = builder.size;
    (this.origin = withRoom(this.origin, late + 1))[late] = START;
    builder.endState(exploration.late);
    this.places = this.places.map((place) => (place < 0 ? late : place));
  }

  private place(state: number, place: number): void {
    this.places[state] = place;
    (this.origin = withRoom(this.origin, place + 1))[place] = state;
  }

  private meet(state: number): void {
    this.places = withRoom(this.places, state + 1);
    if (this.places[state] !== 0) return;
    if (++this.met > this.maxStates)
      throw new Inconclusive(`the model has over ${this.maxStates} states; raise --max-states`, { kind: "states" });
    if (this.frontier) this.places[state] = -1;
    else this.place(state, this.met);
  }

  private expand(state: number, time: number): void {
    const { source, builder, frontier, exploration, sums } = this;
    const payoff = state === START ? undefined : exploration.stop?.(state);
    if (payoff !== undefined) {
      if (exploration.timesAll) this.recordTimer(source.pace(state));
      return builder.endState(payoff);
    }
    // A timer shows as a state with two choices. Only what comes after one can be under way.
    const isTimed = state !== START && (this.needsTime || exploration.timesAll || this.timers !== undefined);
    let pace = isTimed ? source.pace(state) : undefined;
    const arrival = pace && this.needsTime ? time + this.recordTime(state, pace) : 0;
    let choice = 0;
    const first = builder.entries;
    for (const transition of source.successors(state)) {
      if (transition.choice !== choice) {
        builder.endChoice();
        choice = transition.choice;
      }
      for (const sum of sums) sum.addEntry(builder.entries, state !== START, transition.fired);
      builder.add(transition.target, transition.probability);
      this.meet(transition.target);
      frontier?.push(arrival, transition.target);
    }
    if (builder.entries === first) return builder.endState(exploration.end(state));
    if (choice > 0 && this.openCause === undefined) pace ??= source.pace(state);
    if (choice > 0 && pace?.kind === "open") this.openCause ??= pace.cause;
    if (pace) this.recordTimer(pace);
    builder.endChoice();
    builder.endState(exploration.cutsOff && state !== START && lasts(pace!) ? exploration.end(state) : 0);
  }

  private recordTimer(pace: Pace): void {
    const place = this.builder.size;
    const length = pace.kind === "timer" ? pace.length : "underWay" in pace ? pace.underWay : undefined;
    if (length === undefined) return;
    const timers = (this.timers ??= { phase: new Uint8Array(0), length: new Float64Array(0), cause: "" });
    (timers.length = withRoom(timers.length, place + 1))[place] = length;
    (timers.phase = withRoom(timers.phase, place + 1))[place] =
      pace.kind !== "timer" ? INSTANT : pace.underWay === undefined ? STARTING : RUNNING;
    if (pace.kind !== "timer") return;
    (this.rate = withRoom(this.rate, place + 1))[place] = pace.rate;
    timers.cause ||= pace.cause;
  }

  /** Returns the least time that the state lasts. */
  private recordTime(state: number, pace: Pace): number {
    const { source, exploration } = this;
    const place = this.builder.size;
    if ("cause" in pace && exploration.deadline !== undefined) {
      const what = exploration.cutsOff ? "at" : exploration.deadline === Infinity ? "a quantile" : "a deadline";
      throw new Inconclusive(
        `${what} needs durations that make a Markov chain of exponentials or constants: ${pace.cause}`,
      );
    }
    (this.mean = withRoom(this.mean, place + 1))[place] = meanOf(pace);
    if (lasts(pace) || (exploration.cutsOff && pace.kind === "final")) {
      let view: StateView | undefined;
      const viewOf = (): StateView => (view ??= source.view(state));
      for (const sum of this.sums)
        if (sum.flow) (sum.flow = withRoom(sum.flow, place + 1))[place] = flowOf(sum.terms, viewOf);
    }
    if (exploration.deadline === undefined) return 0;
    if (pace.kind === "exponential") (this.rate = withRoom(this.rate, place + 1))[place] = pace.rate;
    if (pace.kind !== "constant" || pace.numerator === 0) return 0;
    const { numerator, denominator } = pace;
    const key = `${numerator}/${denominator}`;
    if (!this.constantIndex.has(key)) this.constantIndex.set(key, this.constants.push([numerator, denominator]) - 1);
    (this.delay = withRoom(this.delay, place + 1))[place] = this.constantIndex.get(key)!;
    return numerator / denominator;
  }
}

const lasts = (pace: Pace): boolean => pace.kind === "timer" || meanOf(pace) !== 0;

function meanOf(pace: Pace): number {
  switch (pace.kind) {
    case "final":
    case "immediate":
    case "timer":
      return 0;
    case "exponential":
      return 1 / pace.rate;
    case "constant":
      return pace.numerator / pace.denominator;
    case "mean":
      return pace.mean;
    case "open":
      throw unknownTime(pace.cause);
  }
}
