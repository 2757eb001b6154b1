import { type Consumer, FIRST_PILOT, type Sample, type Stage } from "./batch.js";
import type { Question } from "./questions.js";
import type { QueryEstimate } from "./result.js";
import type { Goal } from "./statistic.js";
import { FOR_PLAIN_RUNS } from "./stopping.js";
import { Tally } from "./tally.js";

/** How one query is estimated: the stages that it asks for, each after the last is done. */
export interface Course {
  /** That of the present stage, and in the end that of the result. */
  readonly tally: Tally;
  stages(): Generator<Stage, void>;
  result(): QueryEstimate;
}

export function plainCourse(question: Question, goal: Goal): Course {
  const tally = new Tally(question, goal);
  return {
    tally,
    *stages() {
      yield { first: 0, consumer: tally };
    },
    result: () => tally.result(),
  };
}

/** Keeps the samples of a few pilot runs. */
export class Collector implements Consumer {
  readonly samples: Sample[] = [];
  reason?: string;

  constructor(readonly expectedRuns: number) {}

  get done(): boolean {
    return this.reason !== undefined || this.samples.length === this.expectedRuns;
  }

  add(sample: Sample): void {
    this.samples.push(sample);
  }

  giveUp(reason: string): void {
    this.reason = reason;
  }
}

export const sidesOf = (sample: Sample): Sample[] => (sample.twin ? [sample, sample.twin] : [sample]);

const SPLIT_WIDTH = 0.1;
/** Trials for each unit of the odds against the thresholds. A repetition's relative variance is about its inverse. */
const EFFORT = 4;
const LEAST_EFFORT = 32;
const MOST_EFFORT = 100_000;

/** A pilot finds the thresholds, and is then forgotten. Each repetition is one sample of a mean. */
export function splitCourse(question: Question, asked: Goal, level: string): Course {
  const patience = { ...FOR_PLAIN_RUNS, fewest: 50, fewestAlike: 200, mostLopsided: 0.04, withATail: 20_000 };
  const width = asked.width ?? (asked.versus ? undefined : { relative: SPLIT_WIDTH });
  const tally = new Tally({ ...question, type: "number" }, { ...asked, patience, width, share: SPLIT_WIDTH });
  let splitting: QueryEstimate["splitting"];
  return {
    tally,
    *stages() {
      const pilot = new Collector(1);
      yield { plan: { kind: "thresholds" }, first: FIRST_PILOT, consumer: pilot };
      if (pilot.reason !== undefined) return tally.giveUp(pilot.reason);
      const ladders = sidesOf(pilot.samples[0]).map(({ value: odds, row }) => ({
        thresholds: [...row!.subarray(1, row!.length / 2)],
        floors: [...row!.subarray(row!.length / 2)],
        effort: Math.min(Math.max(Math.ceil(EFFORT * odds), LEAST_EFFORT), MOST_EFFORT),
      }));
      splitting = { level, thresholds: ladders[0].thresholds, effort: ladders[0].effort };
      yield { plan: { kind: "splitting", ladders }, first: 0, consumer: tally };
    },
    result() {
      const result = { ...tally.result(), ...(splitting && { splitting }) };
      return asked.versus ? result : { ...withinUnit(result), kind: "probability" };
    },
  };
}

/** For a value that is known to lie from 0 to 1. */
export function withinUnit(result: QueryEstimate): QueryEstimate {
  const clip = <T extends Pick<QueryEstimate, "low" | "high">>(interval: T): T => ({
    ...interval,
    low: interval.low && Math.max(interval.low, 0),
    high: interval.high && Math.min(interval.high, 1),
  });
  return { ...clip(result), narrowing: result.narrowing.map(clip) };
}
