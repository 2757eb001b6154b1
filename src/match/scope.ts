import type { Pattern, Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { samePattern } from "./shape.js";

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

interface Link<Key, Value> {
  readonly key: Key;
  readonly value: Value;
  readonly earlier: Link<Key, Value> | undefined;
}

/** What code has at hand at some point. Immutable. */
export class Scope<Code = string> {
  constructor(
    private readonly bindings?: Link<Variable, Binding<Code>>,
    private readonly instances?: Link<Pattern, Code>,
  ) {}

  /** In the order in which they were first bound. */
  get variables(): Variable[] {
    const latestFirst: Variable[] = [];
    for (let link = this.bindings; link !== undefined; link = link.earlier) latestFirst.push(link.key);
    return [...new Map(latestFirst.reverse().map((each) => [each.key, each])).values()];
  }

  get hasLazyValues(): boolean {
    let link = this.bindings;
    while (link !== undefined && link.value.unreduced !== "lazy") link = link.earlier;
    return link !== undefined;
  }

  get({ key }: Variable): Binding<Code> | undefined {
    let link = this.bindings;
    while (link !== undefined && link.key.key !== key) link = link.earlier;
    return link?.value;
  }

  bind(variable: Variable, binding: Binding<Code>): Scope<Code> {
    return new Scope({ key: variable, value: binding, earlier: this.bindings }, this.instances);
  }

  /** An expression for the normal form of this pattern's instance, if one is at hand. */
  instance(pattern: Pattern): Code | undefined {
    let link = this.instances;
    while (link !== undefined && !samePattern(link.key, pattern)) link = link.earlier;
    return link?.value;
  }

  withInstance(pattern: Pattern, code: Code): Scope<Code> {
    return new Scope(this.bindings, { key: pattern, value: code, earlier: this.instances });
  }
}
