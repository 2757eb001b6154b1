// What one run of a module with META-LEVEL keeps of the modules that it computes in.
import type { BuiltinCode } from "../../compile/runtime.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import type { Run } from "../../rewrite/run.js";
import type { Kind, Op } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import type { Database } from "../module/database.js";
import type { FlatModule } from "../module/flat.js";
import { Refusal } from "../syntax/refusals.js";
import { Constructors, InvalidMetaTerm } from "./constructors.js";
import { Cursors, type Solutions } from "./cursors.js";
import { downModule, type SharedSignature } from "./down-modules.js";
import { DownTerms } from "./down-terms.js";
import { ModuleCache } from "./module-cache.js";
import { Pairings } from "./pairings.js";
import { UpModule } from "./up-modules.js";
import { UpTerms } from "./up-terms.js";

/** The modules that a meta-term can name. */
export interface Modules {
  readonly database: Database;
  /** The command that is being run. */
  readonly span: Span | undefined;
  newRun(module: FlatModule): Run;
  /** Says why an operator was left unreduced. */
  warn(message: string): void;
}

/** The code of a hook of theories/meta-level.maude. It may throw `InvalidMetaTerm`. */
export type MetaBuiltin = (reflection: Reflection, op: Op) => BuiltinCode;
export type MetaBuiltins = Readonly<Record<string, MetaBuiltin>>;

const NOWHERE: Span = { source: { name: "a meta-term", text: "" }, start: 0, end: 0 };

const RESULTS_REMEMBERED = 8;

/** A module that is computed in, with the ways between its terms and theirs at the meta-level. */
export class Target {
  readonly up: UpTerms;
  /** Whether computing in it may draw at random. */
  readonly draws: boolean;
  /** The results that were last reflected, each after its meta-term. They often come back as the next subjects. */
  private readonly results: Term[] = [];
  private nextResult = 0;
  /** From meta-terms to the normal forms that they stand for, for the elements of multisets. */
  private readonly elements = new Pairings();
  private readonly resources = new Map<unknown, unknown>();

  constructor(
    readonly meta: Constructors,
    readonly flat: FlatModule,
    readonly run: Run,
    readonly down = new DownTerms(meta, flat),
  ) {
    this.up = new UpTerms(meta, flat, run);
    this.draws = flat.signature.ops.some((op) => {
      const builtin = run.program.builtinOf(op);
      return builtin?.effect === true && builtin.seeded !== true;
    });
  }

  /** The normal form of what the meta-term stands for. */
  reduce(term: Term): Term {
    const { results, run } = this;
    if (typeof term === "object")
      for (let i = 0; i < results.length; i += 2) if (results[i] === term) return results[i + 1];
    return run.evaluate(this.down.pattern(term, this.elements));
  }

  /** The meta-term of a normal form. */
  result(term: Term, kind?: Kind): Term {
    const { run, results } = this;
    const remembers = run.host.shortcuts.reflections && typeof term === "object" && term.op.arity > 0;
    // Under a lazy argument, a part of a normal form need not be one.
    const reflected = this.up.term(term, kind, remembers && !run.hidesAnything ? this.elements : undefined);
    if (!remembers) return reflected;
    results[this.nextResult] = reflected;
    results[this.nextResult + 1] = term;
    this.nextResult = (this.nextResult + 2) % (2 * RESULTS_REMEMBERED);
    return reflected;
  }

  /** The `ResultPair` of a normal form that was reached from the meta-term `subject`. */
  pair(term: Term, subject?: Term): Term {
    const isAmbiguous = subject !== undefined && this.flat.vocabulary.sharingLiterals.size > 0;
    const kind = isAmbiguous ? this.down.kindOf(this.down.pattern(subject)) : undefined;
    return this.meta.build("result", this.result(term, kind), this.up.typeOf(term, kind));
  }

  /** This module's own value of what `create` makes. */
  resource<T>(create: (target: Target) => T): T {
    if (!this.resources.has(create)) this.resources.set(create, create(this));
    return this.resources.get(create) as T;
  }
}

export class Reflection {
  readonly meta: Constructors;
  private ownTarget: Target | undefined = undefined;
  /** All that follows is dropped when the database changes, as a meta-module imports by name. */
  private version = -1;
  private readonly targets = new ModuleCache<Target>();
  private readonly signatures = new ModuleCache<SharedSignature>();
  /** The module that was last asked for, which is nearly always the next too. */
  private last: { readonly term: Term; readonly target: Target } | undefined = undefined;
  private readonly reflected = new Map<string, UpModule>();
  private readonly cursors = new Map<Op, Cursors>();

  constructor(
    readonly run: Run,
    private readonly module: FlatModule,
    readonly modules: Modules,
  ) {
    this.meta = new Constructors(run, module);
  }

  /** The module of the run itself, for `upTerm` and `downTerm`. */
  get own(): Target {
    return (this.ownTarget ??= new Target(this.meta, this.module, this.run));
  }

  get span(): Span {
    return this.modules.span ?? NOWHERE;
  }

  /** The module that a meta-term stands for. */
  target(term: Term): Target {
    this.refresh();
    if (this.last?.term !== term) this.last = { term, target: this.targets.get([term], () => this.lower(term)) };
    return this.last.target;
  }

  /** A module of the database, by its name. */
  named(name: string, flattened: boolean): UpModule {
    const { database } = this.modules;
    const key = flattened ? `${name} flattened` : name;
    this.refresh();
    let known = this.reflected.get(key);
    if (known !== undefined) return known;
    const flat = this.found(() => database.flat(name));
    this.reflected.set(key, (known = new UpModule(this.meta, database, flat, flattened)));
    return known;
  }

  /** What `find` gives from the database. A name that is not there makes the meta-term invalid. */
  found<T>(find: () => T): T {
    try {
      return find();
    } catch (error) {
      throw error instanceof InputError && !(error instanceof Refusal) ? new InvalidMetaTerm(error.message) : error;
    }
  }

  /** Solution `wanted` of a call with these other arguments. The last `capacity` calls of `op` go on where they stopped. */
  solution(op: Op, capacity: number, args: readonly Term[], wanted: Term, open: () => Solutions): Term | undefined {
    let cursors = this.cursors.get(op);
    if (cursors === undefined) this.cursors.set(op, (cursors = new Cursors(capacity)));
    return cursors.solution(args, this.meta.natural(wanted), open);
  }

  private refresh(): void {
    const { version } = this.modules.database;
    if (version === this.version) return;
    this.version = version;
    this.last = undefined;
    for (const cache of [this.targets, this.signatures, this.reflected, this.cursors]) cache.clear();
  }

  private lower(term: Term): Target {
    const { meta, modules, span } = this;
    const report = (error: InputError): void => modules.warn(`in a meta-module, ${error.message}`);
    const { flat, down } = downModule(term, { meta, database: modules.database, report, span }, this.signatures);
    return new Target(meta, flat, modules.newRun(flat), down);
  }
}

/** A function whose first argument is a module. Its work there is counted, traced and left to chance as the caller's. */
export const descent =
  (compute: (target: Target, args: Term[], reflection: Reflection, op: Op) => Term | undefined): MetaBuiltin =>
  (reflection, op) =>
  (...args) => {
    const target = reflection.target(args[0]);
    return target.run.onBehalfOf(reflection.run, () => compute(target, args, reflection, op));
  };

/** A descent function whose last argument numbers its solutions. `none` is the constructor for one too many. */
export const enumeration = (
  none: string,
  capacity: number,
  open: (target: Target, args: Term[], reflection: Reflection) => Solutions,
): MetaBuiltin =>
  descent((target, args, reflection, op) => {
    const wanted = args.pop()!;
    const start = (): Solutions => open(target, args, reflection);
    // A call that draws is made again on each branch of chance, so it cannot go on from another.
    const solution = target.draws
      ? new Cursors(1).solution(args, target.meta.natural(wanted), start)
      : reflection.solution(op, capacity, args, wanted, start);
    return solution ?? target.meta.build(none);
  });
