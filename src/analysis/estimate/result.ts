import type { Source } from "../../diagnostic/errors.js";
import type { Specification } from "../specification.js";
import type { Executor } from "./batch.js";

/** What to estimate, as text. */
export type Questions = { readonly queries: readonly Source[] } | QuatexQuestions;

export interface QuatexQuestions {
  readonly quatex: Source;
  /** How far `#` moves: one event (the default), or to the end of the run. */
  readonly step?: "event" | "run";
  /** The values of `$name`, without the `$`. */
  readonly constants?: Readonly<Record<string, number>>;
  /** Those that `versus` changes. */
  readonly changed?: Readonly<Record<string, number>>;
  /** Finds the file that an `import` names, relative to the file `from`. */
  readonly resolve?: (path: string, from: string) => Source | undefined;
}

export interface EstimateOptions {
  /** One minus the confidence. Default 0.05. */
  readonly alpha?: number;
  /** The half-width to reach: a number, or a share such as "10%". Default: 1% of the mean, or 0.01 for a probability. */
  readonly delta?: number | `${number}%`;
  /** A fixed number of runs, in place of `delta`. */
  readonly samples?: number;
  readonly seed?: number;
  /** The horizon: a run that goes on is cut off at this time, and its state then stands for its end. */
  readonly until?: number;
  /** For each run. Default ten million. */
  readonly maxSteps?: number;
  /** Estimates a rare event by splitting on this state expression, which grows towards the event. */
  readonly split?: string;
  /** Each run is made again with these parameters. The results are then differences: the changed value less the other. */
  readonly versus?: Readonly<Record<string, number | string>>;
  /** With `versus`: the model that has those parameters. */
  readonly twin?: Specification;
  /** Hears the values of each run that counts, in the order of the runs. */
  readonly onSample?: (sample: RunValues) => void;
  /** Runs batches on other threads or machines. It changes no digit of the result. */
  readonly executor?: Executor;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: EstimateProgress) => void;
}

export interface RunValues {
  /** What `run` takes as `sample`. */
  run: number;
  queries: readonly string[];
  /** For each query. Null where the run was discarded, or the query needed no more runs. */
  values: (number | null)[];
}

export interface Interval {
  mean: number;
  low: number;
  high: number;
  samples: number;
}

/** Bin `i` counts the values from `from + i × width` up to, but without, the next bin's. One value alone has width 0. */
export interface Histogram {
  from: number;
  width: number;
  counts: number[];
}

export interface QueryEstimate {
  query: string;
  /** The value of the variable of a sweep or of QuaTEx's `parametric`, and its name. */
  parameter?: number;
  parameterName?: string;
  /** In a sweep: the values of all its parameters. */
  parameters?: Record<string, number>;
  /** Null where too few runs ended to give a value. */
  mean: number | null;
  low: number | null;
  high: number | null;
  samples: number;
  outcome: "estimated" | "unknown";
  /** Why the outcome is unknown, and what to do. The figures then describe the runs so far, with no guarantee. */
  reason?: string;
  /** A caution about an interval that stands. */
  note?: string;
  kind: "probability" | "mean" | "quantile" | "difference";
  /** The samples' standard deviation. */
  deviation: number | null;
  /** The runs that `given` or QuaTEx's `discard` left out. They are not among `samples`. */
  discarded?: number;
  /** The samples taken at the horizon, from runs that had not ended. */
  atHorizon?: number;
  histogram: Histogram;
  /** The interval as the samples grew, at a few dozen counts. The last entry is the result. */
  narrowing: Interval[];
  /** For the long run, where each sample is a replication. */
  longRun?: LongRun;
  /** For a quantile: the values at a few dozen shares, the one that was asked for among them. */
  distribution?: { share: number; points: { share: number; value: number }[] };
  /** For splitting, where each sample is a repetition. */
  splitting?: { level: string; thresholds: number[]; effort: number };
  /** For a difference: the changed parameters, and the estimates without and with them. */
  versus?: { parameters: Record<string, number | string>; base: number | null; changed: number | null };
}

export interface LongRun {
  /** The time that is left out at the start of a replication, and the time at its end, both on average. */
  warmUp: number;
  length: number;
  /** Of all the runs that were made for it, pilot runs included. */
  events: number;
  /** The mean over the replications in each stretch of time, with its interval. A compound query has none. */
  course: { time: number; mean: number; low: number; high: number }[];
}

export interface EstimateResult {
  seed: number;
  alpha: number;
  results: QueryEstimate[];
}

export interface EstimateProgress {
  /** The runs counted so far. */
  runs: number;
  /** The runs that the job is now expected to take in all. */
  expected: number;
  /** The query that is furthest from done, and its interval so far. */
  query: string;
  interval?: Interval;
}
