import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "bullmq";
import type { Batch, Pool, Samples } from "../analysis/estimate/batch.js";
import { Inconclusive, InputError } from "../diagnostic/errors.js";
import { version } from "../generated/version.js";
import type { ParallelOptions } from "./index.js";
import { ATTEMPTS, LIFE_SECONDS, QUEUE, samplesOf, type JobData, type Reply } from "./protocol.js";
import { namesOn, queueOptions, type Client, type Server } from "./redis.js";
import type { Task } from "./task.js";

interface Pending {
  readonly batch: Batch;
  readonly resolve: (samples: Samples) => void;
  readonly reject: (error: Error) => void;
  /** The checks in a row at which Redis had neither its job nor its reply. */
  missed: number;
  losses: number;
}

const CHECK_MILLISECONDS = 250;
const CLOSE_MILLISECONDS = 3000;
const NOTICE_MILLISECONDS = 2500;
const MOST_LOSSES = 5;

/** An estimate's side of the queue. A batch may be run twice, and only its first reply is heard. */
export class QueuePool implements Pool {
  capacity = 2;
  readonly batchMilliseconds = 200;
  private readonly queue: Queue<JobData>;
  private readonly taskKey: string;
  private readonly repliesKey: string;
  private readonly pending = new Map<number, Pending>();
  private readonly timer: NodeJS.Timeout;
  private closed = false;
  private checking = false;
  private failure?: Error;
  private lastError?: unknown;
  private heardRedis = performance.now();
  private sawWorker = performance.now();
  private waitingForWorker = false;

  static async open(server: Server, task: Task, options: ParallelOptions): Promise<QueuePool> {
    const redis = await server.connect();
    try {
      const listener = await server.connect();
      return new QueuePool(server, task, options, redis, listener);
    } catch (error) {
      redis.disconnect();
      throw error;
    }
  }

  private constructor(
    private readonly server: Server,
    private readonly task: Task,
    private readonly options: ParallelOptions,
    private readonly redis: Client,
    private readonly listener: Client,
  ) {
    this.taskKey = namesOn(redis).task(task.id);
    this.repliesKey = namesOn(redis).replies(task.id);
    this.queue = new Queue<JobData>(QUEUE, { ...queueOptions(redis), streams: { events: { maxLen: 100 } } });
    this.queue.on("error", this.note);
    this.storeTask().catch(this.note);
    this.timer = setInterval(() => this.tick(), CHECK_MILLISECONDS);
    void this.listen();
  }

  run(batch: Batch): Promise<Samples> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.pending.set(batch.id, { batch, resolve, reject, missed: 0, losses: 0 });
      this.submit(batch);
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.timer);
    this.listener.disconnect();
    if (this.redis.status === "ready") {
      await Promise.race([this.tidy().catch(this.note), sleep(CLOSE_MILLISECONDS, undefined, { ref: false })]);
    }
    this.redis.disconnect();
    this.queue.close().catch(this.note);
  }

  /** A command that fails is made good by a later check, or shows as silence. */
  private readonly note = (error: unknown): void => {
    this.lastError = error;
  };

  private giveUp(problem: string): void {
    const cause = this.lastError === undefined ? "" : `: ${this.server.describe(this.lastError)}`;
    this.fail(new Inconclusive(problem + cause, { kind: "unavailable" }));
  }

  private jobId(batch: number): string {
    return `${this.task.id}-${batch}`;
  }

  private storeTask(): Promise<unknown> {
    return this.redis.set(this.taskKey, JSON.stringify(this.task), "EX", LIFE_SECONDS);
  }

  private submit(batch: Batch): void {
    const options = { jobId: this.jobId(batch.id), attempts: ATTEMPTS, removeOnComplete: true, removeOnFail: true };
    this.queue.add("batch", { version, task: this.task.id, batch }, options).catch(this.note);
  }

  private async listen(): Promise<void> {
    while (!this.closed) {
      try {
        const popped = await this.listener.blpop(this.repliesKey, 0);
        if (popped !== null) this.hear(JSON.parse(popped[1]) as Reply);
      } catch (error) {
        this.note(error);
        await sleep(CHECK_MILLISECONDS, undefined, { ref: false });
      }
    }
  }

  private hear(reply: Reply): void {
    if ("refusal" in reply)
      return this.fail(new InputError(reply.refusal, undefined, "Install one version everywhere."));
    if ("error" in reply)
      return this.fail(new Inconclusive(`a batch failed ${ATTEMPTS} times: ${reply.error}`, { kind: "unavailable" }));
    this.sawWorker = performance.now();
    this.pending.get(reply.id)?.resolve(samplesOf(reply));
    this.pending.delete(reply.id);
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.pending.values()) reject(this.failure);
  }

  private tick(): void {
    const { server, options } = this;
    const seconds = options.patienceSeconds ?? 8;
    if (performance.now() - this.heardRedis > seconds * 1000) {
      this.giveUp(`the Redis at ${server.name} has not served this estimate for ${seconds} s`);
    } else if (this.heardRedis - this.sawWorker > seconds * 1000) {
      const advice = "start one with sscc worker --queue and the same address, or see what yours has printed";
      this.giveUp(`no worker is serving the queue at ${server.name}; ${advice}`);
    }
    const waiting = this.heardRedis - this.sawWorker > Math.min(NOTICE_MILLISECONDS, seconds * 500);
    if (waiting && !this.waitingForWorker) options.onNotice?.(`waiting for a worker at ${server.name}`);
    this.waitingForWorker = waiting;
    if (this.checking) return;
    this.checking = true;
    this.check()
      .catch(this.note)
      .finally(() => (this.checking = false));
  }

  private async check(): Promise<void> {
    const { redis, queue } = this;
    if ((await redis.expire(this.taskKey, LIFE_SECONDS)) === 0 && !this.closed) {
      // Redis has restarted, and its workers need a moment to come back.
      await this.storeTask();
      this.sawWorker = performance.now();
    }
    // Each worker renews this key every second. Counting connections would need `CLIENT`, which a server may lack.
    const [alive, active] = await Promise.all([redis.exists(queue.toKey("stalled-check")), queue.getActiveCount()]);
    this.heardRedis = performance.now();
    if (alive > 0 && active > 0) this.sawWorker = this.heardRedis;
    // The workers' threads are not known, so keep as many batches waiting as are being run.
    this.capacity = 2 * (active + 2);
    await Promise.all([...this.pending.values()].map((pending) => this.replaceIfLost(pending)));
  }

  private async replaceIfLost(pending: Pending): Promise<void> {
    const { id } = pending.batch;
    const present = await this.redis.exists(this.queue.toKey(this.jobId(id)), this.repliesKey);
    pending.missed = present > 0 ? 0 : pending.missed + 1;
    if (pending.missed < 3 || this.closed || !this.pending.has(id)) return;
    pending.missed = 0;
    if (++pending.losses <= MOST_LOSSES) return this.submit(pending.batch);
    this.giveUp(`the queue at ${this.server.name} keeps losing a batch`);
  }

  /** Once the task is gone, workers drop its batches and send no reply. */
  private async tidy(): Promise<void> {
    const { redis, queue } = this;
    await redis.del(this.taskKey, this.repliesKey);
    let left = [...this.pending.keys()].map((id) => this.jobId(id));
    do {
      await Promise.all(left.map((id) => queue.remove(id)));
      const jobs = await queue.getRanges(["active", "waiting"]);
      left = jobs.filter((id) => id.startsWith(this.task.id));
      if (jobs.length === 0) await redis.del(...["events", "id", "meta", "marker"].map((name) => queue.toKey(name)));
      if (left.length > 0) await sleep(20);
    } while (left.length > 0);
  }
}
