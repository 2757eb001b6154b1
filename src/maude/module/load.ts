import { InputError, type Source } from "../../diagnostic/errors.js";
import type { Theory } from "../../theory/theory.js";
import type { Pattern } from "../../term/pattern.js";
import type { Kind } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import { Reader } from "../syntax/reader.js";
import { quoted, tokenize } from "../syntax/tokens.js";
import { Database } from "./database.js";
import type { FlatModule } from "./flat.js";
import { builtinPath, builtinSource, entriesOf } from "./library.js";

export interface LoadOptions {
  /** By default, the last module or the one that is last selected. */
  readonly module?: string;
  /** The user's file that `load path` means in the file `from`, if there is one. */
  readonly resolve?: (path: string, from: Source) => Source | undefined;
}

export interface LoadedTheory {
  readonly theory: Theory;
  readonly flat: FlatModule;
  readonly database: Database;
  parseTerm(source: Source, kind?: Kind): Pattern;
  print(term: Term): string;
}

/** Reads the modules of a file, but runs none of its commands. It throws the first error. Each call has its own signature. */
export function loadTheory(source: Source, { module, resolve }: LoadOptions = {}): LoadedTheory {
  const database = new Database((error, severity) => {
    if (severity === "error") throw error;
  });
  const open: string[] = [];
  let last: string | undefined;

  const loadBuiltin = (path: string): void => {
    database.loadBuiltin(path);
    last = entriesOf(path).findLast(({ keyword }) => keyword.endsWith("mod"))?.name ?? last;
  };

  /** Returns false after a `quit`. */
  const read = (file: Source): boolean => {
    const reader = new Reader(file);
    open.push(file.name);
    for (let item = reader.next(); item !== undefined && item.kind !== "eof"; item = reader.next()) {
      if (item.kind === "quit") return false;
      if (item.kind === "error") throw item.error;
      if (item.kind === "module" || item.kind === "view") database.define(item);
      if (item.kind === "module") last = item.name.text;
      else if (item.kind === "select") last = item.module.text;
      else if (item.kind === "set") database.set(item.option, item.on);
      else if (item.kind === "load" || item.kind === "sload" || item.kind === "in") {
        const loaded = resolve?.(item.path, file);
        const path = builtinPath(item.path);
        if (loaded !== undefined && !open.includes(loaded.name)) {
          if (!read(loaded)) return false;
        } else if (path !== undefined) loadBuiltin(path);
        else if (loaded === undefined) throw new InputError(`there is no file ${quoted(item.path)} to load`, item.span);
        else if (item.kind !== "sload") throw new InputError(`${loaded.name} loads itself`, item.span);
      }
    }
    open.pop();
    return true;
  };

  // An unedited file of the library is known to be right, so only the parts in use are read.
  const path = builtinPath(source.name);
  if (path !== undefined && builtinSource(path).text === source.text) loadBuiltin(path);
  else read(source);
  const name = module ?? last;
  if (name === undefined) throw new InputError("this file has no module", { source, start: 0, end: 0 });
  const flat = database.flat(name);
  return {
    theory: flat.theory,
    flat,
    database,
    parseTerm: (text, kind) => flat.parseTerm(tokenize(text), kind),
    print: (term) => flat.print(term, { format: false }),
  };
}
