// What generated code and the run that it is linked to know of each other.
import type { Linkable } from "../match/unit.js";
import type { Pattern, Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Sorting } from "../term/sorts.js";
import type { Node, Term } from "../term/term.js";
import type { Program } from "../theory/program.js";
import type { Condition, Equation, Membership, Rule } from "../theory/theory.js";

/** From arguments in normal form, but for the lazy ones, to the normal form of the whole. */
export type Code = (...args: Term[]) => Term;

/** Gives undefined where the built-in does not apply, and then the operator's equations are tried. */
export type BuiltinCode = (...args: Term[]) => Term | undefined;

/** An operator in one run. */
export interface Entry {
  code: Code | undefined;
  /** Whether it has equations, a built-in or a lazy argument, and some term of it has been left as it is. */
  leftUnreduced: boolean;
}

/** Stands before the code of a pure operator. */
export interface CallCache {
  /** Goes down with each call. One that takes it below 0 is left to `lookUp`. */
  passes: number;
  lookUp(args: Term[]): Term;
}

export type ConjunctEvent = "solving" | "success" | "re-solving" | "failure";

/** The members of a run that generated code uses, under the name `run`. */
export interface Runtime extends Sorting {
  readonly meter: { fuel: number; patience: number; refuel(): void; poll(): void };
  entry(op: Op): Entry;
  cacheOf(op: Op): CallCache;
  compile(op: Op): Code;
  whileCold(op: Op): Code;
  builtinOf(op: Op): BuiltinCode | undefined;
  apply(op: Op, args: readonly Term[]): Term;
  evaluate(pattern: Pattern): Term;
  reduce(term: Term): Term;
  reduceInto(bag: Node, added: readonly Term[]): Term;
  reduceTop(term: Term): Term;
  reduceLiteral(term: Term): Term;
  markNormal(term: Term): Term;
  leaveUnreduced(op: Op): void;
  reachable(term: Term): Iterable<Term>;
  reportApplied(statement: Equation | Rule | Membership, subject: Term, variables: Variable[], values: Term[]): void;
  reportConjunct(event: ConjunctEvent, condition: Condition, variables: Variable[], values: Term[]): void;
}

/** What code is compiled for. */
export interface Target {
  readonly program: Program;
  readonly tracing: boolean;
  readonly indexes: boolean;
  /** Whether the calls of pure operators go through a cache. */
  readonly calls: boolean;
  readonly onSource?: (source: string) => void;
}

export type Compiled<T> = Linkable<Runtime, T>;
