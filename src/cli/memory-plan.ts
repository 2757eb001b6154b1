import { readFileSync } from "node:fs";
import { totalmem } from "node:os";
import type { ResourceLimits } from "node:worker_threads";
import type { Limits } from "./launch.js";

/** The peer benchmarks are as fast with 24 as with 384. Each scavenge scans the stack, so deep recursion wants few. */
const YOUNG_GENERATION_MB = 96;
/** Little of a run or of a transition outlives it, so more would only add to the memory once the job is long. */
const ANALYSIS_YOUNG_GENERATION_MB = 24;
const LONG_ANALYSES = ["run", "search", "check", "estimate"];
const STACK_MB = 1024;
/** The address space that Node holds before any worker starts. */
const NODE_MB = 750;

/** What `ulimit -v` and `ulimit -d` allow, in megabytes. Batch systems set them, and they count what is only reserved. */
export interface Caps {
  readonly addresses: number;
  readonly data: number;
}

export function readCaps(): Caps {
  let table = "";
  try {
    table = readFileSync("/proc/self/limits", "latin1");
  } catch {
    // Only Linux has the table.
  }
  const cap = (row: RegExp): number => Number(row.exec(table)?.[1] ?? Infinity) / 2 ** 20;
  return { addresses: cap(/^Max address space +(\d+)/m), data: cap(/^Max data size +(\d+)/m) };
}

export function roomIn({ addresses, data }: Caps): number {
  return Math.max(Math.min(addresses - NODE_MB, data), 128);
}

/** The sizes that the user asked for, and otherwise a share of what there is. */
export function planMemory({ args, stack, memory }: Limits, caps: Caps): Required<ResourceLimits> {
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
  const room = roomIn(caps);
  const heap = memory ?? Math.min(machine * 0.6, room / 2);
  const young = LONG_ANALYSES.includes(args[0]) ? ANALYSIS_YOUNG_GENERATION_MB : YOUNG_GENERATION_MB;
  return {
    stackSizeMb: stack ?? Math.floor(Math.min(STACK_MB, machine / 4, room / 16)),
    maxOldGenerationSizeMb: heap,
    maxYoungGenerationSizeMb: Math.min(young, heap / 4),
    // 0 is V8's own choice.
    codeRangeSizeMb: room < 2048 ? 32 : 0,
  };
}
