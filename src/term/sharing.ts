// The states of a search are mostly made of the same few parts. Making equal parts one object saves most of a state's
// memory, and lets equality stop at a pointer. The caches are direct-mapped: they forget, which costs only sharing.
import { equal, hashOf } from "./order.js";
import { argument, Node, type Term } from "./term.js";
import { Branch, EMPTY, isLeaf, type Leaf, type Trie } from "./trie.js";

const PLACES = 2 ** 16;
/** How far below the top of a state its bags are looked for. */
const DEPTH = 3;

/** It changes no term, as a match in progress tells the elements of a bag apart by their identity. */
export class Sharing {
  private readonly nodes = new Array<Node | undefined>(PLACES).fill(undefined);
  private readonly tries = new Array<Trie | undefined>(PLACES).fill(undefined);
  /** The hash of the trie that `trie` last gave. */
  private lastHash = 0;

  /** An equal term, whose bags near the top are made of parts that have been seen before. */
  of(term: Term, depth = DEPTH): Term {
    if (typeof term !== "object") return term;
    const { op } = term;
    let copy: Node | undefined;
    if (op.shape === "bag") {
      const slots = this.children(term.a as Trie[]);
      if (slots !== term.a) copy = new Node(op, term.sort, slots, term.b, term.c);
    } else if (op.shape === "free" && depth > 0) {
      let args: Term[] | undefined;
      for (let i = 0; i < op.arity; i++) {
        const arg = this.of(argument(term, i), depth - 1);
        if (arg !== argument(term, i))
          (args ??= Array.from({ length: op.arity }, (_, k) => argument(term, k)))[i] = arg;
      }
      if (args !== undefined) copy = new Node(op, term.sort, args[0], args[1], op.arity > 3 ? args.slice(2) : args[2]);
    }
    if (copy !== undefined) copy.hash = term.hash;
    return copy ?? term;
  }

  private element(term: Term): Term {
    if (typeof term !== "object") return term;
    const place = hashOf(term) & (PLACES - 1);
    const known = this.nodes[place];
    return known !== undefined && equal(known, term) ? known : (this.nodes[place] = term);
  }

  private children(tries: readonly Trie[]): readonly Trie[] {
    let copy: Trie[] | undefined;
    let hash = 0;
    for (let i = 0; i < tries.length; i++) {
      if (tries[i] === EMPTY) continue;
      const child = this.trie(tries[i]);
      if (child !== tries[i]) (copy ??= tries.slice())[i] = child;
      hash = (hash + this.lastHash) | 0;
    }
    this.lastHash = hash;
    return copy ?? tries;
  }

  private trie(trie: Trie): Trie {
    let hash = 0;
    if (isLeaf(trie)) {
      let copy: Term[] | undefined;
      for (let i = 1; i < trie.length; i += 3) {
        const element = this.element(trie[i]);
        if (element !== trie[i]) (copy ??= trie.slice())[i] = element;
        hash = (hash + Math.imul(hashOf(element), trie[i + 1] as number)) | 0;
      }
      trie = copy ?? trie;
    } else if (trie.hash !== 0) {
      this.lastHash = trie.hash;
      return trie;
    } else {
      const children = this.children(trie.children);
      if (children !== trie.children) trie = new Branch(children, trie.size, trie.total, trie.level, trie.key);
      hash = trie.hash = this.lastHash >>> 2 || 1;
    }
    this.lastHash = hash;
    const place = hash & (PLACES - 1);
    const known = this.tries[place];
    return known === trie || (known !== undefined && alike(known, trie)) ? known : (this.tries[place] = trie);
  }
}

function alike(one: Trie, other: Trie): boolean {
  if (one instanceof Branch && other instanceof Branch) {
    return one.level === other.level && one.key === other.key && sameItems(one.children, other.children);
  }
  return isLeaf(one) && isLeaf(other) && sameItems(one, other);
}

function sameItems(one: Leaf | readonly Trie[], other: Leaf | readonly Trie[]): boolean {
  if (one.length !== other.length) return false;
  for (let i = 0; i < one.length; i++) if (one[i] !== other[i]) return false;
  return true;
}
