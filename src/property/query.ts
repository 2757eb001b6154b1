import type { Node, Term } from "../term/term.js";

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
  /** All the reachable states, where an analysis has made them for `infers` and `common`. */
  readonly worlds?: Worlds;
}

export type Value = number | boolean;

/** Something that a run adds up. */
export type Counter =
  | { readonly kind: "time" }
  | { readonly kind: "steps" }
  | { readonly kind: "fired"; readonly label: string }
  | { readonly kind: "total"; readonly name: string }
  /** The atom reads neither the time nor an integral, so it is constant between steps. Its text identifies it. */
  | { readonly kind: "integral"; readonly atom: Atom }
  /**
   * One that a calculus keeps in the state, and that is therefore never among an atom's `counters`. Its value is the last
   * argument of an element of the configuration, or 0 without one. A graph that reports it takes that element out.
   */
  | {
      readonly kind: "gauge";
      /** As `Atom.reads` names it, and all the names there that read its element. */
      readonly key: string;
      readonly readers: readonly string[];
      elementIn(configuration: Term): Node | undefined;
    };

/** As a query writes it. */
export function counterText(counter: Counter): string {
  if (counter.kind === "fired") return `fired(${counter.label})`;
  if (counter.kind === "gauge") return counter.key;
  if (counter.kind === "total") return `total(${counter.name})`;
  return counter.kind === "integral" ? `integral(${counter.atom.text})` : counter.kind;
}

/** An expression as `rest + Σ factor × counter`, where `rest` reads no counter. */
export interface Rewards {
  readonly rest: Atom;
  readonly terms: readonly { readonly factor: number; readonly counter: Counter }[];
}

/** In `Atom.sees`. */
export const END = " end";

/** In `Atom.reads`: the one need that leaves the states as they are. */
export const SOLVER = "solver";

/** A state expression, checked and compiled. */
export interface Atom {
  readonly text: string;
  readonly type: "boolean" | "number";
  value(state: StateView): Value;
  /** For an observed name, in the place of `value` in a report: its value may also be a name or a path. */
  shown?(state: StateView): Value | string;
  /** The counters that it reads. `search` and `check` refuse an atom that reads any. */
  readonly counters: readonly Counter[];
  /** What it needs of its calculus, in that calculus's own words: the solver, or a counter that enters the state. */
  readonly reads?: readonly string[];
  /** The names of the cells and mailboxes that it looks at, and `END` if it asks whether the run is over. */
  readonly sees?: readonly string[];
  /** For a number that reads counters or gauges and is linear in them. */
  readonly rewards?: Rewards;
  /** It is false in every state that is not final, as `final and F` and `stuck` are. */
  readonly onlyAtEnd?: boolean;
  /** Once true it stays true, as `knows` does where stores only grow. */
  readonly stable?: boolean;
  /** Its negation is `onlyAtEnd`, or `stable`. */
  readonly negation?: { readonly onlyAtEnd?: boolean; readonly stable?: boolean };
  /** What the leading quantified names stand for, in a state where it is true. */
  bindings?(state: StateView): Record<string, string>;
  /** Every choice for the names of its outermost `some` that makes it true. Undefined if it has no `some`. */
  allBindings?(state: StateView): AllBindings | undefined;
  /** For a `guess` or a `leakage`, which has no `value` in one state. */
  readonly flow?: Flow;
  /** Why it has its value in this state. `trace` lists the steps that led there. */
  reasons?(state: StateView, trace: readonly Step[]): Reason[];
}

export interface AllBindings {
  allBindings: Record<string, string>[];
  /** Present if there may be more: the choices were too many to try, or Z3 could not decide one. */
  moreBindings?: true;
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

export interface Blocked {
  space: string;
  process: string;
  reason: string;
  /** Values that satisfy the store and break the guard. */
  witness?: Record<string, string>;
}

export interface StateDescription {
  /** Each path's conjuncts, where the calculus has stores. */
  spaces?: Record<string, string[]>;
  blocked: Blocked[];
  observed: Record<string, Value | string>;
  /** By path: the value of each cell, and the messages, oldest first. */
  cells?: Record<string, Record<string, Value | string>>;
  mailboxes?: Record<string, string[]>;
  /** The actions and delays under way. */
  pending?: { space: string; process: string }[];
  /** Where the calculus has variables: their values as text. */
  variables?: Record<string, string>;
  /** For a Maude model: the state as a term. */
  term?: string;
  reasons?: Reason[];
  /** Where inputs have no values: some that reach this state, and the condition on all that reach it by its trace. */
  inputs?: Record<string, Value | string>;
  condition?: string;
}

/** Another run that an agent holds possible. The reasons of its state say why the formula is false there. */
export interface Alternative {
  trace: Step[];
  state: StateDescription;
}

/** `space` is the path or the group that it is about. */
export type Reason =
  /** A minimal set of conjuncts that cannot hold together. */
  | { kind: "inconsistent"; space: string; conjuncts: Conjunct[] }
  /** A minimal set of conjuncts that entail the constraint. */
  | { kind: "entailed"; space: string; constraint: string; conjuncts: Conjunct[] }
  /** Values that satisfy the store and break the constraint. For `e == ?`, `other` gives `e` a different value. */
  | { kind: "open"; space: string; constraint: string; witness: Record<string, string>; other?: Record<string, string> }
  /** The minimal parts of a group that know the constraint, smallest first. With `more`, the list was cut short. */
  | { kind: "coalitions"; space: string; constraint: string; groups: string[][]; more?: true }
  /** An `infers` or a `common` that holds. */
  | { kind: "inferred" | "common"; space: string; formula: string }
  /** A state with the same views, where the formula of an `infers` is false. With `same`, it is the state itself. */
  | ({ kind: "indistinguishable"; space: string; formula: string; same?: true } & Alternative)
  /** A shortest chain to a state where the formula of a `common` is false. Each link looks like the last to its `space`. */
  | { kind: "chain"; space: string; formula: string; links: ({ space: string } & Alternative)[] };

/** The reachable states, in classes. */
export interface Partition {
  readonly count: number;
  classOf(state: StateView): number;
  /** The first state of the class that fits, nearest to the start. */
  find(number: number, fits: (state: StateView) => boolean): StateView | undefined;
}

/** A step of a chain: the agent cannot tell this state from the one before. */
export interface Link {
  readonly agent: Term;
  readonly state: StateView;
}

/** All the reachable states of a model, and how they look to its agents. */
export interface Worlds {
  /** Says that these agents are likely to be asked about, which is quicker for several at once. */
  expect(agents: readonly Term[]): void;
  /** Two states are in one class if they look the same to each of the agents. */
  alikeToAll(agents: readonly Term[]): Partition;
  /** Two states are in one class if a chain joins them, each link of which looks the same to some agent. */
  joinedBy(agents: readonly Term[]): Partition;
  /** A shortest such chain to a state that fits, of one link or more. */
  chain(agents: readonly Term[], from: StateView, fits: (state: StateView) => boolean): Link[] | undefined;
  /** For a state that the others have given. */
  traceTo(state: StateView): Step[];
  describe(state: StateView): StateDescription;
}

/** `guess(E, G)` or `leakage(E, G)`. */
export interface Flow {
  readonly measure: "guess" | "leakage";
  secret(state: StateView): Term;
  observers(state: StateView): readonly Term[];
}
