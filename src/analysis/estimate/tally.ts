import { Mark } from "./batch.js";
import { Bins } from "./histogram.js";
import { Moments } from "./moments.js";
import type { Question } from "./questions.js";
import type { Interval, QueryEstimate } from "./result.js";
import { FEWEST_ALIKE, FEWEST_FOR_A_MEAN, MAIN_SHARE, MeanRule, ProbabilityRule, type Verdict } from "./stopping.js";

const MOST_DISCARDS_FOR_A_SAMPLE = 100_000;
const SUSPECT_LOPSIDEDNESS = 0.1;

export interface Goal {
  readonly alpha: number;
  readonly delta?: number;
  readonly samples?: number;
}

/** One query's samples so far, in constant memory. It must be given the runs in order. */
export class Tally {
  done = false;
  runs = 0;
  private readonly moments = new Moments();
  private readonly bins = new Bins();
  private readonly narrowing: Interval[] = [];
  private readonly rules?: { probability: ProbabilityRule; mean: MeanRule };
  private nextRecord = 10;
  private nextLook = Infinity;
  private expected = 0;
  private atHorizon = 0;
  /** The first run drew nothing at random, so every run is the same. */
  private certain = false;
  private accepted?: Interval;
  private reason?: string;

  constructor(
    readonly question: Question,
    private readonly goal: Goal,
  ) {
    if (goal.samples !== undefined) return;
    const delta = question.delta ?? goal.delta;
    this.rules = { probability: new ProbabilityRule(goal.alpha, delta), mean: new MeanRule(goal.alpha, delta) };
    this.expected = this.nextLook = question.type === "number" ? FEWEST_FOR_A_MEAN : this.rules.probability.first;
  }

  /** A guess at the runs that it takes in all. It is more than `runs` until the tally is done. */
  get expectedRuns(): number {
    if (this.done) return this.runs;
    return this.goal.samples ?? Math.ceil((this.expected * (this.runs + 1)) / (this.moments.count + 1));
  }

  add(value: number, mark: number): void {
    const { moments } = this;
    this.runs++;
    if (mark & Mark.discarded) {
      if (this.rules && this.runs >= MOST_DISCARDS_FOR_A_SAMPLE * (moments.count + 1)) {
        this.giveUp(`${this.runs - moments.count} of ${this.runs} runs were discarded; fix the count with --samples`);
      }
    } else {
      moments.add(value);
      this.bins.add(value);
      if (mark & Mark.atHorizon) this.atHorizon++;
      if (mark & Mark.withoutChance) this.settle();
      if (moments.count === this.nextRecord) {
        this.narrowing.push(this.interval()!);
        this.nextRecord = Math.ceil(this.nextRecord * 1.4);
      }
      if (moments.count === this.nextLook) this.follow(this.look());
    }
    if (this.runs === this.goal.samples) this.finishCount();
  }

  giveUp(reason: string): void {
    this.done = true;
    this.reason = reason;
  }

  interval(): Interval | undefined {
    const { count, mean } = this.moments;
    if (this.accepted || count === 0) return this.accepted;
    const alpha = this.goal.alpha * (this.rules ? MAIN_SHARE : 1);
    if (this.isProbability) return this.moments.probabilityInterval(alpha);
    return this.certain ? { mean, low: mean, high: mean, samples: count } : this.moments.meanInterval(alpha);
  }

  result(): QueryEstimate {
    const { moments, question, reason, atHorizon } = this;
    const interval = this.interval();
    const finite = (value: number | undefined): number | null => (Number.isFinite(value) ? value! : null);
    const discarded = this.runs - moments.count;
    const note = reason === undefined ? this.note() : undefined;
    const earlier = this.narrowing.filter(({ samples }) => samples < moments.count);
    return {
      query: question.text,
      ...(question.parameter && { parameter: question.parameter.value, parameterName: question.parameter.name }),
      mean: finite(interval?.mean),
      low: finite(interval?.low),
      high: finite(interval?.high),
      samples: moments.count,
      outcome: reason === undefined ? "estimated" : "unknown",
      ...(reason !== undefined && { reason }),
      ...(note !== undefined && { note }),
      kind: this.isProbability ? "probability" : "mean",
      deviation: moments.count < 2 ? null : finite(moments.deviation),
      ...(discarded > 0 && { discarded }),
      ...(atHorizon > 0 && { atHorizon }),
      histogram: this.bins.histogram(),
      narrowing: [...earlier, ...(interval ? [interval] : [])].filter(({ low, high }) => Number.isFinite(high - low)),
    };
  }

  private get isProbability(): boolean {
    const { type } = this.question;
    return type === "boolean" || (type === "either" && this.moments.binary);
  }

  private settle(): void {
    this.certain = true;
    if (this.rules && !this.isProbability) this.done = true;
  }

  private look(): Verdict {
    const { moments, rules } = this;
    if (!this.isProbability) return rules!.mean.look(moments);
    const mayBeAMean = this.question.type === "either" && moments.alike && !this.certain;
    if (!mayBeAMean || moments.count >= FEWEST_ALIKE) return rules!.probability.look(moments);
    return { kind: "more", next: Math.min(2 * moments.count, FEWEST_ALIKE), expected: FEWEST_ALIKE };
  }

  private follow(verdict: Verdict): void {
    if (verdict.kind === "hopeless") return this.giveUp(verdict.reason);
    if (verdict.kind === "enough") {
      this.done = true;
      this.accepted = verdict.interval;
    } else {
      this.nextLook = verdict.next;
      this.expected = verdict.expected;
    }
  }

  private finishCount(): void {
    this.done = true;
    const interval = this.interval();
    if (interval === undefined) this.giveUp(`all ${this.runs} runs were discarded; raise --samples`);
    else if (!Number.isFinite(interval.high - interval.low)) this.giveUp("the values are too large for a variance");
  }

  private note(): string | undefined {
    const { moments } = this;
    if (this.isProbability) return undefined;
    if (this.certain) return "nothing was drawn at random, so every run gives this value";
    if (moments.count === 1) return "one run says nothing of the spread, so the interval is a guess; raise --samples";
    if (moments.alike) return "every run gave the same value; the interval allows for a rare other value of like size";
    if (moments.lopsidedness <= SUSPECT_LOPSIDEDNESS) return undefined;
    return "a few values outweigh the rest, so the interval may be too narrow; raise --samples";
  }
}
