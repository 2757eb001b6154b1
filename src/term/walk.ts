// The loops of generated code go through a trie leaf by leaf.
import { compare } from "./order.js";
import type { Term } from "./term.js";
import { EMPTY, isLeaf, WIDTH, type Branch, type Leaf, type Trie } from "./trie.js";

/** Order costs comparisons, so a larger trie goes without. */
const LARGEST_IN_ORDER = 1024;

export const walk = (root: Branch): Walk => new Walk(root);

/** In the order of terms, as Maude matches, so that specifications that depend on the first match agree with it. */
export const walkInOrder = (root: Branch): Walk | OrderedWalk =>
  root.size <= LARGEST_IN_ORDER ? new OrderedWalk(root) : new Walk(root);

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
  let least = EMPTY;
  for (const child of trie.children) {
    const leaf = leastOf(child);
    if (leaf !== EMPTY && (least === EMPTY || compare(leaf[1], least[1]) < 0)) least = leaf;
  }
  return (trie.least = least);
}

/** The least term comes alone, as it mostly matches. Only then are the others sorted. */
class OrderedWalk {
  private turn = 0;

  constructor(private readonly root: Branch) {}

  next(): Leaf | null {
    switch (this.turn++) {
      case 0:
        return leastOf(this.root).slice(0, 3);
      case 1:
        return sortedLeaf(this.root).slice(3);
      default:
        return null;
    }
  }
}

/** Branches remember this too, so an edit costs a merge on each level and no sort. */
export function sortedLeaf(trie: Trie): Leaf {
  if (isLeaf(trie)) return trie;
  return (trie.sorted ??= mergeAll(trie.children.filter((child) => child !== EMPTY).map(sortedLeaf)));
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
