// The files that a command reads.
import * as fs from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { Inconclusive, type Source } from "../diagnostic/errors.js";
import { decode, LARGEST_INPUT, tooLarge } from "../library/decode.js";
import { fileFailure } from "./file-failure.js";
import { pollInterrupts } from "./interruption.js";
import { standardInput } from "./standard-input.js";
import { noteRead } from "./watched.js";

/** Reads in pieces, because a pipe or a device has no size to check first. */
function readAll(descriptor: number, name: string): Buffer {
  const { size } = fs.fstatSync(descriptor);
  if (size > LARGEST_INPUT) throw tooLarge(name);
  const pieces: Buffer[] = [];
  for (let total = 0; total <= LARGEST_INPUT;) {
    const piece = Buffer.allocUnsafe(Math.max(size - total, 1 << 16));
    const length = readPiece(descriptor, piece);
    if (length === 0) return Buffer.concat(pieces);
    pieces.push(length === piece.length ? piece : Buffer.from(piece.subarray(0, length)));
    total += length;
  }
  throw tooLarge(name);
}

function readPiece(descriptor: number, piece: Buffer): number {
  for (;;) {
    try {
      return fs.readSync(descriptor, piece);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      pollInterrupts();
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

/** A file's text, in whichever encoding it has. `-` is standard input. Throws `InputError`. */
export function readSource(path: string): Source {
  const name = path === "-" ? "<standard input>" : path;
  let descriptor = 0;
  noteRead(path);
  try {
    if (path === "-") standardInput.claim();
    else descriptor = fs.openSync(path, "r");
    return { name, text: decode(readAll(descriptor, name), name) };
  } catch (error) {
    throw error instanceof Inconclusive ? error : fileFailure("read", name, error);
  } finally {
    if (descriptor !== 0) fs.closeSync(descriptor);
  }
}

function isFile(path: string): boolean {
  noteRead(path);
  try {
    return fs.statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Where the file that a `load`, an `import` or a `data` names may be: beside the file `from`, in the working folder, or in MAUDE_LIB. */
export function placesOf(path: string, from: string): string[] {
  const libraries = process.env.MAUDE_LIB?.split(process.platform === "win32" ? ";" : ":") ?? [];
  const places = isAbsolute(path) ? [path] : [dirname(from), ".", ...libraries].map((folder) => join(folder, path));
  return places.flatMap((place) => [place, `${place}.maude`, `${place}.MAUDE`]);
}

export function resolveSource(path: string, from: string): Source | undefined {
  const found = placesOf(path, from).find(isFile);
  return found === undefined ? undefined : readSource(found);
}
