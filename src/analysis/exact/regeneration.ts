// One constant delay at a time beside exponential ones: a Markov regenerative process (Choi, Kulkarni and Trivedi, 1994).
//
// While a delay of length d runs, the other events are made uniform at a rate Λ, so that the number of jumps before it
// ends is Poisson with mean Λd, whatever the jumps do. A state is paired with the jumps so far. It then either jumps or
// sees the delay end, with odds that depend on that count alone. The pairs are an ordinary chain.
import { Inconclusive } from "../../diagnostic/errors.js";
import { ROUNDOFF, withRoom, type Work } from "./arrays.js";
import { type Explored, INSTANT, NO_TIMER, RUNNING, STARTING, type Timing } from "./explore.js";
import { isTerminal } from "./graph.js";
import { MdpBuilder, totalOf } from "./mdp.js";

/** The chance of more events during a constant delay than are followed: at first, and if that proves too much. */
export const LEAKS = [1e-24, 1e-70, 1e-295];
/** Λ exceeds every rate, so that each pair has a jump that changes nothing. */
const HEADROOM = 9 / 8;
/** Λd is a multiple of one over this. */
const PARTS = 8;
/** Odds that are too small for a double still have to be an edge of the graph. */
const LEAST_ODDS = 1e-305;
const BITS = 1100n;

/** Whether a state has a choice that is no matter of chance. */
export function choosesIn({ mdp: { firstChoice }, timing: { timers } }: Explored): (state: number) => boolean {
  return (state) =>
    firstChoice[state + 1] - firstChoice[state] > 1 &&
    timers?.phase[state] !== STARTING &&
    timers?.phase[state] !== RUNNING;
}

/** Each timer that is under way must have been started, and followed since, with no choice that could depend on the time. */
function whyNotRegenerative(explored: Explored): string | undefined {
  const { mdp, timing, openCause } = explored;
  const { size, firstChoice, firstEntry, target } = mdp;
  const { phase, length, cause } = timing.timers!;
  if (openCause !== undefined) return openCause;
  const chooses = choosesIn(explored);
  for (let state = 0; state < size; state++) {
    if (phase[state] === INSTANT && chooses(state))
      return `${cause}, and a choice is open before the constant has ended`;
    for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
      const goesOn = phase[state] === INSTANT || (phase[state] !== NO_TIMER && choice + 1 < firstChoice[state + 1]);
      for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) {
        const next = target[entry];
        if (phase[next] >= RUNNING && !(goesOn && length[next] === length[state]))
          return `${cause}, and a constant goes on after a pause or after a delay of another kind`;
      }
    }
  }
  return undefined;
}

/** The same, where the timers make a regenerative process. Otherwise their choices are read as open orders of events. */
export function withOpenTimers(
  explored: Explored,
  cause = explored.timing.timers && whyNotRegenerative(explored),
): Explored {
  return cause === undefined
    ? explored
    : { ...explored, timing: { ...explored.timing, timers: undefined }, openCause: cause };
}

interface Clock {
  readonly rate: number;
  /** By the jumps so far: the odds that the delay ends before another. The last count stands for all that follow. */
  readonly odds: Float64Array;
}

/** The least count past the mean whose chance, with that of all greater counts, is below `chance`. */
function countPast(mean: number, chance: number): number {
  let count = Math.floor(mean);
  for (let weight = 0; weight + Math.log(1 + mean) > Math.log(chance);) weight += Math.log(mean / ++count);
  return count;
}

/** P(N = k) / P(N > k), each within a rounding. In doubles the error would grow with the count. */
function oddsOf(parts: number, last: number): Float64Array {
  const odds = new Float64Array(last + 1);
  const one = 1n << BITS;
  let start = last;
  for (let weight = 1; weight > 1e-20;) weight *= parts / PARTS / ++start;
  for (let count = start, hazard = one; count >= 0; count--) {
    const exact = (hazard * BigInt(PARTS * (count + 1))) / BigInt(parts);
    hazard = (exact << BITS) / (one + exact);
    if (count > last) continue;
    const dropped = Math.max(0, 4 * exact.toString(16).length - 64);
    odds[count] = Math.max(
      Number(exact >> BigInt(dropped)) * 2 ** -100 * 2 ** (dropped - Number(BITS) + 100),
      LEAST_ODDS,
    );
  }
  return odds;
}

const tooMany = (maxStates: number): Inconclusive =>
  new Inconclusive(
    `beside a constant delay there are over ${maxStates} pairs of a state and a number of events; raise --max-states`,
    { kind: "states" },
  );

/** The clocks for some processes, by the length of their timers. `leak` bounds the chance of the last count. */
export class Clocks {
  private readonly byLength = new Map<number, Clock>();

  constructor(
    processes: readonly Explored[],
    readonly leak: number,
    private readonly maxStates: number,
  ) {
    const fastest = new Map<number, number>();
    for (const { timing } of processes) {
      timing.timers?.length.forEach((length, state) => {
        if (length > 0) fastest.set(length, Math.max(fastest.get(length) ?? 0, timing.rate[state]));
      });
    }
    let room = maxStates;
    for (const [length, rate] of fastest) {
      const parts = Math.max(1, Math.ceil(PARTS * HEADROOM * rate * length));
      if ((room -= parts / PARTS) < 0) throw tooMany(maxStates);
      this.byLength.set(length, { rate: parts / PARTS / length, odds: oddsOf(parts, countPast(parts / PARTS, leak)) });
    }
  }

  /** The chain of pairs. The pairs of state `s` are `first[s]` up to `first[s + 1]`, by rising count. */
  *expand(explored: Explored): Work<{ pairs: Explored; first: Int32Array }> {
    const { mdp, timing, earnings } = explored;
    const { size, firstChoice, firstEntry, target, probability } = mdp;
    const first = new Int32Array(size + 1).map((_, state) => state);
    if (timing.timers === undefined) return { pairs: explored, first };
    const { phase, length } = timing.timers;
    const leastCount = (state: number): number => (phase[state] >= RUNNING ? 1 : 0);
    for (let state = 0; state < size; state++) {
      const counts = phase[state] === NO_TIMER ? 1 : this.byLength.get(length[state])!.odds.length - leastCount(state);
      if (first[state] + counts > this.maxStates) throw tooMany(this.maxStates);
      first[state + 1] = first[state] + counts;
    }
    const builder = new MdpBuilder();
    const mean = new Float64Array(first[size]);
    const flows = earnings.map(({ flow }) => flow && new Float64Array(first[size]));
    const gains = earnings.map(() => new Float64Array(0));
    const add = (pair: number, weight: number, gainOf: (sum: number) => number): void => {
      for (let sum = 0; sum < gains.length; sum++)
        (gains[sum] = withRoom(gains[sum], builder.entries + 1))[builder.entries] = gainOf(sum);
      builder.add(pair, weight);
    };
    let longest = 0;
    const addAll = (choice: number, weight: number, count: number): void => {
      const share = weight / totalOf(mdp, choice);
      longest = Math.max(longest, firstEntry[choice + 1] - firstEntry[choice]);
      for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) {
        const next = target[entry];
        add(
          first[next] + leastCount(next) * (count - 1),
          share * probability[entry],
          (sum) => earnings[sum].gain?.[entry] ?? 0,
        );
      }
    };
    for (let state = 0; state < size; state++) {
      for (let pair = first[state], count = leastCount(state); pair < first[state + 1]; pair++, count++) {
        if (isTerminal(mdp, state) || phase[state] === NO_TIMER || phase[state] === INSTANT) {
          mean[pair] = timing.mean[state];
          flows.forEach((flow, sum) => flow && (flow[pair] = earnings[sum].flow![state]));
          for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
            addAll(choice, 1, count);
            builder.endChoice();
          }
        } else {
          const { rate, odds } = this.byLength.get(length[state])!;
          const [own, next] = [timing.rate[state], Math.min(count + 1, odds.length - 1)];
          if (own > 0) addAll(firstChoice[state], own / rate, next);
          // The mean time in a pair is its chance of a jump over Λ. By Mecke's formula, that time goes with the same
          // futures as the jump that changes nothing, so a `given` weighs it rightly there.
          add(pair + next - count, (rate - own) / rate, (sum) => (earnings[sum].flow?.[state] ?? 0) / (rate - own));
          addAll(firstChoice[state + 1] - 1, odds[count], 1);
          builder.endChoice();
        }
        builder.endState(mdp.payoff[state]);
        if (pair % 1024 === 0) yield;
      }
    }
    const untimed: Timing = { rate: new Float64Array(0), delay: new Int32Array(0), constants: [], mean };
    const pairs = {
      ...explored,
      mdp: { ...builder.finish(), blur: (longest + 6) * ROUNDOFF, leak: this.leak },
      timing: untimed,
      earnings: gains.map((gain, sum) => ({ flow: flows[sum], gain })),
    };
    return { pairs, first };
  }
}
