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
  /** In a run that was asked to keep it: the integral of the atom with this text. */
  integral?(text: string): number | undefined;
  /** Set once a run has been cut off at this time, which is then its `time`. */
  readonly horizon?: number;
}

export type Value = number | boolean;

/** Something that a run adds up. */
export type Counter =
  | { readonly kind: "time" }
  | { readonly kind: "steps" }
  | { readonly kind: "fired"; readonly label: string }
  | { readonly kind: "total"; readonly name: string }
  /** The atom reads neither the time nor an integral, so it is constant between steps. Its text identifies it. */
  | { readonly kind: "integral"; readonly atom: Atom };

/** As a query writes it. */
export function counterText(counter: Counter): string {
  if (counter.kind === "fired") return `fired(${counter.label})`;
  if (counter.kind === "total") return `total(${counter.name})`;
  return counter.kind === "integral" ? `integral(${counter.atom.text})` : counter.kind;
}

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
  | { readonly kind: "when"; readonly text: string; readonly value: Atom; readonly condition: Atom }
  /** The value after every event that is due by `time`. */
  | { readonly kind: "at"; readonly text: string; readonly value: Atom; readonly time: number }
  /** The value is constant between steps, as that of an integral is. */
  | { readonly kind: "longrun"; readonly text: string; readonly value: Atom }
  /** The value is a sum of multiples of counters. A calculus may keep one in the state, as `Atom.reads` says. */
  | { readonly kind: "rate"; readonly text: string; readonly value: Atom }
  | { readonly kind: "average"; readonly text: string; readonly record: string }
  /** `of` is a number with one value a run, or a record. The share lies strictly between 0 and 1. */
  | { readonly kind: "quantile"; readonly text: string; readonly share: number; readonly of: Query | RecordName }
  /** The condition is true or false of each run. Neither part is a `given`. */
  | { readonly kind: "given"; readonly text: string; readonly query: Query; readonly condition: Query }
  | Compound;

export interface RecordName {
  readonly kind: "record";
  readonly name: string;
}

/** An expression over queries that have one value a run. */
export interface Compound {
  readonly kind: "compound";
  readonly text: string;
  readonly type: Atom["type"];
  readonly operands: readonly Query[];
  /** It asks only for the operands that it needs, by their index. */
  value(operand: (index: number) => number): Value;
}

/** Whether each run makes it true or false, so that its mean is a probability. */
export function typeOf(query: Query): Atom["type"] {
  if (query.kind === "formula") return query.formula.kind === "atom" ? query.formula.atom.type : "boolean";
  if (query.kind === "when" || query.kind === "at") return query.value.type;
  if (query.kind === "given") return typeOf(query.query);
  return query.kind === "compound" ? query.type : "number";
}

/** The queries that it is made of. */
export function operandsOf(query: Query): readonly Query[] {
  if (query.kind === "given") return [query.query, query.condition];
  if (query.kind === "quantile") return query.of.kind === "record" ? [] : [query.of];
  return query.kind === "compound" ? query.operands : [];
}

function atomsIn(formula: Formula): Atom[] {
  if (formula.kind === "atom") return [formula.atom];
  return "operand" in formula ? atomsIn(formula.operand) : [...atomsIn(formula.left), ...atomsIn(formula.right)];
}

export function atomsOf(query: Query): Atom[] {
  if (query.kind === "formula") return atomsIn(query.formula);
  if (query.kind === "when") return [query.value, query.condition];
  if (query.kind === "at" || query.kind === "longrun" || query.kind === "rate") return [query.value];
  return operandsOf(query).flatMap(atomsOf);
}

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
