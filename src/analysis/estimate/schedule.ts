import { InputError } from "../../diagnostic/errors.js";
import { Pacer } from "../progress.js";
import type { Batch, Pool, Executor, Experiment, Samples } from "./batch.js";
import type { Sampler } from "./sampler.js";
import type { Tally } from "./tally.js";

const LOCAL_BATCH_MILLISECONDS = 10;
const MOST_VALUES_IN_A_BATCH = 1 << 16;
/** Finished batches may wait for an earlier one, up to this many values. */
const MOST_VALUES_WAITING = 1 << 23;
/** The first runs pay for compiling the rules and for the solver's first answers, and say little of the rest. */
const WARM_UP_MILLISECONDS = 300;
/** A thread takes about a second to load the model and the solver. */
const SECONDS_THAT_REPAY_THREADS = 2;
const WAKE_MILLISECONDS = 50;

/** Hands out batches of runs, and feeds their samples to the tallies in the order of the runs. */
export class Schedule {
  /** The first run that has not been handed out, and the first that has not been counted. */
  private handedOut = 0;
  private counted = 0;
  private readonly finished = new Map<number, { batch: Batch; samples: Samples }>();
  private valuesWaiting = 0;
  private pool?: Pool;
  private inFlight = 0;
  private failure?: { error: unknown };
  private wake?: () => void;
  private runMilliseconds = Infinity;
  private largestBatch = 0;

  /** `stopped` is asked about every 50 ms. */
  constructor(
    private readonly tallies: readonly Tally[],
    private readonly experiment: Experiment,
    private readonly stopped: () => boolean,
  ) {}

  /** Samples on this thread, joined by the executor's pool if the job turns out long. */
  async work(sampler: Sampler, executor: Executor | undefined): Promise<void> {
    const started = performance.now();
    const pacer = new Pacer();
    let mayStartPool = executor !== undefined;
    try {
      while (this.count()) {
        if (this.failure) await this.dropPool(executor!);
        const seconds = (this.runsLeft() * this.runMilliseconds) / 1000;
        if (
          mayStartPool &&
          seconds > SECONDS_THAT_REPAY_THREADS &&
          performance.now() - started > WARM_UP_MILLISECONDS
        ) {
          mayStartPool = false;
          this.pool = await executor!
            .start(this.experiment, seconds)
            .catch((error: unknown) => void executor!.onFailure?.(error));
        }
        this.dispatch();
        const batch = this.nextBatch(LOCAL_BATCH_MILLISECONDS);
        if (batch === undefined) {
          await this.idle();
          if (this.stopped()) return;
          continue;
        }
        const samples = await sampler.sample(batch, this.stopped);
        if (samples === undefined) return;
        this.receive(batch, samples);
        // The pool's results arrive through the event loop, and it would stand idle until the next pause.
        if (this.pool) await pacer.pause();
      }
    } finally {
      await this.pool?.close();
    }
  }

  /** Leaves all sampling to the pool. */
  async delegate(pool: Pool): Promise<void> {
    this.pool = pool;
    try {
      while (this.count() && !this.stopped()) {
        if (this.failure) throw this.failure.error;
        this.dispatch();
        await this.idle();
      }
    } finally {
      await pool.close();
    }
  }

  private async dropPool(executor: Executor): Promise<void> {
    const { pool, failure } = this;
    executor.onFailure?.(failure!.error);
    this.pool = this.failure = undefined;
    this.handedOut = this.counted;
    this.finished.clear();
    this.valuesWaiting = 0;
    await pool!.close();
  }

  private runsLeft(): number {
    let most = 0;
    for (const tally of this.tallies) if (!tally.done) most = Math.max(most, tally.expectedRuns);
    return most - this.handedOut;
  }

  private nextBatch(milliseconds: number): Batch | undefined {
    const left = this.runsLeft();
    if (left <= 0 || this.valuesWaiting > MOST_VALUES_WAITING) return undefined;
    const queries = [...this.tallies.keys()].filter((index) => !this.tallies[index].done);
    const fitting = milliseconds / this.runMilliseconds;
    // Batches shrink towards the end, so that the pool finishes together.
    const share = Math.max(left / ((this.pool?.capacity ?? 0) + 1), fitting / 16);
    const limit = Math.min(fitting, share, left, 4 * this.largestBatch, MOST_VALUES_IN_A_BATCH / queries.length);
    const batch = { first: this.handedOut, count: Math.max(Math.floor(limit), 1), queries };
    this.handedOut += batch.count;
    return batch;
  }

  private dispatch(): void {
    const { pool } = this;
    while (pool !== undefined && this.inFlight < pool.capacity) {
      const batch = this.nextBatch(pool.batchMilliseconds);
      if (batch === undefined) return;
      this.inFlight++;
      pool
        .run(batch)
        .then(
          (samples) => this.pool === pool && this.receive(batch, samples),
          (error: unknown) => this.pool === pool && (this.failure ??= { error }),
        )
        .then(() => {
          this.inFlight--;
          this.wake?.();
        });
    }
  }

  private receive(batch: Batch, samples: Samples): void {
    this.finished.set(batch.first, { batch, samples });
    this.valuesWaiting += samples.values.length;
    const measured = samples.milliseconds / batch.count;
    this.runMilliseconds = this.largestBatch === 0 ? measured : (this.runMilliseconds + measured) / 2;
    this.largestBatch = Math.max(this.largestBatch, batch.count);
  }

  private idle(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, WAKE_MILLISECONDS);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  /** Counts the batches that are next in order, and returns whether a query still wants samples. */
  private count(): boolean {
    for (let next; (next = this.finished.get(this.counted)); this.counted += next.batch.count) {
      this.finished.delete(this.counted);
      this.valuesWaiting -= next.samples.values.length;
      this.countBatch(next.batch, next.samples);
    }
    return this.tallies.some((tally) => !tally.done);
  }

  private countBatch({ first, count, queries }: Batch, { values, marks, failures }: Samples): void {
    queries.forEach((query, position) => {
      const tally = this.tallies[query];
      const start = position * count;
      const end = start + (failures.find((each) => each.query === query)?.run ?? first + count) - first;
      for (let i = start; i < end && !tally.done; i++) tally.add(values[i], marks[i]);
    });
    for (const { query, kind, message, span, hint } of failures) {
      if (this.tallies[query].done) continue;
      if (kind === "input") throw new InputError(message, span, hint);
      this.tallies[query].giveUp(message);
    }
  }
}
