import { ROUNDOFF, withRoom } from "./arrays.js";
import type { Mdp } from "./mdp.js";

/** Proven bounds on the greatest value of each state that has been solved. */
export interface Bounds {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

/** Covers what underflow can lose in one sum. */
export const UNDERFLOW = 1e-300;

/**
 * One strongly connected component, numbered from 0, with everything outside it already solved. Under choice `c`,
 *
 *     x[s] × total[c] = gain[c] + Σ weight × x[column],   total[c] = exit[c] + Σ weight,
 *
 * where x is a state's value less `base`. Self-loops cancel, so no probability is ever taken from 1.
 * Its arrays are used again for the next component, and may be longer than it needs.
 */
export class Component {
  size = 0;
  /** One of the values outside, so that rounding harms only what the component adds to it. */
  base = 0;
  /** The greatest of them. */
  best = 0;
  firstChoice = new Int32Array(0);
  firstEntry = new Int32Array(0);
  column = new Int32Array(0);
  weight = new Float64Array(0);
  exit = new Float64Array(0);
  total = new Float64Array(0);
  /** The true gain is within `doubt` of `gain`. */
  gain = new Float64Array(0);
  doubt = new Float64Array(0);
  /** Bounds the relative rounding error of a sum over the choice. */
  rounding = new Float64Array(0);
  /** By state of the whole process: its number here, or -1. */
  private readonly local: Int32Array;
  private lastEntry = new Int32Array(0);

  constructor(
    private readonly mdp: Mdp,
    private readonly sign: number,
    private readonly bounds: Bounds,
  ) {
    this.local = new Int32Array(mdp.size).fill(-1);
  }

  get choices(): number {
    return this.firstChoice[this.size];
  }

  /** By default, the base is the value outside that is least in size, which keeps small values precise. */
  load(states: Int32Array, base?: number): void {
    const { local, mdp } = this;
    this.size = states.length;
    for (let i = 0; i < states.length; i++) local[states[i]] = i;
    this.measure(states);
    if (base !== undefined) this.base = base;
    let choices = 0;
    for (let i = 0; i < states.length; i++) {
      for (let choice = mdp.firstChoice[states[i]]; choice < mdp.firstChoice[states[i] + 1]; choice++) {
        if (this.isFinite(choice)) this.addChoice(i, choice, choices++);
      }
      this.firstChoice[i + 1] = choices;
    }
    for (let i = 0; i < states.length; i++) local[states[i]] = -1;
  }

  /** By how much `choice`, with this gain, beats `x[state]`, times its total. The second entry bounds the rounding. */
  residual(state: number, choice: number, gain: number, x: Float64Array, into: Float64Array): void {
    const { column, weight, firstEntry } = this;
    const own = x[state];
    let sum = gain - this.exit[choice] * own;
    let magnitude = Math.abs(gain) + this.exit[choice] * Math.abs(own);
    for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) {
      const term = weight[entry] * (x[column[entry]] - own);
      sum += term;
      magnitude += Math.abs(term);
    }
    into[0] = sum;
    into[1] = magnitude * this.rounding[choice];
  }

  /** A bound on every x: the most that any choice gains for its chance of leaving. */
  ceiling(): number {
    const { exit, gain, doubt, rounding } = this;
    let most = -Infinity;
    for (let choice = 0; choice < this.choices; choice++) {
      const ratio = (gain[choice] + doubt[choice]) / exit[choice];
      if (ratio > most) most = ratio + rounding[choice] * Math.abs(ratio);
    }
    return most;
  }

  /** Σ weight × x[column] over a choice. */
  inner(choice: number, x: Float64Array): number {
    const { column, weight, firstEntry } = this;
    let sum = 0;
    for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++)
      sum += weight[entry] * x[column[entry]];
    return sum;
  }

  private measure(states: Int32Array): void {
    const { firstChoice, firstEntry, target } = this.mdp;
    const { low } = this.bounds;
    let [choices, entries, base, best] = [0, 0, Infinity, -Infinity];
    for (let i = 0; i < states.length; i++) {
      const state = states[i];
      choices += firstChoice[state + 1] - firstChoice[state];
      for (let entry = firstEntry[firstChoice[state]]; entry < firstEntry[firstChoice[state + 1]]; entry++) {
        if (this.local[target[entry]] >= 0) {
          entries++;
          continue;
        }
        const value = low[target[entry]];
        if (Math.abs(value) < Math.abs(base)) base = value;
        if (value > best) best = value;
      }
    }
    this.base = base;
    this.best = best;
    this.firstChoice = withRoom(this.firstChoice, states.length + 1);
    this.lastEntry = withRoom(this.lastEntry, states.length).fill(-1, 0, states.length);
    this.column = withRoom(this.column, entries);
    this.weight = withRoom(this.weight, entries);
    this.firstEntry = withRoom(this.firstEntry, choices + 1);
    this.exit = withRoom(this.exit, choices);
    this.total = withRoom(this.total, choices);
    this.gain = withRoom(this.gain, choices);
    this.doubt = withRoom(this.doubt, choices);
    this.rounding = withRoom(this.rounding, choices);
  }

  private isFinite(choice: number): boolean {
    const { firstEntry, target } = this.mdp;
    for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) {
      if (this.bounds.low[target[entry]] === -Infinity) return false;
    }
    return true;
  }

  private addChoice(own: number, choice: number, place: number): void {
    const { firstEntry, target, probability, reward } = this.mdp;
    const { local, lastEntry, column, weight, base } = this;
    const { low, high } = this.bounds;
    const start = this.firstEntry[place];
    let end = start;
    let [exit, total, width] = [0, 0, 0];
    let gain = this.sign * reward[choice];
    let magnitude = Math.abs(gain);
    for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) {
      const next = target[entry];
      const share = probability[entry];
      const inner = local[next];
      if (inner === own) continue;
      total += share;
      if (inner < 0) {
        const half = (high[next] - low[next]) / 2;
        const distance = low[next] - base;
        exit += share;
        gain += share * (distance + half);
        width += share * half;
        if (distance !== 0 || half !== 0) magnitude += share * (Math.abs(distance) + half) + UNDERFLOW / ROUNDOFF;
      } else if (lastEntry[inner] >= start) {
        weight[lastEntry[inner]] += share;
      } else {
        column[(lastEntry[inner] = end)] = inner;
        weight[end++] = share;
      }
    }
    const rounding = (firstEntry[choice + 1] - firstEntry[choice] + 3) * ROUNDOFF + 2 * (this.mdp.blur ?? 0);
    this.firstEntry[place + 1] = end;
    this.exit[place] = exit;
    this.total[place] = total;
    this.gain[place] = gain;
    this.doubt[place] = width + rounding * (magnitude + width);
    this.rounding[place] = rounding;
  }
}
