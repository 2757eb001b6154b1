import Fraction from "fraction.js";
import { Inconclusive } from "../../diagnostic/errors.js";
import { Heap, withRoom, type Work } from "./arrays.js";
import type { Timing } from "./explore.js";
import { isTerminal } from "./graph.js";
import { MdpBuilder, type Mdp } from "./mdp.js";
import { Poisson } from "./poisson.js";

export interface Unfolded {
  readonly mdp: Mdp;
  /** The payoffs are right to within these. */
  readonly relativeError: number;
  readonly absoluteError: number;
  /** For each pair but the last, which stands for all that are too late: its state, constant time in ticks, and jumps. */
  readonly pairs: { state: Int32Array; time: Float64Array; jumps: Int32Array };
  readonly clock: Clock;
  /** The rate of the jumps, or 0. */
  readonly uniform: number;
}

export interface Clock {
  /** Each constant, and the deadline, as whole numbers of the unit. */
  readonly ticks: readonly number[];
  readonly last: number;
  /** What is left until the deadline after so many ticks. */
  left(ticks: number): number;
}

/** Runs with so many jumps that they make the deadline with less than this chance count as late. */
export const HOPELESS = 1e-30;

const fractionsOf = (constants: Timing["constants"]): Fraction[] =>
  constants.map(([numerator, denominator]) => new Fraction(BigInt(numerator), BigInt(denominator)));

/** The longest time of which every constant is a multiple. */
export function unitOf(constants: Timing["constants"]): Fraction {
  return fractionsOf(constants.slice(1)).reduce((a, b) => a.gcd(b));
}

function clockOf(constants: Timing["constants"], deadline: number): Clock {
  const unit = unitOf(constants);
  // A deadline such as 0.3 or 1/3 was rounded to a double, perhaps downwards.
  const last = Math.floor((deadline / unit.valueOf()) * (1 + 4 * Number.EPSILON));
  if (last > 2 ** 48)
    throw new Inconclusive("the deadline is too many times the unit that the constant durations share", {
      kind: "precision",
    });
  const length = unit.valueOf();
  return {
    ticks: fractionsOf(constants).map((delay) => Math.min(delay.div(unit).valueOf(), last + 1)),
    last,
    left: (ticks) => (deadline - ticks * length > 8 * Number.EPSILON * deadline ? deadline - ticks * length : 0),
  };
}

/**
 * Pairs each state with the constant time spent so far, so that a deadline becomes plain reachability.
 *
 * Where exponential delays take turns with the constants, they are made uniform, at one rate, and the jumps are counted
 * too. Since durations add up in any order, a run that stops after constants `c` and `k` jumps is in time with the chance
 * that `k` jumps fit into `deadline - c`. That needs a chain: a choice could depend on the time, which the count hides.
 * Payoffs are 0 or 1, or with `late` 0 anything between.
 */
export function* unfold(mdp: Mdp, timing: Timing, deadline: number, late: number, maxStates: number): Work<Unfolded> {
  const { firstChoice, firstEntry, target, probability, payoff } = mdp;
  const clock = clockOf(timing.constants, deadline);
  const { ticks, last } = clock;
  const met = { state: new Int32Array(0), time: new Float64Array(0), jumps: new Int32Array(0) };
  const uniform = timing.rate.reduce((a, b) => Math.max(a, b));
  const tooMany = new Inconclusive(
    `up to the deadline, there are over ${maxStates} pairs of a state and a time; raise --max-states`,
    { kind: "states" },
  );
  if (uniform * deadline > maxStates) throw tooMany;
  const builder = new MdpBuilder();
  /** The pairs met at times still to come, numbered as met. The key holds the state and the jumps. */
  const layers = new Map<number, Map<number, number>>();
  const times = new Heap();
  const TOO_LATE = 0;
  let pairs = 1;
  let places = new Int32Array(1);
  let relativeError = 0;
  const pairAt = (time: number, key: number): number => {
    if (time > last) return TOO_LATE;
    let layer = layers.get(time);
    if (layer === undefined) {
      layers.set(time, (layer = new Map()));
      times.push(time, 0);
    }
    let pair = layer.get(key);
    if (pair === undefined) layer.set(key, (pair = pairs++));
    if (pairs > maxStates) throw tooMany;
    return pair;
  };

  pairAt(0, 0);
  for (; times.size > 0; times.pop()) {
    const time = times.leastKey;
    const jumpsInTime = uniform > 0 ? new Poisson(uniform * clock.left(time)) : undefined;
    relativeError = Math.max(relativeError, jumpsInTime?.error ?? 0);
    for (const [key, pair] of layers.get(time)!) {
      (places = withRoom(places, pair + 1))[pair] = builder.size;
      if (builder.size % 1024 === 0) yield;
      const state = key % mdp.size;
      const jumps = (key - state) / mdp.size;
      (met.state = withRoom(met.state, builder.size + 1))[builder.size] = state;
      (met.time = withRoom(met.time, builder.size + 1))[builder.size] = time;
      (met.jumps = withRoom(met.jumps, builder.size + 1))[builder.size] = jumps;
      const inTime = jumpsInTime?.atLeast(jumps) ?? 1;
      if (isTerminal(mdp, state) || inTime < HOPELESS) {
        const reached = isTerminal(mdp, state) && payoff[state] !== late;
        builder.endState(!reached ? late : late === 0 ? inTime * payoff[state] : (jumpsInTime?.below(jumps) ?? 0));
        continue;
      }
      const rate = timing.rate[state];
      const counted = (jumps + (rate > 0 ? 1 : 0)) * mdp.size;
      const then = time + ticks[timing.delay[state]];
      for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
        for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) {
          builder.add(pairAt(then, counted + target[entry]), probability[entry] * (rate > 0 ? rate / uniform : 1));
        }
        if (rate > 0 && rate < uniform) builder.add(pairAt(then, counted + state), (uniform - rate) / uniform);
        builder.endChoice();
      }
      builder.endState();
    }
    layers.delete(time);
  }
  places[TOO_LATE] = builder.size;
  builder.endState(late);
  return {
    mdp: builder.finish(places),
    relativeError,
    absoluteError: uniform > 0 ? HOPELESS : 0,
    pairs: met,
    clock,
    uniform,
  };
}
