import { fstatSync, statSync, writeSync } from "node:fs";
import { createRequire } from "node:module";

/** The reader of standard output has gone, as `head` does. The command ends quietly. */
export class ClosedPipe extends Error {}

/** Standard output cannot be written, as on a full disk. */
export class OutputFailure extends Error {}

const nap = new Int32Array(new SharedArrayBuffer(4));
const BUFFER_LENGTH = 1 << 16;
const BUFFER_MS = 50;

function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(nap, 0, 0, 2);
    }
  }
}

export function isTerminal(descriptor: number): boolean {
  try {
    const stream = fstatSync(descriptor);
    if (!stream.isCharacterDevice()) return false;
    if (process.platform !== "win32" && stream.rdev === statSync("/dev/null", { throwIfNoEntry: false })?.rdev)
      return false;
  } catch {
    return false;
  }
  // Loading node:tty takes a few milliseconds, which a command in a pipe need not pay.
  return (createRequire(import.meta.url)("node:tty") as typeof import("node:tty")).isatty(descriptor);
}

/**
 * Standard output or error, written synchronously: a worker's `process.stdout` goes through the main thread and
 * would hold everything back until a long computation ends.
 */
export class Output {
  readonly terminal: boolean;
  readonly colour: boolean;
  /** For the build, which runs a command only to have it compiled. */
  muted = false;
  /** While it is set, a closed pipe swallows what is written, and the command goes on. */
  outlivesReader = false;
  private held = "";
  private flushed = 0;

  constructor(private readonly descriptor: 1 | 2) {
    this.terminal = isTerminal(descriptor);
    this.colour = this.terminal && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  }

  write(text: string): void {
    this.held += text;
    this.flush();
  }

  /** For many small pieces, such as a trace. Call `flush` before a long silence. */
  append(text: string): void {
    this.held += text;
    if (this.held.length >= BUFFER_LENGTH || Date.now() - this.flushed > BUFFER_MS) this.flush();
  }

  flush(): void {
    const text = this.held;
    this.held = "";
    this.flushed = Date.now();
    try {
      if (!this.muted) writeAll(this.descriptor, text);
    } catch (error) {
      if (this.descriptor === 2) return;
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === "EPIPE" && this.outlivesReader) return;
      throw code === "EPIPE" ? new ClosedPipe() : new OutputFailure(code === "ENOSPC" ? "the disk is full" : message);
    }
  }
}

export const stdout = new Output(1);
export const stderr = new Output(2);

export const showCode = (code: string): void => stderr.write(`${code}\n`);
