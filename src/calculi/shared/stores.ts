// Stores as people read them, and the reasons that the solver gives about them.
import type { Conjunct, Reason } from "../../property/query.js";
import { conjunctsOf, showConstraint, type Solver } from "../../solver/index.js";
import { type Node, type Term, isNode } from "../../term/term.js";

/** Sorts by a text, with its numbers by value, so that `Load[2]` comes before `Load[10]`. */
export const inNaturalOrder = <T>(items: readonly T[], textOf: (item: T) => string): T[] =>
  sortedBy(items, (item) => naturalKey(textOf(item)));

export const naturalKey = (text: string): string =>
  text.replace(/(?<![.\d])\d+/g, (digits) => `0${String.fromCharCode(digits.length)}${digits}`);

export function sortedBy<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  const keyed = items.map((item) => ({ item, key: keyOf(item) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0)).map(({ item }) => item);
}

/** A report describes every state of a run, and most of each is as it was. */
export function remembered<T>(compute: (term: Term) => T): (term: Term) => T {
  const known = new WeakMap<Node, T>();
  return (term) => {
    if (!isNode(term)) return compute(term);
    if (!known.has(term)) known.set(term, compute(term));
    return known.get(term)!;
  };
}

const textsOf = remembered((store) => inNaturalOrder(conjunctsOf(store).map(showConstraint), String));

export const conjunctTexts = (store: Term): string[] => [...textsOf(store)];

/** Says where a conjunct of the store came from. */
export type Origin = (conjunct: Term) => Conjunct;

/** In the order in which they were told, after those that were there from the start. */
export function inOrderOfTelling(conjuncts: readonly Conjunct[]): Conjunct[] {
  return inNaturalOrder(conjuncts, ({ text }) => text).sort((a, b) => (a.step ?? -1) - (b.step ?? -1));
}

export function whyInconsistent(solver: Solver, space: string, store: Term, origin: Origin): Reason[] {
  const core = solver.unsatCore(store);
  return core === undefined ? [] : [{ kind: "inconsistent", space, conjuncts: inOrderOfTelling(core.map(origin)) }];
}

/** Why the store entails the constraint, or why it does not. */
export function whyKnown(solver: Solver, space: string, store: Term, constraint: Term, origin: Origin): Reason {
  const conjuncts = solver.entailingConjuncts(store, constraint);
  const about = { space, constraint: showConstraint(constraint) };
  if (conjuncts === undefined) return { kind: "open", ...about, witness: solver.witness(store, constraint) ?? {} };
  return { kind: "entailed", ...about, conjuncts: inOrderOfTelling(conjuncts.map(origin)) };
}
