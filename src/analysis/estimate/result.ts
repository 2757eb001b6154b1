import type { Source } from "../../diagnostic/errors.js";
import type { Executor } from "./batch.js";

/** What to estimate, as text. */
export type Questions = { readonly queries: readonly Source[] } | QuatexQuestions;

export interface QuatexQuestions {
  readonly quatex: Source;
  /** How far `#` moves: one event (the default), or to the end of the run. */
  readonly step?: "event" | "run";
  /** The values of `$name`, without the `$`. */
  readonly constants?: Readonly<Record<string, number>>;
  /** Finds the file that an `import` names, relative to the file `from`. */
  readonly resolve?: (path: string, from: string) => Source | undefined;
}

export interface EstimateOptions {
  /** One minus the confidence. Default 0.05. */
  readonly alpha?: number;
  /** The half-width to reach. Default: 1% of the mean, or 0.01 for a probability. */
  readonly delta?: number;
  /** A fixed number of runs, in place of `delta`. */
  readonly samples?: number;
  readonly seed?: number;
  /** The horizon: a run that goes on is cut off at this time, and its state then stands for its end. */
  readonly until?: number;
  /** For each run. Default ten million. */
  readonly maxSteps?: number;
  /** Runs batches on other threads or machines. It changes no digit of the result. */
  readonly executor?: Executor;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: EstimateProgress) => void;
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
  kind: "probability" | "mean";
  /** The samples' standard deviation. */
  deviation: number | null;
  /** The runs that QuaTEx's `discard` left out. They are not among `samples`. */
  discarded?: number;
  /** The samples taken at the horizon, from runs that had not ended. */
  atHorizon?: number;
  histogram: Histogram;
  /** The interval as the samples grew, at a few dozen counts. The last entry is the result. */
  narrowing: Interval[];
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
