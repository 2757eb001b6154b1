// The files that a command writes. None is ever left half written.
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileFailure } from "./file-failure.js";

type Content = string | Uint8Array;

/** Standard output or error, if the shell has sent it to this file. Replacing the file would lose what it holds. */
function streamInto(path: string): number | undefined {
  const file = fs.statSync(path, { bigint: true });
  return [1, 2].find((descriptor) => {
    const stream = fs.fstatSync(descriptor, { bigint: true });
    return stream.isFile() && stream.dev === file.dev && stream.ino === file.ino;
  });
}

/** The file that a draft will replace, or else the device, pipe or stream that is written in place. */
function destinationOf(path: string): { replaced: string; mode?: number } | { inPlace: string | number } {
  const found = fs.statSync(path, { throwIfNoEntry: false });
  if (found === undefined) return { replaced: path };
  if (found.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
  const inPlace = found.isFile() ? streamInto(path) : path;
  return inPlace === undefined ? { replaced: fs.realpathSync(path), mode: found.mode } : { inPlace };
}

function writing(path: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw fileFailure("write", path, error);
  }
}

/** Fails now, and not after a long analysis, if `path` cannot be written. */
export function checkWritable(path: string): void {
  writing(path, () => {
    const destination = destinationOf(path);
    if ("replaced" in destination) fs.accessSync(dirname(destination.replaced), fs.constants.W_OK);
    if (fs.existsSync(path)) fs.accessSync(path, fs.constants.W_OK);
  });
}

const draftOf = (replaced: string, number: number): string =>
  join(dirname(replaced), `.${basename(replaced).slice(0, 50)}.${process.pid}.${number}.tmp`);

/** A file that is written piece by piece. */
export interface Draft {
  write(text: string): void;
  /** Puts it in the place of the file. */
  finish(): void;
  /** Removes it, unless it is finished. */
  close(): void;
}

export function openDraft(path: string): Draft {
  let descriptor = -1;
  let draft: { readonly name: string; readonly replaced: string } | undefined;
  let isOwn = true;
  writing(path, () => {
    const destination = destinationOf(path);
    if ("replaced" in destination) {
      draft = { name: draftOf(destination.replaced, -1), replaced: destination.replaced };
      descriptor = fs.openSync(draft.name, "w", destination.mode);
    } else {
      const { inPlace } = destination;
      isOwn = typeof inPlace === "string";
      descriptor = typeof inPlace === "string" ? fs.openSync(inPlace, "w") : inPlace;
    }
  });
  return {
    write: (text) => writing(path, () => fs.writeFileSync(descriptor, text)),
    finish: () =>
      writing(path, () => {
        if (draft === undefined) return;
        fs.fsyncSync(descriptor);
        fs.renameSync(draft.name, draft.replaced);
      }),
    close() {
      if (isOwn) fs.closeSync(descriptor);
      if (draft !== undefined) fs.rmSync(draft.name, { force: true });
    },
  };
}

/** No file is replaced until all have been written in full. */
export function writeTogether(files: Iterable<readonly [path: string, content: Content]>): void {
  const drafts: { path: string; draft: string; replaced: string }[] = [];
  try {
    for (const [path, content] of files) {
      writing(path, () => {
        const destination = destinationOf(path);
        if ("inPlace" in destination) return fs.writeFileSync(destination.inPlace, content);
        const { replaced, mode } = destination;
        const draft = draftOf(replaced, drafts.length);
        drafts.push({ path, draft, replaced });
        fs.writeFileSync(draft, content, { mode, flush: true });
      });
    }
    for (const { path, draft, replaced } of drafts) writing(path, () => fs.renameSync(draft, replaced));
  } catch (error) {
    for (const { draft } of drafts) fs.rmSync(draft, { force: true });
    throw error;
  }
}

/** The file then holds all of `content`, or else what it held before. */
export function writeAtomically(path: string, content: Content): void {
  writeTogether([[path, content]]);
}
