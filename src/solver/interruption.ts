// Stops Z3 in the middle of a check. An exception thrown through Z3 would skip its destructors, so Z3 is asked to give
// up, as its own handler of Ctrl-C would ask it, and the exception waits until it has returned.
import { Interrupted, throwIfInterrupted } from "../diagnostic/interrupt.js";
import type { Context } from "./context.js";

let checking: Context | undefined;
let interrupted = false;

/** Called from inside Z3, every few milliseconds of its work. */
export function pulse(): void {
  if (checking === undefined || interrupted) return;
  try {
    throwIfInterrupted();
  } catch {
    interrupted = true;
    checking.z3._Z3_interrupt(checking.pointer);
  }
}

/** After `Interrupted`, the context is fit only to be disposed of. */
export function interruptibly(context: Context, check: () => number): number {
  checking = context;
  try {
    const verdict = check();
    if (interrupted) throw new Interrupted();
    return verdict;
  } finally {
    checking = undefined;
    interrupted = false;
  }
}
