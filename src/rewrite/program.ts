// A theory as code. Each operator is compiled when it is first called. The arrow functions here are what generated
// code calls back.
import { construct, hasLazyArgument, isLazy } from "../match/shape.js";
import { put, seal } from "../term/bag.js";
import { argumentsOf, instantiate, make } from "../term/build.js";
import { equal } from "../term/order.js";
import { variableKey, type Pattern, type Variable } from "../term/pattern.js";
import type { Code, Op } from "../term/signature.js";
import { fits, kindOfTerm } from "../term/sorts.js";
import { TermMap } from "../term/table.js";
import type { Node, Term } from "../term/term.js";
import { CollectionReducer } from "./collections.js";
import { Effects } from "./effects.js";
import type { Builtin, Engine } from "./engine.js";
import { compileFunctions, compileOnLiterals } from "./equations.js";
import { layOut } from "./layout.js";
import { installMemberships } from "./memberships.js";
import { Meter } from "./meter.js";
import { PerOp, StatementIndex } from "./statement-index.js";
import { TailCalls } from "./tail-calls.js";
import type { Equation } from "./theory.js";

export type BuiltinCode = (...args: Term[]) => Term | undefined;

export class Program {
  readonly meter = new Meter(() => this.engine.poll());
  readonly equations: StatementIndex<Equation>;
  readonly effects: Effects;
  /** The effects that make a choice or read the clock, and so may differ within a run. */
  readonly draws: Effects;
  /** Whether some equation applies to numbers or other literal values. */
  readonly reducesLiterals: boolean;
  /** The operators with equations, a built-in or a lazy argument, of which some term has been left as it is. */
  readonly unreduced = new Set<Op>();
  /** Whether one of those has a lazy argument, under which any term may stand. */
  hidesAnything = false;
  private reducers!: PerOp<CollectionReducer>;
  private readonly builtinCodes: PerOp<BuiltinCode | null>;
  private readonly constructors: PerOp<boolean>;
  private readonly tailCalls: TailCalls;
  private onLiterals: ((value: Term) => Term)[] = [];
  /** The nodes under lazy arguments that need no more reducing. */
  private readonly normal = new WeakSet<Node>();

  constructor(
    readonly engine: Engine,
    private readonly builtins: ReadonlyMap<string, Builtin>,
  ) {
    const { theory, signature } = engine;
    const needless = layOut(theory);
    installMemberships(this, theory);
    const equations = theory.equations.filter((each) => !needless.has(each));
    this.equations = new StatementIndex(equations, signature);
    const builtinOf = (op: Op): Builtin | undefined => builtins.get(op.attributes.special ?? "");
    const isEffect = (op: Op): boolean => op.attributes.special === "now" || builtinOf(op)?.effect === true;
    this.effects = new Effects(equations, isEffect);
    this.draws = new Effects(equations, (op) => isEffect(op) && builtinOf(op)?.seeded !== true);
    this.reducesLiterals = signature.kinds.some((kind) => this.equations.ofLiterals(kind).length > 0);
    this.builtinCodes = new PerOp(signature, (op) => this.bind(op) ?? null);
    this.constructors = new PerOp(
      signature,
      (op) => this.equations.of(op).length === 0 && this.builtinOf(op) === undefined && !hasLazyArgument(op),
    );
    this.tailCalls = new TailCalls(this);
    this.forgetCode();
  }

  forgetCode(): void {
    const { signature } = this.engine;
    for (const op of signature.ops) op.code = undefined;
    this.reducers = new PerOp(signature, (op) => new CollectionReducer(this, op));
    this.onLiterals = [];
  }

  builtinOf(op: Op): BuiltinCode | undefined {
    const { engine } = this;
    const code = this.builtinCodes.get(op) ?? undefined;
    if (code === undefined || !engine.tracing) return code;
    return (...args) => {
      const branch = op.attributes.special === "if" && typeof args[0] === "boolean" ? args[args[0] ? 1 : 2] : undefined;
      const result = branch ?? code(...args);
      if (result !== undefined) engine.tracer?.builtin(op, args, result);
      return branch === undefined ? result : code(...args);
    };
  }

  /** Whether every term of this operator with normal arguments is normal. */
  isConstructor(op: Op): boolean {
    return this.constructors.get(op);
  }

  private bind(op: Op): BuiltinCode | undefined {
    const { special, testedSort } = op.attributes;
    switch (special) {
      case undefined:
        return undefined;
      case "if":
        return (test, yes, no) => (typeof test === "boolean" ? this.force(test ? yes : no) : undefined);
      case "and-then":
        return (first, second) => (typeof first === "boolean" ? first && this.force(second) : undefined);
      case "or-else":
        return (first, second) => (typeof first === "boolean" ? first || this.force(second) : undefined);
      case "now":
        return () => this.engine.clock?.();
      case "equal":
        return equal;
      case "unequal":
        return (left, right) => !equal(left, right);
      case "sort-test":
        return (term) => fits(term, testedSort!, op.signature);
      default:
        return this.builtins.get(special)?.(this.engine, op);
    }
  }

  readonly leaveUnreduced = (op: Op): void => {
    this.unreduced.add(op);
    this.hidesAnything ||= hasLazyArgument(op);
  };

  readonly link = (op: Op): Code => {
    const code = this.compile(op);
    const remembers = op.attributes.memo && !this.draws.occurIn({ kind: "application", op, args: [] });
    return (op.code = remembers ? memoized(op, code) : code);
  };

  private compile(op: Op): Code {
    if (this.isConstructor(op)) return (...args) => make(op, args);
    if (op.shape === "free") {
      const cycle = this.tailCalls.cycleOf(op);
      const codes = compileFunctions(this, cycle);
      for (let i = 1; i < cycle.length; i++) cycle[i].code = codes[i];
      return codes[0];
    }
    const reducer = this.reducers.get(op);
    return (...args) => reducer.reduce(args);
  }

  /** The arguments are in normal form, except the lazy ones. */
  readonly apply = (op: Op, args: readonly Term[]): Term => {
    if (op.shape === "free" || args.length === 2) return (op.code ?? this.link(op))(...args);
    return this.isConstructor(op) ? make(op, args) : this.reducers.get(op).reduce(args);
  };

  /** The normal form of an open bag with more terms, all of them in normal form. */
  readonly reduceInto = (bag: Node, added: readonly Term[]): Term => {
    if (!this.isConstructor(bag.op)) return this.reducers.get(bag.op).reduceInto(bag, added);
    for (const term of added) put(bag, term);
    return seal(bag);
  };

  /** Reduces a list or bag whose elements are in normal form. */
  readonly reduceTop = (term: Term): Term => {
    if (typeof term !== "object" || !term.op.attributes.assoc || this.isConstructor(term.op)) return term;
    return this.reducers.get(term.op).reduceWhole(term);
  };

  readonly reduceLiteral = (term: Term): Term => {
    if (!this.reducesLiterals || (typeof term === "object" && term.op.shape !== "literal")) return term;
    const kind = kindOfTerm(term, this.engine.signature);
    return (this.onLiterals[kind.id] ??= compileOnLiterals(this, this.equations.ofLiterals(kind)))(term);
  };

  readonly evaluate = (pattern: Pattern): Term =>
    instantiate(pattern, this.apply, (part) => {
      if (part.kind === "literal") return this.reduceLiteral(part.value);
      if (part.kind === "variable" || !hasLazyArgument(part.op)) return undefined;
      const args = part.args.map((arg, i) => (isLazy(part.op, i) ? instantiate(arg, construct) : this.evaluate(arg)));
      return this.apply(part.op, args);
    });

  /** An instance of the pattern, unreduced. */
  substitute(pattern: Pattern, variables: readonly Variable[], values: readonly Term[]): Term {
    const keys = variables.map(variableKey);
    return instantiate(pattern, construct, (part) =>
      part.kind === "variable" ? values[keys.indexOf(variableKey(part))] : undefined,
    );
  }

  readonly markNormal = (term: Term): Term => {
    if (typeof term === "object" && term.op.arity > 0) this.normal.add(term);
    return term;
  };

  /** The normal form of any term. */
  readonly force = (term: Term): Term => {
    if (typeof term !== "object" || term.op.shape === "literal") return this.reduceLiteral(term);
    if (this.normal.has(term)) return term;
    const { op } = term;
    const args = argumentsOf(term).map((arg, i) => (isLazy(op, i) ? arg : this.force(arg)));
    return this.markNormal(this.apply(op, args));
  };
}

function memoized(op: Op, code: Code): Code {
  const results = new TermMap<Term>();
  return (...args) => {
    const key = make(op, args);
    let result = results.get(key);
    if (result === undefined) results.set(key, (result = code(...args)));
    return result;
  };
}
