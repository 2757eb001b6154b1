import { InputError, type Source } from "../../diagnostic/errors.js";
import type { Theory } from "../../theory/theory.js";
import type { Pattern } from "../../term/pattern.js";
import type { Kind } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import { tokenize } from "../syntax/tokens.js";
import type { Database } from "./database.js";
import type { FlatModule } from "./flat.js";
import { builtinPath, builtinSource } from "./library.js";
import { Loader, type Resolve, throwErrors } from "./loader.js";

export interface LoadOptions {
  /** By default, the last module or the one that is last selected. */
  readonly module?: string;
  readonly resolve?: Resolve;
  readonly warn?: (warning: InputError) => void;
}

export interface LoadedTheory {
  readonly theory: Theory;
  readonly flat: FlatModule;
  readonly database: Database;
  parseTerm(source: Source, kind?: Kind): Pattern;
  print(term: Term): string;
}

/** Reads the modules of a file, but runs none of its commands. Each call has its own signature. */
export function loadTheory(source: Source, { module, resolve, warn }: LoadOptions = {}): LoadedTheory {
  const loader = new Loader(throwErrors, resolve);
  const { database } = loader;
  // An unedited file of the library is known to be right, so only the parts in use are read.
  const path = builtinPath(source.name);
  if (path !== undefined && builtinSource(path).text === source.text) loader.loadBuiltin(path);
  else loader.require(source, warn);
  const name = module ?? loader.latest;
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
