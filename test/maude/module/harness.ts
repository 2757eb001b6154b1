import { builtins } from "../../../src/builtin/index.js";
import { InputError } from "../../../src/diagnostic/errors.js";
import type { Database } from "../../../src/maude/module/database.js";
import type { FlatModule } from "../../../src/maude/module/flat.js";
import { Loader } from "../../../src/maude/module/loader.js";
import { tokenize } from "../../../src/maude/syntax/tokens.js";
import type { Tokens } from "../../../src/maude/syntax/tree.js";
import { Run } from "../../../src/rewrite/run.js";
import { Program } from "../../../src/theory/program.js";
import { sortOf } from "../../../src/term/sorts.js";

export const tokens = (text: string): Tokens => tokenize({ name: "term", text });

export interface Entered {
  readonly database: Database;
  readonly errors: InputError[];
  readonly warnings: InputError[];
  /** The last module. */
  readonly flat: FlatModule;
}

/** Enters the modules and views of a text, and parses the terms of its commands without running them. */
export function enter(text: string): Entered {
  const errors: InputError[] = [];
  const warnings: InputError[] = [];
  const loader = new Loader((error, severity) => (severity === "error" ? errors : warnings).push(error));
  const { database } = loader;
  const last = (): string => loader.latest ?? "CONVERSION";
  for (const item of loader.items({ name: "test.maude", text })) {
    if (item.kind === "quit") break;
    try {
      if (!loader.enter(item) && "body" in item) {
        const flat = database.flat(item.module?.text ?? last(), item.span);
        if (item.kind.endsWith("search")) flat.parseSearch(item.body);
        else if (item.kind.endsWith("match")) flat.parseMatch(item.body);
        else flat.parseTerm(item.body);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(error);
    }
  }
  return {
    database,
    errors,
    warnings,
    get flat() {
      return database.flat(last());
    },
  };
}

/** The last module of a text that has no faults. */
export function moduleOf(text: string): FlatModule {
  const entered = enter(text);
  if (entered.errors.length > 0) throw entered.errors[0];
  return entered.flat;
}

const runs = new WeakMap<FlatModule, Run>();

export function runOf(flat: FlatModule): Run {
  if (!runs.has(flat)) runs.set(flat, new Run(new Program(flat.theory, builtins)));
  return runs.get(flat)!;
}

/** As Maude prints a result: `Sort: term`. */
export function reduce(flat: FlatModule, text: string): string {
  const term = runOf(flat).evaluate(flat.parseTerm(tokens(text)));
  return `${sortOf(term, flat.signature).name}: ${flat.print(term)}`;
}
