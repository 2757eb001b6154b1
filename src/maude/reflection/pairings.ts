// Successive states of a computation share most of their parts, and a result often comes back as the next subject.
import { hashOf } from "../../term/order.js";
import type { Node, Term } from "../../term/term.js";

const PLACES = 512;

/** Some recent terms, each with another. A term is found by its identity, at the place that its hash gives. */
export class Pairings {
  private keys: (Node | undefined)[] | undefined = undefined;
  private values: Term[] = [];

  get(key: Node): Term | undefined {
    if (this.keys === undefined) return undefined;
    const place = hashOf(key) % PLACES;
    return this.keys[place] === key ? this.values[place] : undefined;
  }

  set(key: Node, value: Term): void {
    if (this.keys === undefined) [this.keys, this.values] = [new Array<undefined>(PLACES), new Array<Term>(PLACES)];
    const place = hashOf(key) % PLACES;
    this.keys[place] = key;
    this.values[place] = value;
  }
}
