// The states of a search are mostly made of the same few parts, so a state is stored as the numbers of its parts
// (Holzmann's "collapse" compression). A vector has, in this order:
//
//     the state's tag
//     the number of its `Shape`
//     the arguments of its top symbol, but for the collection; or the whole term, if the shape has neither
//     the elements of the collection: those of a bag by slot and then in the order of terms, with repeats
import { bagOfOrdered, slotsOf } from "../term/bag.js";
import { countOf, make } from "../term/build.js";
import { elementOf, lengthOf, listOf } from "../term/sequence.js";
import type { Op } from "../term/signature.js";
import { TermTable } from "../term/table.js";
import { argument, type Node, type Term } from "../term/term.js";
import { EMPTY } from "../term/trie.js";
import { sortedLeaf } from "../term/walk.js";
import { hashAt } from "./vectors.js";

/** A larger collection is one part. It shares most of its nodes with that of the state before, and is not read whole. */
export const MOST_ELEMENTS = 96;
const MOST_ARGUMENTS = 96;

export const TAG = 0;
export const SHAPE = 1;
export const FIRST_PART = 2;

/** How a state is taken apart. */
export interface Shape {
  readonly number: number;
  /** The free operator on top, if there is one. */
  readonly top: Op | undefined;
  /** The operator of the list or bag that is the whole state, or the first among the arguments of `top`. */
  readonly collection: Op | undefined;
  /** Which argument that is, or -1. */
  readonly hole: number;
  /** Where its elements start in the vector. */
  readonly start: number;
}

const isTakenApart = (term: Term): term is Node =>
  typeof term === "object" &&
  (term.op.shape === "bag" || term.op.shape === "sequence") &&
  countOf(term.op, term) <= MOST_ELEMENTS;

/** What one element of a bag adds to the hash of a vector. */
export const hashOfElement = (part: number): number => hashAt(part, 0);

export class Encoding {
  readonly parts = new TermTable();
  readonly shapes: Shape[] = [];
  private readonly shapesByTop = new Map<Op | undefined, Shape[]>();
  private latest: Shape | undefined = undefined;

  /** Writes the vector to the start of the array, and gives its length. */
  encode(term: Term, tag: number, into: Int32Array): number {
    const { parts } = this;
    const isFree = typeof term === "object" && term.op.shape === "free";
    const top = isFree && term.op.arity > 0 && term.op.arity <= MOST_ARGUMENTS ? term.op : undefined;
    let collection = isTakenApart(term) ? term : undefined;
    let hole = -1;
    let length = FIRST_PART;
    if (top === undefined && collection === undefined) into[length++] = parts.intern(term);
    for (let i = 0; top !== undefined && i < top.arity; i++) {
      const arg = argument(term as Node, i);
      if (hole >= 0 || !isTakenApart(arg)) into[length++] = parts.intern(arg);
      else {
        hole = i;
        collection = arg;
      }
    }
    into[TAG] = tag;
    into[SHAPE] = this.shapeOf(top, collection?.op, hole, length).number;
    return collection === undefined ? length : this.encodeElements(collection, into, length);
  }

  private encodeElements(collection: Node, into: Int32Array, length: number): number {
    const { parts } = this;
    if (collection.op.shape === "sequence") {
      for (let i = 0, count = lengthOf(collection); i < count; i++)
        into[length++] = parts.intern(elementOf(collection, i));
      return length;
    }
    const slots = slotsOf(collection);
    for (let slot = 0; slot < slots.length; slot++) {
      if (slots[slot] === EMPTY) continue;
      const leaf = sortedLeaf(slots[slot]);
      for (let i = 0; i < leaf.length; i += 3) {
        const part = parts.intern(leaf[i + 1]);
        for (let copies = leaf[i + 2] as number; copies > 0; copies--) into[length++] = part;
      }
    }
    return length;
  }

  /** The place of a bag's element does not count: see `hashOfElement`. */
  hashOf(vector: Int32Array, length: number): number {
    const { collection, start } = this.shapes[vector[SHAPE]];
    const ordered = collection?.shape === "bag" ? start : length;
    let hash = 0;
    for (let i = 0; i < ordered; i++) hash = (hash + hashAt(vector[i], i + 1)) | 0;
    for (let i = ordered; i < length; i++) hash = (hash + hashOfElement(vector[i])) | 0;
    return hash;
  }

  decode(vector: Int32Array, length: number): Term {
    const { parts } = this;
    const { top, collection, hole, start } = this.shapes[vector[SHAPE]];
    let inner: Term | undefined;
    if (collection !== undefined) {
      const elements: Term[] = [];
      for (let i = start; i < length; i++) elements.push(parts.termAt(vector[i]));
      inner = collection.shape === "bag" ? bagOfOrdered(collection, elements) : listOf(collection, elements);
    }
    if (top === undefined) return inner ?? parts.termAt(vector[FIRST_PART]);
    const args: Term[] = [];
    for (let i = 0, at = FIRST_PART; i < top.arity; i++) args.push(i === hole ? inner! : parts.termAt(vector[at++]));
    return make(top, args);
  }

  private shapeOf(top: Op | undefined, collection: Op | undefined, hole: number, start: number): Shape {
    const { latest, shapes, shapesByTop } = this;
    if (latest !== undefined && latest.top === top && latest.collection === collection && latest.hole === hole)
      return latest;
    const known = shapesByTop.get(top) ?? shapesByTop.set(top, []).get(top)!;
    let shape = known.find((each) => each.collection === collection && each.hole === hole);
    if (shape === undefined) {
      shape = { number: shapes.length, top, collection, hole, start };
      known.push(shape);
      shapes.push(shape);
    }
    return (this.latest = shape);
  }
}
