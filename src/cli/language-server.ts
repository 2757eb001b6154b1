// The entry of `sscc lsp`: the language server on standard input and output, with the files of this machine.
import { existsSync, statSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { Writable } from "node:stream";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createConnection } from "vscode-languageserver/node";
import type { Source } from "../diagnostic/errors.js";
import { languageOf } from "../library/language.js";
import { doWithoutSolver } from "../library/limits.js";
import { type Disk, serveLanguages } from "../lsp/server.js";
import { placesOf, readSource } from "./files.js";
import { entriesOf } from "./folders.js";
import { stdout } from "./output.js";
import { stampOf } from "./watched.js";

/** A workspace may be a whole home folder. */
const MOST_FOLDERS = 300;
const LISTING_MS = 2000;

class LocalDisk implements Disk {
  private folders: readonly string[] = [];
  private open: (name: string) => Source | undefined = () => undefined;
  private readonly texts = new Map<string, { readonly stamp: string; readonly source: Source }>();
  private listing: { readonly from: string; readonly time: number; readonly names: string[] } | undefined;

  attach(folders: readonly string[], open: (name: string) => Source | undefined): void {
    [this.folders, this.open] = [folders, open];
  }

  nameOf(uri: string): string {
    try {
      return fileURLToPath(uri);
    } catch {
      // A document that has not been saved has an address, but no path.
      return uri;
    }
  }

  /** The built-in theories and rules are also files of the package. */
  uriOf(name: string): string {
    if (isAbsolute(name)) return pathToFileURL(name).href;
    const candidates = ["..", "../.."].map((up) => new URL(`${up}/${name}`, import.meta.url));
    return candidates.find((url) => existsSync(url))?.href ?? name;
  }

  read(name: string): Source | undefined {
    try {
      return this.load(name);
    } catch {
      return undefined;
    }
  }

  resolve(path: string, from: string): Source | undefined {
    for (const place of placesOf(path, from)) {
      const found = this.load(resolve(place));
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** Breadth first, from the file's own folder and the workspace's. */
  around(name: string): string[] {
    const from = isAbsolute(name) ? dirname(name) : "";
    if (this.listing?.from === from && performance.now() - this.listing.time < LISTING_MS) return this.listing.names;
    const names: string[] = [];
    const folders = new Set([from, ...this.folders].filter((folder) => isAbsolute(folder)));
    for (const folder of folders) {
      for (const path of this.entries(folder)) {
        if (languageOf(path) !== undefined) names.push(path);
        else if (folders.size < MOST_FOLDERS) folders.add(path);
      }
    }
    this.listing = { from, time: performance.now(), names };
    return names;
  }

  private entries(folder: string): string[] {
    try {
      return entriesOf(folder);
    } catch {
      return [];
    }
  }

  private load(name: string): Source | undefined {
    const open = this.open(name);
    if (open !== undefined) return open;
    const stamp = stampOf(name);
    if (this.texts.get(name)?.stamp === stamp) return this.texts.get(name)!.source;
    if (!existsSync(name) || !statSync(name).isFile()) return undefined;
    this.texts.set(name, { stamp, source: readSource(name) });
    return this.texts.get(name)!.source;
  }
}

export function serveEditor(): void {
  doWithoutSolver();
  const output = new Writable({
    write(bytes: Buffer, _, done) {
      stdout.write(bytes.toString());
      done();
    },
  });
  serveLanguages(createConnection(process.stdin, output), new LocalDisk());
}
