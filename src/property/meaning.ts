// What an expression compiles to, and what a calculus adds to the language of properties.
import type { InputError } from "../diagnostic/errors.js";
import type { Term } from "../term/term.js";
import {
  type AllBindings,
  type Counter,
  type Flow,
  type Reason,
  type StateView,
  type Step,
  counterText,
} from "./query.js";
import type { Promotion } from "./constant.js";
import type { Binding, Scope } from "./scope.js";
import type { Binary, Expression, Name } from "../syntax/expression.js";

/** A value of type `any` is checked where it is used. */
export type Type = "boolean" | "number" | "string" | "name" | "space" | "any";

export interface Explanation {
  readonly bindings: Record<string, string>;
  /** Absent when only the bindings are wanted. */
  readonly trace?: readonly Step[];
  readonly reasons: Reason[];
  /** If present, the first `some` that is met fills it in. */
  readonly outermost?: Partial<AllBindings>;
}

/** Every flag is a promise that analyses rely on. Leaving one out is always sound. */
export interface Meaning {
  readonly type: Type;
  /** A Boolean, a rational or a float, or any other term, which is compared by structure. */
  evaluate(state: StateView): Term;
  /** Its value, if that is the same in all states and for all members of the quantifiers around it. */
  readonly constant?: Term;
  readonly counters?: readonly Counter[];
  /** See `Atom.sees`. Like the counters, these must be complete. */
  readonly sees?: readonly string[];
  /** See `Atom.reads`. */
  readonly reads?: readonly string[];
  /** For a number that reads counters and is linear in them. */
  readonly linear?: Linear;
  /** Along a run it never goes down, or never up, with false below true. */
  readonly rises?: boolean;
  readonly falls?: boolean;
  /** Its value in every state that is not final. */
  readonly beforeEnd?: boolean;
  explain?(state: StateView, into: Explanation): void;
  /** See `Atom.flow`. No operator passes it on. */
  readonly flow?: Flow;
}

/** What a quantifier ranges over: numbers, or a group. */
export interface Domain {
  /** The expressions that `members` evaluates. */
  readonly parts: readonly Meaning[];
  /** Along a run it never loses a member, or never gains one. */
  readonly grows: boolean;
  readonly shrinks: boolean;
  /** The members of a group that is written out. */
  readonly constant?: readonly Term[];
  /** No member is listed twice. */
  members(state: StateView): readonly Term[];
  show(member: Term): string;
}

export interface Linear {
  readonly rest: Meaning;
  /** The factors are exact, so that terms which cancel leave nothing. */
  readonly terms: readonly { readonly factor: Term; readonly counter: Counter }[];
}

/** What a vocabulary may ask of the compiler. */
export interface Context {
  /** The quantified names around the expression. They have values only while it is being evaluated. */
  readonly scope: Scope;
  /** With a type, the result has that type: it is refused now, or for `any` when it is evaluated. */
  compile(expression: Expression, type?: Type): Meaning;
  /** With one more name, to which the caller gives a value of that type before each evaluation. */
  binding(name: string, type: Type): Context & { readonly scope: Binding };
  /** Calls `compute` once for each choice of the quantified names in the expression; at once, if it has none. */
  remember<T>(expression: Expression, compute: () => T): () => T;
  /** Gives a text that differs for each choice of the quantified names that the expression can read. */
  choiceFor(expression: Expression): () => string;
  group(expression: Expression): Domain;
  /** That of a declaration, which has its own names around it. */
  within(scope: Scope): Context;
}

/** The atoms of one calculus. */
export interface Vocabulary {
  /**
   * The meaning of a name, a call, an indexed name, a string, a list, a set, a path or a `++`. Undefined if the
   * calculus has none. Parameters, observed and quantified names, `time`, `steps`, `final`, `stuck` and `fired` come first.
   */
  meaning(expression: Expression, context: Context): Meaning | undefined;
  readonly promotion?: Promotion;
  /** The text of a value that is neither a number nor true or false, if an observed name may have it. */
  show?(value: Term): string | undefined;
  /** Its functions, for "did you mean". */
  readonly functions: readonly string[];
  /** The labels of the rules, which `fired` takes. */
  labels(): readonly string[];
  /** The names that the model records values under, if its calculus can. */
  records?(): ReadonlySet<string>;
  /** Whether this entry of `Atom.reads` is a counter that the calculus keeps in the state. */
  isCounter?(read: string): boolean;
  /** For a calculus with groups of its `members`. Its system then has `views`. */
  group?(expression: Expression, context: Context): Domain;
  /** The meaning of `left / right`, if that is a path and no quotient. */
  below?(left: Meaning, expression: Binary, context: Context): Meaning | undefined;
  /** What `some s: F` ranges over. */
  readonly members?: {
    readonly type: Type;
    /** No member ever ceases to be one. */
    readonly persist: boolean;
    of(state: StateView): readonly Term[];
    show(member: Term): string;
  };
}

/** What the model's declarations give to its properties. */
export interface Names {
  parameter(name: Name): Term | undefined;
  observed(name: string): { readonly expression: Expression; readonly scope: Scope } | undefined;
  /** The error for a name that stands for nothing here. */
  unknown(name: Name, scope: Scope, others?: readonly string[]): InputError;
}

export function constant(value: Term, type: Type): Meaning {
  const beforeEnd = typeof value === "boolean" ? value : undefined;
  return { type, evaluate: () => value, constant: value, rises: true, falls: true, beforeEnd };
}

/** What a meaning inherits from the parts that it evaluates. Spread it into a new meaning. */
export function needsOf(...parts: readonly Meaning[]): Pick<Meaning, "counters" | "reads" | "sees"> {
  const counters = new Map(parts.flatMap((part) => part.counters ?? []).map((each) => [counterText(each), each]));
  const all = (key: "reads" | "sees"): string[] => [...new Set(parts.flatMap((part) => part[key] ?? []))];
  return { counters: [...counters.values()], reads: all("reads"), sees: all("sees") };
}

export function counter(counter: Counter, evaluate: Meaning["evaluate"]): Meaning {
  const linear = { rest: constant(0, "number"), terms: [{ factor: 1, counter }] };
  return { type: "number", evaluate, counters: [counter], linear };
}
