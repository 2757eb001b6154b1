// The models in files and folders.
import * as fs from "node:fs";
import { join } from "node:path";
import { languageOf } from "../library/language.js";
import { fileFailure } from "./file-failure.js";
import { noteRead } from "./watched.js";

function realPath(path: string): string {
  try {
    return fs.realpathSync(path);
  } catch {
    return path;
  }
}

export const sameFile = (first: string, second: string): boolean => realPath(first) === realPath(second);

function isFolder(path: string): boolean {
  try {
    return fs.statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The models and folders in a folder, by name. Hidden ones and node_modules are left out. */
export function entriesOf(folder: string): string[] {
  return fs
    .readdirSync(folder)
    .filter((name) => !name.startsWith(".") && name !== "node_modules")
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => languageOf(path) !== undefined || isFolder(path));
}

/** Each once, however many links lead to it. `named`: it was given itself, and not found in a folder. */
export function modelsUnder(paths: readonly string[]): { path: string; named: boolean }[] {
  const named = new Set(paths.map(realPath));
  const seen = new Set<string>();
  const visit = (path: string): { path: string; named: boolean }[] => {
    const real = realPath(path);
    if (seen.has(real)) return [];
    seen.add(real);
    if (!isFolder(path)) return [{ path, named: named.has(real) }];
    try {
      const entries = entriesOf(path);
      noteRead(path, entries);
      return entries.flatMap(visit);
    } catch (error) {
      throw fileFailure("read", path, error);
    }
  };
  return paths.flatMap(visit);
}
