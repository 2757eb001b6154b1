// Under --watch, a command lists each file as it reads it, so the watcher needs to know nothing of imports or flags.
import { appendFileSync, statSync } from "node:fs";
import { resolve } from "node:path";

/** The variable that names the list. */
export const WATCH_LIST = "SSCC_WATCH_LIST";

export interface Noted {
  readonly path: string;
  /** What a file was like just before it was read. */
  readonly stamp?: string;
  /** For a folder: the path that it was read by, and the models and folders that it had. */
  readonly folder?: { readonly name: string; readonly entries: readonly string[] };
}

export function stampOf(path: string): string {
  try {
    const found = statSync(path, { bigint: true });
    return found.isFile() ? `${found.ino} ${found.size} ${found.mtimeNs} ${found.ctimeNs}` : "no file";
  } catch {
    return "missing";
  }
}

/** Also for a file that was looked for in vain, since its coming changes the result. */
export function noteRead(name: string, entries?: readonly string[]): void {
  const list = process.env[WATCH_LIST];
  if (list === undefined) return;
  const path = resolve(name);
  const noted: Noted = entries === undefined ? { path, stamp: stampOf(path) } : { path, folder: { name, entries } };
  appendFileSync(list, `${JSON.stringify(noted)}\n`);
}
