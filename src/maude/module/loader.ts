// The one reader of Maude files: sessions, models, the calculi's rules and editors all take their modules from it.
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { Problems } from "../../diagnostic/problems.js";
import { Reader } from "../syntax/reader.js";
import { refusal } from "../syntax/refusals.js";
import type { Item } from "../syntax/tree.js";
import { Database } from "./database.js";
import { builtinPath, entriesOf } from "./library.js";
import type { Report } from "./module.js";

/** Finds the file that a `load` names, relative to the file `from`. */
export type Resolve = (path: string, from: string) => Source | undefined;

export interface Problem {
  readonly error: InputError;
  readonly severity: "error" | "warning";
  /** It lies in a command that defines nothing, so the modules are whole in spite of it. */
  readonly inCommand?: boolean;
}

type LoadKeyword = "load" | "sload" | "in";

const COMPUTING = /^(red|[fe]?rew|d?srew|search|smt-search|x?match|show|unify|variant|get|f?vu-narrow|narrow)/;
const DEEPEST_LOAD = 64;

export const throwErrors: Report = (error, severity) => {
  if (severity === "error") throw error;
};

export class Loader {
  readonly database: Database;
  /** The module that was last defined or selected. */
  latest: string | undefined;
  /** The files being read, outermost first, each but the first with the keyword that opened it. */
  readonly files: { readonly source: Source; readonly reader: Reader; readonly openedBy?: LoadKeyword }[] = [];
  /** The texts of the files read so far, by name. */
  private readonly texts = new Map<string, string>();

  /** `report` hears of the problems that are met outside `load`. */
  constructor(
    protected report: Report,
    private readonly resolve?: Resolve,
    private readonly poll?: () => void,
  ) {
    this.database = new Database((error, severity) => this.report(error, severity), poll);
  }

  /** The items of a file. Once a `load` among them is entered, those of its file come next. */
  *items(source: Source): Generator<Item> {
    const { files } = this;
    this.open(source);
    try {
      while (files.length > 0) {
        const item = files.at(-1)!.reader.next();
        if (item === undefined || item.kind === "eof") files.pop();
        else yield item;
      }
    } finally {
      files.length = 0;
    }
  }

  /** Carries out an item if it bears on which modules there are, and says whether it does. */
  enter(item: Item): boolean {
    switch (item.kind) {
      case "error":
        throw item.error;
      case "module":
      case "view":
        this.database.define(item);
        if (item.kind === "module") this.latest = item.name.text;
        return true;
      case "select":
        this.latest = item.module.text;
        return true;
      case "set":
        return this.database.set(item.option, item.on);
      case "load":
      case "sload":
      case "in":
        this.follow(item.kind, item.path, item.span);
        return true;
      default:
        return false;
    }
  }

  /** Enters the modules of a file and of those that it loads, up to a `quit`. It runs no command. */
  load(source: Source): Problem[] {
    const problems: Problem[] = [];
    const { report } = this;
    this.report = (error, severity) => void problems.push({ error, severity });
    try {
      for (const item of this.items(source)) {
        if (item.kind === "quit") break;
        try {
          this.enter(item);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          const { source, start, end } = item.span;
          problems.push({ error, severity: "error", inCommand: COMPUTING.test(source.text.slice(start, end)) });
        }
      }
    } finally {
      this.report = report;
    }
    return problems;
  }

  /** As `load`, for a caller that needs the modules whole: their errors are thrown as one. */
  require(source: Source, warn?: (warning: InputError) => void): void {
    const errors = new Problems();
    for (const { error, severity, inCommand } of this.load(source)) {
      if (severity === "warning") warn?.(error);
      else if (!inCommand) errors.add(error);
    }
    errors.throwIfAny();
  }

  /** Enters the modules of a file of theories/ or rules/, if there is one of that name. */
  loadBuiltin(name: string): boolean {
    if (!this.database.loadBuiltin(name)) return false;
    this.latest = entriesOf(builtinPath(name)!).findLast(({ keyword }) => keyword.endsWith("mod"))?.name ?? this.latest;
    return true;
  }

  private open(source: Source, openedBy?: LoadKeyword): void {
    this.texts.set(source.name, source.text);
    this.files.push({ source, reader: new Reader(source, undefined, this.poll), openedBy });
  }

  private follow(keyword: LoadKeyword, path: string, span: Span): void {
    const source = this.resolve?.(path, span.source.name);
    const isOpen = this.files.some((file) => file.source.name === source?.name);
    // A user's sscc.maude may extend ours, with `load sscc`.
    if ((source === undefined || isOpen) && this.loadBuiltin(path)) return;
    if (source === undefined) {
      if (/(^|\/)full-maude\d*(\.maude)?$/.test(path)) throw refusal("Full Maude", span);
      const hint = "It is looked for beside this file, and in MAUDE_LIB.";
      throw new InputError(`there is no file ${path}`, span, hint);
    }
    if (keyword === "sload" && this.texts.get(source.name) === source.text) return;
    if (isOpen || this.files.length > DEEPEST_LOAD)
      throw new InputError(`${source.name} loads itself`, span, "With sload, a file is read only once.");
    this.open(source, keyword);
  }
}
