import { variableKey, type Pattern, type Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { patternKey } from "./shape.js";

/** Copies of one element that a pattern has taken from a bag. */
export interface Pick {
  readonly pattern: Pattern;
  readonly code: string;
  readonly count: number;
  /** An expression for the number of copies that there were to take from. */
  readonly copies: string;
  /** Whether `code` is the very node in the bag, so that `===` tells it from the others. */
  readonly stored: boolean;
}

/** What is left of a bag. It is built only if it is needed, and an edit of it goes straight to `bag`. */
export interface Remainder {
  readonly op: Op;
  readonly bag: string;
  readonly picks: readonly Pick[];
}

/** `Code` is JavaScript text in the compiler, and a function in the interpreter. */
export interface Binding<Code = string> {
  /** An expression for the value. It may be evaluated any number of times. */
  readonly code: Code;
  readonly remainder?: Remainder;
  /** Why the value may not be in normal form: it was under a lazy argument, or is part of the collection being reduced. */
  readonly unreduced?: "lazy" | "top";
}

/** What code has at hand at some point. Immutable. */
export class Scope<Code = string> {
  constructor(
    private readonly bindings: ReadonlyMap<string, Binding<Code>> = new Map(),
    private readonly instances: ReadonlyMap<string, Code> = new Map(),
    readonly variables: readonly Variable[] = [],
  ) {}

  get(variable: Variable): Binding<Code> | undefined {
    return this.bindings.get(variableKey(variable));
  }

  bind(variable: Variable, binding: Binding<Code>): Scope<Code> {
    const bindings = new Map(this.bindings).set(variableKey(variable), binding);
    return new Scope(bindings, this.instances, this.get(variable) ? this.variables : [...this.variables, variable]);
  }

  /** An expression for the normal form of this pattern's instance, if one is at hand. */
  instance(pattern: Pattern): Code | undefined {
    return this.instances.size === 0 ? undefined : this.instances.get(patternKey(pattern));
  }

  withInstance(pattern: Pattern, code: Code): Scope<Code> {
    return new Scope(this.bindings, new Map(this.instances).set(patternKey(pattern), code), this.variables);
  }
}
