import { clopperPearson, studentQuantile } from "./quantiles.js";
import type { Interval } from "./result.js";

/** What the intervals need to know of a stream of samples, by Welford's updates. */
export class Moments {
  count = 0;
  mean = 0;
  least = Infinity;
  greatest = -Infinity;
  private squares = 0;
  private cubes = 0;
  private atLeast = 0;
  private atGreatest = 0;

  add(value: number): void {
    const count = ++this.count;
    const distance = value - this.mean;
    const shift = distance / count;
    const square = distance * shift * (count - 1);
    this.mean += shift;
    this.cubes += shift * (square * (count - 2) - 3 * this.squares);
    this.squares += square;
    if (value <= this.least) {
      this.atLeast = value < this.least ? 1 : this.atLeast + 1;
      this.least = value;
    }
    if (value >= this.greatest) {
      this.atGreatest = value > this.greatest ? 1 : this.atGreatest + 1;
      this.greatest = value;
    }
  }

  get deviation(): number {
    return Math.sqrt(this.squares / (this.count - 1));
  }

  /** The samples differ by rounding at most. */
  get alike(): boolean {
    return this.greatest - this.least <= 1e-12 * Math.abs(this.mean);
  }

  get twoValued(): boolean {
    return this.atLeast + this.atGreatest === this.count;
  }

  /** Every sample is 0 or 1. */
  get binary(): boolean {
    if (this.least === this.greatest) return this.least === 0 || this.least === 1;
    return this.least === 0 && this.greatest === 1 && this.twoValued;
  }

  /**
   * The squared skewness of the sample mean. A t interval at 95% loses about a quarter of this in coverage, by
   * Edgeworth's expansion. It tends to 0 where the variance is finite, and does not where it is infinite.
   */
  get lopsidedness(): number {
    return this.alike || this.twoValued ? 0 : (this.cubes / this.squares) ** 2 / this.squares;
  }

  get hits(): number {
    return this.greatest === 1 ? this.atGreatest : 0;
  }

  probabilityInterval(alpha: number): Interval {
    const { hits } = this;
    const [low, high] = clopperPearson(hits, this.count, alpha);
    return { mean: hits / this.count, low, high, samples: this.count };
  }

  /** Student's interval, made wider in the two cases where that is known to be too narrow. */
  meanInterval(alpha: number): Interval {
    const { count: samples, mean, least, greatest } = this;
    if (this.alike) {
      // Another value may have this chance. Its size is unknown, so the scale of the one value stands in for it.
      // One sample may as well be from a spread of any size. A draw is rarely under alpha times its mean.
      const margin = (samples === 1 ? 1 / alpha : clopperPearson(0, samples, alpha)[1]) * (Math.abs(mean) || 1);
      return { mean, low: mean - margin, high: mean + margin, samples };
    }
    const margin = (studentQuantile(alpha, samples - 1) * this.deviation) / Math.sqrt(samples);
    if (!this.twoValued) return { mean, low: mean - margin, high: mean + margin, samples };
    const [low, high] = clopperPearson(this.atGreatest, samples, alpha).map((p) => least + p * (greatest - least));
    return { mean, low: Math.min(low, mean - margin), high: Math.max(high, mean + margin), samples };
  }
}
