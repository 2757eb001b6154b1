// A store falls into components that share no variable. Only those that a query touches can bear on it, as long as
// the others are consistent.
import { distinctCount, multiplicity, sizeOfBag, slotsOf } from "../term/bag.js";
import { equal } from "../term/order.js";
import type { Term } from "../term/term.js";
import { EMPTY, type Trie, forEachEntry, isLeaf } from "../term/trie.js";
import type { Formula, Formulas } from "./formula.js";
import type { Verdict } from "./query.js";
import type { Solution } from "./solution.js";
import { isUnion, sizeOf, unorderedConjunctsOf } from "./syntax.js";

export interface Component {
  /** It only ever grows at its end. */
  readonly facts: Formula[];
  /** Goals that touch this component alone, with Z3's verdicts. */
  answers: WeakMap<Formula, Verdict> | undefined;
  solution: Solution | undefined;
}

export class Slices {
  readonly conjuncts = new Set<Term>();
  readonly components = new Set<Component>();
  /** The components that are not known to be consistent. */
  readonly unchecked = new Set<Component>();
  /** The sum of the conjuncts' sizes. */
  size = 0;
  private readonly componentByLink = new Map<string, Component>();

  /** Unless they are kept `apart`, all the conjuncts are one component. */
  constructor(
    private readonly formulas: Formulas,
    private readonly apart: boolean,
  ) {}

  add(conjuncts: readonly Term[]): this {
    for (const [i, formula] of conjuncts.map((each) => this.formulas.constraint(each)).entries()) {
      if (this.conjuncts.has(conjuncts[i])) continue;
      this.conjuncts.add(conjuncts[i]);
      this.size += sizeOf(formula.term);
      const [largest = { facts: [], answers: undefined, solution: undefined }, ...others] = this.touchedBy(
        formula,
      ).sort((a, b) => b.facts.length - a.facts.length);
      for (const other of others) {
        this.components.delete(other);
        this.unchecked.delete(other);
        for (const fact of other.facts) this.join(largest, fact);
      }
      this.join(largest, formula);
      largest.answers = undefined;
      this.components.add(largest);
      this.unchecked.add(largest);
    }
    return this;
  }

  /** The components that share a variable with the formula. */
  touchedBy({ links }: Formula): Component[] {
    if (!this.apart) return [...this.components];
    const touched = new Set(links.map((link) => this.componentByLink.get(link)));
    touched.delete(undefined);
    return [...touched] as Component[];
  }

  private join(component: Component, fact: Formula): void {
    component.facts.push(fact);
    for (const link of fact.links) this.componentByLink.set(link, component);
  }
}

export const factsOf = (components: readonly Component[]): readonly Formula[] =>
  components.length === 1 ? components[0].facts : components.flatMap(({ facts }) => facts);

/** Below this many conjuncts, a store is sliced anew, so that its queries are the same however it came about. */
const LARGE = 32;
const MOST_KEPT = 16;

/** The conjuncts that `store` has more than `earlier`, if it has no less. Parts that the two share are not looked at. */
export function additions(store: Term, earlier: Term): Term[] | undefined {
  if (!isUnion(store) || !isUnion(earlier)) {
    const [all, old] = [store, earlier].map(unorderedConjunctsOf);
    if (all.length < old.length) return undefined;
    const added = all.filter((each) => !old.some((other) => equal(each, other)));
    return all.length - added.length === old.length ? added : undefined;
  }
  const growth = distinctCount(store) - distinctCount(earlier);
  if (growth < 0 || store.op !== earlier.op) return undefined;
  const added: Term[] = [];
  const fits = (trie: Trie, old: Trie): boolean => {
    if (trie === old) return true;
    if (!isLeaf(trie)) return trie.children.every((child, i) => fits(child, isLeaf(old) ? old : old.children[i]));
    forEachEntry(trie, (conjunct) => multiplicity(earlier, conjunct) > 0 || added.push(conjunct));
    return added.length <= growth;
  };
  const [slots, oldSlots] = [slotsOf(store), slotsOf(earlier)];
  return slots.every((trie, i) => fits(trie, oldSlots[i] ?? EMPTY)) && added.length === growth ? added : undefined;
}

export class Slicer {
  /** Some large stores with their slices, the last used first. */
  private readonly kept: { store: Term; readonly slices: Slices }[] = [];

  constructor(
    private readonly formulas: Formulas,
    readonly apart: boolean,
  ) {}

  /** Slices of their own, which do not hang on what was asked before. */
  pool(stores: readonly Term[]): Slices {
    return new Slices(this.formulas, this.apart).add(stores.flatMap(unorderedConjunctsOf));
  }

  /** A large store is mostly an earlier one with a little more, whose slices it takes over. Use them at once. */
  of(store: Term): Slices {
    const { kept } = this;
    if (!this.apart || !isUnion(store) || sizeOfBag(store) < LARGE) return this.pool([store]);
    // Finding out that a store is not an earlier one takes as long as their sizes differ, so the nearest goes first.
    for (const entry of [...kept].sort((a, b) => b.slices.conjuncts.size - a.slices.conjuncts.size)) {
      const added = additions(store, entry.store);
      if (added === undefined) continue;
      entry.slices.add(added);
      entry.store = store;
      kept.unshift(...kept.splice(kept.indexOf(entry), 1));
      return entry.slices;
    }
    if (kept.unshift({ store, slices: this.pool([store]) }) > MOST_KEPT) kept.pop();
    return kept[0].slices;
  }
}
