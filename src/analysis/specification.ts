import type { Source, Span } from "../diagnostic/errors.js";
import type { Host } from "../host/host.js";
import type { Atom, Query } from "../property/query.js";
import type { TransitionSystem } from "./transition-system.js";

export const READINGS = ["weighted", "pmaude", "scheduled", "plain"] as const;

/** What a step of a Maude model is. docs/maude-models.md describes each. */
export type Reading = (typeof READINGS)[number];

export interface WithReading {
  /** For a Maude model: how it was read. */
  readonly reading?: Reading;
}

/** An answer that a file gives for itself, with `expect`. */
export interface Expectation {
  /** All that follows the word `expect`. */
  readonly text: string;
  readonly query: Query;
  readonly answer: "found" | "none" | { readonly value: number; readonly tolerance?: number };
  readonly span: Span;
}

/** A model that has been read and checked, in any language. */
export interface Specification extends WithReading {
  /** Throws `InputError`. */
  parseQuery(source: Source): Query;
  /** The file's `assert`s. */
  readonly assertions: readonly Query[];
  readonly expectations?: readonly Expectation[];
  /** Whether `--param` can set this name. */
  hasParameter?(name: string): boolean;
  /** The functions of its queries, for an editor to offer. */
  readonly functions?: readonly string[];
  /** QuaTEx's `s.rval(n)`: the `n`th `observe` from 1, or a Maude model's `val(n, state)`. */
  observation(index: number): Atom | undefined;
  /** MultiVeStA's `s.rval("name")`: a Maude model's `val("name", state)`. */
  namedObservation?(name: string): Atom | undefined;
  /** QuaTEx's `s.sat(n)`, where it differs from `observation`. */
  predicate?(index: number): Atom | undefined;
  /**
   * The system in which these atoms can be evaluated, with the solver loaded if it may be needed.
   * A counter of the calculus enters the state only if one of the atoms reads it; with `all`, every one does.
   */
  system(atoms: readonly Atom[] | "all"): Promise<TransitionSystem>;
}

export interface LanguageOptions {
  /** Values for the model's `param`s: numbers, or exact text such as "1/3" and "0.1". */
  readonly params?: Readonly<Record<string, number | string | boolean>>;
  /** An edited copy of the calculus's file in rules/. */
  readonly rules?: Source;
  /** Keeps the calculi's own rules once they are read, for a caller that reads many models, as a sweep or an editor does. */
  readonly keptRules?: Map<string, unknown>;
  /** For a Maude model: the first state, and the module that it belongs to. */
  readonly init?: string;
  readonly module?: string;
  readonly reading?: Reading;
  /** For a Maude model: the strategy that restricts it, and the method that gives its steps their probabilities. */
  readonly strategy?: string;
  readonly assign?: string;
  /** By a table's name: the file that replaces the one in its `data` declaration. */
  readonly data?: Readonly<Record<string, Source>>;
  /** Finds the file that an `import`, a `data` or a Maude `load` names, relative to the file `from`. */
  readonly resolve?: (path: string, from: string) => Source | undefined;
}

export type Language = (source: Source, options: LanguageOptions, host: Host) => Specification;
