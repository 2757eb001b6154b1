// Piscina, BullMQ and ioredis are loaded only when they are used.
import { randomUUID } from "node:crypto";
import { availableParallelism } from "node:os";
import type { Executor } from "../analysis/estimate/batch.js";
import { InputError } from "../diagnostic/errors.js";
import { packTask, type PortableModel } from "./task.js";
import { threadExecutor } from "./threads.js";

export type { PortableModel };

// The package's types reach this file's, so these name nothing of Node's or of another package's.
export interface ParallelOptions {
  /** Threads in all, the caller's included. Default: one for each core. */
  readonly workers?: number;
  /** The address of a Redis, whose workers then do all the sampling. */
  readonly queue?: string;
  /** How long to wait for a worker, or for a Redis that has gone. Default 8. */
  readonly patienceSeconds?: number;
  readonly onNotice?: (text: string) => void;
}

export interface ServeOptions extends Pick<ParallelOptions, "workers" | "onNotice"> {
  readonly signal?: AbortSignal;
}

const MOST_THREADS = 1024;

function checkWorkers(workers: number | undefined): void {
  if (workers === undefined || (Number.isInteger(workers) && workers >= 1 && workers <= MOST_THREADS)) return;
  throw new InputError(`--workers must be a whole number from 1 to ${MOST_THREADS}, not ${workers}`);
}

export function executorFor(model: PortableModel, options: ParallelOptions = {}): Executor | undefined {
  const { workers = availableParallelism(), queue, onNotice } = options;
  checkWorkers(workers);
  if (queue === undefined) return workers === 1 ? undefined : threadExecutor(model, workers - 1, onNotice);
  return {
    helpsCaller: false,
    async start(experiment) {
      const [{ Server }, { QueuePool }] = await Promise.all([import("./redis.js"), import("./queue.js")]);
      return QueuePool.open(new Server(queue), await packTask(randomUUID(), model, experiment), options);
    },
  };
}

export async function serve(queue: string, options: ServeOptions = {}): Promise<void> {
  checkWorkers(options.workers);
  return (await import("./serve.js")).serve(queue, options);
}
