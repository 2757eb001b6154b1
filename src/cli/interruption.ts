import type { MessagePort } from "node:worker_threads";
import { Interrupted } from "../diagnostic/interrupt.js";
import { ACKNOWLEDGED, STOP } from "./launch.js";

let controller: AbortController | undefined;
let shared: Int32Array | undefined;
let hearWaiting = (): void => {};

/**
 * Ctrl-C first arrives as a message. If this thread is too busy to take it, the main thread sets a flag that makes the
 * engine throw `Interrupted`; if it stays busy even so, the process ends. `take` gives a message without waiting.
 */
export function listenForInterrupts(flags: Int32Array, port: MessagePort, take: () => number | undefined): void {
  const hear = (request: number): void => {
    Atomics.store(flags, ACKNOWLEDGED, request);
    Atomics.store(flags, STOP, 0);
    (controller ??= new AbortController()).abort();
  };
  shared = flags;
  port.on("message", hear);
  hearWaiting = () => {
    for (let request; (request = take()) !== undefined;) hear(request);
  };
}

/** The signal that Ctrl-C aborts. */
export function interruption(): AbortSignal {
  return (controller ??= new AbortController()).signal;
}

/** For a prompt, which goes on after Ctrl-C: those so far are dealt with, and `interruption` gives a new signal. */
export function forgetInterrupts(): void {
  hearWaiting();
  controller = undefined;
}

/** The `poll` of a command. The flag is cleared as it is read, so that the command can go on to report what it knows. */
export function pollInterrupts(): void {
  if (shared !== undefined && Atomics.exchange(shared, STOP, 0) === 1) throw new Interrupted();
}
