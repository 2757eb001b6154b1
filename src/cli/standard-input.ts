import { fstatSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import type { Socket, SocketConstructorOpts } from "node:net";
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

class StandardInput {
  /** What was read in finding out whether there is anything to read. */
  unread: Uint8Array | undefined;
  private ended = false;

  /** Call before reading from it directly. A read then fails with EAGAIN where it would have waited. */
  claim(): void {
    if (process.platform !== "win32") unblock();
  }

  /** Whether it is sure to hold no commands. */
  isEmpty(): boolean {
    const input = fstatSync(0);
    if (!input.isFIFO() && !input.isSocket()) return !input.isFile() || input.size === 0;
    if (process.platform === "win32") return false;
    unblock();
    const byte = new Uint8Array(1);
    try {
      this.ended = readSync(0, byte) === 0;
      if (!this.ended) this.unread = byte;
    } catch {
      // The pipe is open, and empty so far.
    }
    return this.ended;
  }

  /** The pipe or socket on standard input, or nothing if it is known to be at its end. */
  async openPipe(): Promise<Socket | undefined> {
    if (this.ended) return undefined;
    const { Socket } = await import("node:net");
    const pipe = new Socket({ fd: 0, readable: true, writable: false });
    if (this.unread !== undefined) pipe.unshift(this.unread);
    return pipe;
  }
}

export const standardInput = new StandardInput();
