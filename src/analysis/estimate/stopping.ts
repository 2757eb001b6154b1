// When to stop sampling. The data is looked at only at chosen counts, and each look spends a share of alpha, so that
// stopping on the width leaves the coverage whole. For probabilities that is a union bound over exact intervals.
// For means, the share that is held back pays for the stopping and for the skewness that remains.
import type { Moments } from "./moments.js";
import { clopperPearson, studentQuantile } from "./quantiles.js";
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

export const DEFAULT_WIDTH = 0.01;

/** A half-width: an absolute one, or a share of the estimate, with another for an estimate of exactly 0. */
export type Width = { readonly absolute: number } | { readonly relative: number; readonly ofZero?: number };

export const widthAt = (width: Width, value: number): number =>
  "absolute" in width ? width.absolute : width.relative * Math.abs(value) || (width.ofZero ?? 0);

/** How many samples a rule takes. Those that cost much, and are themselves averages, come in smaller numbers. */
export interface Patience {
  readonly fewest: number;
  readonly fewestAlike: number;
  /** See `Moments.lopsidedness`. */
  readonly mostLopsided: number;
  /** The count from which a heavy tail is reported. */
  readonly withATail: number;
  /** The count beyond which a relative width is out of reach. */
  readonly most: number;
}

export const FOR_PLAIN_RUNS: Patience = {
  fewest: FEWEST_FOR_A_MEAN,
  fewestAlike: FEWEST_ALIKE,
  mostLopsided: 0.01,
  withATail: 250_000,
  most: 1e8,
};

const percent = (share: number): string => `${+(100 * share).toPrecision(10)}%`;

export const tooNearZero = (what: string, relative: number): Verdict => ({
  kind: "hopeless",
  reason: `the ${what} is 0 or too close to it for a width of ${percent(relative)} of the ${what}; give a width with --delta`,
});

export const halfWidth = ({ low, high }: Interval): number => (high - low) / 2;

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

/**
 * The same looks, at counts of hits. Clopper and Pearson's interval contains the exact one for sampling until so many
 * hits, so each look keeps its share of alpha.
 */
export class RelativeProbabilityRule {
  readonly first = 1;
  /** Those that are still to come. */
  private readonly looks: number[];
  /** The share of alpha for each look but the last. */
  private readonly spare: number;
  private nextDoubt = 1000;

  constructor(
    private readonly alpha: number,
    private readonly relative: number,
  ) {
    const z = studentQuantile(MAIN_SHARE * alpha, Infinity);
    this.looks = [Math.ceil((z / relative) ** 2 + 2 / relative + 1)];
    const fewest = Math.max(Math.log(40 / alpha) / (2 * relative), 10);
    while (this.looks[0] / 2 >= fewest) this.looks.unshift(Math.ceil(this.looks[0] / 2));
    this.spare = (1 - MAIN_SHARE) / (this.looks.length - 1);
  }

  /** It wants to look again no later than the next count of hits can come. */
  look(moments: Moments): Verdict {
    const { looks, alpha, relative } = this;
    const { count, hits } = moments;
    if (hits >= looks[0]) {
      const interval = moments.probabilityInterval((looks.length === 1 ? MAIN_SHARE : this.spare) * alpha);
      if (halfWidth(interval) <= relative * interval.mean) return { kind: "enough", interval };
      if (looks.length > 1) looks.shift();
    }
    const last = looks.at(-1)!;
    if (count >= this.nextDoubt) {
      this.nextDoubt *= 1.25;
      if (last / clopperPearson(hits, count, alpha)[1] > FOR_PLAIN_RUNS.most) {
        const reason =
          `${hits} of ${count} runs had the event, too few for a width of ${percent(relative)} of its probability; ` +
          "give a width with --delta, or split the runs with --split";
        return { kind: "hopeless", reason };
      }
    }
    const next = count + Math.max(looks[0] - hits, 1);
    const expected = (last * (1 - hits / (count + 1)) * count) / (hits + 1);
    return { kind: "more", next, expected: Math.max(next, Math.ceil(Math.min(expected, 100 * count))) };
  }
}

/** What `MeanRule` needs to know of the samples. */
export type Spread = Pick<Moments, "count" | "mean" | "lopsidedness" | "alike" | "meanInterval">;

export class MeanRule {
  /** The last count at which the samples were even enough for Student's interval. */
  private lastEven = 0;

  constructor(
    private readonly alpha: number,
    private readonly patience: Patience,
  ) {}

  /** `slack` is added to the half-width, for a bias. */
  look(moments: Spread, goal: Width, slack = 0): Verdict {
    const { count, mean, lopsidedness } = moments;
    const { mostLopsided, withATail, most } = this.patience;
    const fewest = moments.alike ? this.patience.fewestAlike : this.patience.fewest;
    if (count < fewest)
      return { kind: "more", next: Math.min(fewest, Math.max(2 * count, this.patience.fewest)), expected: fewest };
    const interval = moments.meanInterval(MAIN_SHARE * this.alpha);
    const width = halfWidth(interval);
    const wanted = Math.max(widthAt(goal, mean) - slack, widthAt(goal, mean) / 4);
    if (!Number.isFinite(width)) return { kind: "hopeless", reason: "the values are too large for a variance" };
    if (lopsidedness <= mostLopsided) {
      if (width <= wanted) return { kind: "enough", interval };
      this.lastEven = count;
    } else if (count >= Math.max(withATail, 32 * this.lastEven)) {
      return {
        kind: "hopeless",
        reason:
          `the mean does not settle: after ${count} runs a few values still outweigh the rest, as under a heavy tail, ` +
          "where the mean or the variance is infinite; ask for a probability, or fix the count with --samples",
      };
    }
    if ("relative" in goal && lopsidedness <= mostLopsided && (mean !== 0 || goal.ofZero === undefined)) {
      const atBest = count * (width / (goal.relative * (Math.abs(mean) + width))) ** 2;
      if (atBest >= most * 0.999 || (moments.alike && mean === 0)) return tooNearZero("mean", goal.relative);
    }
    const needed = count * Math.max((width / wanted) ** 2, (lopsidedness / mostLopsided) * 1.2 || 0);
    const next = Math.ceil(Math.min(Math.max(1.02 * needed, 1.05 * count), 2 * count));
    const sure = interval.low > 0 || interval.high < 0 || "absolute" in goal;
    return { kind: "more", next, expected: sure ? Math.max(next, Math.ceil(Math.min(needed, 1000 * count))) : next };
  }
}
