// What one run of a module with META-LEVEL keeps of the modules that it computes in.
import type { BuiltinCode } from "../../compile/runtime.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import type { Run } from "../../rewrite/run.js";
import type { Kind, Op } from "../../term/signature.js";
import { TermMap } from "../../term/table.js";
import type { Node, Term } from "../../term/term.js";
import type { Database } from "../module/database.js";
import type { FlatModule } from "../module/flat.js";
import { Refusal } from "../syntax/refusals.js";
import { Constructors, InvalidMetaTerm } from "./constructors.js";
import { Cursors, type Solutions } from "./cursors.js";
import { downModule } from "./down-modules.js";
import { DownTerms } from "./down-terms.js";
import { UpModule } from "./up-modules.js";
import { UpTerms } from "./up-terms.js";

/** The modules that a meta-term can name. */
export interface Modules {
  readonly database: Database;
  /** The command that is being run. */
  readonly span: Span | undefined;
  runOf(module: FlatModule): Run;
  /** Says why an operator was left unreduced. */
  warn(message: string): void;
}

/** The code of a hook of theories/meta-level.maude. It may throw `InvalidMetaTerm`. */
export type MetaBuiltin = (reflection: Reflection, op: Op) => BuiltinCode;
export type MetaBuiltins = Readonly<Record<string, MetaBuiltin>>;

const NOWHERE: Span = { source: { name: "a meta-term", text: "" }, start: 0, end: 0 };

/** Modules are kept in two generations of this size, so that one in steady use outlives those that are used once. */
const MODULES_IN_A_GENERATION = 16;
const RESULTS_REMEMBERED = 1024;

/** A module that is computed in, with the ways between its terms and theirs at the meta-level. */
export class Target {
  readonly up: UpTerms;
  /** The results that were last reflected, which often come back as the next subjects. */
  private recent = new Map<Node, Term>();
  private older = new Map<Node, Term>();
  private readonly resources = new Map<unknown, unknown>();

  constructor(
    readonly meta: Constructors,
    readonly flat: FlatModule,
    readonly run: Run,
    readonly down = new DownTerms(meta, flat),
  ) {
    this.up = new UpTerms(meta, flat, run);
  }

  /** The normal form of what the meta-term stands for. */
  reduce(term: Term): Term {
    const known = this.recent.get(term as Node) ?? this.older.get(term as Node);
    return known ?? this.run.evaluate(this.down.pattern(term));
  }

  /** The meta-term of a normal form. */
  result(term: Term, kind?: Kind): Term {
    const reflected = this.up.term(term, kind);
    if (typeof term !== "object" || term.op.arity === 0 || !this.run.host.shortcuts.normalForms) return reflected;
    if (this.recent.size === RESULTS_REMEMBERED) [this.older, this.recent] = [this.recent, new Map()];
    this.recent.set(reflected as Node, term);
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
  private recent = new TermMap<Target>();
  private older = new TermMap<Target>();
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
    let target = this.recent.get(term);
    if (target !== undefined) return target;
    target = this.older.get(term) ?? this.lower(term);
    if (this.recent.size === MODULES_IN_A_GENERATION) [this.older, this.recent] = [this.recent, new TermMap()];
    this.recent.set(term, target);
    return target;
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
    for (const cache of [this.recent, this.older, this.reflected, this.cursors]) cache.clear();
  }

  private lower(term: Term): Target {
    const { meta, modules, span } = this;
    const report = (error: InputError): void => modules.warn(`in a meta-module, ${error.message}`);
    const { flat, down } = downModule(term, { meta, database: modules.database, report, span });
    return new Target(meta, flat, modules.runOf(flat), down);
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
    return (
      reflection.solution(op, capacity, args, wanted, () => open(target, args, reflection)) ?? target.meta.build(none)
    );
  });
