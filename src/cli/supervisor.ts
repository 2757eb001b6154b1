// The main thread only watches. The command runs in a worker, which can have the deep stack that rewriting needs,
// can run out of memory without taking the process down, and can be interrupted in the middle of a computation.
import { writeSync } from "node:fs";
import { type ResourceLimits, Worker } from "node:worker_threads";
import { ACKNOWLEDGED, hasFlag, type Launch, splitLimits, STOP } from "./launch.js";
import { planMemory, readCaps, roomIn } from "./memory-plan.js";

/** Under a cap on address space below this, Z3 may find no room. */
const AMPLE_ADDRESSES_MB = 64 * 1024;
const SOLVER_MB = 2048;
/** How long an analysis has to stop between two steps, before it is interrupted inside one. */
const INTERRUPT_DELAY_MS = 200;
/** How long it then has to print what it knows. */
const GRACE_MS = 5000;

function quit(message: string, code: number): never {
  try {
    writeSync(2, `sscc: ${message}\n`);
  } catch {
    // Standard error is closed, so the exit code has to say it all.
  }
  process.exit(code);
}

/** For bad usage that is found before the command starts. */
export function refuse(message: string, args: readonly string[]): never {
  const errors = [{ file: null, line: null, column: null, message, hint: null }];
  try {
    if (hasFlag(args, "--json")) writeSync(1, `${JSON.stringify({ errors })}\n`);
  } catch {
    // Standard error still says it.
  }
  quit(message, 2);
}

/** A system may refuse a very large stack, in which case a smaller one has to do. */
function start(entry: readonly string[], launch: Launch, resourceLimits: Required<ResourceLimits>): Worker {
  try {
    // A server waits for input without blocking, which only the main thread can do for it.
    const stdin = launch.args[0] === "lsp";
    const worker = new Worker(entry[0], { argv: entry.slice(1), workerData: launch, resourceLimits, stdin });
    if (stdin) process.stdin.pipe(worker.stdin!);
    return worker;
  } catch (error) {
    const stackSizeMb = Math.floor(resourceLimits.stackSizeMb / 4);
    if (stackSizeMb < 1) quit(`cannot start a thread: ${(error as Error).message}`, 3);
    return start(entry, launch, { ...resourceLimits, stackSizeMb });
  }
}

function relayInterrupts(worker: Worker, flags: Int32Array): void {
  let requests = 0;
  process.on("SIGINT", () => {
    const request = ++requests;
    const heard = (): boolean => Atomics.load(flags, ACKNOWLEDGED) >= request;
    worker.postMessage(request);
    setTimeout(() => heard() || Atomics.store(flags, STOP, 1), INTERRUPT_DELAY_MS);
    setTimeout(() => heard() || quit("inconclusive: interrupted", 3), GRACE_MS);
  });
}

/** Runs `entry`, a file and its arguments, in a worker, and ends the process with the exit code that it answers. */
export async function supervise(entry: readonly string[], args: readonly string[], unread?: Uint8Array): Promise<void> {
  const limits = splitLimits(args);
  if (typeof limits === "string") refuse(limits, args);
  const caps = readCaps();
  // A new process would miss what this one has taken from standard input.
  if (caps.addresses < AMPLE_ADDRESSES_MB && !unread && (await import("./relaunch.js")).relaunchWithLessAddressSpace())
    return;
  // Node's own flag holds for every thread, and would outrank the worker's limit.
  if (limits.memory !== undefined && /max.old.space.size/.test(`${process.env.NODE_OPTIONS} ${process.execArgv}`)) {
    process.getBuiltinModule("node:v8").setFlagsFromString("--max-old-space-size=0");
  }
  const flags = new Int32Array(new SharedArrayBuffer(8));
  const worker = start(
    entry,
    { args: limits.args, flags, lacksRoomForSolver: roomIn(caps) < SOLVER_MB, unread },
    planMemory(limits, caps),
  );
  relayInterrupts(worker, flags);
  worker.on("message", (code: number) => process.exit(code));
  worker.on("exit", (code) => process.exit(code));
  worker.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "ERR_WORKER_OUT_OF_MEMORY") quit("inconclusive: out of memory; raise --max-memory", 3);
    quit(`internal error: ${process.env.SSCC_DEBUG ? error.stack : error.message}`, 3);
  });
}
