// The arguments of an associative and commutative operator: a persistent multiset, indexed by top symbol and by key.
//
//     node.a   one trie for each slot; a term's slot is that of its top symbol, so an attribute set is a record
//     node.b   the number of elements, with repeats
//     node.c   the sum of the elements' hashes, once asked for; edits then keep it up
//
// A bag is changed by `open`, any number of `put` and `drop`, and `seal`. That costs the size of the change.
import { compare, equal, hashOf } from "./order.js";
import type { Op } from "./signature.js";
import { fits, keepBound } from "./sorts.js";
import { argument, HASH_BITS, Node, type Term } from "./term.js";
import * as tries from "./trie.js";
import { EMPTY, type Leaf, type Trie } from "./trie.js";
import { mergeLeaves, sortedLeaf } from "./walk.js";

export const slotsOf = (bag: Node): Trie[] => bag.a as Trie[];
export const sizeOfBag = (bag: Node): number => bag.b as number;
export const slotOf = (element: Term): number => (typeof element === "object" ? element.op.slot : 0);

export const isUnit = (op: Op, term: Term): boolean => term === op.unit || (op.compoundUnit && equal(term, op.unit!));

/** The hash of the subterm by which a bag finds this element, or 0 if there is none. */
export function keyOf(element: Term): number {
  if (typeof element !== "object") return hashOf(element);
  const { op } = element;
  if (op.keyIndex < 0) return op.shape === "literal" ? hashOf(element) : 0;
  const key = argument(element, op.keyIndex);
  const inside = op.keyInside && typeof key === "object" && key.op.shape === "free" && key.op.arity > 0;
  return hashOf(inside ? (key.a as Term) : key);
}

const emptySlots: Trie[][] = [];
const noSlots = ({ slotCount }: Op): readonly Trie[] => emptySlots[slotCount] ?? makeSlots(slotCount);

function makeSlots(count: number): Trie[] {
  while (emptySlots.length <= count) emptySlots.push(emptySlots.map(() => EMPTY));
  return emptySlots[count];
}

/** A bag to edit, which holds the elements of any term: its arguments under `op`, itself, or none for the identity. */
export function open(op: Op, term?: Term): Node {
  if (typeof term === "object" && term.op === op) return new Node(op, term.sort, slotsOf(term).slice(), term.b, term.c);
  const bag = new Node(op, 0, noSlots(op).slice(), 0, undefined);
  if (term !== undefined && !isUnit(op, term)) putElement(bag, term, 1);
  return bag;
}

/** The term as a bag that is only read. It may have fewer than two elements. */
export function asBag(op: Op, term: Term): Node {
  if (typeof term === "object" && term.op === op) return term;
  if (isUnit(op, term)) return emptyBag(op);
  // One equation after another asks this of the same term.
  if (op.lastSingleton?.element === term) return op.lastSingleton.bag;
  const slots = noSlots(op).slice();
  slots[slotOf(term)] = [keyOf(term), term, 1];
  return (op.lastSingleton = { element: term, bag: new Node(op, 0, slots, 1, undefined) }).bag;
}

/** One that is only read. */
export const emptyBag = (op: Op): Node => new Node(op, 0, noSlots(op), 0, undefined);

/** The term for a bag less one copy of an element that it has. */
export function without(bag: Node, element: Term): Term {
  if (bag.b === 1) return bag.op.unit!;
  const slots = slotsOf(bag);
  const own = slots[slotOf(element)];
  if (bag.b === 2 && tries.isLeaf(own)) {
    if (own.length === 6) return own[4] !== element && equal(own[1], element) ? own[4] : own[1];
    for (let i = 0; i < slots.length; i++) if (slots[i] !== EMPTY && slots[i] !== own) return tries.termAt(slots[i], 0);
    return own[1];
  }
  const rest = open(bag.op, bag);
  drop(rest, element, 1);
  return seal(rest);
}

function countsOnce({ idempotentOn, signature }: Op, element: Term): boolean {
  for (let i = 0; i < idempotentOn.length; i++) if (fits(element, idempotentOn[i], signature)) return true;
  return false;
}

/** The element is neither a bag of this operator nor its identity. */
export function putElement(bag: Node, element: Term, count: number): void {
  const slots = slotsOf(bag);
  const slot = slotOf(element);
  const key = keyOf(element);
  if (bag.op.idempotent) {
    const held = tries.countIn(slots[slot], key, element) > 0;
    if ((held || count > 1) && countsOnce(bag.op, element)) {
      if (held) return;
      count = 1;
    }
  }
  slots[slot] = tries.insert(slots[slot], key, element, count, 0);
  (bag.b as number) += count;
  if (bag.c !== undefined) bag.c = ((bag.c as number) + Math.imul(hashOf(element), count)) & HASH_BITS;
  if (bag.sort !== 0) keepBound(bag, element);
}

/** Takes out one element and adds another. Where it is alone in its slot, as an attribute is, that touches no trie. */
export function exchange(bag: Node, old: Node, element: Node): void {
  const slots = slotsOf(bag);
  const { slot } = old.op;
  const trie = slots[slot];
  if (element.op === old.op && bag.c === undefined && tries.isLeaf(trie) && trie.length === 3 && trie[2] === 1) {
    slots[slot] = [keyOf(element), element, 1];
    if (bag.sort !== 0) keepBound(bag, element);
  } else {
    drop(bag, old, 1);
    putElement(bag, element, 1);
  }
}

/** Adds the elements of any term. */
export function put(bag: Node, term: Term): void {
  if (typeof term === "object" && term.op === bag.op) {
    const slots = slotsOf(term);
    for (let i = 0; i < slots.length; i++) if (slots[i] !== EMPTY) putAll(bag, slots[i]);
  } else if (!isUnit(bag.op, term)) putElement(bag, term, 1);
}

function putAll(bag: Node, trie: Trie): void {
  if (!tries.isLeaf(trie)) for (const child of trie.children) putAll(bag, child);
  else for (let i = 0; i < trie.length; i += 3) putElement(bag, trie[i + 1], trie[i + 2] as number);
}

/** The bag holds at least `count` copies of the element. */
export function drop(bag: Node, element: Term, count: number): void {
  const slots = slotsOf(bag);
  const slot = slotOf(element);
  slots[slot] = tries.remove(slots[slot], keyOf(element), element, count, bag.c !== undefined);
  (bag.b as number) -= count;
  if (bag.c !== undefined) bag.c = ((bag.c as number) - Math.imul(hashOf(element), count)) & HASH_BITS;
}

/** Ends the editing. A bag is empty only if its operator has an identity. */
export function seal(bag: Node): Term {
  if ((bag.b as number) > 1) return bag;
  return bag.b === 0 ? bag.op.unit! : bagElementAt(bag, 0);
}

/** The bag of many elements at once, which spares each of them the copy of a path. */
export function bagOf(op: Op, elements: readonly Term[]): Node {
  const bag = open(op);
  const groups = slotsOf(bag).map((): Term[] => []);
  for (const element of elements) groups[slotOf(element)].push(element);
  groups.forEach((group, slot) => {
    const leaf: Term[] = [];
    for (const element of group.sort(compare)) {
      if (leaf.length === 0 || !equal(leaf[leaf.length - 2], element)) leaf.push(keyOf(element), element, 1);
      else if (!countsOnce(op, element)) (leaf[leaf.length - 1] as number)++;
    }
    slotsOf(bag)[slot] = tries.burst(leaf, 0);
    (bag.b as number) += tries.totalOf(leaf);
  });
  return bag;
}

/** The term of elements that come by slot and then in the order of terms. Equal ones are one object. */
export function bagOfOrdered(op: Op, elements: readonly Term[]): Term {
  const bag = open(op);
  for (let i = 0; i < elements.length;) {
    const slot = slotOf(elements[i]);
    const leaf = [keyOf(elements[i]), elements[i], 1];
    for (i++; i < elements.length && slotOf(elements[i]) === slot; i++) {
      if (elements[i] === elements[i - 1]) (leaf[leaf.length - 1] as number)++;
      else leaf.push(keyOf(elements[i]), elements[i], 1);
    }
    slotsOf(bag)[slot] = tries.burst(leaf, 0);
  }
  bag.b = elements.length;
  return seal(bag);
}

export function union(op: Op, left: Term, right: Term): Term {
  if (isUnit(op, left)) return right;
  if (isUnit(op, right)) return left;
  const leftIsLarger = countOf(op, left) >= countOf(op, right);
  const bag = open(op, leftIsLarger ? left : right);
  put(bag, leftIsLarger ? right : left);
  return seal(bag);
}

const countOf = (op: Op, term: Term): number => (typeof term === "object" && term.op === op ? (term.b as number) : 1);

export function multiplicity(bag: Node, element: Term): number {
  const trie = slotsOf(bag)[slotOf(element)];
  return trie === EMPTY ? 0 : tries.countIn(trie, keyOf(element), element);
}

export function forEachElement(bag: Node, visit: (element: Term, count: number) => unknown): void {
  for (const trie of slotsOf(bag)) if (trie !== EMPTY) tries.forEachEntry(trie, visit);
}

/** The distinct elements as one leaf, in the order of terms. */
export function orderedLeaf(bag: Node): Leaf {
  const slots = slotsOf(bag);
  let leaf = EMPTY;
  let joined: Term[] | undefined;
  // The slots after the first follow the order of terms.
  for (let i = 1; i < slots.length; i++) {
    if (slots[i] === EMPTY) continue;
    const next = sortedLeaf(slots[i]);
    if (leaf === EMPTY) leaf = next;
    else {
      leaf = joined ??= leaf.slice();
      for (let k = 0; k < next.length; k++) joined.push(next[k]);
    }
  }
  if (slots[0] === EMPTY) return leaf;
  return leaf === EMPTY ? sortedLeaf(slots[0]) : mergeLeaves(sortedLeaf(slots[0]), leaf);
}

export function distinctCount(bag: Node): number {
  const slots = slotsOf(bag);
  let count = 0;
  for (let i = 0; i < slots.length; i++) if (slots[i] !== EMPTY) count += tries.sizeOf(slots[i]);
  return count;
}

/** The `index`th element, with repeats counted, in an order of the bag's own. */
export function bagElementAt(bag: Node, index: number): Term {
  const slots = slotsOf(bag);
  for (let i = 0; ; i++) {
    if (slots[i] === EMPTY) continue;
    const total = tries.totalOf(slots[i]);
    if (index < total) return tries.termAt(slots[i], index);
    index -= total;
  }
}

/** The elements of `term`, under `op`, that have the top symbol `symbol` and, if it is given, this first argument. */
export function elementsWith(op: Op, term: Term, symbol: Op, first?: Term): Node[] {
  let trie = slotsOf(asBag(op, term))[symbol.slot];
  if (first !== undefined && symbol.keyIndex === 0 && !symbol.keyInside) trie = tries.narrow(trie, hashOf(first));
  const found: Node[] = [];
  tries.forEachEntry(trie, (element, count) => {
    if (typeof element !== "object" || element.op !== symbol) return;
    if (first === undefined || equal(element.a as Term, first)) for (let i = 0; i < count; i++) found.push(element);
  });
  return found;
}

export function bagHash(bag: Node): number {
  if (bag.c === undefined) {
    // Equal tries that are tidy have the same shape, so a table can share them.
    const slots = slotsOf(bag);
    for (let i = 0; i < slots.length; i++) slots[i] = tries.tidy(slots[i]);
    let sum = 0;
    forEachElement(bag, (element, count) => (sum = (sum + Math.imul(hashOf(element), count)) & HASH_BITS));
    bag.c = sum;
  }
  return bag.c as number;
}

export function equalBags(left: Node, right: Node): boolean {
  if (left.b !== right.b) return false;
  const ours = slotsOf(left);
  const theirs = slotsOf(right);
  for (let i = 0; i < ours.length; i++) {
    if (ours[i] !== theirs[i] && !tries.equalTries(ours[i], theirs[i])) return false;
  }
  return true;
}

/** Of two bags of nodes: the elements of each that are not the very same objects in the other. Parts that they share are not looked at. */
export function unsharedElements(left: Node, right: Node): [Term[], Term[]] {
  const found: [Term[], Term[]] = [[], []];
  const visit = (ours: Trie, theirs: Trie): void => {
    if (ours === theirs) return;
    if (!tries.isLeaf(ours) && !tries.isLeaf(theirs) && ours.level === theirs.level)
      return ours.children.forEach((child, i) => visit(child, theirs.children[i]));
    if (tries.isLeaf(ours) && tries.isLeaf(theirs)) {
      for (let i = 1; i < ours.length; i += 3)
        if (ours[i] !== theirs[i] && !theirs.includes(ours[i])) found[0].push(ours[i]);
      for (let i = 1; i < theirs.length; i += 3)
        if (ours[i] !== theirs[i] && !ours.includes(theirs[i])) found[1].push(theirs[i]);
      return;
    }
    const own = new Set<Term>();
    tries.forEachEntry(ours, (element) => own.add(element));
    tries.forEachEntry(theirs, (element) => own.delete(element) || found[1].push(element));
    for (const element of own) found[0].push(element);
  };
  slotsOf(left).forEach((trie, slot) => visit(trie, slotsOf(right)[slot]));
  return found;
}
