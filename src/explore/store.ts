import { equal } from "../term/order.js";
import { Op, Signature } from "../term/signature.js";
import { TermTable } from "../term/table.js";
import { argument, isOp, Node, type Term } from "../term/term.js";

const TAGGED = new Op(new Signature(), "<state>", -4, 2, {});

/** The search of a rewrite condition mostly meets a few terms, which are compared sooner than hashed. */
const MOST_COMPARED = 8;

/**
 * Numbers states from 0, in the order in which they are met. A state is a term and a tag, which is the number of
 * whatever else tells states apart, such as a zone or a condition.
 */
export class StateStore {
  private readonly few: Term[] = [];
  private table: TermTable | undefined = undefined;

  get size(): number {
    return this.table === undefined ? this.few.length : this.table.size;
  }

  intern(term: Term, tag = 0): number {
    const key = tag === 0 ? term : new Node(TAGGED, 0, tag, term, undefined);
    if (this.table !== undefined) return this.table.intern(key);
    const known = this.find(key);
    if (known >= 0) return known;
    if (this.few.push(key) > MOST_COMPARED) {
      this.table = new TermTable();
      for (const each of this.few) this.table.intern(each);
    }
    return this.few.length - 1;
  }

  /** The number of the state that is this term with no tag, or -1. */
  find(term: Term): number {
    if (this.table !== undefined) return this.table.find(term);
    let state = this.few.length - 1;
    while (state >= 0 && !equal(this.few[state], term)) state--;
    return state;
  }

  termOf(state: number): Term {
    const key = this.keyOf(state);
    return isOp(key, TAGGED) ? argument(key, 1) : key;
  }

  tagOf(state: number): number {
    const key = this.keyOf(state);
    return isOp(key, TAGGED) ? (argument(key, 0) as number) : 0;
  }

  private keyOf(state: number): Term {
    return this.table === undefined ? this.few[state] : this.table.termAt(state);
  }
}
