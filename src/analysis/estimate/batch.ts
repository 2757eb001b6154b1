import type { InputError, Source, Span, StopKind } from "../../diagnostic/errors.js";
import type { QuatexQuestions } from "./result.js";

type Resolver = (path: string, from: string) => Source | undefined;

/** Files that were asked for by name, so that another thread or machine can answer the same requests. */
export type ResolvedFiles = { readonly path: string; readonly from: string; readonly source: Source }[];

/** Answers as `resolve` does, and adds each answer to `files`. */
export function recording(resolve: Resolver | undefined, files: ResolvedFiles): Resolver {
  return (path, from) => {
    const source = resolve?.(path, from);
    if (source !== undefined) files.push({ path, from, source });
    return source;
  };
}

export function resolverOf(files: ResolvedFiles): Resolver {
  return (path, from) => files.find((file) => file.path === path && file.from === from)?.source;
}

/** All that decides the samples, besides the model. It is plain JSON. */
export interface Experiment {
  readonly questions:
    { readonly queries: readonly Source[] } | (Omit<QuatexQuestions, "resolve"> & { readonly imports: ResolvedFiles });
  readonly seed: number;
  readonly until?: number;
  readonly maxSteps: number;
  /** Each run is made a second time, with these parameters changed. */
  readonly versus?: Readonly<Record<string, number | string>>;
  /** The level of splitting. */
  readonly split?: Source;
}

/** A sweep whose points are handed out whole: a batch is the point with the index `first`. It is plain JSON. */
export interface Survey {
  /** A method of the library's model, its options as JSON, and for each point its first argument. */
  readonly analysis: "search" | "check" | "estimate" | "exact";
  readonly options: string;
  readonly points: readonly {
    readonly params: Readonly<Record<string, number | string>>;
    readonly asked?: string | readonly string[];
  }[];
}

/** What a run of a batch is, where it is not a plain run with one value for each query. */
export type Plan =
  /** A short run, which tells how fast time passes. */
  | { readonly kind: "pace" }
  /** A run of about this length in time, for the long run. */
  | { readonly kind: "replication"; readonly length: number }
  /** A run to its end or its horizon, which gives what it has recorded. */
  | { readonly kind: "records" }
  /** The pilot runs of splitting. */
  | { readonly kind: "thresholds" }
  /** A repetition of splitting, for the model and for that of `versus`. */
  | { readonly kind: "splitting"; readonly ladders: readonly Ladder[] };

export interface Ladder {
  readonly thresholds: number[];
  /** For each stage, that towards the event included: below this level, most trials are dropped. */
  readonly floors: number[];
  /** The trials from each threshold to the next. */
  readonly effort: number;
}

/** Pilot runs are numbered from here, so that they share no draw with the runs that count. */
export const FIRST_PILOT = 1e12;

/** The runs `first` to `first + count - 1`, for the queries with these indices. */
export interface Batch {
  /** No other batch of the estimate has it. */
  readonly id: number;
  readonly plan?: Plan;
  readonly first: number;
  readonly count: number;
  readonly queries: readonly number[];
}

/** Bits that tell how a run gave its sample. Only run 0 is watched for draws: if it makes none, no run does. */
export const Mark = { atHorizon: 1, discarded: 2, withoutChance: 4 } as const;

/** A run that gave a query no value. */
export interface Failure {
  /** The query's index, and the run's. */
  readonly query: number;
  readonly run: number;
  readonly kind: StopKind | "input";
  readonly message: string;
  readonly span?: Span;
  readonly hint?: string;
}

/**
 * The raw samples of a batch: those of its `k`th query start at `k × count`, and stop at that query's failure.
 * Under a plan a sample is a row of numbers. `values` then starts with the position of each row's length, which the row follows.
 * They are summed in one place and in the order of the runs, so the division into batches leaves no trace.
 */
export interface Samples {
  readonly values: Float64Array;
  readonly marks: Uint8Array;
  readonly failures: readonly Failure[];
  /** The time spent on the runs, from which later batches are sized. */
  readonly milliseconds: number;
  /** For a point of a `Survey`: its result, as JSON. */
  readonly answer?: string;
  /** Those of the model that `versus` has changed. */
  readonly twin?: Samples;
  /** Those that another thread has found since its last batch. */
  readonly warnings?: readonly Pick<InputError, "message" | "span" | "hint">[];
}

/** What one run gave one query. */
export interface Sample {
  readonly run: number;
  /** Under a plan, the first of `row`. */
  readonly value: number;
  readonly mark: number;
  readonly row?: Float64Array;
  readonly twin?: Sample;
}

/** That of the `position`th query of the batch, and its `offset`th run. */
export function sampleAt(batch: Batch, { values, marks, twin }: Samples, position: number, offset: number): Sample {
  const place = position * batch.count + offset;
  const start = values[place] + 1;
  const row = batch.plan && values.subarray(start, start + values[start - 1]);
  return {
    run: batch.first + offset,
    value: row ? row[0] : values[place],
    mark: marks[place],
    row,
    twin: twin && sampleAt(batch, twin, position, offset),
  };
}

/** Takes the samples of one query, in the order of the runs. */
export interface Consumer {
  readonly done: boolean;
  /** A guess at the runs that it takes in all. It is more than those taken until it is done. */
  readonly expectedRuns: number;
  add(sample: Sample): void;
  giveUp(reason: string): void;
}

/** Runs from `first` on, for as long as a consumer wants them. Queries that ask for the same runs share them. */
export interface Stage {
  readonly plan?: Plan;
  readonly first: number;
  readonly consumer: Consumer;
}

/** Other threads or machines, at work on one experiment. */
export interface Pool {
  /** How many batches it can use at once. It may change, and is 0 while the pool is starting. */
  readonly capacity: number;
  /** How long a batch should take, to repay sending it. */
  readonly batchMilliseconds: number;
  run(batch: Batch): Promise<Samples>;
  /** Drops the batches under way, whose promises may never settle, and releases everything. */
  close(): Promise<void>;
}

export interface Executor {
  /** With `true`, the calling thread samples too, and starts the pool only for a job that is long enough. */
  readonly helpsCaller: boolean;
  /** The threads that it has with the caller's, where that is known. */
  readonly threads?: number;
  /** `seconds` is how long the rest of the job would take the caller alone, where that is known. */
  start(experiment: Experiment | Survey, seconds?: number): Promise<Pool>;
  /** Hears why a pool that helped the caller was dropped. The caller then goes on alone. */
  onFailure?(error: unknown): void;
}
