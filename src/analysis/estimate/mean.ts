import { Mark, type Sample } from "./batch.js";
import { Bins } from "./histogram.js";
import { Moments } from "./moments.js";
import type { Question } from "./questions.js";
import { Ratios } from "./ratios.js";
import type { Interval } from "./result.js";
import { Field } from "./rows.js";
import type { Goal, Statistic } from "./statistic.js";
import {
  DEFAULT_WIDTH,
  FEWEST_ALIKE,
  MeanRule,
  ProbabilityRule,
  RelativeProbabilityRule,
  type Spread,
  type Verdict,
  type Width,
  widthAt,
} from "./stopping.js";

const SUSPECT_LOPSIDEDNESS = 0.1;
const TOO_LARGE = "the values are too large for a variance";

const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);

function noteOn({ count, alike, lopsidedness }: Spread, isCertain: boolean): string | undefined {
  if (isCertain) return "nothing was drawn at random, so every run gives this value";
  if (count === 1) return "one run says nothing of the spread, so the interval is a guess; raise --samples";
  if (alike) return "every run gave the same value; the interval allows for a rare other value of like size";
  if (lopsidedness <= SUSPECT_LOPSIDEDNESS) return undefined;
  return "a few values outweigh the rest, so the interval may be too narrow; raise --samples";
}

/** The mean of one value a run, which is a probability where that value is true or false. */
export class Mean implements Statistic {
  readonly unbounded = TOO_LARGE;
  private readonly moments = new Moments();
  private readonly bins = new Bins();
  private readonly ofMean: MeanRule;
  private ofProbability?: ProbabilityRule | RelativeProbabilityRule;
  /** The first run drew nothing at random, so every run is the same. */
  private drawsNothing = false;

  constructor(
    private readonly type: Question["type"],
    private readonly goal: Goal,
  ) {
    this.ofMean = new MeanRule(goal.alpha, goal.patience);
  }

  get count(): number {
    return this.moments.count;
  }

  get first(): number {
    return this.type === "number" ? this.goal.patience.fewest : this.probabilityRule.first;
  }

  get wanted(): number {
    return widthAt(this.width, this.moments.mean);
  }

  get isCertain(): boolean {
    return this.drawsNothing && !this.isProbability;
  }

  add({ value, mark }: Sample): number {
    if (mark & Mark.discarded || Number.isNaN(value)) return NaN;
    this.moments.add(value);
    this.bins.add(value);
    if (mark & Mark.withoutChance) this.drawsNothing = true;
    return value;
  }

  interval(alpha: number): Interval {
    const { count, mean } = this.moments;
    if (this.isProbability) return this.moments.probabilityInterval(alpha);
    return this.drawsNothing ? { mean, low: mean, high: mean, samples: count } : this.moments.meanInterval(alpha);
  }

  look(): Verdict {
    const { moments } = this;
    if (!this.isProbability) return this.ofMean.look(moments, this.width, this.goal.slack);
    const mayBeAMean = this.type === "either" && moments.alike && !this.drawsNothing;
    if (!mayBeAMean || moments.count >= FEWEST_ALIKE) return this.probabilityRule.look(moments);
    return { kind: "more", next: Math.min(2 * moments.count, FEWEST_ALIKE), expected: FEWEST_ALIKE };
  }

  describe(): ReturnType<Statistic["describe"]> {
    const { moments, isProbability } = this;
    return {
      note: isProbability ? undefined : noteOn(moments, this.drawsNothing),
      kind: isProbability ? "probability" : "mean",
      deviation: moments.count < 2 ? null : finite(moments.deviation),
      histogram: this.bins.histogram(),
    };
  }

  private get isProbability(): boolean {
    return this.type === "boolean" || (this.type === "either" && this.moments.binary);
  }

  private get width(): Width {
    return this.goal.width ?? (this.isProbability ? { absolute: DEFAULT_WIDTH } : { relative: DEFAULT_WIDTH });
  }

  private get probabilityRule(): ProbabilityRule | RelativeProbabilityRule {
    const { alpha, width = { absolute: DEFAULT_WIDTH } } = this.goal;
    return (this.ofProbability ??=
      "absolute" in width
        ? new ProbabilityRule(alpha, width.absolute)
        : new RelativeProbabilityRule(alpha, width.relative));
  }
}

/** The mean of pooled records, or the difference of two means. */
export class WeightedMean implements Statistic {
  isCertain = false;
  private readonly ratios: Ratios;
  private readonly bins = new Bins();
  private readonly rule: MeanRule;

  constructor(
    private readonly type: Question["type"],
    private readonly goal: Goal,
  ) {
    this.ratios = new Ratios(goal.versus ? 2 : 1);
    this.rule = new MeanRule(goal.alpha, goal.patience);
  }

  get count(): number {
    return this.ratios.count;
  }

  get first(): number {
    return this.goal.patience.fewest;
  }

  get wanted(): number {
    return widthAt(this.width, this.ratios.mean);
  }

  get unbounded(): string {
    return this.ratios.leastWeight > 0 ? TOO_LARGE : "no run gave a value for one of the two settings";
  }

  add(sample: Sample): number {
    const sides = sample.twin ? [sample, sample.twin] : [sample];
    const weights = sides.map(({ value, mark, row }) =>
      mark & Mark.discarded || Number.isNaN(value) ? 0 : this.goal.pools ? row![Field.weight] : 1,
    );
    if (weights.every((weight) => weight === 0)) return NaN;
    this.ratios.add(
      sides.map(({ value }) => value),
      weights,
    );
    if (weights.includes(0)) return NaN;
    this.isCertain ||= sides.every(({ mark }) => mark & Mark.withoutChance);
    const value = sample.twin ? sample.twin.value - sample.value : sample.value;
    this.bins.add(value);
    return value;
  }

  interval(alpha: number): Interval {
    const { count, mean } = this.ratios;
    return this.isCertain ? { mean, low: mean, high: mean, samples: count } : this.ratios.meanInterval(alpha);
  }

  look(): Verdict {
    const { count, leastWeight } = this.ratios;
    const { patience, slack } = this.goal;
    if (leastWeight === 0 && count >= patience.withATail) return { kind: "hopeless", reason: this.unbounded };
    if (leastWeight < patience.fewest * 0.999) return { kind: "more", next: 2 * count, expected: 2 * count };
    return this.rule.look(this.ratios, this.width, slack);
  }

  describe(): ReturnType<Statistic["describe"]> {
    const { ratios } = this;
    const { versus: parameters } = this.goal;
    return {
      note: noteOn(ratios, this.isCertain),
      kind: parameters ? "difference" : "mean",
      deviation: ratios.count < 2 ? null : finite(ratios.deviation),
      histogram: this.bins.histogram(),
      ...(parameters && { versus: { parameters, base: finite(ratios.meanOf(0)), changed: finite(ratios.meanOf(1)) } }),
    };
  }

  /** By default a difference is as precise as the larger of its two terms would be. */
  private get width(): Width {
    const { ratios, goal } = this;
    if (goal.width !== undefined || goal.versus === undefined) return goal.width ?? { relative: DEFAULT_WIDTH };
    const size = this.type === "boolean" ? 1 : Math.max(Math.abs(ratios.meanOf(0)), Math.abs(ratios.meanOf(1)));
    return { absolute: (goal.share ?? DEFAULT_WIDTH) * (size || 1) };
  }
}
