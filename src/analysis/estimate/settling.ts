// Whether replications of one length show the long run. They do when the model forgets its past within a stretch, which
// the correlation of neighbouring stretches tells: the warm-up, of eight stretches, then leaves no trace in the window.
import { Mark, type Sample } from "./batch.js";
import { Moments } from "./moments.js";
import { studentQuantile } from "./quantiles.js";
import type { Limit } from "./questions.js";
import { Field, STRETCHES, Sign, WARM_STRETCHES } from "./rows.js";

const WINDOW = STRETCHES - WARM_STRETCHES;
/** Smaller differences than this share of a value are rounding. */
export const ROUNDING = 1e-9;

const meanOf = (values: Float64Array): number => values.reduce((a, b) => a + b, 0) / values.length;

/** Its mean differs from 0 beyond reasonable doubt. */
export const isSignificant = ({ count, mean, deviation }: Moments, alpha: number): boolean =>
  count > 2 && Math.abs(mean) * Math.sqrt(count) > studentQuantile(alpha, count - 1) * deviation;

/** One `longrun`, `rate` or `average` in a query, over the runs that have not ended. */
export class Wandering {
  /** By run: the mean of the window's stretches, and that of the warm-up's second half less it. */
  readonly levels = new Moments();
  readonly trend = new Moments();
  /** The level of the last run. */
  last = NaN;
  private squares = 0;
  private products = 0;
  private stretches = 0;

  /** Returns how far the run wanders from its level, as a sum of squares. */
  add(stretches: Float64Array): number {
    const window = stretches.subarray(WARM_STRETCHES);
    const level = (this.last = meanOf(window));
    const before = this.squares;
    window.forEach((value, i) => {
      if (Number.isNaN(value)) return;
      this.stretches++;
      this.squares += (value - level) ** 2;
      this.products += (value - level) * (window[i + 1] - level) || 0;
    });
    if (!Number.isNaN(level)) this.levels.add(level);
    const early = meanOf(stretches.subarray(WARM_STRETCHES / 2, WARM_STRETCHES)) - level;
    if (!Number.isNaN(early)) this.trend.add(early);
    return this.squares - before;
  }

  /** Of a stretch from its own run's level. */
  get deviation(): number {
    return Math.sqrt(this.squares / this.stretches) || 0;
  }

  get rounding(): number {
    return ROUNDING * Math.max(-this.levels.least, this.levels.greatest, 0);
  }

  get correlation(): number {
    return this.deviation <= this.rounding ? 0 : this.products / this.squares;
  }

  get drifts(): boolean {
    return Math.abs(this.trend.mean) > this.rounding && isSignificant(this.trend, 0.001);
  }

  /** A bound on the variance of a level, were there one fate. It allows for the correlation that is tolerated. */
  get noise(): number {
    return (2.5 * this.deviation ** 2) / WINDOW;
  }

  get hasOneFate(): boolean {
    return !(this.levels.deviation ** 2 > 2 * this.noise + this.rounding ** 2);
  }
}

/** What the replications of one model and one length have shown, in constant memory. */
export class Settling {
  runs = 0;
  kept = 0;
  ended = 0;
  /** The runs that were discarded only because they had not met their condition yet. */
  cut = 0;
  events = 0;
  mostSteps = 0;
  /** The last run that was kept and had not ended, and the run that has given most cause for doubt. */
  lasting?: number;
  restless?: number;
  readonly gauges: Wandering[] = [];
  /** By run: half the difference of the window's halves, and their mean less the whole, which is the bias of a ratio. */
  readonly noise = new Moments();
  readonly bias = new Moments();
  private readonly counts = { endedLate: 0, decidedLate: 0, open: 0, slow: 0, sparse: 0, missing: 0 };
  private unrest = -1;

  constructor(private readonly limit: Limit) {}

  add({ run, mark, row }: Sample): void {
    const { counts } = this;
    const [value, firstHalf, secondHalf, , steps, signs, end] = row!;
    const hasEnded = (signs & Sign.ended) !== 0;
    const isMissing = !hasEnded && !(mark & Mark.discarded) && Number.isNaN(value + firstHalf + secondHalf);
    this.runs++;
    this.events += steps;
    for (const sign of ["endedLate", "decidedLate", "open", "slow", "sparse"] as const)
      if (signs & Sign[sign]) counts[sign]++;
    if (isMissing) counts.missing++;
    if (!(mark & Mark.discarded)) this.kept++;
    // A run that its condition has ruled out has nothing more to show.
    if (end === Field.stretches) {
      if (!(signs & Sign.cut)) return;
      this.cut++;
      this.mostSteps = Math.max(this.mostSteps, steps);
      if (signs & Sign.slow) [this.unrest, this.restless] = [Infinity, run];
      return;
    }
    if (hasEnded) return void this.ended++;
    this.mostSteps = Math.max(this.mostSteps, steps);
    this.lasting = run;
    let unrest = 0;
    for (let start: number = Field.stretches, i = 0; start < end; start += STRETCHES, i++) {
      unrest += (this.gauges[i] ??= new Wandering()).add(row!.subarray(start, start + STRETCHES));
    }
    if (isMissing || signs & (Sign.open | Sign.slow)) unrest = Infinity;
    if (unrest > this.unrest) [this.unrest, this.restless] = [unrest, run];
    if (Number.isNaN(value + firstHalf + secondHalf)) return;
    this.noise.add((firstHalf - secondHalf) / 2);
    this.bias.add((firstHalf + secondHalf) / 2 - value);
  }

  /** Why the runs are too short, if they are for another reason than the wandering of their values. */
  get shortfall(): string | undefined {
    const { endedLate, decidedLate, open, slow, sparse, missing } = this.counts;
    const { condition, record } = this.limit;
    if (decidedLate > 0) return `runs still come to decide ${condition?.text ?? "a formula"}`;
    if (slow > (this.runs - this.ended) / 4) return "a delay that outlasts the run is still pending";
    if (this.lasting === undefined) return undefined;
    if (open > 0) return `a run that does not end leaves ${condition?.text ?? "an operand"} undecided`;
    if (endedLate > 0) return "runs still come to an end";
    if (missing > 0 || sparse > (this.kept - this.ended) / 2) {
      return record === undefined ? "it has no value over long stretches" : `${record} is recorded too seldom`;
    }
    return undefined;
  }

  /** Why a value has not settled, where neighbouring stretches may have this correlation. */
  wandering(mostCorrelation: number): string | undefined {
    const gauge = this.gauges.find(({ correlation, drifts }) => drifts || !(correlation <= mostCorrelation));
    if (gauge === undefined) return undefined;
    if (!(Math.abs(gauge.trend.mean) > gauge.deviation)) return "it still wanders slowly";
    return gauge.trend.mean < 0 ? "it keeps growing" : "it keeps falling";
  }

  /** Why a much longer run contradicts these. With `isOwn`, it continues the last of them, and so has the same fate. */
  contradiction(scout: Settling, isOwn: boolean, slack: number): string | undefined {
    if (scout.ended > 0 && this.lasting !== undefined) return "runs still come to an end";
    if (scout.counts.decidedLate > 0 || scout.lasting === undefined) return "a longer run decides a formula otherwise";
    const changes = this.gauges.some((gauge, i) => {
      const { levels, noise, hasOneFate, rounding } = gauge;
      if (!hasOneFate && !isOwn) return false;
      const far = scout.gauges[i];
      const [level, variance] = hasOneFate ? [levels.mean, (2 * noise) / levels.count] : [gauge.last, noise];
      const distance = Math.abs(far.last - level) - 5 * Math.sqrt(variance + far.noise) - rounding;
      return slack > 0 ? distance > 8 * (slack + gauge.deviation) : !(distance <= 0) || far.correlation > 0.7;
    });
    return changes ? "it changes later in a longer run" : undefined;
  }
}
