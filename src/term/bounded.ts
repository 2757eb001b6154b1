// Hashing and equality that give up after a number of steps, for a cache that must cost less than it saves.
import { slotsOf } from "./bag.js";
import { hashOf, hashOfBag } from "./order.js";
import { elementOf, lengthOf } from "./sequence.js";
import { argument, HASH_BITS, type Node, type Term } from "./term.js";
import { isLeaf, type Leaf, WIDTH } from "./trie.js";

/** Hashes the term if that takes no more than so many steps. Gives the steps that are left, or a negative number. */
export function hashWithin(term: Term, steps: number): number {
  if (typeof term !== "object" || (term.hash & HASH_BITS) !== 0) return steps;
  const { op } = term;
  if (op.shape === "bag") return hashBagWithin(term, steps - 1);
  const isList = op.shape === "sequence";
  const count = isList ? lengthOf(term) : op.arity;
  steps -= 1 + (isList ? count >> 1 : 0);
  for (let i = 0; i < count && steps >= 0; i++)
    steps = hashWithin(isList ? elementOf(term, i) : argument(term, i), steps);
  if (steps >= 0) hashOf(term);
  return steps;
}

/** Unlike `hashOf`, this does not bind the bag's later versions to keep their hashes up. */
function hashBagWithin(bag: Node, steps: number): number {
  const tries = slotsOf(bag).slice();
  let sum = 0;
  for (let trie; (trie = tries.pop()) !== undefined;) {
    if (!isLeaf(trie)) {
      if (trie.size > steps) return -1;
      steps -= WIDTH;
      tries.push(...trie.children);
      continue;
    }
    steps -= trie.length >> 3;
    for (let i = 1; i < trie.length; i += 3) {
      if (steps < 0 || (steps = hashWithin(trie[i], steps)) < 0) return -1;
      sum = (sum + Math.imul(hashOf(trie[i]), trie[i + 1] as number)) & HASH_BITS;
    }
  }
  bag.hash |= hashOfBag(bag.op, sum);
  return steps;
}

/** Gives the steps that are left if the two are shown to be equal, and otherwise a negative number. */
export function equalWithin(left: Term, right: Term, steps: number): number {
  if (left === right) return steps;
  if (typeof left !== "object" || typeof right !== "object" || left.op !== right.op || --steps < 0) return -1;
  const { op } = left;
  if (op.shape === "literal" || op.isVariable) return left.a === right.a && left.b === right.b ? steps : -1;
  if (op.shape === "bag") return left.b === right.b ? equalBagsWithin(left, right, steps) : -1;
  const isList = op.shape === "sequence";
  const count = isList ? lengthOf(left) : op.arity;
  if (isList && count !== lengthOf(right)) return -1;
  if (isList) steps -= count >> 1;
  for (let i = 0; i < count && steps >= 0; i++) {
    steps = isList
      ? equalWithin(elementOf(left, i), elementOf(right, i), steps)
      : equalWithin(argument(left, i), argument(right, i), steps);
  }
  return steps;
}

function equalBagsWithin(left: Node, right: Node, steps: number): number {
  const ours = slotsOf(left);
  const theirs = slotsOf(right);
  for (let slot = 0; slot < ours.length && steps >= 0; slot++) {
    const one = ours[slot] as Leaf;
    const other = theirs[slot] as Leaf;
    if (one === other) continue;
    if (!isLeaf(one) || !isLeaf(other) || one.length !== other.length) return -1;
    for (let i = 1; i < one.length && steps >= 0; i += 3)
      steps = one[i + 1] === other[i + 1] ? equalWithin(one[i], other[i], steps) : -1;
  }
  return steps;
}
