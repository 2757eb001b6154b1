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
}

/** The runs `first` to `first + count - 1`, for the queries with these indices. */
export interface Batch {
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
 * They are summed in one place and in the order of the runs, so the division into batches leaves no trace.
 */
export interface Samples {
  readonly values: Float64Array;
  readonly marks: Uint8Array;
  readonly failures: readonly Failure[];
  /** The time spent on the runs, from which later batches are sized. */
  readonly milliseconds: number;
  /** Those that another thread has found since its last batch. */
  readonly warnings?: readonly Pick<InputError, "message" | "span" | "hint">[];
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
  /** `seconds` is how long the rest of the job would take the caller alone, where that is known. */
  start(experiment: Experiment, seconds?: number): Promise<Pool>;
  /** Hears why a pool that helped the caller was dropped. The caller then goes on alone. */
  onFailure?(error: unknown): void;
}
