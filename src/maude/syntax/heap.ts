import { memoryIsShort, OUT_OF_MEMORY } from "../../analysis/progress.js";
import { Inconclusive } from "../../diagnostic/errors.js";

/** Less than a token takes in the lists and the chart, so a text that is refused could not have been parsed. */
const BYTES_PER_TOKEN = 160;

function heapLimit(): number {
  const node = globalThis.process as Partial<NodeJS.Process> | undefined;
  return node?.getBuiltinModule?.("node:v8").getHeapStatistics().heap_size_limit ?? Infinity;
}

/**
 * Call now and then while reading something long, with the length of the sentence so far. V8 ends the whole process
 * when one large array finds no room, so reading has to stop well before the heap is full.
 */
export function checkHeap(tokens = 0): void {
  if (tokens * BYTES_PER_TOKEN > heapLimit() || memoryIsShort())
    throw new Inconclusive(OUT_OF_MEMORY, { kind: "memory" });
}
