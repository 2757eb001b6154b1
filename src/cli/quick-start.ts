// Starting a worker takes longer than a trivial Maude file does. The worker is there for its deep stack, its limit on
// memory and Ctrl-C, so files that are proved to need none of these run on the main thread.
import { proveShort } from "../maude/command/work-bound.js";
import { exitCodeOf } from "./failure.js";
import { readSource } from "./files.js";
import { runMaude } from "./maude.js";
import { filesIn } from "./route.js";
import { standardInput } from "./standard-input.js";

function isShort(args: readonly string[]): boolean {
  try {
    const proof = proveShort(filesIn(args).map(readSource));
    return proof !== undefined && (proof.quits || standardInput.isEmpty());
  } catch {
    // The session says what is wrong with a file.
    return false;
  }
}

/** For arguments that `mayBeShort`. Gives the exit code, or runs nothing. A worker must then put `unread` back before standard input. */
export async function runIfShort(args: readonly string[]): Promise<{ code?: number; unread?: Uint8Array }> {
  return isShort(args) ? { code: await exitCodeOf(() => runMaude(args)) } : { unread: standardInput.unread };
}
