import { Inconclusive } from "../../diagnostic/errors.js";
import { largestOf, ROUNDOFF } from "./arrays.js";
import { components, isTerminal, statesWhere, type Components } from "./graph.js";
import type { Direction, Mdp } from "./mdp.js";

/** Sweeps over a cycle of immediate steps go on until no way of choosing is still in it with more than this chance. */
const LEFT_IN_A_CYCLE = 1e-24;
const MOST_SWEEPS = 100_000;

/**
 * A process with exponential and immediate states, seen at the jumps of one Poisson clock that is as fast as any state.
 * No way of choosing may stay among the immediate states for ever.
 */
export class Jumps {
  readonly rate: number;
  /** The choice that each state takes. */
  readonly policy: Int32Array;
  /** The states that have more than one. */
  readonly choosing: Int32Array;
  /** Bounds the expected number of such states between two jumps. */
  readonly decisions: number;
  /** Two bounds on the rounding that one jump adds to values from 0 to 1, and one on what it cuts off. */
  readonly relativeRounding: number;
  readonly absoluteRounding: number;
  readonly truncation: number;
  /** While set, values gain the process's rewards, and in each state this flow for a unit of time. */
  flow: Float64Array | undefined = undefined;
  private readonly timed: Int32Array;
  private readonly immediate: Components;
  private readonly sweeps: Int32Array;

  constructor(
    private readonly mdp: Mdp,
    private readonly rates: Float64Array,
    headroom = 1,
  ) {
    const { size, firstChoice, firstEntry } = mdp;
    const all = Int32Array.from({ length: size }, (_, state) => state);
    const chooses = (state: number): boolean => firstChoice[state + 1] - firstChoice[state] > 1;
    this.rate = headroom * largestOf(rates) || 1;
    this.policy = firstChoice.slice(0, size);
    this.choosing = all.filter(chooses);
    this.timed = all.filter((state) => rates[state] > 0);
    this.immediate = components(
      mdp,
      statesWhere(mdp, (state) => rates[state] === 0 && !isTerminal(mdp, state)),
    );
    this.sweeps = this.countSweeps();
    const roundings = (state: number): number =>
      2 * (firstEntry[firstChoice[state + 1]] - firstEntry[firstChoice[state]]) + 2;
    const longest = this.timed.reduce((most, state) => Math.max(most, roundings(state)), 0);
    this.decisions = 1 + this.mostOnTheWay((state) => (chooses(state) ? 1 : 0));
    this.relativeRounding = (longest + 4 + this.mostOnTheWay(roundings, true)) * ROUNDOFF;
    this.absoluteRounding = (longest + 4 + this.mostOnTheWay(roundings)) * ROUNDOFF;
    this.truncation = LEFT_IN_A_CYCLE * this.sweeps.filter((count) => count > 1).length;
  }

  /** The values when no time is left. */
  atTheDeadline(late: number): Float64Array {
    const values = this.mdp.payoff.map((payoff, state) => (isTerminal(this.mdp, state) ? payoff : late));
    this.close(values);
    return values;
  }

  /** The values with one more jump to go. Without a flow, the terminal states must be the same in both. */
  jump(before: Float64Array, after: Float64Array): void {
    const { timed, rates, rate, policy } = this;
    for (let i = 0; i < timed.length; i++) {
      const state = timed[i];
      after[state] = (rates[state] * this.worth(policy[state], before) + (rate - rates[state]) * before[state]) / rate;
    }
    const { flow, mdp } = this;
    for (let state = 0; flow !== undefined && state < mdp.size; state++)
      after[state] = (isTerminal(mdp, state) ? before : after)[state] + flow[state] / rate;
    this.close(after);
  }

  /** Bounds the size of the rewards from one jump to the next. */
  mostEarned(): number {
    return 1.01 * largestOf(this.mdp.reward) * (1 + this.mostOnTheWay(() => 1));
  }

  /** Gives the immediate states their values, from those of the others. With a sign, they take their best choices. */
  close(values: Float64Array, sign?: Direction): void {
    const { count, first, states } = this.immediate;
    for (let k = 0; k < count; k++) {
      if (this.sweeps[k] > 1) for (let i = first[k]; i < first[k + 1]; i++) values[states[i]] = 0;
      for (let sweep = 0; sweep < this.sweeps[k]; sweep++) {
        for (let i = first[k]; i < first[k + 1]; i++) {
          const state = states[i];
          if (sign !== undefined) this.choose(state, values, sign);
          values[state] = this.worth(this.policy[state], values);
        }
      }
    }
  }

  /** Takes the best choice in every state. */
  chooseAll(values: Float64Array, sign: Direction): void {
    this.close(values, sign);
    for (const state of this.choosing) if (this.rates[state] > 0) this.choose(state, values, sign);
  }

  worth(choice: number, values: Float64Array): number {
    const { firstEntry, target, probability } = this.mdp;
    let sum = this.flow === undefined ? 0 : this.mdp.reward[choice];
    let total = 0;
    for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) {
      sum += probability[entry] * values[target[entry]];
      total += probability[entry];
    }
    return sum / total;
  }

  private choose(state: number, values: Float64Array, sign: Direction): void {
    const { firstChoice } = this.mdp;
    let best = -Infinity;
    for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
      const worth = sign * this.worth(choice, values);
      if (worth <= best) continue;
      best = worth;
      this.policy[state] = choice;
    }
  }

  private greatest(state: number, values: Float64Array): number {
    this.choose(state, values, 1);
    return this.worth(this.policy[state], values);
  }

  private countSweeps(): Int32Array {
    const { count, first, states } = this.immediate;
    const inside = new Float64Array(this.mdp.size);
    return Int32Array.from({ length: count }, (_, k) => {
      const members = states.subarray(first[k], first[k + 1]);
      for (const state of members) inside[state] = 1;
      for (let sweeps = 1; sweeps <= MOST_SWEEPS; sweeps++) {
        let most = 0;
        for (const state of members) most = Math.max(most, (inside[state] = this.greatest(state, inside)));
        if (most > LEFT_IN_A_CYCLE) continue;
        for (const state of members) inside[state] = 0;
        return sweeps;
      }
      throw new Inconclusive("a cycle of steps that take no time is left too rarely for a deadline to be computed", {
        kind: "precision",
      });
    });
  }

  /** The greatest sum of `cost` over the immediate states between two jumps: its mean, or with `worst` along any path. */
  private mostOnTheWay(cost: (state: number) => number, worst = false): number {
    const { count, first, states } = this.immediate;
    const { size, firstChoice, firstEntry, target } = this.mdp;
    const sums = new Float64Array(size);
    const after = (state: number): number =>
      target
        .subarray(firstEntry[firstChoice[state]], firstEntry[firstChoice[state + 1]])
        .reduce((most, next) => Math.max(most, sums[next]), 0);
    for (let k = 0; k < count; k++) {
      for (let sweep = 0; sweep < this.sweeps[k]; sweep++) {
        for (const state of states.subarray(first[k], first[k + 1]))
          sums[state] = cost(state) + (worst ? after(state) : this.greatest(state, sums));
      }
    }
    return 1.01 * sums.reduce((a, b) => Math.max(a, b));
  }
}
