import { equal } from "../term/order.js";
import { Op, Signature } from "../term/signature.js";
import { TermTable } from "../term/table.js";
import { argument, isOp, Node, type Term } from "../term/term.js";
import { Encoding, TAG } from "./encoding.js";
import { LONGEST_VECTOR, VectorTable } from "./vectors.js";

const TAGGED = new Op(new Signature(), "<state>", -4, 2, {});

/** The search of a rewrite condition mostly meets a few terms, which are compared sooner than hashed. */
const MOST_COMPARED = 8;
/** With more states than this, all are kept as vectors. */
export const MOST_KEPT_AS_TERMS = 200;
const RECENT = 64;

/**
 * Numbers states from 0, in the order in which they are met. A state is a term and a tag, which is the number of
 * whatever else tells states apart, such as a zone or a condition.
 */
export class StateStore {
  /** Present once the states are vectors. */
  packed: PackedStates | undefined = undefined;
  private few: Term[] = [];
  private table: TermTable | undefined = undefined;

  /** Unless it `packs`, the states stay terms. */
  constructor(private readonly packs = true) {}

  get size(): number {
    return this.packed?.vectors.size ?? this.table?.size ?? this.few.length;
  }

  intern(term: Term, tag = 0): number {
    if (this.packed !== undefined) return this.packed.intern(term, tag);
    const key = tag === 0 ? term : new Node(TAGGED, 0, tag, term, undefined);
    if (this.table !== undefined) {
      const state = this.table.intern(key);
      if (state === MOST_KEPT_AS_TERMS && this.packs) this.pack();
      return state;
    }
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
    if (this.packed !== undefined) return this.packed.find(term);
    if (this.table !== undefined) return this.table.find(term);
    let state = this.few.length - 1;
    while (state >= 0 && !equal(this.few[state], term)) state--;
    return state;
  }

  /** Two calls give equal terms, which may not be one object. */
  termOf(state: number): Term {
    if (this.packed !== undefined) return this.packed.termOf(state);
    const key = this.keyOf(state);
    return isOp(key, TAGGED) ? argument(key, 1) : key;
  }

  tagOf(state: number): number {
    if (this.packed !== undefined) return this.packed.tagOf(state);
    const key = this.keyOf(state);
    return isOp(key, TAGGED) ? (argument(key, 0) as number) : 0;
  }

  private keyOf(state: number): Term {
    return this.table === undefined ? this.few[state] : this.table.termAt(state);
  }

  private pack(): void {
    const packed = new PackedStates();
    for (let state = 0; state < this.size; state++) packed.intern(this.termOf(state), this.tagOf(state));
    this.packed = packed;
    this.table = undefined;
    this.few = [];
  }
}

/** States as vectors. A caller that has a state's vector may look it up in `vectors` without building its term. */
export class PackedStates {
  readonly encoding = new Encoding();
  readonly vectors = new VectorTable();
  private readonly scratch = new Int32Array(LONGEST_VECTOR);
  /** A state is mostly asked for several times running, or just after it was added. By the low bits of its number. */
  private readonly recentStates = new Int32Array(RECENT).fill(-1);
  private readonly recentTags = new Int32Array(RECENT);
  private readonly recentTerms = new Array<Term>(RECENT).fill("");

  intern(term: Term, tag: number): number {
    const { scratch, vectors, encoding } = this;
    const { size } = vectors;
    const length = encoding.encode(term, tag, scratch);
    const state = vectors.intern(scratch, length, encoding.hashOf(scratch, length));
    if (state === size) this.keep(state, term, tag);
    return state;
  }

  find(term: Term): number {
    const { scratch, encoding } = this;
    const length = encoding.encode(term, 0, scratch);
    return this.vectors.find(scratch, length, encoding.hashOf(scratch, length));
  }

  termOf(state: number): Term {
    const { scratch } = this;
    const place = state & (RECENT - 1);
    if (this.recentStates[place] !== state)
      this.keep(state, this.encoding.decode(scratch, this.vectors.read(state, scratch)), scratch[TAG]);
    return this.recentTerms[place];
  }

  tagOf(state: number): number {
    const place = state & (RECENT - 1);
    if (this.recentStates[place] === state) return this.recentTags[place];
    this.vectors.read(state, this.scratch);
    return this.scratch[TAG];
  }

  private keep(state: number, term: Term, tag: number): void {
    const place = state & (RECENT - 1);
    this.recentStates[place] = state;
    this.recentTags[place] = tag;
    this.recentTerms[place] = term;
  }
}
