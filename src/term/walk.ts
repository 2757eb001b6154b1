// The loops of a match go through a trie leaf by leaf.
import { compare, equal } from "./order.js";
import type { Term } from "./term.js";
import { EMPTY, isLeaf, LEAF_SIZE, WIDTH, type Branch, type Edit, type Leaf, type Trie } from "./trie.js";

/** A larger trie is sorted only once a good part of it has been walked. */
const LARGEST_SORTED = 1024;

/** In an order that is quick to follow, and that depends on the terms alone. */
export const walk = (root: Branch): Leaves => new Walk(root);

/** In the order of terms, as Maude matches, so that specifications that depend on the first match agree with it. */
export const walkInOrder = (root: Branch): Leaves => new OrderedWalk(root);

/** All that a walk gives, as one leaf. */
export function walkWhole(root: Branch, start: (root: Branch) => Leaves): Leaf {
  const leaves: Leaf[] = [];
  for (let walker = start(root), leaf; (leaf = walker.next()) !== null;) leaves.push(leaf);
  return leaves.flat();
}

interface Leaves {
  next(): Leaf | null;
}

class Walk {
  private readonly branches: Branch[];
  private readonly positions = [0];

  constructor(root: Branch) {
    this.branches = [root];
  }

  next(): Leaf | null {
    const { branches, positions } = this;
    while (branches.length > 0) {
      const top = branches.length - 1;
      if (branches[top].size <= LEAF_SIZE) {
        positions.pop();
        return sortedLeaf(branches.pop()!);
      }
      if (positions[top] === WIDTH) {
        branches.pop();
        positions.pop();
        continue;
      }
      const child = branches[top].children[positions[top]++];
      if (child === EMPTY) continue;
      if (isLeaf(child)) return child;
      branches.push(child);
      positions.push(0);
    }
    return null;
  }
}

/** Branches remember it, so after an edit only one path is looked at again. */
export function leastOf(trie: Trie): Leaf {
  if (isLeaf(trie)) return trie;
  if (trie.least !== undefined) return trie.least;
  // Where one least term after another is taken out, sorting soon pays.
  if (trie.sorted !== undefined || (trie.edit === undefined && trie.drained > 2 + trie.size / 32))
    return sortedLeaf(trie);
  const { edit } = trie;
  if (edit?.count === 0) return [edit.sorted[edit.from], edit.sorted[edit.from + 1], edit.sorted[edit.from + 2]];
  let least = EMPTY;
  for (const child of trie.children) {
    const leaf = leastOf(child);
    if (leaf !== EMPTY && (least === EMPTY || compare(leaf[1], least[1]) < 0)) least = leaf;
  }
  return (trie.least = least);
}

/** The least term comes alone, as it mostly matches. Only then are the others sorted. */
class OrderedWalk {
  private given = 0;
  /** The parts that are still to come, by their least terms, greatest first. */
  private frontier: Trie[] | undefined = undefined;

  constructor(private readonly root: Branch) {}

  next(): Leaf | null {
    const { root, given } = this;
    if (given === root.size) return null;
    if (given === 0 && root.sorted !== undefined) {
      this.given = root.size;
      return root.sorted;
    }
    if (given > 0 && (root.size <= LARGEST_SORTED || given > root.size / 32)) {
      this.given = root.size;
      return sortedLeaf(root).slice(3 * given);
    }
    if (this.given++ === 0) return leastOf(root).slice(0, 3);
    if (given === 1) this.takeLeast((this.frontier = [root]));
    return this.takeLeast(this.frontier!);
  }

  private takeLeast(frontier: Trie[]): Leaf {
    for (;;) {
      const trie = frontier.pop()!;
      for (const part of isLeaf(trie) ? [trie.slice(3)] : trie.children) {
        if (isLeaf(part) && part.length === 0) continue;
        let [low, high] = [0, frontier.length];
        while (low < high) {
          const middle = (low + high) >> 1;
          if (compare(leastOf(frontier[middle])[1], leastOf(part)[1]) > 0) low = middle + 1;
          else high = middle;
        }
        frontier.splice(low, 0, part);
      }
      if (isLeaf(trie)) return trie.slice(0, 3);
    }
  }
}

/** Branches remember this too. After a few edits it is mended, and after more it costs a merge on each level. */
export function sortedLeaf(trie: Trie): Leaf {
  if (isLeaf(trie)) return trie;
  if (trie.sorted !== undefined) return trie.sorted;
  const { edit } = trie;
  trie.edit = undefined;
  return (trie.sorted = edit
    ? mended(edit)
    : mergeAll(trie.children.filter((child) => child !== EMPTY).map(sortedLeaf)));
}

function mended({ key, term, change, earlier, sorted, from }: Edit): Term[] {
  const leaf = earlier === undefined ? sorted.slice(from) : mended(earlier);
  if (change === 0) return leaf;
  let place = change < 0 && typeof term === "object" ? leaf.indexOf(term) - 1 : -1;
  if (place < 0) {
    let low = 0;
    for (let high = leaf.length / 3; low < high;) {
      const middle = (low + high) >> 1;
      if (compare(leaf[3 * middle + 1], term) < 0) low = middle + 1;
      else high = middle;
    }
    place = 3 * low;
  }
  if (place === leaf.length || (change > 0 && !equal(leaf[place + 1], term))) leaf.splice(place, 0, key, term, change);
  else if (((leaf[place + 2] as number) += change) === 0) leaf.splice(place, 3);
  return leaf;
}

function mergeAll(leaves: readonly Leaf[]): Leaf {
  if (leaves.length === 1) return leaves[0];
  return mergeLeaves(mergeAll(leaves.slice(0, leaves.length >> 1)), mergeAll(leaves.slice(leaves.length >> 1)));
}

export function mergeLeaves(left: Leaf, right: Leaf): Leaf {
  const merged: Term[] = [];
  for (let i = 0, k = 0; i < left.length || k < right.length;) {
    if (k === right.length || (i < left.length && compare(left[i + 1], right[k + 1]) < 0))
      merged.push(left[i++], left[i++], left[i++]);
    else merged.push(right[k++], right[k++], right[k++]);
  }
  return merged;
}
