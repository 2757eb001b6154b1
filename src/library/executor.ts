import type { Pool, Executor } from "../analysis/estimate/batch.js";
import { InputError } from "../diagnostic/errors.js";
import type { PortableModel } from "../parallel/index.js";

/** The build defines it. From source, the module is where its types are. */
declare const PARALLEL_MODULE: string | undefined;

export interface Parallelism {
  /** Threads, on Node. Default: one for each core, started only for a job that is long enough. */
  readonly workers?: number;
  /** The address of a Redis or Valkey that `sscc worker`s serve. Node only. */
  readonly queue?: string;
  /** Hears of what happens to threads and to the queue, such as a wait for a worker. */
  readonly onNotice?: (text: string) => void;
}

type ParallelModule = typeof import("../parallel/index.js");

let provided: (() => Promise<ParallelModule>) | undefined;

/** For a bundle that holds the module itself. */
export function provideParallel(load: () => Promise<ParallelModule>): void {
  provided = load;
}

/** The path is a variable so that a bundler for the browser does not follow it into Node's own modules. */
async function parallelModule(): Promise<ParallelModule | undefined> {
  if (provided !== undefined) return provided();
  if (globalThis.process?.versions?.node === undefined) return undefined;
  const path = typeof PARALLEL_MODULE === "undefined" ? "../parallel/index.js" : PARALLEL_MODULE;
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ path);
  } catch (error) {
    // An application that has bundled this library has left the module behind.
    if ((error as { code?: string }).code === "ERR_MODULE_NOT_FOUND") return undefined;
    throw error;
  }
}

export async function executorOf(
  model: PortableModel,
  options: Parallelism,
  warn: (warning: InputError) => void,
): Promise<Executor | undefined> {
  const { workers, queue, onNotice } = options;
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1)) {
    throw new InputError(`--workers must be a whole number of 1 or more, not ${workers}`);
  }
  if (workers === 1 && queue === undefined) return undefined;
  const parallel = await parallelModule();
  if (parallel === undefined && queue !== undefined) throw new InputError("a queue needs the sscc package on Node");
  const executor = parallel?.executorFor(model, { workers, queue, onNotice });
  return executor && { ...executor, start: async (...args) => relayWarnings(await executor.start(...args), warn) };
}

function relayWarnings(pool: Pool, warn: (warning: InputError) => void): Pool {
  const run = pool.run.bind(pool);
  pool.run = async (batch) => {
    const samples = await run(batch);
    for (const { message, span, hint } of samples.warnings ?? []) warn(new InputError(message, span, hint));
    return samples;
  };
  return pool;
}
