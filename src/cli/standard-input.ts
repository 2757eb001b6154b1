import { fstatSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import type { Socket, SocketConstructorOpts } from "node:net";
import { Interrupted } from "../diagnostic/interrupt.js";
import { isTerminal } from "./output.js";

/** Opening a stream on the descriptor makes it non-blocking. A thread that is blocked in a read cannot even be ended. */
function unblock(): void {
  const require = createRequire(import.meta.url);
  const input = fstatSync(0);
  if (isTerminal(0)) new (require("node:tty") as typeof import("node:tty")).ReadStream(0).destroy();
  else if (input.isFIFO() || input.isSocket()) {
    const options = { fd: 0, readable: true, writable: false, pauseOnCreate: true };
    new (require("node:net") as typeof import("node:net")).Socket(options as SocketConstructorOpts).destroy();
  }
}

/** Standard input can be read only once, so a sprint, which may be run again, must leave it to the worker. */
class StandardInput {
  /** What a sprint has read in finding out whether there is anything to read. */
  unread: Uint8Array | undefined;
  private reserved = false;

  reserve(): void {
    this.reserved = true;
  }

  /** Call before reading from it directly. A read then fails with EAGAIN where it would have waited. */
  claim(): void {
    if (this.reserved) throw new Interrupted();
    if (process.platform !== "win32") unblock();
  }

  /** The pipe or socket on standard input, or nothing if it is known to be at its end. */
  async openPipe(): Promise<Socket | undefined> {
    const { Socket } = await import("node:net");
    const options = { fd: 0, readable: true, writable: false, pauseOnCreate: this.reserved };
    const pipe = new Socket(options as SocketConstructorOpts);
    if (!this.reserved) {
      if (this.unread !== undefined) pipe.unshift(this.unread);
      return pipe;
    }
    // Opening the socket has made the descriptor non-blocking, so a pipe that is open and empty throws.
    const byte = new Uint8Array(1);
    try {
      if (readSync(0, byte) === 0) return undefined;
      this.unread = byte;
      throw new Interrupted();
    } finally {
      pipe.destroy();
    }
  }
}

export const standardInput = new StandardInput();
