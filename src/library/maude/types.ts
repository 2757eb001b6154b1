// What a program sees of Maude modules and their terms.
import type { InputError } from "../../diagnostic/errors.js";
import type { Text } from "../decode.js";

/** A term, or a built-in value. A `string` is a `String`. A `number` is a `Float` where one is expected, and else an integer. */
export type MaudeValue = MaudeTerm | bigint | number | boolean | string;

/**
 * Computes an operator from its reduced arguments, and must give equal results for equal ones. With `undefined` it does not
 * apply, and the operator's equations are tried.
 */
export type MaudeOperator = (...args: MaudeTerm[]) => MaudeValue | undefined;

export interface MaudeOptions {
  /** By the names of operators that the modules declare, as in `gcd` or `_likes_`. */
  readonly operators?: Readonly<Record<string, MaudeOperator>>;
  /** Finds the file that a `load` names, relative to the file `from`. */
  readonly resolve?: (path: string, from: string) => Text | undefined;
  /** Of `random`, and of the draws of rules and strategies. Default 0. */
  readonly seed?: number;
  /** Is called often during a long computation, and stops it by throwing. */
  readonly poll?: () => void;
  /** The work that Z3 may spend on one query, in its own units. Default five million. */
  readonly solverLimit?: number;
  /** In a browser: the folder that serves Z3, as for `load`. */
  readonly solverUrl?: string | URL;
  /** Hears each warning once, as it arises. */
  readonly onWarning?: (warning: InputError) => void;
}

export interface Maude {
  /** By default the last one that was defined or selected. Those of the prelude are there too. */
  module(name?: string): MaudeModule;
}

export interface MaudeModule {
  readonly name: string;
  /** The term as it is written, not reduced. A `sort` settles its kind, where the text alone does not. */
  parse(text: string, sort?: string): MaudeTerm;
  /** An operator applied to its arguments, not reduced. An associative one takes any number from two up. */
  apply(operator: string, args?: readonly MaudeValue[], sort?: string): MaudeTerm;
}

/** By the names of the variables. Where two have one name, they go by `X:Sort`. */
export type MaudeSubstitution = Readonly<Record<string, MaudeTerm>>;

/** A term modulo the axioms of its operators. It never changes. */
export interface MaudeTerm {
  readonly module: MaudeModule;
  /** Its least sort, or its kind, as in `[Nat]`. */
  readonly sort: string;
  /** Just one of these three is defined. An integer's value is a `bigint`, and a float's a `number`. */
  readonly operator: string | undefined;
  readonly variable: string | undefined;
  readonly value: bigint | number | boolean | string | undefined;
  /** Under an associative operator, all the elements. */
  readonly args: readonly MaudeTerm[];
  equals(other: MaudeTerm): boolean;
  toString(): string;
  /** With values for some of its variables, not reduced. */
  substitute(substitution: Readonly<Record<string, MaudeValue>>): MaudeTerm;
  reduce(): MaudeTerm;
  rewrite(options?: MaudeRewriteOptions): MaudeTerm;
  /** The ways in which one rule applies. Like the solutions below, each is computed when it is asked for. */
  successors(): IterableIterator<MaudeStep>;
  /** The matches of a pattern in this term, which is not reduced first. */
  match(pattern: MaudeTerm | string, options?: MaudeMatchOptions): IterableIterator<MaudeMatch>;
  /** The reachable terms that match, breadth first. */
  search(pattern: MaudeTerm | string, options?: MaudeSearchOptions): IterableIterator<MaudeSolution>;
  srewrite(strategy: string, options?: MaudeStrategyOptions): IterableIterator<MaudeTerm>;
}

export interface MaudeRewriteOptions {
  /** The most rules that are applied. */
  readonly limit?: number;
  /** As `frewrite`, which is fair to positions. */
  readonly fair?: boolean;
}

export interface MaudeMatchOptions {
  /** A condition on the pattern's variables. */
  readonly suchThat?: string;
  /** Also in every subterm, and in the parts of lists and multisets. */
  readonly anywhere?: boolean;
}

export interface MaudeSearchOptions {
  /** Default `=>*`. */
  readonly arrow?: "=>1" | "=>+" | "=>*" | "=>!";
  readonly suchThat?: string;
  /** The most steps from this term. */
  readonly depth?: number;
}

export interface MaudeStrategyOptions {
  /** As `dsrewrite`. */
  readonly depthFirst?: boolean;
}

export interface MaudeStep {
  /** The label of the rule, if it has one. */
  readonly rule: string | undefined;
  /** The term after it. */
  readonly term: MaudeTerm;
}

export interface MaudeMatch {
  /** What the pattern matched. */
  readonly term: MaudeTerm;
  readonly substitution: MaudeSubstitution;
}

export interface MaudeSolution extends MaudeMatch {
  /** The steps of a shortest way to the term. */
  path(): MaudeStep[];
}
