import { randomUUID } from "node:crypto";
import { resourceLimits } from "node:worker_threads";
import type { Piscina } from "piscina";
import type { Batch, Pool, Executor, Samples } from "../analysis/estimate/batch.js";
import { compiledSolver } from "../solver/loader.js";
import { packTask, type PortableModel, type Task } from "./task.js";

/** Without a batch, it only loads the task. */
export interface Assignment {
  readonly task: Task;
  readonly batch?: Batch;
  /** Z3's code, for a thread of the process that has compiled it. */
  readonly solver?: WebAssembly.Module;
}

export type Threads = Piscina<Assignment, Samples>;

const STACK_MB = 256;
/** One at work and one waiting, so that a thread never waits for the busy caller. */
const BATCHES_FOR_A_THREAD = 2;
const SECONDS_FOR_A_THREAD = 1;

/** Its threads have the limits of the thread that starts them, if that has any, and a deep stack in any case. */
export async function startThreads(threads: number, tasksForAThread: number): Promise<Threads> {
  const { Piscina } = await import("piscina");
  const piscina: Threads = new Piscina({
    filename: new URL("./thread.js", import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: tasksForAThread,
    atomics: "disabled",
    recordTiming: false,
    execArgv: [],
    resourceLimits: { ...resourceLimits, stackSizeMb: Math.max(resourceLimits.stackSizeMb ?? 0, STACK_MB) },
  });
  // A thread that dies also rejects its batches, and that is where it is dealt with.
  piscina.on("error", () => undefined);
  return piscina;
}

/** Adds up to `threads` threads to the caller's own. */
export function threadExecutor(model: PortableModel, threads: number, onNotice?: (text: string) => void): Executor {
  const onFailure = (error: unknown): void => onNotice?.(`going on with one thread: ${(error as Error).message}`);
  return {
    helpsCaller: true,
    threads: threads + 1,
    onFailure,
    async start(experiment, seconds = Infinity): Promise<Pool> {
      const task = await packTask(randomUUID(), model, experiment);
      const count = Math.max(1, Math.min(threads, Math.floor(seconds / SECONDS_FOR_A_THREAD)));
      const piscina = await startThreads(count, BATCHES_FOR_A_THREAD);
      let closed = false;
      const pool = {
        capacity: 0,
        batchMilliseconds: 40,
        run: (batch) => piscina.run({ task, batch }),
        close() {
          closed = true;
          return piscina.destroy();
        },
      } satisfies Pool;
      const loading = Array.from({ length: count }, async () => {
        await piscina.run({ task, solver: compiledSolver() });
        pool.capacity += BATCHES_FOR_A_THREAD;
      });
      Promise.all(loading).catch((error: unknown) => closed || onFailure(error));
      return pool;
    },
  };
}
