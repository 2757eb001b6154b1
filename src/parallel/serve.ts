import { once } from "node:events";
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker, type Job } from "bullmq";
import { version } from "../generated/version.js";
import type { ServeOptions } from "./index.js";
import { ATTEMPTS, QUEUE, packed, type JobData, type Reply } from "./protocol.js";
import { namesOn, queueOptions, Server, type Client } from "./redis.js";
import type { Task } from "./task.js";
import { startThreads, type Threads } from "./threads.js";

/** The batches of a worker that dies go to another after about this long. */
const LOCK_MILLISECONDS = 4000;
const WATCH_MILLISECONDS = 1500;
const CLOSE_MILLISECONDS = 2000;
const RETRY_MILLISECONDS = 500;
/** An error is printed again only after it has stayed away for this long. */
const QUIET_MILLISECONDS = 60_000;

/** A reply lives as long as its task, and is not sent if the task is gone. */
const PUSH_REPLY = `
  local life = redis.call("TTL", KEYS[1])
  if life > 0 then
    redis.call("RPUSH", KEYS[2], ARGV[1])
    redis.call("EXPIRE", KEYS[2], life)
  end`;

class Batches {
  private latest?: Task;

  constructor(
    private readonly redis: Client,
    private readonly pool: Threads,
    private readonly options: ServeOptions,
  ) {}

  async process({ data, attemptsMade }: Job<JobData>): Promise<void> {
    const { id } = data.batch;
    if (data.version !== version) {
      const refusal = `a worker runs sscc ${version}, and refuses a job from sscc ${data.version}`;
      this.options.onNotice?.(refusal);
      return this.reply(data.task, { id, refusal });
    }
    const task = await this.task(data.task);
    if (task === undefined) return;
    const unwanted = new AbortController();
    const watch = setInterval(() => {
      this.redis.exists(namesOn(this.redis).task(task.id)).then(
        (wanted) => wanted || unwanted.abort(),
        () => undefined,
      );
    }, WATCH_MILLISECONDS);
    try {
      const samples = await this.pool.run({ task, batch: data.batch }, { signal: unwanted.signal });
      await this.reply(task.id, { id, ...packed(samples) });
    } catch (error) {
      if (unwanted.signal.aborted) return;
      if (attemptsMade + 1 < ATTEMPTS || this.options.signal?.aborted) throw error;
      await this.reply(task.id, { id, error: (error as Error).message });
    } finally {
      clearInterval(watch);
    }
  }

  private async task(id: string): Promise<Task | undefined> {
    if (this.latest?.id === id) return this.latest;
    const text = await this.redis.get(namesOn(this.redis).task(id));
    return text === null ? undefined : (this.latest = JSON.parse(text) as Task);
  }

  private async reply(id: string, reply: Reply): Promise<void> {
    const names = namesOn(this.redis);
    await this.redis.eval(PUSH_REPLY, 2, names.task(id), names.replies(id), JSON.stringify(reply));
  }
}

/** Runs the batches of any estimate on this queue, until the signal is aborted. */
export async function serve(address: string, options: ServeOptions = {}): Promise<void> {
  const { workers = availableParallelism(), signal = new AbortController().signal, onNotice } = options;
  const server = new Server(address);
  const redis = await server.connect();
  const pool = await startThreads(workers, 1);
  const batches = new Batches(redis, pool, options);
  const worker = new Worker<JobData>(QUEUE, (job) => batches.process(job), {
    ...queueOptions(redis),
    concurrency: workers,
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: LOCK_MILLISECONDS / 4,
    maxStalledCount: ATTEMPTS,
    runRetryDelay: RETRY_MILLISECONDS,
  });
  let up = true;
  const recent = new Map<string, NodeJS.Timeout>();
  const report = (error: Error): void => {
    if (!up || signal.aborted || "code" in error) return;
    // Messages that differ only in the job or the script that they name are one error.
    const key = error.message.replace(/\S*\d\S*/g, "");
    if (recent.get(key)?.refresh()) return;
    recent.set(key, setTimeout(() => recent.delete(key), QUIET_MILLISECONDS).unref());
    onNotice?.(`${server.name}: ${server.describe(error)}`);
  };
  worker.on("error", report).on("failed", (_, error) => report(error));
  // After an error from the server, BullMQ asks again at once, which would keep a core busy for as long as it lasts.
  worker.on("error", (error) => {
    if (error.name !== "ReplyError" || worker.isPaused()) return;
    void worker.pause(true);
    setTimeout(() => signal.aborted || worker.resume(), RETRY_MILLISECONDS).unref();
  });
  redis.on("close", () => {
    if (up && !signal.aborted) onNotice?.(`lost the Redis at ${server.name}; trying again`);
    up = false;
  });
  redis.on("ready", () => {
    up = true;
    onNotice?.(`back at ${server.name}`);
  });
  const stopped = signal.aborted ? Promise.resolve() : once(signal, "abort");
  await Promise.race([worker.waitUntilReady(), stopped]);
  onNotice?.(`sscc ${version} is serving ${server.name} with ${workers} thread${workers === 1 ? "" : "s"}`);
  await stopped;

  // Ending the threads fails the batches under way, which BullMQ hands to another worker at once.
  const closing = worker.close(!up).catch(() => undefined);
  await pool.destroy();
  await Promise.race([closing, sleep(CLOSE_MILLISECONDS, undefined, { ref: false })]);
  redis.disconnect();
}
