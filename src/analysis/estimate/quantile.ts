import { Mark, type Sample } from "./batch.js";
import { Bins } from "./histogram.js";
import { Moments } from "./moments.js";
import { clopperPearson, studentQuantile } from "./quantiles.js";
import type { Interval } from "./result.js";
import { Field } from "./rows.js";
import { Sketch } from "./sketch.js";
import type { Goal, Statistic } from "./statistic.js";
import { DEFAULT_WIDTH, MAIN_SHARE, type Verdict, type Width, halfWidth, tooNearZero, widthAt } from "./stopping.js";

/** Runs that record are dealt into this many groups, which are independent of each other. */
const GROUPS = 64;
/** Of recorded values beyond the quantile, on its nearer side. */
const FEWEST_IN_THE_TAIL = 300;
const MOST_LOPSIDED = 0.02;
/** The looks are many, and where the values are discrete each could stop on a wrong one. A stricter interval must agree. */
const STRICT_SHARE = 0.05;
const SHARES = [0.001, 0.01, ...Array.from({ length: 39 }, (_, i) => (i + 1) / 40), 0.99, 0.999];

/** The least number from 1 to `last` that passes a test which is monotone, or else one more. */
function leastThat(passes: (number: number) => boolean, last: number): number {
  let [low, high] = [1, last + 1];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The quantile of one model. */
class Side {
  runs = 0;
  readonly sketch: Sketch;
  /** Of the last interval. */
  lopsidedness = 0;

  constructor(
    private readonly share: number,
    private readonly ofRecords: boolean,
  ) {
    this.sketch = new Sketch(share, ofRecords ? GROUPS : 1);
  }

  /** Returns the run's own value, or its own quantile. */
  add({ value, mark, row }: Sample, bins: Bins | undefined): number {
    if (mark & Mark.discarded) return NaN;
    const values: number[] = [];
    const take = (each: number, weight: number): void => {
      values.push(each);
      this.sketch.add(each, weight, this.runs % GROUPS);
      bins?.add(each);
    };
    if (!this.ofRecords && !Number.isNaN(value)) take(value, 1);
    for (let at = this.ofRecords ? row![Field.records] : Infinity; row && at < row.length; at += 2 + row[at]) {
      for (const each of row.subarray(at + 2, at + 2 + row[at])) take(each, row[at + 1]);
    }
    if (values.length === 0) return NaN;
    this.runs++;
    return this.ofRecords
      ? Float64Array.from(values).sort()[Math.ceil(this.share * values.length * (1 - 1e-13)) - 1]
      : value;
  }

  valueAt(share: number): number {
    const { sketch } = this;
    sketch.settle();
    return sketch.greatest[sketch.binAt(share * sketch.total)] ?? NaN;
  }

  interval(alpha: number): Omit<Interval, "samples"> {
    const { sketch } = this;
    const mean = this.valueAt(this.share);
    const [from, to] = this.ofRecords ? this.byGroups(alpha) : this.byRanks(alpha);
    const low = from > 0 ? sketch.least[sketch.binAt(from)] : -Infinity;
    return { mean, low, high: to <= sketch.total ? sketch.greatest[sketch.binAt(to)] : Infinity };
  }

  /** The number of values below the quantile is binomial, whatever their distribution. */
  private byRanks(alpha: number): [number, number] {
    const { runs, share } = this;
    return [
      leastThat((rank) => clopperPearson(rank - 1, runs, alpha)[1] > share, runs) - 1,
      leastThat((rank) => clopperPearson(rank, runs, alpha)[0] >= share, runs),
    ];
  }

  /** Woodruff's interval (1952): that of the share below the estimate, read back through the distribution. */
  private byGroups(alpha: number): [number, number] {
    const { sketch, share } = this;
    const groups = Math.min(this.runs, GROUPS);
    if (groups < 2) return [0, Infinity];
    const totals = sketch.weightsUpTo(sketch.least.length - 1);
    const bin = sketch.binAt(share * sketch.total);
    // Many values may equal the estimate, so the shares on its two sides may differ in their errors.
    const [below, above] = [bin - 1, bin].map((last) => {
      const weights = sketch.weightsUpTo(last);
      const pooled = weights.reduce((a, b) => a + b) / sketch.total;
      const residuals = new Moments();
      for (let group = 0; group < groups; group++) residuals.add(weights[group] - pooled * totals[group]);
      return residuals;
    });
    const residuals = below.deviation > above.deviation ? below : above;
    const margin = studentQuantile(alpha, groups - 1) * residuals.deviation * Math.sqrt(groups);
    const isNoise = margin < 1e-9 * sketch.total;
    this.lopsidedness = isNoise ? 0 : residuals.lopsidedness;
    return [-margin, margin].map((offset) => share * sketch.total + (isNoise ? 0 : offset)) as [number, number];
  }
}

/** A quantile of one value a run or of recorded values, or the difference of two. */
export class Quantile implements Statistic {
  count = 0;
  isCertain = false;
  readonly unbounded = "the runs are too few to bound this quantile; raise --samples";
  private readonly sides: Side[];
  private readonly bins = new Bins();
  /** The last count at which the interval had become clearly narrower, and its half-width then. */
  private narrowed = { count: 0, width: Infinity };

  constructor(
    private readonly share: number,
    private readonly ofRecords: boolean,
    private readonly goal: Goal,
  ) {
    this.sides = Array.from({ length: goal.versus ? 2 : 1 }, () => new Side(share, ofRecords));
  }

  get first(): number {
    return this.goal.patience.fewest;
  }

  get wanted(): number {
    return widthAt(this.width, this.interval(0.5).mean);
  }

  add(sample: Sample): number {
    const samples = sample.twin ? [sample, sample.twin] : [sample];
    const values = samples.map((each, side) => this.sides[side].add(each, sample.twin ? undefined : this.bins));
    if (values.every(Number.isNaN)) return NaN;
    this.count++;
    const value = sample.twin ? values[1] - values[0] : values[0];
    this.isCertain ||= !Number.isNaN(value) && samples.every(({ mark }) => mark & Mark.withoutChance);
    return value;
  }

  /** The two quantiles of a difference share out alpha. */
  interval(alpha: number): Interval {
    const [base, changed] = this.sides.map((side) => side.interval(alpha / this.sides.length));
    const { mean, low, high } = changed
      ? { mean: changed.mean - base.mean, low: changed.low - base.high, high: changed.high - base.low }
      : base;
    return { mean, ...(this.isCertain ? { low: mean, high: mean } : { low, high }), samples: this.count };
  }

  look(): Verdict {
    const { count, sides, share } = this;
    const { alpha, patience, slack = 0 } = this.goal;
    const strict = this.interval(STRICT_SHARE * alpha);
    const interval = this.interval(MAIN_SHARE * alpha);
    const width = Math.max(halfWidth(interval), halfWidth(strict) / 1.7);
    const goal = this.width;
    const wanted = Math.max(widthAt(goal, interval.mean) - slack, widthAt(goal, interval.mean) / 4);
    const shortage = Math.max(
      ...sides.map(({ sketch, lopsidedness }) =>
        this.ofRecords
          ? Math.max(FEWEST_IN_THE_TAIL / (sketch.size * Math.min(share, 1 - share)), lopsidedness / MOST_LOPSIDED)
          : 0,
      ),
    );
    if (width <= wanted && shortage <= 1) return { kind: "enough", interval };
    if (width < 0.7 * this.narrowed.width) this.narrowed = { count, width };
    if (Number.isNaN(interval.mean) && count >= patience.withATail) {
      return { kind: "hopeless", reason: "no run gave a value for one of the two settings" };
    }
    if (Number.isFinite(width) && count >= Math.max(patience.withATail, 64 * this.narrowed.count)) {
      const reason =
        `the interval has stopped narrowing: a share of about ${share} of the values ends at a gap between them; ` +
        "ask for another share, or give a wider --delta";
      return { kind: "hopeless", reason };
    }
    const isNearZero = interval.low < 0 && interval.high > 0;
    if ("relative" in goal && isNearZero && count / goal.relative ** 2 >= 100 * patience.most) {
      return tooNearZero("quantile", goal.relative);
    }
    const needed = count * Math.min(Math.max((width / wanted) ** 2 || 2, shortage), 1000);
    const next = Math.ceil(Math.min(Math.max(1.02 * needed, 1.1 * count), 2 * count));
    return { kind: "more", next, expected: Number.isFinite(width) ? Math.max(next, Math.ceil(needed)) : next };
  }

  describe(): ReturnType<Statistic["describe"]> {
    const { sides, share } = this;
    const { versus: parameters } = this.goal;
    const note = this.isCertain ? "nothing was drawn at random, so every run gives this value" : undefined;
    const common = { note, deviation: null, histogram: this.bins.histogram() };
    if (parameters !== undefined) {
      const [base, changed] = sides.map((side) => (side.runs === 0 ? null : side.valueAt(share)));
      return { ...common, kind: "difference", versus: { parameters, base, changed } };
    }
    const shares = this.count === 0 ? [] : [...new Set([...SHARES, share])].sort((a, b) => a - b);
    const points = shares.map((each) => ({ share: each, value: sides[0].valueAt(each) }));
    return { ...common, kind: "quantile", distribution: { share, points } };
  }

  private get width(): Width {
    const { goal, sides, share } = this;
    if (goal.width !== undefined || goal.versus === undefined) return goal.width ?? { relative: DEFAULT_WIDTH };
    return { absolute: 2 * DEFAULT_WIDTH * (Math.max(...sides.map((side) => Math.abs(side.valueAt(share)))) || 1) };
  }
}
