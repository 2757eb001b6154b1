// Bounded caches.
import { equal, hashOf } from "../term/order.js";
import type { Term } from "../term/term.js";

/**
 * Answers by a pair of terms, in a table of fixed size. A run rebuilds its stores, so a key is usually equal to the
 * stored one without being the same object; the entry then takes the new object, and the next look-up is by identity.
 */
export class PairCache<V> {
  private readonly mask: number;
  /** Two entries for each place, the more recently added first, each as (first, second, value). */
  private entries: (Term | V | undefined)[] = [];

  constructor(bits: number) {
    this.mask = 2 ** bits - 1;
  }

  get(first: Term, second: Term): V | undefined {
    const { entries } = this;
    const place = this.placeOf(first, second);
    for (let i = place; i < place + 6 && entries[i] !== undefined; i += 3) {
      if (entries[i] === first && entries[i + 1] === second) return entries[i + 2] as V;
      if (!equal(entries[i + 1] as Term, second) || !equal(entries[i] as Term, first)) continue;
      entries[i] = first;
      entries[i + 1] = second;
      return entries[i + 2] as V;
    }
    return undefined;
  }

  set(first: Term, second: Term, value: V): V {
    // Most runs have no constraints, and should not pay for the table.
    if (this.entries.length === 0) this.entries = new Array<undefined>(6 * (this.mask + 1)).fill(undefined);
    const { entries } = this;
    const place = this.placeOf(first, second);
    entries.copyWithin(place + 3, place, place + 3);
    entries[place] = first;
    entries[place + 1] = second;
    return (entries[place + 2] = value);
  }

  private placeOf(first: Term, second: Term): number {
    return 6 * ((hashOf(first) ^ (hashOf(second) >> 3)) & this.mask);
  }
}

/** Answers by text. When the newer of two generations is full, the older goes; an entry that is used moves up. */
export class TextCache<V> {
  private newer = new Map<string, V>();
  private older = new Map<string, V>();
  private characters = 0;

  constructor(private readonly capacity: number) {}

  get(key: string): V | undefined {
    const value = this.newer.get(key);
    if (value !== undefined) return value;
    const old = this.older.get(key);
    return old === undefined ? undefined : this.set(key, old);
  }

  set(key: string, value: V): V {
    this.characters += key.length + 64;
    if (this.characters > this.capacity) [this.older, this.newer, this.characters] = [this.newer, new Map(), 0];
    this.newer.set(key, value);
    return value;
  }
}
