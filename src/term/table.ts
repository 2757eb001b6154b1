import { equal, hashOf } from "./order.js";
import { Sharing } from "./sharing.js";
import type { Term } from "./term.js";

/** A smaller table is not worth the caches. */
const SHARED_FROM = 2048;

/** Numbers distinct terms from 0, in the order in which they are first met. */
export class TermTable {
  private readonly terms: Term[] = [];
  /** Open addressing over pairs (hash, number). A hash is never 0, which marks a free place. */
  private places = new Int32Array(16);
  private sharing: Sharing | undefined = undefined;

  /** With `shares`, a large table saves memory by keeping equal terms in place of those that it is given. */
  constructor(private readonly shares = true) {}

  get size(): number {
    return this.terms.length;
  }

  termAt(index: number): Term {
    return this.terms[index];
  }

  /** The term's number, or -1. */
  find(term: Term): number {
    const place = this.placeOf(term, hashOf(term));
    return this.places[place] === 0 ? -1 : this.places[place + 1];
  }

  intern(term: Term): number {
    const hash = hashOf(term);
    const place = this.placeOf(term, hash);
    if (this.places[place] !== 0) return this.places[place + 1];
    if (this.shares && this.terms.length >= SHARED_FROM) term = (this.sharing ??= new Sharing()).of(term);
    const index = this.terms.push(term) - 1;
    this.places[place] = hash;
    this.places[place + 1] = index;
    if (4 * this.terms.length > this.places.length) this.grow();
    return index;
  }

  private placeOf(term: Term, hash: number): number {
    const { places, terms } = this;
    const mask = places.length - 1;
    let place = (hash << 1) & mask;
    while (places[place] !== 0 && !(places[place] === hash && equal(terms[places[place + 1]], term))) {
      place = (place + 2) & mask;
    }
    return place;
  }

  private grow(): void {
    const old = this.places;
    const places = (this.places = new Int32Array(2 * old.length));
    const mask = places.length - 1;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i] === 0) continue;
      let place = (old[i] << 1) & mask;
      while (places[place] !== 0) place = (place + 2) & mask;
      places[place] = old[i];
      places[place + 1] = old[i + 1];
    }
  }
}

/** A map whose keys are terms, equal modulo the axioms. */
export class TermMap<V> {
  private keys = new TermTable();
  private values: V[] = [];

  get size(): number {
    return this.values.length;
  }

  get(key: Term): V | undefined {
    const index = this.keys.find(key);
    return index < 0 ? undefined : this.values[index];
  }

  has(key: Term): boolean {
    return this.keys.find(key) >= 0;
  }

  set(key: Term, value: V): void {
    this.values[this.keys.intern(key)] = value;
  }

  clear(): void {
    this.keys = new TermTable();
    this.values = [];
  }
}
