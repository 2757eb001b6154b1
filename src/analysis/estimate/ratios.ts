import { Moments } from "./moments.js";
import { clopperPearson, studentQuantile } from "./quantiles.js";
import type { Interval } from "./result.js";
import type { Spread } from "./stopping.js";

const FEWEST_FOR_RESIDUALS = 20;

/**
 * A weighted mean of the runs' values, or the difference of two that come from the same runs. Its interval is the delta
 * method's: the estimate's error is nearly the mean of one residual for each run.
 */
export class Ratios implements Spread {
  count = 0;
  /** For each side, a run's weight and its weight times its value, less a pivot that keeps the digits. */
  private readonly means: Float64Array;
  private readonly products: Float64Array;
  private readonly pivots: number[] = [];
  /** The residuals by the estimate of their time, which is good enough for their skewness. */
  private readonly residuals = new Moments();
  /** While every weight is 1, these values are all there is to it. */
  private plain: Moments | undefined = new Moments();

  constructor(private readonly sides: number) {
    this.means = new Float64Array(2 * sides);
    this.products = new Float64Array(4 * sides * sides);
  }

  add(values: readonly number[], weights: readonly number[]): void {
    const { means, products } = this;
    if (weights.some((weight) => weight !== 1)) this.plain = undefined;
    this.plain?.add(this.sides === 1 ? values[0] : values[1] - values[0]);
    const point = weights.flatMap((weight, side) =>
      weight === 0 ? [0, 0] : [weight, weight * (values[side] - (this.pivots[side] ??= values[side]))],
    );
    const count = ++this.count;
    const before = point.map((each, i) => each - means[i]);
    before.forEach((distance, i) => (means[i] += distance / count));
    before.forEach((distance, i) =>
      point.forEach((each, j) => (products[i * point.length + j] += distance * (each - means[j]))),
    );
    const residual = this.slopes().reduce((sum, slope, i) => sum + slope * point[i], 0);
    if (count > FEWEST_FOR_RESIDUALS && Number.isFinite(residual)) this.residuals.add(residual);
  }

  /** NaN for a side to which no run has given a value. */
  meanOf(side: number): number {
    return this.pivots[side] + this.means[2 * side + 1] / this.means[2 * side];
  }

  /** The weight of all runs on the side that has less. */
  get leastWeight(): number {
    return this.count * Math.min(this.means[0], this.means.at(-2)!);
  }

  get mean(): number {
    return this.plain?.mean ?? (this.sides === 1 ? this.meanOf(0) : this.meanOf(1) - this.meanOf(0));
  }

  get deviation(): number {
    const slopes = this.slopes();
    let sum = 0;
    slopes.forEach((a, i) => slopes.forEach((b, j) => (sum += a * b * this.products[i * slopes.length + j])));
    return this.plain?.deviation ?? Math.sqrt(Math.max(sum, 0) / (this.count - 1));
  }

  get alike(): boolean {
    return this.plain?.alike ?? (this.count === 1 || this.deviation <= 1e-12 * Math.abs(this.meanOf(0)));
  }

  get lopsidedness(): number {
    return this.plain?.lopsidedness ?? (this.alike ? 0 : this.residuals.lopsidedness);
  }

  meanInterval(alpha: number): Interval {
    if (this.plain !== undefined) return this.plain.meanInterval(alpha);
    const { count: samples, mean } = this;
    const margin = this.alike
      ? (samples === 1 ? 1 / alpha : clopperPearson(0, samples, alpha)[1]) * (Math.abs(mean) || 1)
      : (studentQuantile(alpha, samples - 1) * this.deviation) / Math.sqrt(samples);
    return { mean, low: mean - margin, high: mean + margin, samples };
  }

  /** The derivatives of the estimate by `means`. */
  private slopes(): number[] {
    const { means, sides } = this;
    return Array.from(means, (_, i) => {
      const [weight, sum] = [means[i & ~1], means[i | 1]];
      return ((i >> 1 === sides - 1 ? 1 : -1) * (i & 1 ? 1 : -sum / weight)) / weight;
    });
  }
}
