import { InputError } from "../../diagnostic/errors.js";
import { Pacer } from "../progress.js";
import {
  type Batch,
  type Consumer,
  type Executor,
  type Experiment,
  type Plan,
  type Pool,
  type Samples,
  sampleAt,
} from "./batch.js";
import type { Sampler } from "./sampler.js";

const LOCAL_BATCH_MILLISECONDS = 10;
const MOST_VALUES_IN_A_BATCH = 1 << 16;
/** Finished batches may wait for an earlier one, up to this many values. */
const MOST_VALUES_WAITING = 1 << 23;
/** The first runs pay for compiling the rules and for the solver's first answers, and say little of the rest. */
const WARM_UP_MILLISECONDS = 300;
/** A thread takes about a second to load the model and the solver. */
const SECONDS_THAT_REPAY_THREADS = 2;
const WAKE_MILLISECONDS = 50;

/** Hands out batches of runs, and feeds their samples to the consumers in the order of the runs, one stage at a time. */
export class Schedule {
  /** By the index of their query. */
  private consumers: ReadonlyMap<number, Consumer> = new Map();
  private plan?: Plan;
  private first = 0;
  private batches = 0;
  /** Batches before this one belong to earlier stages. */
  private firstBatch = 0;
  private readonly started = performance.now();
  private mayStartPool = true;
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

  /** Without a sampler, all sampling is left to the executor. `stopped` is asked about every 50 ms. */
  constructor(
    private readonly sampler: Sampler | undefined,
    private readonly executor: Executor | undefined,
    private readonly experiment: Experiment,
    private readonly stopped: () => boolean,
    private readonly onCounted: (runs: number) => void,
  ) {}

  /** Returns once every consumer is done, or the estimate is stopped. */
  async run(plan: Plan | undefined, first: number, consumers: ReadonlyMap<number, Consumer>): Promise<void> {
    Object.assign(this, { plan, first, consumers });
    this.firstBatch = this.batches;
    this.handedOut = this.counted = first;
    this.finished.clear();
    this.valuesWaiting = this.largestBatch = 0;
    this.runMilliseconds = Infinity;
    await (this.sampler === undefined ? this.delegate() : this.work(this.sampler));
  }

  async close(): Promise<void> {
    await this.pool?.close();
  }

  /** Samples on this thread, joined by the executor's pool if the job turns out long. */
  private async work(sampler: Sampler): Promise<void> {
    const { executor } = this;
    const pacer = new Pacer();
    while (this.count()) {
      if (this.failure) await this.dropPool(executor!);
      const seconds = (this.runsLeft() * this.runMilliseconds) / 1000;
      if (
        executor !== undefined &&
        this.mayStartPool &&
        this.largestBatch > 0 &&
        seconds > SECONDS_THAT_REPAY_THREADS &&
        performance.now() - this.started > WARM_UP_MILLISECONDS
      ) {
        this.mayStartPool = false;
        // Pilot runs are a small part of what is to come.
        this.pool = await executor
          .start(this.experiment, this.first === 0 ? seconds : undefined)
          .catch((error: unknown) => void executor.onFailure?.(error));
      }
      const batch = this.nextBatch(LOCAL_BATCH_MILLISECONDS);
      this.dispatch();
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
  }

  private async delegate(): Promise<void> {
    this.pool ??= await this.executor!.start(this.experiment);
    while (this.count() && !this.stopped()) {
      if (this.failure) throw this.failure.error;
      this.dispatch();
      await this.idle();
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
    for (const { done, expectedRuns } of this.consumers.values()) if (!done) most = Math.max(most, expectedRuns);
    return this.first + most - this.handedOut;
  }

  private nextBatch(milliseconds: number): Batch | undefined {
    const left = this.runsLeft();
    if (left <= 0 || this.valuesWaiting > MOST_VALUES_WAITING) return undefined;
    const queries = [...this.consumers].flatMap(([index, { done }]) => (done ? [] : index));
    const fitting = milliseconds / this.runMilliseconds;
    // Batches shrink towards the end, so that the pool finishes together.
    const share = Math.max(left / ((this.pool?.capacity ?? 0) + 1), fitting / 16);
    const limit = Math.min(fitting, share, left, 4 * this.largestBatch, MOST_VALUES_IN_A_BATCH / queries.length);
    const batch = {
      id: this.batches++,
      plan: this.plan,
      first: this.handedOut,
      count: Math.max(Math.floor(limit), 1),
      queries,
    };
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
    if (batch.id < this.firstBatch) return;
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
    if (this.plan === undefined) this.onCounted(this.counted);
    return [...this.consumers.values()].some(({ done }) => !done);
  }

  private countBatch(batch: Batch, samples: Samples): void {
    const { first, count, queries } = batch;
    const failures = [...samples.failures, ...(samples.twin?.failures ?? [])].sort((a, b) => a.run - b.run);
    queries.forEach((query, position) => {
      const consumer = this.consumers.get(query)!;
      const end = (failures.find((each) => each.query === query)?.run ?? first + count) - first;
      for (let i = 0; i < end && !consumer.done; i++) consumer.add(sampleAt(batch, samples, position, i));
    });
    for (const { query, kind, message, span, hint } of failures) {
      const consumer = this.consumers.get(query)!;
      if (consumer.done) continue;
      if (kind === "input") throw new InputError(message, span, hint);
      consumer.giveUp(message);
    }
  }
}
