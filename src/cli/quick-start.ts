// Starting a worker takes longer than a trivial Maude file does. The worker is there for its deep stack, its limit on
// memory and Ctrl-C, so files that are proved to need none of these run on the main thread.
import { statSync } from "node:fs";
import { languageOf } from "../library/language.js";
import { proveShort } from "../maude/command/work-bound.js";
import { exitCodeOf } from "./failure.js";
import { readSource } from "./files.js";
import { runMaude } from "./maude.js";
import { standardInput } from "./standard-input.js";

const LARGEST_FILE = 8192;

function isSmallFile(path: string): boolean {
  const found = statSync(path);
  return languageOf(path) === "maude" && found.isFile() && found.size <= LARGEST_FILE;
}

function isShort(args: readonly string[]): boolean {
  const files = args.filter((arg) => arg === "-" || !arg.startsWith("-"));
  if (files.length === 0 || args.some((arg) => arg.startsWith("--") || arg === "-interactive")) return false;
  try {
    const proof = files.every(isSmallFile) ? proveShort(files.map(readSource)) : undefined;
    return proof !== undefined && (proof.quits || standardInput.isEmpty());
  } catch {
    // The session says what is wrong with a file.
    return false;
  }
}

/** Gives the exit code, or runs nothing. A worker must then put `unread` back before standard input. */
export async function runIfShort(args: readonly string[]): Promise<{ code?: number; unread?: Uint8Array }> {
  return isShort(args) ? { code: await exitCodeOf(() => runMaude(args)) } : { unread: standardInput.unread };
}
