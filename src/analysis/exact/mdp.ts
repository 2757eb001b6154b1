import { withRoom } from "./arrays.js";

/**
 * A Markov decision process in compressed rows; a chain has one choice in each state. State 0 is the start.
 * State `s` has the choices `firstChoice[s]` up to `firstChoice[s + 1]`, and choice `c` the entries `firstEntry[c]` up to
 * `firstEntry[c + 1]` of `target` and `probability`. A choice's probabilities are read as shares of their sum.
 */
export interface Mdp {
  readonly size: number;
  readonly firstChoice: Int32Array;
  readonly firstEntry: Int32Array;
  readonly target: Int32Array;
  readonly probability: Float64Array;
  /** By choice: the sum of each entry's probability times what it earns. */
  readonly reward: Float64Array;
  /** By state: the value of one that has no choice. */
  readonly payoff: Float64Array;
  /** Where the process was derived from another: a bound on the relative error of each probability and reward. */
  readonly blur?: number;
  /** Where a series was cut off: a bound on the chance, for each step, that a run comes to the part that is not true. */
  readonly leak?: number;
}

/** A number that is proven to lie from `low` to `high`. */
export interface Enclosure {
  readonly low: number;
  readonly high: number;
}

/** 1 for the greatest value, -1 for the least. */
export type Direction = 1 | -1;

export function hasChoices({ size, firstChoice }: Mdp): boolean {
  for (let state = 0; state < size; state++) if (firstChoice[state + 1] - firstChoice[state] > 1) return true;
  return false;
}

/** The sum of a choice's probabilities. */
export function totalOf({ firstEntry, probability }: Mdp, choice: number): number {
  let total = 0;
  for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) total += probability[entry];
  return total;
}

/** By choice: the reward that counts each step as 1. */
export function stepRewards(mdp: Mdp): Float64Array {
  return mdp.reward.map((_, choice) => totalOf(mdp, choice));
}

/** Takes the states in order: the entries of a choice, then `endChoice`, and after the last choice `endState`. */
export class MdpBuilder {
  size = 0;
  entries = 0;
  choices = 0;
  private firstChoice = new Int32Array(1);
  private firstEntry = new Int32Array(1);
  private target = new Int32Array(0);
  private probability = new Float64Array(0);
  private reward = new Float64Array(0);
  private payoff = new Float64Array(0);

  add(target: number, probability: number): void {
    if (this.entries === this.target.length) {
      this.target = withRoom(this.target, this.entries + 1);
      this.probability = withRoom(this.probability, this.entries + 1);
    }
    this.target[this.entries] = target;
    this.probability[this.entries++] = probability;
  }

  /** Copies a choice of another process, with its reward. */
  copy(from: Mdp, choice: number, placeOf: (state: number) => number = (state) => state): void {
    for (let entry = from.firstEntry[choice]; entry < from.firstEntry[choice + 1]; entry++)
      this.add(placeOf(from.target[entry]), from.probability[entry]);
    this.endChoice(from.reward[choice]);
  }

  endChoice(reward = 0): void {
    if (this.choices + 2 > this.reward.length) {
      this.reward = withRoom(this.reward, this.choices + 2);
      this.firstEntry = withRoom(this.firstEntry, this.reward.length);
    }
    this.reward[this.choices++] = reward;
    this.firstEntry[this.choices] = this.entries;
  }

  endState(payoff = 0): void {
    if (this.size + 2 > this.payoff.length) {
      this.payoff = withRoom(this.payoff, this.size + 2);
      this.firstChoice = withRoom(this.firstChoice, this.payoff.length);
    }
    this.payoff[this.size++] = payoff;
    this.firstChoice[this.size] = this.choices;
  }

  /** A target that was added as `t` becomes `places[t]`. */
  finish(places?: Int32Array): Mdp {
    const { size, choices, entries } = this;
    const target = this.target.subarray(0, entries);
    if (places) for (let entry = 0; entry < entries; entry++) target[entry] = places[target[entry]];
    return {
      size,
      firstChoice: this.firstChoice.subarray(0, size + 1),
      firstEntry: this.firstEntry.subarray(0, choices + 1),
      target,
      probability: this.probability.subarray(0, entries),
      reward: this.reward.subarray(0, choices),
      payoff: this.payoff.subarray(0, size),
    };
  }
}
