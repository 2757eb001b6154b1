import { compileFunctions } from "../compile/equations.js";
import type { BuiltinCode, CallCache, Code, Compiled, ConjunctEvent, Entry, Target } from "../compile/runtime.js";
import { createHost, type Host } from "../host/host.js";
import { interpretOperator, type Operation } from "../interpret/equations.js";
import { evaluate, type Frame, type Interpreting } from "../interpret/expression.js";
import type { Profile } from "../interpret/steps.js";
import { construct, hasLazyArgument, isLazy, substitute } from "../match/shape.js";
import { put, seal } from "../term/bag.js";
import { argumentsOf, instantiate, make } from "../term/build.js";
import { application, type Pattern, type Variable } from "../term/pattern.js";
import type { Op, Signature, Sort } from "../term/signature.js";
import { kindOfTerm } from "../term/sorts.js";
import { isLiteral, type Node, type Term } from "../term/term.js";
import type { Substitution } from "../term/variable.js";
import type { Program, Purity } from "../theory/program.js";
import { PerOp } from "../theory/statement-index.js";
import type { Condition, Equation, Membership, Rule, Theory } from "../theory/theory.js";
import { Branching, NO_CHANCE, type Chance } from "./chance.js";
import { CollectionReducer, reducerOfLiterals } from "./collections.js";
import { bindBuiltin } from "./control.js";
import { Memberships } from "./memberships.js";
import { Memo } from "./memo.js";
import { Meter } from "./meter.js";
import { PatternMatchers, type MatchOptions, type PatternMatcher } from "./pattern-matchers.js";
import { Places } from "./places.js";
import {
  forEachSuccessor,
  redexesIn,
  transitionsFrom,
  type Redex,
  type RedexOptions,
  type Rewrite,
} from "./redexes.js";
import { ConditionSearches } from "./rewrite-condition.js";
import { Rules } from "./rules.js";
import { functionOf, patienceFor } from "./tiers.js";
import { RememberedCalls } from "./calls.js";

export interface Builtin extends Purity {
  (run: Run, op: Op): BuiltinCode;
  readonly dependence?: (run: Run) => Dependence;
}

/** Declares which changes of its first argument can change a test of two, such as `entails(store, query)`. */
export interface Dependence {
  /** It is asked right after the test of that query has failed. */
  keysOf(query: Term): readonly string[];
  /** The test is the same of both for each query that has none of these keys. Undefined if nothing is known. */
  changed(before: Term, after: Term): readonly string[] | undefined;
}

/** By the name in an operator's `special` attribute. */
export type Builtins = Readonly<Record<string, Builtin>>;

/** What the built-ins with an effect ask. */
export interface Handlers {
  readonly chance: Chance;
  /** The present time, where there is one. */
  readonly clock?: () => Term;
}

/** A statement is about to be applied to `subject`, with these values for its variables. */
export interface Applied extends Substitution {
  readonly statement: Equation | Rule | Membership;
  readonly subject: Term;
}

export interface Tracer {
  /** Hears of the statements with a `print` attribute, and of all while the run is `tracing`. */
  statement(applied: Applied): void;
  /** While `tracing`, with the variables that have values so far. */
  conjunct(event: ConjunctEvent, condition: Condition, variables: readonly Variable[], values: readonly Term[]): void;
  /** While `tracing`. */
  builtin(op: Op, args: readonly Term[], result: Term): void;
}

/** A program at work. It owns all that changes: chance, the count of rewrites, the tracer, and every cache. */
export class Run implements Interpreting {
  readonly signature: Signature;
  readonly theory: Theory;
  readonly meter: Meter;
  tracer: Tracer | undefined = undefined;
  /** The operators that have been `leftUnreduced`. */
  readonly unreduced = new Set<Op>();
  /** Whether one of those has a lazy argument, under which any term may stand. */
  hidesAnything = false;
  /** How many pieces of compiled code have been linked to it. */
  compiled = 0;
  private handlers: Handlers = { chance: NO_CHANCE };
  private traces = false;
  private readonly entries: PerOp<Entry>;
  private readonly memberships: Memberships;
  private readonly memo: Memo;
  /** The nodes under lazy arguments that need no more reducing. */
  private readonly normal = new WeakSet<Node>();
  private readonly resources = new Map<unknown, unknown>();
  private linked: Linked;

  constructor(
    readonly program: Program<Builtin>,
    readonly host: Host = createHost(),
  ) {
    this.signature = program.signature;
    this.theory = program.theory;
    this.meter = new Meter(host.poll);
    this.entries = new PerOp<Entry>(this.signature, () => ({ code: undefined, leftUnreduced: false }));
    this.memberships = new Memberships(this);
    this.memo = new Memo(this.meter, this.theory.memoBudget);
    this.linked = new Linked(this);
  }

  get chance(): Chance {
    return this.handlers.chance;
  }

  get clock(): Handlers["clock"] {
    return this.handlers.clock;
  }

  /** The result of `compute`, whose effects go to these handlers. */
  using<T>(handlers: Handlers, compute: () => T): T {
    const outer = this.handlers;
    this.handlers = handlers;
    try {
      return compute();
    } finally {
      this.handlers = outer;
    }
  }

  /** The result of `compute` on each branch of the random choices that it makes, with the branch's probability. */
  *branches<T>(
    compute: (branching: Branching) => T,
    clock = this.clock,
  ): Generator<{ result: T; probability: number }> {
    const chance = new Branching();
    do {
      const result = this.using({ chance, clock }, () => compute(chance));
      yield { result, probability: chance.probability };
    } while (chance.next());
  }

  /** Looks again at work already done, so it is neither counted nor traced. */
  unobserved<T>(compute: () => T): T {
    const { rewrites, tracer } = this;
    this.tracer = undefined;
    try {
      return compute();
    } finally {
      this.rewrites = rewrites;
      this.tracer = tracer;
    }
  }

  /** Works for another run: the work is counted, traced and left to chance as that one's own. */
  onBehalfOf<T>(caller: Run, compute: () => T): T {
    const { rewrites } = this;
    this.tracing = caller.tracing;
    this.forgetSearches();
    try {
      return this.using({ chance: caller.chance }, compute);
    } finally {
      const spent = this.rewrites - rewrites;
      this.rewrites = rewrites;
      caller.rewrites += spent;
    }
  }

  /** This run's own value of what `create` makes, such as a cache of a built-in. */
  resource<T>(create: (run: Run) => T): T {
    if (!this.resources.has(create)) this.resources.set(create, create(this));
    return this.resources.get(create) as T;
  }

  /** The equations, memberships and rules applied so far. Built-ins are not counted. */
  get rewrites(): number {
    return this.meter.rewrites;
  }

  set rewrites(count: number) {
    this.meter.rewrites = count;
  }

  get tracing(): boolean {
    return this.traces;
  }

  /** Code that does not trace has no trace of tracing, so a change links other code. */
  set tracing(on: boolean) {
    if (on === this.traces) return;
    this.traces = on;
    this.entries.forEach((entry) => (entry.code = undefined));
    this.linked = new Linked(this);
    this.forgetMemo();
  }

  /** Empties the tables of the `memo` operators, or of those that `which` picks. */
  forgetMemo(which?: (op: Op) => boolean): void {
    this.memo.forget(which);
  }

  /** Call when what a built-in reads may have changed, as the modules that the meta-level sees do between commands. */
  forgetSearches(): void {
    this.linked.searches = undefined;
  }

  get rules(): Rules {
    return (this.linked.rules ??= new Rules(this));
  }

  get places(): Places {
    return (this.linked.places ??= new Places(this));
  }

  /** The normal form of the operator on arguments that are in normal form, except the lazy ones. */
  apply(op: Op, args: readonly Term[]): Term {
    if (op.shape === "free" || args.length === 2) {
      const { code } = this.entry(op);
      return code === undefined ? evaluate(this.call(op, args as Term[])) : code(...args);
    }
    return this.program.isConstructor(op) ? make(op, args) : this.linked.reducers.get(op).reduce(args);
  }

  /** Builds and reduces a term. A variable stands for itself. */
  evaluate(pattern: Pattern): Term {
    return instantiate(
      pattern,
      (op, args) => this.apply(op, args),
      (part) => {
        if (part.kind === "literal") return this.reduceLiteral(part.value);
        if (part.kind === "variable" || !hasLazyArgument(part.op)) return undefined;
        const args = part.args.map((arg, i) => (isLazy(part.op, i) ? this.construct(arg) : this.evaluate(arg)));
        return this.apply(part.op, args);
      },
    );
  }

  /** Builds a term, or an instance of a pattern, modulo the axioms alone. */
  construct(pattern: Pattern, substitution?: Substitution): Term {
    return substitution === undefined ? instantiate(pattern, construct) : substitute(pattern, substitution);
  }

  /** The normal form of a term that may be unreduced anywhere. */
  reduce(term: Term): Term {
    if (typeof term !== "object" || term.op.shape === "literal") return this.reduceLiteral(term);
    const { op } = term;
    if (op.isVariable || this.normal.has(term)) return term;
    const args = argumentsOf(term).map((arg, i) => (isLazy(op, i) ? arg : this.reduce(arg)));
    return this.markNormal(this.apply(op, args));
  }

  /** The normal form of an open bag with more terms, all of them in normal form. */
  reduceInto(bag: Node, added: readonly Term[]): Term {
    if (!this.program.isConstructor(bag.op)) return this.linked.reducers.get(bag.op).reduceInto(bag, added);
    for (const term of added) put(bag, term);
    return seal(bag);
  }

  /** Reduces a list or bag whose elements are in normal form. */
  reduceTop(term: Term): Term {
    if (typeof term !== "object" || !term.op.attributes.assoc || this.program.isConstructor(term.op)) return term;
    return this.linked.reducers.get(term.op).reduceWhole(term);
  }

  reduceLiteral(term: Term): Term {
    if (!this.program.reducesLiterals || !isLiteral(term)) return term;
    const kind = kindOfTerm(term, this.signature);
    return (this.linked.onLiterals[kind.id] ??= reducerOfLiterals(this, kind))(term);
  }

  /** From values of the variables, in normal form, to the normal form of the pattern. */
  function(variables: readonly Variable[], pattern: Pattern): Code {
    return functionOf(this, variables, pattern);
  }

  matcher(pattern: Pattern, conditions: readonly Condition[] = [], options: MatchOptions = {}): PatternMatcher {
    return this.linked.matchers.get(pattern, conditions, options);
  }

  /** Each way in which a rule applies somewhere in the term, found only when it is asked for. */
  redexes(term: Term, options?: RedexOptions): Generator<Redex> {
    return redexesIn(this, term, options);
  }

  /** The terms that one rule makes of this one, on every branch of chance. A result may come more than once. */
  transitions(term: Term): Generator<Rewrite> {
    return transitionsFrom(this, term);
  }

  /** The results of `redexes`, for a caller that will not come back for more. Returns true as soon as `visit` does. */
  successors(term: Term, visit: (result: Term, rule: Rule) => unknown): boolean {
    return forEachSuccessor(this, term, visit);
  }

  /** The code that `compile` gives for one use of a subject, linked to this run. The program keeps it for other runs. */
  link<T>(subject: object, use: string, compile: (target: Target) => Compiled<T>): T {
    const { target } = this;
    this.compiled++;
    return this.program.once(subject, `${use} ${target.tracing} ${target.indexes} ${target.calls}`, () =>
      compile(target),
    )(this);
  }

  get target(): Target {
    const { onSource, shortcuts } = this.host;
    const { program, tracing } = this;
    return { program, tracing, indexes: shortcuts.indexes, calls: shortcuts.calls && !tracing, onSource };
  }

  // What follows is for generated code, the interpreter and the computation of sorts.

  entry(op: Op): Entry {
    return this.entries.get(op);
  }

  cacheOf(op: Op): CallCache {
    return new RememberedCalls(this.entry(op), this.meter, this.memberships);
  }

  call(op: Op, args: Term[]): Term | Frame {
    const { code } = this.entry(op);
    if (code !== undefined) return code(...args);
    if (op.shape !== "free" || this.program.isConstructor(op)) return this.compile(op)(...args);
    const cold = this.linked.interpreted.get(op);
    if (cold.work >= patienceFor(this, cold.statements)) return this.compile(op)(...args);
    return (cold.operation ??= this.interpret(op, cold))(args);
  }

  private interpret(op: Op, profile: Profile): Operation {
    const operation = interpretOperator(this, profile, op);
    if (!this.remembers(op)) return operation;
    const remembering = this.memo.around(op, (...args) => evaluate(operation(args)));
    return (args) => remembering(...args);
  }

  private remembers(op: Op): boolean {
    return op.attributes.memo === true && !this.program.draws.occurIn(application(op));
  }

  whileCold(op: Op): Code {
    const { work, statements } = this.linked.interpreted.get(op);
    return work >= patienceFor(this, statements) ? this.compile(op) : (...args) => evaluate(this.call(op, args));
  }

  compile(op: Op): Code {
    const { program } = this;
    let code: Code;
    if (program.isConstructor(op)) code = (...args) => make(op, args);
    else if (op.shape === "free") {
      const cycle = program.tailCalls.cycleOf(op);
      const codes = this.link(op, "equations", (target) => compileFunctions(target, cycle));
      cycle.forEach((member, i) => (this.entry(member).code = codes[i]));
      code = codes[0];
    } else {
      const reducer = this.linked.reducers.get(op);
      code = (left, right, ...more) =>
        more.length === 0 ? reducer.reducePair(left, right) : reducer.reduce([left, right, ...more]);
    }
    return (this.entry(op).code = this.remembers(op) ? this.memo.around(op, code) : code);
  }

  builtinOf(op: Op): BuiltinCode | undefined {
    return this.linked.builtins.get(op) ?? undefined;
  }

  markNormal(term: Term): Term {
    if (typeof term === "object" && term.op.arity > 0) this.normal.add(term);
    return term;
  }

  leaveUnreduced(op: Op): void {
    this.entry(op).leftUnreduced = true;
    this.unreduced.add(op);
    this.hidesAnything ||= hasLazyArgument(op);
  }

  reachable(term: Term): Iterable<Term> {
    return (this.linked.searches ??= new ConditionSearches(this)).from(term);
  }

  refine(term: Term, declared: Sort): Sort {
    return this.memberships.refine(term, declared);
  }

  reportApplied(statement: Applied["statement"], subject: Term, variables: Variable[], values: Term[]): void {
    this.tracer?.statement({ statement, subject, variables, values });
  }

  reportConjunct(event: ConjunctEvent, condition: Condition, variables: Variable[], values: Term[]): void {
    this.tracer?.conjunct(event, condition, variables, values);
  }
}

/** The parts of a run that hold code. */
class Linked {
  readonly reducers: PerOp<CollectionReducer>;
  readonly builtins: PerOp<BuiltinCode | null>;
  readonly interpreted: PerOp<Profile & { readonly statements: number; operation?: Operation }>;
  readonly matchers: PatternMatchers;
  readonly onLiterals: ((value: Term) => Term)[] = [];
  rules: Rules | undefined = undefined;
  places: Places | undefined = undefined;
  searches: ConditionSearches | undefined = undefined;

  constructor(run: Run) {
    this.reducers = new PerOp(run.signature, (op) => new CollectionReducer(run, op));
    this.builtins = new PerOp(run.signature, (op) => bindBuiltin(run, op) ?? null);
    this.interpreted = new PerOp(run.signature, (op) => ({
      work: 0,
      statements: run.program.equations.of(op).length,
    }));
    this.matchers = new PatternMatchers(run);
  }
}
