import { type Consumer, Mark, type Sample } from "./batch.js";
import { Mean, WeightedMean } from "./mean.js";
import { Quantile } from "./quantile.js";
import type { Question } from "./questions.js";
import type { Interval, QueryEstimate } from "./result.js";
import type { Goal, Statistic } from "./statistic.js";
import { MAIN_SHARE, type Verdict } from "./stopping.js";

const MOST_DISCARDS_FOR_A_SAMPLE = 100_000;

function statisticOf({ type, share, limit }: Question, goal: Goal): Statistic {
  if (share !== undefined) return new Quantile(share, limit?.record !== undefined, goal);
  return goal.versus || goal.pools ? new WeightedMean(type, goal) : new Mean(type, goal);
}

/** One query's samples so far, in bounded memory. It must be given the runs in order. */
export class Tally implements Consumer {
  done = false;
  runs = 0;
  reason?: string;
  /** With `Goal.keepsValues`: those of the runs that nobody has taken yet. */
  readonly values: number[] = [];
  readonly statistic: Statistic;
  private readonly narrowing: Interval[] = [];
  private nextRecord = 10;
  private nextLook = Infinity;
  private expected = 0;
  private atHorizon = 0;
  private accepted?: Interval;

  constructor(
    readonly question: Question,
    private readonly goal: Goal,
  ) {
    this.statistic = statisticOf(question, goal);
    if (goal.samples === undefined) this.expected = this.nextLook = this.statistic.first;
  }

  get expectedRuns(): number {
    if (this.done) return this.runs;
    return this.goal.samples ?? Math.ceil((this.expected * (this.runs + 1)) / (this.statistic.count + 1));
  }

  /** A recent interval. Unlike `interval`, it leaves the samples as they are, so it may be asked for at any time. */
  get latest(): Interval | undefined {
    return this.statistic instanceof Quantile ? this.narrowing.at(-1) : this.interval();
  }

  add(sample: Sample): void {
    const { statistic, goal } = this;
    const before = statistic.count;
    const value = statistic.add(sample);
    const { count } = statistic;
    const isSequential = goal.samples === undefined;
    this.runs++;
    if (goal.keepsValues) this.values.push(value);
    if (count === before) {
      const drawsNothing = sample.mark & (sample.twin?.mark ?? sample.mark) & Mark.withoutChance;
      const most = Math.min(MOST_DISCARDS_FOR_A_SAMPLE, goal.patience.withATail);
      if (isSequential && (drawsNothing || this.runs >= most * (count + 1))) {
        this.giveUp(`${this.discards()}; fix the count with --samples`);
      }
    } else {
      if ((sample.mark | (sample.twin?.mark ?? 0)) & Mark.atHorizon) this.atHorizon++;
      if (isSequential && statistic.isCertain) this.done = true;
      if (count === this.nextRecord) {
        this.narrowing.push(this.interval()!);
        this.nextRecord = Math.ceil(this.nextRecord * 1.4);
      }
      if (count === this.nextLook && !this.done) this.follow(statistic.look());
    }
    if (this.runs === goal.samples) this.finishCount();
  }

  giveUp(reason: string): void {
    this.done = true;
    this.reason = reason;
  }

  interval(): Interval | undefined {
    const { alpha, samples, slack = 0 } = this.goal;
    if (this.statistic.count === 0) return undefined;
    const interval = this.accepted ?? this.statistic.interval(alpha * (samples === undefined ? MAIN_SHARE : 1));
    return slack === 0 ? interval : { ...interval, low: interval.low - slack, high: interval.high + slack };
  }

  result(): QueryEstimate {
    const { question, reason, atHorizon } = this;
    const { count } = this.statistic;
    const interval = this.interval();
    const finite = (value: number | undefined): number | null => (Number.isFinite(value) ? value! : null);
    const discarded = this.runs - count;
    const { note, kind, deviation, histogram, ...rest } = this.statistic.describe();
    const earlier = this.narrowing.filter(({ samples }) => samples < count);
    return {
      query: question.text,
      ...(question.parameter && { parameter: question.parameter.value, parameterName: question.parameter.name }),
      mean: finite(interval?.mean),
      low: finite(interval?.low),
      high: finite(interval?.high),
      samples: count,
      outcome: reason === undefined ? "estimated" : "unknown",
      ...(reason !== undefined && { reason }),
      ...(reason === undefined && note !== undefined && { note }),
      kind,
      deviation,
      ...(discarded > 0 && { discarded }),
      ...(atHorizon > 0 && { atHorizon }),
      histogram,
      narrowing: [...earlier, ...(interval ? [interval] : [])].filter(({ low, high }) => Number.isFinite(high - low)),
      ...rest,
    };
  }

  private discards(): string {
    const { runs, question } = this;
    const { count } = this.statistic;
    const some = count === 0 ? `all ${runs} runs` : `${runs - count} of ${runs} runs`;
    const causes = [
      question.condition && `${question.condition} ${count === 0 ? "never held" : "seldom holds"}`,
      question.limit?.record && `they recorded no ${question.limit.record}`,
    ].filter(Boolean);
    return `${runs === 1 ? "the run was" : `${some} were`} discarded${causes.length > 0 ? `, as ${causes.join(" or ")}` : ""}`;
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
    if (interval === undefined) this.giveUp(`${this.discards()}; raise --samples`);
    else if (!Number.isFinite(interval.high - interval.low)) this.giveUp(this.statistic.unbounded);
  }
}
