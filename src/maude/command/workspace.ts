import { builtins } from "../../builtin/index.js";
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { createHost, type Host } from "../../host/host.js";
import { Run } from "../../rewrite/run.js";
import { Program } from "../../theory/program.js";
import { Database } from "../module/database.js";
import type { FlatModule } from "../module/flat.js";
import { builtinPath, entriesOf } from "../module/library.js";
import type { Report } from "../module/module.js";
import { reflectionBuiltins } from "../reflection/builtins.js";
import { sortIdentifiers } from "../reflection/identifiers.js";
import { refusal } from "../syntax/refusals.js";
import type { ModuleSyntax, ViewSyntax } from "../syntax/tree.js";
import { temporalBuiltins } from "../temporal/builtins.js";

/** Finds the file that a `load` names, relative to the file `from`. */
export type Resolve = (path: string, from: string) => Source | undefined;

const LEFT_OUT = new Map([
  ["full-maude", "Full Maude"],
  ["machine-int", "MACHINE-INT"],
  ["term-order", "TERM-ORDER"],
  ["linear", "DIOPHANTINE"],
  ["metaInterpreter", "meta-interpreters"],
  ...["file", "socket", "process", "time", "prng"].map((name) => [name, `external objects (${name})`] as const),
]);

const DEEPEST_LOAD = 64;

/** The modules that have been defined, each with the engine that runs it. */
export class Workspace {
  readonly database: Database;
  /** The module of a command that names none. */
  current = "CONVERSION";
  /** Hears of each engine, once, before it runs. */
  onRun: ((run: Run, module: FlatModule) => void) | undefined;
  /** Where a warning from inside a computation is shown. */
  span: Span | undefined;
  private readonly runs = new WeakMap<FlatModule, Run>();
  /** The texts of the files loaded so far, by name. */
  private readonly loaded = new Map<string, string>();

  constructor(
    private readonly report: Report,
    private readonly resolve?: Resolve,
    private readonly host: Host = createHost(),
  ) {
    this.database = new Database(report);
  }

  define(item: ModuleSyntax | ViewSyntax): void {
    this.database.define(item);
    if (item.kind === "module") this.current = item.name.text;
  }

  /**
   * The file to read for a `load`, `sload` or `in` met within the files `open`. There is none if it is built in, and
   * so defined at once, or if `sload` finds it unchanged.
   */
  open(command: { kind: string; path: string; span: Span }, open: readonly Source[]): Source | undefined {
    const { path, span } = command;
    const source = this.resolve?.(path, span.source.name);
    if (source === undefined) {
      if (this.loadBuiltin(path)) return undefined;
      const feature = LEFT_OUT.get(path.replace(/^.*\/|\d*\.maude$/g, ""));
      if (feature !== undefined) throw refusal(feature, span);
      throw new InputError(`there is no file ${path}`, span, "It is looked for beside this file, and in MAUDE_LIB.");
    }
    if (command.kind === "sload" && this.loaded.get(source.name) === source.text) return undefined;
    if (open.length > DEEPEST_LOAD || open.some(({ name }) => name === source.name)) {
      throw new InputError(`${source.name} loads itself`, span, "With sload, a file is read only once.");
    }
    this.remember(source);
    return source;
  }

  /** Defines the modules of a file of theories/ or rules/, if there is one of that name. */
  loadBuiltin(name: string): boolean {
    if (!this.database.loadBuiltin(name)) return false;
    this.current = entriesOf(builtinPath(name)!).findLast(({ keyword }) => keyword.endsWith("mod"))!.name;
    return true;
  }

  remember(source: Source): void {
    this.loaded.set(source.name, source.text);
  }

  find(name: string): FlatModule | undefined {
    return this.database.has(name) ? this.database.flat(name) : undefined;
  }

  /** The first call may give a variant of the module's theory, to run in its place. */
  runOf(module: FlatModule, theory = module.theory): Run {
    let run = this.runs.get(module);
    if (run === undefined) {
      sortIdentifiers(module.signature);
      run = new Run(
        new Program(theory, { ...builtins, ...temporalBuiltins, ...reflectionBuiltins(module, this) }),
        this.host,
      );
      this.runs.set(module, run);
      this.onRun?.(run, module);
    }
    return run;
  }

  warn(message: string): void {
    this.report(new InputError(message, this.span), "warning");
  }
}
