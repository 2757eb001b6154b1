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
}

/** Runs with so many jumps that they make the deadline with less than this chance count as late. */
const HOPELESS = 1e-30;

/** The delays and the deadline, as whole numbers of one unit. */
function inTicks(constants: Timing["constants"], deadline: number): { ticks: number[]; last: number; unit: number } {
  const delays = constants.map(([numerator, denominator]) => new Fraction(BigInt(numerator), BigInt(denominator)));
  const unit = delays.slice(1).reduce((a, b) => a.gcd(b));
  // A deadline such as 0.3 or 1/3 was rounded to a double, perhaps downwards.
  const last = Math.floor((deadline / unit.valueOf()) * (1 + 4 * Number.EPSILON));
  if (last > 2 ** 48)
    throw new Inconclusive("the deadline is too many times the unit that the constant durations share", {
      kind: "precision",
    });
  return { ticks: delays.map((delay) => Math.min(delay.div(unit).valueOf(), last + 1)), last, unit: unit.valueOf() };
}

/**
 * Pairs each state with the constant time spent so far, so that a deadline becomes plain reachability.
 *
 * Where exponential delays take turns with the constants, they are made uniform, at one rate, and the jumps are counted
 * too. Since durations add up in any order, a run that stops after constants `c` and `k` jumps is in time with the chance
 * that `k` jumps fit into `deadline - c`. That needs a chain: a choice could depend on the time, which the count hides.
 */
export function* unfold(mdp: Mdp, timing: Timing, deadline: number, late: number, maxStates: number): Work<Unfolded> {
  const { firstChoice, firstEntry, target, probability, payoff } = mdp;
  const { ticks, last, unit } = inTicks(timing.constants, deadline);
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
    const left = deadline - time * unit;
    const jumpsInTime =
      uniform > 0 ? new Poisson(left > 8 * Number.EPSILON * deadline ? uniform * left : 0) : undefined;
    relativeError = Math.max(relativeError, jumpsInTime?.error ?? 0);
    for (const [key, pair] of layers.get(time)!) {
      (places = withRoom(places, pair + 1))[pair] = builder.size;
      if (builder.size % 1024 === 0) yield;
      const state = key % mdp.size;
      const jumps = (key - state) / mdp.size;
      const inTime = jumpsInTime?.atLeast(jumps) ?? 1;
      if (isTerminal(mdp, state) || inTime < HOPELESS) {
        const reached = isTerminal(mdp, state) && payoff[state] !== late;
        builder.endState(!reached ? late : late === 0 ? inTime : (jumpsInTime?.below(jumps) ?? 0));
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
  return { mdp: builder.finish(places), relativeError, absoluteError: uniform > 0 ? HOPELESS : 0 };
}
