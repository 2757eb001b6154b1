import { opendirSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { InputError, type Source } from "../diagnostic/errors.js";
import type { Command } from "../maude/syntax/tree.js";
import { resolveSource } from "./files.js";

const expandHome = (path: string): string => (path === "~" || path.startsWith("~/") ? homedir() + path.slice(1) : path);

/** The working folder of a Maude session. A worker thread cannot change the process's own. */
export class Folders {
  /** Once `cd` has set it, `load` looks there first. */
  private current: string | undefined;
  private readonly pushed: (string | undefined)[] = [];

  resolve(path: string, from: string): Source | undefined {
    const wanted = expandHome(path);
    const inCurrent = this.current === undefined ? undefined : resolveSource(resolve(this.current, wanted), from);
    return inCurrent ?? resolveSource(wanted, from);
  }

  execute({ command, path, span }: Extract<Command, { kind: "directory" }>): string[] {
    const here = this.current ?? resolve(dirname(span.source.name));
    if (command === "pwd") return [here];
    if (command === "popd") {
      if (this.pushed.length === 0) throw new InputError("popd has no pushd before it", span);
      this.current = this.pushed.pop();
      return [];
    }
    const folder = resolve(here, expandHome(path));
    try {
      if (command === "ls") return readdirSync(folder).filter((name) => !name.startsWith("."));
      opendirSync(folder).closeSync();
    } catch (error) {
      const isClosed = (error as NodeJS.ErrnoException).code === "EACCES";
      throw new InputError(isClosed ? `the folder ${path} may not be read` : `there is no folder ${path}`, span);
    }
    if (command === "pushd") this.pushed.push(this.current);
    this.current = folder;
    return [];
  }

  /** The paths that a part of one may become. */
  complete(start: string): string[] {
    const folder = start.slice(0, start.lastIndexOf("/") + 1);
    try {
      const entries = readdirSync(join(resolve(this.current ?? ".", expandHome(folder))), { withFileTypes: true });
      const wanted = entries.filter((entry) => entry.isDirectory() || entry.name.endsWith(".maude"));
      return wanted.map((entry) => folder + entry.name + (entry.isDirectory() ? "/" : ""));
    } catch {
      return [];
    }
  }
}
