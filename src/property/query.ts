import type { Term } from "../term/term.js";

/** A state, as far as an expression can see it. */
export interface StateView {
  /** In a state of a run: computes with that run's chance and clock. */
  inRun?<T>(compute: () => T): T;
  /** The whole configuration. */
  readonly term: Term;
  readonly final: boolean;
  readonly stuck: boolean;
  /** These three belong to a run, not to a state: the states of a graph do not have them. */
  readonly time: number;
  readonly steps: number;
  fired(label: string): number;
  /** The sum of the values that a run has recorded under this name: a rational, or a float. */
  total?(name: string): Term;
  /** Set once a run has been cut off at this time, which is then its `time`. */
  readonly horizon?: number;
}

export type Value = number | boolean;

/** Something that a run adds up. */
export type Counter =
  | { readonly kind: "time" }
  | { readonly kind: "steps" }
  | { readonly kind: "fired"; readonly label: string }
  | { readonly kind: "total"; readonly name: string };

/** As a query writes it. */
export const counterText = (counter: Counter): string =>
  counter.kind === "fired"
    ? `fired(${counter.label})`
    : counter.kind === "total"
      ? `total(${counter.name})`
      : counter.kind;

/** An expression as `rest + Σ factor × counter`, where `rest` reads no counter. */
export interface Rewards {
  readonly rest: Atom;
  readonly terms: readonly { readonly factor: number; readonly counter: Counter }[];
}

/** A state expression, checked and compiled. */
export interface Atom {
  readonly text: string;
  readonly type: "boolean" | "number";
  value(state: StateView): Value;
  /** The counters that it reads. `search` and `check` refuse an atom that reads any. */
  readonly counters: readonly Counter[];
  /** What it needs of its calculus, in that calculus's own words: the solver, or a counter that enters the state. */
  readonly reads?: readonly string[];
  /** For a number that reads counters and is linear in them. */
  readonly rewards?: Rewards;
  /** It is false in every state that is not final, as `final and F` and `stuck` are. */
  readonly onlyAtEnd?: boolean;
  /** Once true it stays true, as `knows` does where stores only grow. */
  readonly stable?: boolean;
  /** Its negation is `onlyAtEnd`, or `stable`. */
  readonly negation?: { readonly onlyAtEnd?: boolean; readonly stable?: boolean };
  /** What the leading quantified names stand for, in a state where it is true. */
  bindings?(state: StateView): Record<string, string>;
  /** Why it has its value in this state. `trace` lists the steps that led there. */
  reasons?(state: StateView, trace: readonly Step[]): Reason[];
}

/** Parts without a temporal operator are single atoms: `not`, `and` and `or` appear here only above one. */
export type Formula =
  | { readonly kind: "atom"; readonly atom: Atom }
  | { readonly kind: "not" | "next" | "always" | "eventually"; readonly operand: Formula }
  | { readonly kind: "and" | "or" | "until"; readonly left: Formula; readonly right: Formula }
  | { readonly kind: "within"; readonly deadline: number; readonly operand: Formula };

export type Query =
  /** A state expression, as one atom, or a temporal formula. */
  | { readonly kind: "formula"; readonly text: string; readonly formula: Formula }
  /** `value when condition`. */
  | { readonly kind: "when"; readonly text: string; readonly value: Atom; readonly condition: Atom };

/** One application of a rule, in the calculus's own syntax. */
export interface Step {
  /** The rule's label. */
  rule: string;
  space: string;
  process: string;
  time?: number;
  /** The term that the rule was applied to. It is not enumerable, so it is in no JSON and no copy. */
  readonly subject?: Term;
}

/** A conjunct of a store, and the index in the trace of the step that told it, unless it was there from the start. */
export interface Conjunct {
  text: string;
  step?: number;
  toldBy?: Step;
}

export type Reason =
  /** A minimal set of conjuncts that cannot hold together. */
  | { kind: "inconsistent"; space: string; conjuncts: Conjunct[] }
  /** A minimal set of conjuncts that entail the constraint. */
  | { kind: "entailed"; space: string; constraint: string; conjuncts: Conjunct[] }
  /** Values that satisfy the store and break the constraint. */
  | { kind: "open"; space: string; constraint: string; witness: Record<string, string> };
