// A store falls into components that share no variable. Only those that a query touches can bear on it, as long as
// the others are consistent.
import { sizeOfBag, slotsOf } from "../term/bag.js";
import type { Node, Term } from "../term/term.js";
import { type Trie, forEachEntry, isLeaf } from "../term/trie.js";
import { type Formula, constraintOf } from "./formula.js";
import type { Verdict } from "./query.js";
import { isUnion, sizeOf, unorderedConjunctsOf } from "./syntax.js";

export interface Component {
  /** It only ever grows at its end. */
  readonly facts: Formula[];
  /** Goals that touch this component alone, with Z3's verdicts. */
  answers: WeakMap<Formula, Verdict> | undefined;
}

export class Slices {
  readonly conjuncts = new Set<Term>();
  readonly components = new Set<Component>();
  /** The components that are not known to be consistent. */
  readonly doubtful = new Set<Component>();
  /** The sum of the conjuncts' sizes. */
  size = 0;
  private readonly componentByLink = new Map<string, Component>();

  constructor(conjuncts: readonly Term[]) {
    this.add(conjuncts);
  }

  add(conjuncts: readonly Term[]): void {
    for (const [i, formula] of conjuncts.map(constraintOf).entries()) {
      if (this.conjuncts.has(conjuncts[i])) continue;
      this.conjuncts.add(conjuncts[i]);
      this.size += sizeOf(formula.term);
      const [largest = { facts: [], answers: undefined }, ...others] = this.touchedBy(formula).sort(
        (a, b) => b.facts.length - a.facts.length,
      );
      for (const other of others) {
        this.components.delete(other);
        this.doubtful.delete(other);
        for (const fact of other.facts) this.join(largest, fact);
      }
      this.join(largest, formula);
      largest.answers = undefined;
      this.components.add(largest);
      this.doubtful.add(largest);
    }
  }

  /** The components that share a variable with the formula. */
  touchedBy({ links }: Formula): Component[] {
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
const MOST_KEPT = 8;
const MOST_ADDED = 16;

/** Some large stores with their slices, the last used first. */
const kept: { store: Node; readonly slices: Slices }[] = [];

/** What `store` has more than the sliced one, if it has no less. Parts that the two bags share are not looked at. */
function additions(store: Node, earlier: Node, { conjuncts }: Slices): Term[] | undefined {
  const growth = sizeOfBag(store) - conjuncts.size;
  if (growth < 0 || growth > MOST_ADDED || store.op !== earlier.op) return undefined;
  const added: Term[] = [];
  const fits = (trie: Trie, old: Trie): boolean => {
    if (trie === old) return true;
    if (!isLeaf(trie)) return trie.children.every((child, i) => fits(child, isLeaf(old) ? old : old.children[i]));
    forEachEntry(trie, (conjunct) => conjuncts.has(conjunct) || added.push(conjunct));
    return added.length <= growth;
  };
  return slotsOf(store).every((trie, i) => fits(trie, slotsOf(earlier)[i])) && added.length === growth
    ? added
    : undefined;
}

/** A large store is mostly an earlier one with a little more, whose slices it takes over. Use them at once. */
export function slicesOf(store: Term): Slices {
  if (!isUnion(store) || sizeOfBag(store) < LARGE) return new Slices(unorderedConjunctsOf(store));
  for (const [place, entry] of kept.entries()) {
    const added = additions(store, entry.store, entry.slices);
    if (added === undefined) continue;
    entry.slices.add(added);
    entry.store = store;
    kept.unshift(...kept.splice(place, 1));
    return entry.slices;
  }
  if (kept.unshift({ store, slices: new Slices(unorderedConjunctsOf(store)) }) > MOST_KEPT) kept.pop();
  return kept[0].slices;
}
