// A persistent multiset of terms: a burst trie (Heinz, Zobel and Williams, 2002) over hashes.
//
// A leaf is a flat array of triples (key, term, count), sorted by term. It bursts into a branch of 16 when it grows.
// A term with a key is routed by that key for the first levels and by its own hash below them, so all the terms that
// share a key lie under one node. A term with the key 0 is routed by its own hash all the way.
import { compare, equal, hashOf } from "./order.js";
import type { Term } from "./term.js";

export type Leaf = readonly Term[];
export type Trie = Leaf | Branch;

/** Copies of a term that were added to a trie, or taken from it, since its terms were last listed in order. */
export interface Edit {
  readonly key: number;
  readonly term: Term;
  readonly change: number;
  readonly earlier: Edit | undefined;
  /** That list; where it starts, as taking out its least term only moves that; and the number of other edits since. */
  readonly sorted: Leaf;
  readonly from: number;
  readonly count: number;
}

const UNEDITED = { from: 0, count: 0 };

/** After more edits than this, the terms are listed anew. */
const MOST_EDITS = 12;

export class Branch {
  /** Set once the branch is shared: see sharing.ts. */
  hash = 0;
  /** A leaf that starts with the least term, and one of all the terms, once they are asked for: see walk.ts. */
  least: Leaf | undefined = undefined;
  sorted: Leaf | undefined = undefined;
  edit: Edit | undefined = undefined;
  /** How many times running the least term has been taken out. */
  drained = 0;

  constructor(
    readonly children: readonly Trie[],
    /** The number of distinct terms. */
    readonly size: number,
    /** The number of terms, with repeats. */
    readonly total: number,
    readonly level: number,
    /** If not 0, the key of every term here: the levels that route by key were skipped. */
    readonly key: number,
  ) {}
}

/** Every empty trie is this one. Its first content fixes the kind of array that its copies have. */
export const EMPTY: Leaf = ["", 0].slice(2);

export const WIDTH = 16;
const KEY_LEVELS = 7;
/**
 * In a tidy trie, a node is a leaf exactly when it is this small. Otherwise a branch lasts down to half this size, lest
 * a trie of about this size burst and merge at each step; it is then read as a leaf, so that no order depends on history.
 */
export const LEAF_SIZE = 20;
const BURST_ABOVE = 3 * LEAF_SIZE;

export const isLeaf = (trie: Trie): trie is Leaf => Array.isArray(trie);

function digit(key: number, term: Term, level: number): number {
  if (key !== 0 && level < KEY_LEVELS) return (key >>> (4 * level)) & 15;
  return (hashOf(term) >>> (4 * (level % KEY_LEVELS))) & 15;
}

export const sizeOf = (trie: Trie): number => (isLeaf(trie) ? trie.length / 3 : trie.size);

export function totalOf(trie: Trie): number {
  if (!isLeaf(trie)) return trie.total;
  let total = 0;
  for (let i = 2; i < trie.length; i += 3) total += trie[i] as number;
  return total;
}

/** A part of the trie that has every term with this key, and few others. */
export function narrow(trie: Trie, key: number): Trie {
  while (!isLeaf(trie)) {
    if (trie.level >= KEY_LEVELS) return trie.key === 0 || trie.key === key ? trie : EMPTY;
    trie = trie.children[(key >>> (4 * trie.level)) & 15];
  }
  return trie;
}

function placeIn(leaf: Leaf, key: number, term: Term): number {
  for (let i = 1; i < leaf.length; i += 3) if (leaf[i] === term) return i - 1;
  if (typeof term !== "object") return -1;
  for (let i = 0; i < leaf.length; i += 3) if (leaf[i] === key && equal(leaf[i + 1], term)) return i;
  return -1;
}

/** The only leaf that can have this term. */
export function leafFor(trie: Trie, key: number, term: Term): Leaf {
  while (!isLeaf(trie)) trie = trie.children[digit(key, term, trie.level)];
  return trie;
}

export function countIn(trie: Trie, key: number, term: Term): number {
  const leaf = leafFor(trie, key, term);
  const place = placeIn(leaf, key, term);
  return place < 0 ? 0 : (leaf[place + 2] as number);
}

function withCount(leaf: Leaf, place: number, count: number): Leaf {
  const copy = leaf.slice();
  copy[place + 2] = count;
  return copy;
}

function withChild(branch: Branch, index: number, child: Trie, key: number, term: Term, change: number): Branch {
  const children = branch.children.slice();
  const size = branch.size + sizeOf(child) - sizeOf(children[index]);
  children[index] = child;
  const edited = new Branch(children, size, branch.total + change, branch.level, branch.key);
  const { edit, least } = branch;
  const sorted = branch.sorted ?? edit?.sorted;
  const earlier = branch.sorted === undefined ? edit : undefined;
  const { from, count } = earlier ?? UNEDITED;
  if (change < 0 && least?.[1] === term) edited.drained = branch.drained + 1;
  if (sorted === undefined || count === MOST_EDITS) return edited;
  if (count === 0 && sorted[from + 1] === term && sorted[from + 2] === -change)
    edited.edit = { key, term, change: 0, earlier: undefined, sorted, from: from + 3, count };
  else edited.edit = { key, term, change, earlier: count === 0 ? undefined : earlier, sorted, from, count: count + 1 };
  return edited;
}

export function insert(trie: Trie, key: number, term: Term, count: number, level: number): Trie {
  if (trie === EMPTY) return [key, term, count];
  if (!isLeaf(trie)) {
    const branch = trie.key !== 0 && trie.key !== key && level < KEY_LEVELS ? underKeyLevel(trie, level) : trie;
    const index = digit(key, term, branch.level);
    return withChild(
      branch,
      index,
      insert(branch.children[index], key, term, count, branch.level + 1),
      key,
      term,
      count,
    );
  }
  const { length } = trie;
  let low = 0;
  let high = length / 3;
  while (low < high) {
    const middle = (low + high) >> 1;
    const order = compare(term, trie[3 * middle + 1]);
    if (order === 0) return withCount(trie, 3 * middle, (trie[3 * middle + 2] as number) + count);
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  if (length === 3) {
    return low === 0 ? [key, term, count, trie[0], trie[1], trie[2]] : [trie[0], trie[1], trie[2], key, term, count];
  }
  const leaf = trie.toSpliced(3 * low, 0, key, term, count);
  return leaf.length > BURST_ABOVE ? burst(leaf, level) : leaf;
}

function underKeyLevel(branch: Branch, level: number): Branch {
  const index = (branch.key >>> (4 * level)) & 15;
  const children = Array.from({ length: WIDTH }, (_, i) => (i === index ? branch : EMPTY));
  return new Branch(children, branch.size, branch.total, level, 0);
}

/** The trie, at this level, of the entries of a leaf of any size. */
export function burst(leaf: Leaf, level: number): Trie {
  if (leaf.length <= BURST_ABOVE || level >= 2 * KEY_LEVELS) return leaf.length === 0 ? EMPTY : leaf;
  let key = level < KEY_LEVELS ? (leaf[0] as number) : 0;
  for (let i = 3; i < leaf.length && key !== 0; i += 3) if (leaf[i] !== key) key = 0;
  if (key !== 0) level = KEY_LEVELS;
  const parts: Term[][] = [];
  for (let i = 0; i < WIDTH; i++) parts.push(EMPTY.slice());
  for (let i = 0; i < leaf.length; i += 3) {
    parts[digit(leaf[i] as number, leaf[i + 1], level)].push(leaf[i], leaf[i + 1], leaf[i + 2]);
  }
  const children = parts.map((part) => burst(part, level + 1));
  const branch = new Branch(children, leaf.length / 3, totalOf(leaf), level, key);
  if (leaf.length < 4 * BURST_ABOVE) branch.sorted = leaf;
  return branch;
}

/** The trie holds at least `count` copies of the term. */
export function remove(trie: Trie, key: number, term: Term, count: number, keepTidy: boolean): Trie {
  if (!isLeaf(trie)) {
    const index = digit(key, term, trie.level);
    const branch = withChild(trie, index, remove(trie.children[index], key, term, count, keepTidy), key, term, -count);
    return branch.size > (keepTidy ? LEAF_SIZE : LEAF_SIZE / 2) ? branch : merge(branch);
  }
  const { length } = trie;
  const place = length === 3 ? 0 : placeIn(trie, key, term);
  const left = (trie[place + 2] as number) - count;
  if (left > 0) return withCount(trie, place, left);
  if (length === 6) return [trie[3 - place], trie[4 - place], trie[5 - place]];
  return length === 3 ? EMPTY : trie.toSpliced(place, 3);
}

export function tidy(trie: Trie): Trie {
  if (isLeaf(trie)) return trie;
  if (trie.size <= LEAF_SIZE) return merge(trie);
  const children = trie.children.map(tidy);
  const same = children.every((child, i) => child === trie.children[i]);
  return same ? trie : new Branch(children, trie.size, trie.total, trie.level, trie.key);
}

function merge(branch: Branch): Leaf {
  if (branch.sorted !== undefined) return branch.sorted;
  const entries: Leaf[] = [];
  forEachEntry(branch, (term, count, key) => entries.push([key, term, count]));
  const leaf: Term[] = [];
  for (const entry of entries.sort((x, y) => compare(x[1], y[1]))) leaf.push(entry[0], entry[1], entry[2]);
  return leaf;
}

export function forEachEntry(trie: Trie, visit: (term: Term, count: number, key: number) => unknown): void {
  if (!isLeaf(trie)) for (const child of trie.children) forEachEntry(child, visit);
  else for (let i = 0; i < trie.length; i += 3) visit(trie[i + 1], trie[i + 2] as number, trie[i] as number);
}

/** The `index`th term, with repeats counted. */
export function termAt(trie: Trie, index: number): Term {
  while (!isLeaf(trie)) {
    if (trie.size <= LEAF_SIZE) return termAt((trie.sorted ??= merge(trie)), index);
    let i = 0;
    for (let total; index >= (total = totalOf(trie.children[i])); i++) index -= total;
    trie = trie.children[i];
  }
  let place = 0;
  for (; index >= (trie[place + 2] as number); place += 3) index -= trie[place + 2] as number;
  return trie[place + 1];
}

export function equalTries(left: Trie, right: Trie): boolean {
  if (left === right) return true;
  if (isLeaf(left) && isLeaf(right)) {
    if (left.length !== right.length) return false;
    for (let i = 0; i < left.length; i += 3) {
      if (left[i + 2] !== right[i + 2]) return false;
      if (left[i + 1] !== right[i + 1] && !equal(left[i + 1], right[i + 1])) return false;
    }
    return true;
  }
  if (sizeOf(left) !== sizeOf(right)) return false;
  if (!isLeaf(left) && !isLeaf(right) && left.level === right.level) {
    for (let i = 0; i < WIDTH; i++) if (!equalTries(left.children[i], right.children[i])) return false;
    return true;
  }
  let same = true;
  forEachEntry(left, (term, count, key) => (same &&= countIn(right, key, term) === count));
  return same;
}
