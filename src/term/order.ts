import { bagHash, distinctCount, equalBags, orderedLeaf, slotsOf } from "./bag.js";
import { FLOAT, QID, RATIONAL, type Integer } from "./literal.js";
import { elementOf, lengthOf } from "./sequence.js";
import { argument, HASH_BITS, hashText, isOp, Node, type Term } from "./term.js";
import { Op } from "./signature.js";
import { EMPTY, isLeaf, type Leaf } from "./trie.js";

/**
 * MurmurHash3's finaliser: a bijection on 32 bits in which each input bit flips each output bit half of the time.
 * Seeds go through it too, so a change would change every seeded run.
 */
export function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** 30 bits, so that it is a small integer in every JavaScript engine, and never 0. */
const finish = (word: number): number => scramble(word) >>> 2 || 1;
const mix = (hash: number, next: number): number => Math.imul(hash ^ next, 0x9e3779b1) + (hash >>> 15);

/** Equal terms have equal hashes, on every machine. A node remembers its own. */
export function hashOf(term: Term): number {
  if (typeof term === "object") return term.hash & HASH_BITS || (term.hash |= hashNode(term)) & HASH_BITS;
  return typeof term === "number" && (term | 0) === term ? finish(term ^ 0x3c6ef372) : hashPrimitive(term);
}

function hashPrimitive(term: Exclude<Term, Node>): number {
  if (typeof term === "number") return finish((term | 0) ^ Math.imul(term / 2 ** 32, 0x27d4eb2f));
  if (typeof term === "string") return finish(hashText(term));
  if (typeof term === "boolean") return term ? 0x1234567 : 0x7654321;
  return finish(Number(term % 2147483647n));
}

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

/** `sum` is that of the elements' hashes. */
export const hashOfBag = (op: Op, sum: number): number => finish(op.hash + sum);

function hashNode(node: Node): number {
  const { op } = node;
  let hash = op.hash;
  switch (op.shape) {
    case "free":
      if (op.isVariable) hash = mix(hash, hashText(node.a as string));
      for (let i = 0; i < op.arity; i++) hash = mix(hash, hashOf(argument(node, i)));
      return finish(hash);
    case "bag":
      return hashOfBag(op, bagHash(node));
    case "sequence":
      for (let i = 0, length = lengthOf(node); i < length; i++) hash = mix(hash, hashOf(elementOf(node, i)));
      return finish(hash);
    case "literal":
      if (op === FLOAT) {
        double[0] = (node.a as number) || 0;
        return finish(mix(doubleWords[0], doubleWords[1]));
      }
      hash = mix(hash, hashOf(node.a as Term));
      return finish(op === RATIONAL ? mix(hash, hashOf(node.b as Term)) : hash);
  }
}

/** Equality modulo the axioms. */
export function equal(left: Term, right: Term): boolean {
  return left === right || (typeof left === "object" && typeof right === "object" && equalNodes(left, right));
}

function equalNodes(left: Node, right: Node): boolean {
  for (;;) {
    const { op } = left;
    if (op !== right.op) return false;
    const ours = left.hash & HASH_BITS;
    const theirs = right.hash & HASH_BITS;
    if (ours !== theirs && ours !== 0 && theirs !== 0) return false;
    if (op.shape !== "free") {
      if (op.shape === "literal") return left.a === right.a && left.b === right.b;
      return op.shape === "bag" ? equalBags(left, right) : equalSequences(left, right);
    }
    // The fields past a node's arity are undefined.
    let x = left.a as Term;
    let y = right.a as Term;
    if (left.b !== right.b) {
      if (!equal(x, y)) return false;
      x = left.b as Term;
      y = right.b as Term;
    }
    if (left.c !== right.c) {
      if (!equal(x, y)) return false;
      const last = op.arity - 1;
      for (let i = 2; i < last; i++) if (!equal(argument(left, i), argument(right, i))) return false;
      x = argument(left, last);
      y = argument(right, last);
    }
    if (x === y) return true;
    if (typeof x !== "object" || typeof y !== "object") return false;
    left = x;
    right = y;
  }
}

function equalSequences(left: Node, right: Node): boolean {
  const length = lengthOf(left);
  if (length !== lengthOf(right)) return false;
  if (left.a === right.a && left.b === right.b) return true;
  for (let i = 0; i < length; i++) if (!equal(elementOf(left, i), elementOf(right, i))) return false;
  return true;
}

// Maude orders terms by top symbol, and there a positive number is s_, a negative one -_ and a fraction _/_.
const UNARY = 2 ** 24;

function rankOf(term: Term): number {
  if (typeof term === "object") {
    const { op } = term;
    if (op.shape !== "literal") return op.isVariable ? UNARY / 2 + (term.b as number) : op.rank;
    return op === RATIONAL ? 2 * UNARY - 0.5 : op === FLOAT ? -3 : -1;
  }
  if (typeof term === "boolean") return term ? -6 : -5;
  if (typeof term === "string") return -2;
  return term > 0 ? UNARY - 0.5 : term < 0 ? UNARY - 0.25 : -4;
}

const sign = <T>(left: T, right: T): number => (left < right ? -1 : left > right ? 1 : 0);

/** A total order on terms. It is Maude's, so that multisets match and print in the order that its users know. */
export function compare(left: Term, right: Term): number {
  for (;;) {
    if (left === right) return 0;
    if (typeof left === "number" && typeof right === "number" && left >= 0 && right >= 0) return left - right;
    if (typeof left !== "object" || typeof right !== "object" || left.op !== right.op) {
      const byRank = rankOf(left) - rankOf(right);
      if (byRank !== 0) return byRank;
      return typeof left === "string" || (left as Integer) > 0 ? sign(left, right) : sign(right, left);
    }
    const { op } = left;
    if (op.shape === "bag") return compareBags(left, right);
    if (op.shape === "sequence") return compareSequences(left, right);
    if (op === RATIONAL) return compare(left.a as Term, right.a as Term) || compare(left.b as Term, right.b as Term);
    if (op === FLOAT || op === QID) return sign(left.a, right.a);
    const last = op.arity - 1;
    if (last < 0) return op.isVariable ? sign(left.b, right.b) || sign(left.a, right.a) : 0;
    // Of two towers of an `iter` operator, the lower comes first.
    if (last === 0 && op.attributes.iter) {
      const order = Number(isOp(left.a as Term, op)) - Number(isOp(right.a as Term, op));
      if (order !== 0) return order;
    }
    for (let i = 0; i < last; i++) {
      const order = compare(argument(left, i), argument(right, i));
      if (order !== 0) return order;
    }
    const next: Term = argument(left, last);
    right = argument(right, last);
    left = next;
  }
}

function compareSequences(left: Node, right: Node): number {
  const length = lengthOf(left);
  let order = length - lengthOf(right);
  for (let i = 0; order === 0 && i < length; i++) order = compare(elementOf(left, i), elementOf(right, i));
  return order;
}

function compareBags(left: Node, right: Node): number {
  let order = distinctCount(left) - distinctCount(right);
  if (order !== 0) return order;
  const ours = slotsOf(left);
  const theirs = slotsOf(right);
  // The slots after the first follow the order of terms, so bags that fill them alike are compared slot by slot.
  let slot = ours[0] === EMPTY && theirs[0] === EMPTY ? 1 : 0;
  for (; slot > 0 && slot < ours.length; slot++) {
    const one = ours[slot];
    const other = theirs[slot];
    if (one === other) continue;
    if (!isLeaf(one) || !isLeaf(other)) break;
    order = compareLeaves(one, other);
    if (order !== 0) return order;
    if (one.length !== other.length) break;
  }
  return slot === ours.length ? 0 : compareLeaves(orderedLeaf(left), orderedLeaf(right));
}

/** As far as the shorter goes. */
function compareLeaves(ours: Leaf, theirs: Leaf): number {
  let order = 0;
  for (let i = 0; order === 0 && i < ours.length && i < theirs.length; i += 3) {
    order = (ours[i + 2] as number) - (theirs[i + 2] as number) || compare(ours[i + 1], theirs[i + 1]);
  }
  return order;
}

/** The order of two terms with these top symbols, each an operator or a whole term, which are not the same operator. */
export function compareTops(left: Op | Term, right: Op | Term): number {
  const standIn = (top: Op | Term): Term =>
    top instanceof Op ? new Node(top, 0, undefined, undefined, undefined) : top;
  return compare(standIn(left), standIn(right));
}
