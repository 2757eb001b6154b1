// When to stop sampling. The data is looked at only at chosen counts, and each look spends a share of alpha, so that
// stopping on the width leaves the coverage whole. For probabilities that is a union bound over exact intervals.
// For means, the share that is held back pays for the stopping and for the skewness that remains.
import type { Moments } from "./moments.js";
import { studentQuantile } from "./quantiles.js";
import type { Interval } from "./result.js";

export type Verdict =
  | { readonly kind: "enough"; readonly interval: Interval }
  | { readonly kind: "hopeless"; readonly reason: string }
  /** `expected` is a guess at the count in the end. */
  | { readonly kind: "more"; readonly next: number; readonly expected: number };

/** The share of alpha that the final interval spends. */
export const MAIN_SHARE = 0.8;
/** Samples that are all alike say nothing of the size of what is rare, so it gets this many runs to show itself. */
export const FEWEST_ALIKE = 10_000;
export const FEWEST_FOR_A_MEAN = 500;

const DEFAULT_WIDTH = 0.01;
const MOST_LOPSIDED = 0.01;
const PATIENCE_WITH_A_TAIL = 250_000;
const MOST_FOR_A_RELATIVE_WIDTH = 1e8;

const halfWidth = ({ low, high }: Interval): number => (high - low) / 2;

export class ProbabilityRule {
  /** Rising. The last is enough for any probability, and those before it halve down to what is enough for 0. */
  private readonly looks: number[];
  private readonly delta: number;

  constructor(
    private readonly alpha: number,
    delta: number | undefined,
  ) {
    this.delta = delta ?? DEFAULT_WIDTH;
    const z = studentQuantile(MAIN_SHARE * alpha, Infinity);
    this.looks = [Math.min(Math.ceil((z / (2 * this.delta)) ** 2 + 1 / this.delta), Number.MAX_SAFE_INTEGER)];
    const fewest = Math.max(Math.log(40 / alpha) / (2 * this.delta), 10);
    while (this.looks[0] / 2 >= fewest) this.looks.unshift(Math.ceil(this.looks[0] / 2));
  }

  get first(): number {
    return this.looks[0];
  }

  look(moments: Moments): Verdict {
    const { looks, alpha, delta } = this;
    const { count } = moments;
    const next = looks.find((look) => look > count);
    const share = next === undefined ? MAIN_SHARE : (1 - MAIN_SHARE) / (looks.length - 1);
    if (next !== undefined && !looks.includes(count)) return { kind: "more", next, expected: next };
    const interval = moments.probabilityInterval(share * alpha);
    if (halfWidth(interval) <= delta) return { kind: "enough", interval };
    if (next === undefined) return { kind: "more", next: count + 1, expected: count + 1 };
    const needed = count * (halfWidth(interval) / delta) ** 2;
    return { kind: "more", next, expected: looks.find((look) => look >= needed) ?? looks[looks.length - 1] };
  }
}

export class MeanRule {
  /** The last count at which the samples were even enough for Student's interval. */
  private lastEven = 0;

  constructor(
    private readonly alpha: number,
    private readonly delta: number | undefined,
  ) {}

  look(moments: Moments): Verdict {
    const { count, mean, lopsidedness } = moments;
    const fewest = moments.alike ? FEWEST_ALIKE : FEWEST_FOR_A_MEAN;
    if (count < fewest)
      return { kind: "more", next: Math.min(fewest, Math.max(2 * count, FEWEST_FOR_A_MEAN)), expected: fewest };
    const interval = moments.meanInterval(MAIN_SHARE * this.alpha);
    const width = halfWidth(interval);
    const wanted = this.delta ?? DEFAULT_WIDTH * Math.abs(mean);
    if (!Number.isFinite(width)) return { kind: "hopeless", reason: "the values are too large for a variance" };
    if (lopsidedness <= MOST_LOPSIDED) {
      if (width <= wanted) return { kind: "enough", interval };
      this.lastEven = count;
    } else if (count >= Math.max(PATIENCE_WITH_A_TAIL, 32 * this.lastEven)) {
      return {
        kind: "hopeless",
        reason:
          `the mean does not settle: after ${count} runs a few values still outweigh the rest, as under a heavy tail, ` +
          "where the mean or the variance is infinite; ask for a probability, or fix the count with --samples",
      };
    }
    const atBest = count * (width / (DEFAULT_WIDTH * (Math.abs(mean) + width))) ** 2;
    if (this.delta === undefined && lopsidedness <= MOST_LOPSIDED && atBest >= MOST_FOR_A_RELATIVE_WIDTH * 0.999) {
      return {
        kind: "hopeless",
        reason: "the mean is 0 or too close to it for a width of 1% of the mean; give a width with --delta",
      };
    }
    const needed = count * Math.max((width / wanted) ** 2, (lopsidedness / MOST_LOPSIDED) * 1.2 || 0);
    const next = Math.ceil(Math.min(Math.max(1.02 * needed, 1.05 * count), 2 * count));
    const sure = interval.low > 0 || interval.high < 0 || this.delta !== undefined;
    return { kind: "more", next, expected: sure ? Math.max(next, Math.ceil(Math.min(needed, 1000 * count))) : next };
  }
}
