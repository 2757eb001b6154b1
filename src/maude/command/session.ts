import { memoryIsShort, OUT_OF_MEMORY } from "../../analysis/progress.js";
import { randomStream } from "../../analysis/random.js";
import { drawsOf, mersenneTwister } from "../../builtin/random.js";
import { Inconclusive, InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { Interrupted } from "../../diagnostic/interrupt.js";
import { createHost, type HostOptions } from "../../host/host.js";
import { Sampling } from "../../rewrite/chance.js";
import type { Run } from "../../rewrite/run.js";
import { prepareSolver } from "../../solver/index.js";
import type { FlatModule } from "../module/flat.js";
import type { Resolve } from "../module/loader.js";
import { Rotation } from "../strategy/rewrite.js";
import { declaredSort } from "../syntax/declared-sort.js";
import { refusal } from "../syntax/refusals.js";
import type { Command, Item, TermCommand } from "../syntax/tree.js";
import { COMPUTATIONS, type Computation } from "./computations.js";
import { Profile } from "./profile.js";
import { asksSolver, reachableSpecials } from "./reachable.js";
import { Settings } from "./settings.js";
import { show, type Searched } from "./show.js";
import { Trace } from "./trace.js";
import { Transcript, type Screen } from "./transcript.js";
import { Workspace } from "./workspace.js";

/** What a session needs of the program around it. */
export interface Console extends Screen {
  /** A statement or a command has failed. The session goes on, unless this throws. */
  report(error: unknown): void;
  /** Something is probably not what the user meant. */
  advise(warning: InputError): void;
  readonly resolve?: Resolve;
  /** Takes the text of `print` attributes, in place of `write`. */
  print?(text: string): void;
  /** Carries out `cd`, `pwd`, `ls`, `pushd` or `popd`, and gives the lines to show. */
  directory?(command: Extract<Command, { kind: "directory" }>): string[];
  /** Called often during a long computation, and after each text, for a host that holds output back. */
  flush?(): void;
  /** Called when memory seems short, as what fills it may be left from an earlier command. */
  collectGarbage?(): void;
  /** Of `random`, and of chance. By default 0, as in Maude. */
  readonly seed?: number;
}

/** `echoing` is how `in` reads, unless it stands in a `file`: it names each module and repeats `***>` comments. */
export type InputMode = "typed" | "piped" | "file" | "echoing";

const POLLS_BETWEEN_MEMORY_CHECKS = 16;
const RULER = "=".repeat(42);

/** What is kept of the last computation. */
interface Last {
  readonly module: FlatModule;
  readonly run: Run;
  readonly computation: Computation;
  mayContinue: boolean;
  /** The next value of `counter`. */
  count: number | undefined;
}

/** Maude's interpreter: it reads modules and commands, and writes what Maude would. */
export class Session {
  readonly settings = new Settings();
  readonly workspace: Workspace;
  /** Whether `quit` has been read. */
  ended = false;
  private readonly transcript: Transcript;
  private readonly advised = new Set<string>();
  private chance: Sampling | undefined;
  private polls = 0;
  private last: Last | undefined;
  /** What `set clear rules off` carries from one command to the next. */
  private readonly turns = new WeakMap<Run, { rotation: Rotation; count: number }>();

  constructor(
    private readonly host: Console,
    private readonly options: HostOptions = {},
  ) {
    const transcript = (this.transcript = new Transcript(host, this.settings));
    const report = (error: InputError, severity: string): void =>
      severity === "error" ? host.report(error) : this.advise(error);
    this.workspace = new Workspace(
      report,
      host.resolve,
      createHost({ ...options, poll: this.poll, warn: (warning) => this.advise(warning) }),
    );
    this.workspace.onRun = (run, module) => {
      const print = (text: string): void => (host.print ? host.print(text) : host.write(text));
      const trace = new Trace(run, module, transcript, print);
      run.tracer = trace;
      run.tracing = this.settings.tracing;
      if (host.seed) drawsOf(run).sequence = mersenneTwister(host.seed, () => run.host.poll());
    };
  }

  /** A command that fills the memory must end before the process does, so that the next can run. */
  private readonly poll = (): void => {
    this.host.flush?.();
    this.options.poll?.();
    if (++this.polls % POLLS_BETWEEN_MEMORY_CHECKS === 0 && this.isMemoryShort())
      throw new Inconclusive(OUT_OF_MEMORY, { kind: "memory" });
  };

  private isMemoryShort(): boolean {
    if (!memoryIsShort()) return false;
    this.host.collectGarbage?.();
    return memoryIsShort();
  }

  /**
   * Runs a text to its end, or to `quit`. Only `Interrupted` stops it, and whatever `report` throws. If `more` text may
   * come, a module or command that this one ends in is no error, and the result is the offset at which it starts.
   */
  async run(source: Source, mode: InputMode = "file", more = false): Promise<number | undefined> {
    if (this.ended) return undefined;
    const { files } = this.workspace;
    try {
      for (const item of this.workspace.items(source)) {
        const isLoaded = files.length > 1;
        if (more && !isLoaded && item.kind === "error" && item.incomplete) return item.span.start;
        const echoes = mode !== "file" && files.every(({ openedBy = "in" }) => openedBy === "in");
        try {
          this.options.poll?.();
          this.advised.clear();
          this.workspace.span = item.span;
          await this.execute(item, isLoaded ? (echoes ? "echoing" : "file") : mode);
          if (this.ended) break;
        } catch (error) {
          if (error instanceof Interrupted) throw error;
          const unplaced = error instanceof InputError && error.span === undefined;
          // Until its stack is read, an error keeps alive all that the failed command had built.
          if (error instanceof Error) void error.stack;
          this.host.report(unplaced ? new InputError(error.message, item.span, error.hint) : error);
        }
      }
    } finally {
      this.host.flush?.();
    }
    return undefined;
  }

  private advise(warning: InputError): void {
    const key = `${warning.span?.start} ${warning.message}`;
    if (!this.settings.on["show advisories"] || this.advised.has(key)) return;
    this.advised.add(key);
    this.host.advise(warning);
  }

  private async execute(item: Item, mode: InputMode): Promise<void> {
    const { workspace, transcript, settings } = this;
    if (mode === "echoing" && (item.kind === "module" || item.kind === "view"))
      transcript.lines(RULER, `${item.kind === "view" ? "view" : item.keyword} ${item.name.text}`);
    if (item.kind === "select") workspace.database.flat(item.module.text, item.module.span);
    if (item.kind === "module" && this.last && settings.on["clear rules"]) workspace.release(this.last.module);
    if (workspace.enter(item)) return;
    switch (item.kind) {
      case "echo":
        if (mode === "echoing") transcript.lines(RULER, item.text);
        return;
      case "show":
        return show(item.words, item.span, workspace, transcript, this.searched);
      case "set":
        if (settings.set(item.option, item.on, item.span)) return;
        return workspace.warn(`\`set ${item.option}\` has no effect in sscc`);
      case "list":
        if (settings.list(item)) return;
        return workspace.warn(`\`${item.list} ${item.action}\` has no effect in sscc`);
      case "clear-memo":
        return workspace.runOf(workspace.database.flat(item.module?.text ?? workspace.current, item.span)).forgetMemo();
      case "directory":
        if (this.host.directory === undefined) throw new InputError("there are no folders here", item.span);
        return transcript.lines(...this.host.directory(item));
      case "debugger":
        throw refusal(`Maude's debugger (${item.command})`, item.span);
      case "quit":
        this.ended = true;
        return;
      case "continue":
        if (!this.last?.mayContinue) {
          throw new InputError(
            "there is nothing to continue",
            item.span,
            "It must follow a rewrite, search or match with a bound.",
          );
        }
        return this.proceed(this.last, item.bound);
      default:
        if ("body" in item) return this.compute(item, mode);
    }
  }

  private get searched(): Searched | undefined {
    const search = this.last?.computation.search;
    return search && { search, module: this.last!.module };
  }

  private async compute(command: TermCommand, mode: InputMode): Promise<void> {
    const { workspace, transcript, settings } = this;
    const { kind, bound, secondBound } = command;
    if (command.debug) throw refusal("Maude's debugger (debug)", command.span);
    const name = command.module?.text ?? workspace.current;
    const module = workspace.database.flat(name, command.module?.span ?? command.span);
    const run = workspace.runOf(module);
    workspace.latest = name;
    run.tracing = settings.tracing;
    if (kind === "parse") {
      const pattern = module.parseTerm(command.body);
      const sort = declaredSort(pattern, module.signature);
      return transcript.lines(`${sort.name}: ${module.print(pattern, settings.printing)}`);
    }
    this.last = undefined;
    if (settings.on.profile && settings.on["clear profile"]) (run.tracer as Trace).profile = new Profile();
    const rewrites = kind.endsWith("rewrite");
    if (!this.turns.has(run) || settings.on["clear rules"]) this.turns.set(run, { rotation: new Rotation(), count: 0 });
    const { rotation, count } = this.turns.get(run)!;
    const advise = (message: string, span: Span = command.span): void => this.advise(new InputError(message, span));
    const computation = COMPUTATIONS[kind]({ command, module, run, transcript, rotation, advise });
    if (settings.on["show command"]) {
      const limits = secondBound === undefined ? bound : `${bound ?? ""}, ${secondBound}`;
      const echo = `${kind} ${limits === undefined ? "" : `[${limits}] `}in ${module.name} : ${computation.echo()} .`;
      transcript.lines(...(mode === "typed" ? [] : [RULER]), echo);
    }
    this.last = { module, run, computation, mayContinue: false, count: rewrites ? count : undefined };
    await prepareSolver(() => kind === "check" || kind === "smt-search" || this.mayAsk(run, computation));
    this.proceed(this.last, bound);
  }

  /** The meta-level can reach any module that has been loaded. */
  private mayAsk(run: Run, { terms }: Computation): boolean {
    const isMeta = (name: string): boolean => name.startsWith("meta-");
    const declared = new Set(run.signature.ops.map(({ attributes }) => attributes.special ?? ""));
    if (!asksSolver(declared) && ![...declared].some(isMeta)) return false;
    const specials = reachableSpecials(run.theory, terms);
    const reflects = [...specials].some(isMeta);
    return asksSolver(specials) || (reflects && ["STORE", "BOOLEAN"].some((name) => this.workspace.database.has(name)));
  }

  private proceed(last: Last, bound: number | undefined): void {
    const { run, computation } = last;
    const draws = drawsOf(run);
    const chance = (this.chance ??= new Sampling(randomStream(this.host.seed ?? 0, 0)));
    const budget = { left: bound ?? Infinity };
    run.tracing = this.settings.tracing;
    run.rewrites = 0;
    run.forgetSearches();
    (run.tracer as Trace).restart();
    draws.count = last.count;
    last.mayContinue = false;
    this.transcript.startClock();
    try {
      last.mayContinue = run.using({ chance }, () => computation.run(budget));
    } catch (error) {
      if (error instanceof Inconclusive && computation.search)
        error.message += ` (after ${computation.search.graph.size} states)`;
      throw error;
    } finally {
      last.count = draws.count;
      if (draws.count !== undefined) this.turns.get(run)!.count = draws.count;
      draws.count = undefined;
    }
  }
}
