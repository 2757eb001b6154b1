import { ROUNDOFF } from "./arrays.js";

/** What is left out at either end is below this. */
export const NEGLIGIBLE = 1e-280;

/** Counts below this have a negligible chance in all, by Chernoff's bound. */
export function fewestEvents(mean: number): number {
  return Math.max(0, Math.floor(mean - 37 * Math.sqrt(mean)));
}

/** Poisson probabilities, worked outwards from the mode so that none underflows (Fox and Glynn, 1988). */
export class Poisson {
  /** Bounds the relative error of the probabilities near any count that matters. */
  readonly error: number;
  /** Bounds the mean of those errors over the counts, which is far less. */
  readonly meanError: number;
  private readonly first: number;
  private readonly weights: number[];
  private readonly tails: number[];
  private excesses?: number[];

  constructor(mean: number) {
    const mode = Math.floor(mean);
    const weights = [1];
    for (let k = mode, weight = 1; k > 0 && weight > NEGLIGIBLE * 1e-10; k--) weights.push((weight *= k / mean));
    this.first = mode - weights.length + 1;
    weights.reverse();
    for (let k = mode + 1, weight = 1; weight > NEGLIGIBLE * 1e-10; k++) weights.push((weight *= mean / k));
    const tails = [...weights, 0];
    for (let i = weights.length - 1; i >= 0; i--) tails[i] += tails[i + 1];
    this.weights = weights.map((weight) => weight / tails[0]);
    this.tails = tails.map((tail) => tail / tails[0]);
    this.error = 8 * weights.length * ROUNDOFF;
    this.meanError = 8 * (mode - this.first + 2 * Math.sqrt(mean) + 4) * ROUNDOFF;
  }

  exactly(count: number): number {
    return this.weights[count - this.first] ?? 0;
  }

  atLeast(count: number): number {
    return count <= this.first ? 1 : (this.tails[count - this.first] ?? 0);
  }

  /** The mean of what the number of events exceeds `count` by, where it does. */
  excess(count: number): number {
    if (this.excesses === undefined) {
      const sums = (this.excesses = this.tails.map(() => 0));
      for (let i = sums.length - 2; i >= 0; i--) sums[i] = sums[i + 1] + this.tails[i + 1];
    }
    return count < this.first ? this.excesses[0] + (this.first - count) : (this.excesses[count - this.first] ?? 0);
  }

  below(count: number): number {
    const tail = this.atLeast(count);
    if (tail < 0.5) return 1 - tail;
    let sum = 0;
    for (let k = this.first; k < count; k++) sum += this.exactly(k);
    return sum;
  }
}
