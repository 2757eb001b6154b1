import { InputError } from "./errors.js";

/** Each shortcut has a plain twin that gives the same answers, and tests compare the two. */
export interface Shortcuts {
  /** With `adaptive`, a statement is interpreted until it has been used often, and compiled from then on. */
  readonly tier: "adaptive" | "interpreted" | "compiled";
  /** Seeking the elements of a multiset by their keys. */
  readonly indexes: boolean;
  /** Passing over what is known to be in normal form. */
  readonly normalForms: boolean;
  /** Letting one order of instant rules stand for those that commute with it. */
  readonly orders: boolean;
  /** Asking Z3 only about the part of a store that concerns the query. */
  readonly slices: boolean;
  /** Remembering what the search of a rewrite condition found from a term. */
  readonly searches: boolean;
  /** Remembering the results of pure operators that are called with the same arguments again and again. */
  readonly calls: boolean;
  /** Keeping the states of a large search as vectors of the numbers of their parts. */
  readonly vectors: boolean;
  /** Remembering what a rule or an event does to the elements that it meets, in a search of vectors and in runs. */
  readonly moves: boolean;
  /** At the meta-level, remembering what stands for a term, and sharing a signature among modules. */
  readonly reflections: boolean;
}

const SWITCHES: Readonly<Record<string, Partial<Shortcuts> | undefined>> = {
  interpreted: { tier: "interpreted" },
  compiled: { tier: "compiled" },
  "no-indexes": { indexes: false },
  "no-normal-forms": { normalForms: false },
  "no-orders": { orders: false },
  "no-slices": { slices: false },
  "no-searches": { searches: false },
  "no-calls": { calls: false },
  "no-vectors": { vectors: false },
  "no-moves": { moves: false },
  "no-reflections": { reflections: false },
};

/** All the shortcuts, but for the switches that are listed, as in "interpreted,no-indexes". */
export function shortcutsOf(switches = globalThis.process?.env?.SSCC_ENGINE ?? ""): Shortcuts {
  const shortcuts: Shortcuts = {
    tier: "adaptive",
    indexes: true,
    normalForms: true,
    orders: true,
    slices: true,
    searches: true,
    calls: true,
    vectors: true,
    moves: true,
    reflections: true,
  };
  for (const name of switches.match(/[^\s,]+/g) ?? []) {
    if (!Object.hasOwn(SWITCHES, name)) {
      const hint = `The switches are ${Object.keys(SWITCHES).join(", ")}.`;
      throw new InputError(`SSCC_ENGINE has no switch ${name}`, undefined, hint);
    }
    Object.assign(shortcuts, SWITCHES[name]);
  }
  return shortcuts;
}
