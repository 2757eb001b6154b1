import { Inconclusive, adviceForMore } from "../diagnostic/errors.js";

/** What every analysis takes. */
export interface Control<Progress> {
  /** Once it is aborted, the analysis returns what it knows, marked inconclusive. */
  readonly signal?: AbortSignal;
  /** Called about every 50 ms. */
  readonly onProgress?: (progress: Progress) => void;
}

/** The `reason` of an analysis that was aborted. */
export const INTERRUPTED = "interrupted";
/** The `reason` of an analysis that stopped because `memoryIsShort`. */
export const OUT_OF_MEMORY = `memory is nearly full; ${adviceForMore("memory")}`;

export const outOfMemory = (): Inconclusive => new Inconclusive(OUT_OF_MEMORY, { kind: "memory" });

const SLICE_MS = 50;
const LONGEST_STRIDE = 128;

/**
 * Lets a long loop give way to the event loop, so that an abort is heard and progress is drawn:
 *
 *     if (pacer.due()) { onProgress?.(…); await pacer.pause(); if (signal?.aborted) break; }
 */
export class Pacer {
  private countdown = 1;
  /** Calls between two looks at the clock. It grows while calls are quick. */
  private stride = 1;
  private looked = performance.now();
  private deadline = this.looked + SLICE_MS;

  due(): boolean {
    return --this.countdown <= 0 && this.look();
  }

  async pause(): Promise<void> {
    await nextTask();
    this.looked = performance.now();
    this.deadline = this.looked + SLICE_MS;
  }

  private look(): boolean {
    const now = performance.now();
    this.stride = now - this.looked < 1 ? Math.min(this.stride * 2, LONGEST_STRIDE) : 1;
    this.countdown = this.stride;
    this.looked = now;
    if (now < this.deadline) return false;
    this.deadline = now + SLICE_MS;
    return true;
  }
}

/** Browsers have no `setImmediate`, and stretch a chain of timeouts to 4 ms each, or to a second in a hidden tab. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

/** V8 gives up once its old generation stays 80% full. */
const FULL = 0.75;
const RESERVE_BYTES = 128 * 2 ** 20;
/** Asking takes 0.1 ms, and the reserve cannot be used up this fast. */
const BETWEEN_ASKING_THE_SYSTEM_MS = 20;
let roomSeenAt = 0;

/**
 * Whether an analysis that keeps growing should stop now, while it can still report. `wanted` is what it is about to
 * allocate outside the heap, in bytes. Ask when a pause is due: it costs some microseconds.
 */
export function memoryIsShort(wanted = 0): boolean {
  const node = globalThis.process as Partial<NodeJS.Process> | undefined;
  const heap = node?.getBuiltinModule?.("node:v8").getHeapStatistics();
  if (heap === undefined) {
    const { memory } = performance as { memory?: { usedJSHeapSize: number; jsHeapSizeLimit: number } };
    return memory !== undefined && memory.usedJSHeapSize + wanted > FULL * memory.jsHeapSizeLimit;
  }
  // The limit counts the young generation, which cannot hold what lasts.
  const young = node?.getBuiltinModule?.("node:worker_threads").resourceLimits.maxYoungGenerationSizeMb ?? 48;
  const room = FULL * (heap.heap_size_limit - young * 2 ** 20) - heap.used_heap_size;
  if (room < 0) return true;
  const now = Date.now();
  if (wanted === 0 && Math.abs(now - roomSeenAt) < BETWEEN_ASKING_THE_SYSTEM_MS) return false;
  // The states of a search are in typed arrays, outside the heap.
  if ((node?.memoryUsage?.().arrayBuffers ?? 0) > room) return true;
  if ((node?.availableMemory?.() ?? Infinity) < wanted + RESERVE_BYTES) return true;
  roomSeenAt = now;
  return false;
}
