// Finds the places in a term where rules may apply, and puts a result in such a place.
import { construct, staysLazy } from "../match/shape.js";
import { drop, open, seal, slotsOf, union } from "../term/bag.js";
import { argumentsOf } from "../term/build.js";
import { compare } from "../term/order.js";
import { lengthOf, slice } from "../term/sequence.js";
import type { Op } from "../term/signature.js";
import { SortedElements } from "../term/sorted-elements.js";
import { argument, isInert, markInert, type Node, type Term } from "../term/term.js";
import { EMPTY, isLeaf } from "../term/trie.js";
import { PerOp } from "../theory/statement-index.js";
import { Liveness } from "./liveness.js";
import type { RuleCode } from "./rules.js";
import type { Run } from "./run.js";

/** A subterm, with the way back up to the whole term. */
export class Position {
  /** Whether no rule has been seen to apply here or below. Whoever tries the `rules` clears it. */
  quiet: boolean;

  constructor(
    readonly term: Term,
    readonly parent: Position | undefined,
    readonly index: number,
    /** Whether it is inside a lazy argument, which no equation touches. */
    readonly lazy: boolean,
    /** Those that may apply to its top symbol. */
    readonly rules: readonly RuleCode[],
  ) {
    this.quiet = areSteady(rules);
  }
}

export function areSteady(rules: readonly RuleCode[]): boolean {
  for (let i = 0; i < rules.length; i++) if (!rules[i].isSteady) return false;
  return true;
}

const NOTHING: readonly never[] = [];

/** A cursor over the subterms that have rules and are not frozen, breadth first. */
export class Walk {
  /** The positions that may have such subterms, of which the first `expanded` have been seen whole. */
  private readonly queue: Position[] = [];
  private expanded = 0;
  /** The arguments of the next position in the queue, and how many of them have been seen. */
  private children: readonly (Term | undefined)[] | undefined = undefined;
  private seen = 0;
  private last: Position | undefined = undefined;

  constructor(
    private readonly places: Places,
    private readonly root: Term,
  ) {}

  next(): Position | undefined {
    const { places, queue } = this;
    let position = this.last;
    if (position === undefined) {
      position = places.positionOf(this.root, undefined, 0);
      if (position.rules.length > 0) return (this.last = position);
    }
    for (this.leave(position); this.expanded < queue.length; this.expanded++) {
      const parent = queue[this.expanded];
      const children = (this.children ??= places.liveArguments(parent.term));
      while (this.seen < children.length) {
        const term = children[this.seen++];
        if (term === undefined || places.isSettled(term)) continue;
        position = places.positionOf(term, parent, this.seen - 1);
        if (position.rules.length > 0) return (this.last = position);
        this.leave(position);
      }
      this.children = undefined;
      this.seen = 0;
    }
    this.stop();
    return undefined;
  }

  /** Marks, from the leaves up, the positions that were quiet throughout. */
  stop(): true {
    const { queue, places } = this;
    for (let i = queue.length - 1; i >= 0; i--) {
      const { term, quiet, parent } = queue[i];
      if (quiet && i < this.expanded) places.markSettled(term);
      else if (parent !== undefined) parent.quiet = false;
    }
    return true;
  }

  private leave(position: Position): void {
    if (this.places.mayHoldRedex(position.term)) this.queue.push(position);
    else if (position.parent === undefined) return;
    else if (position.quiet) this.places.markSettled(position.term);
    else position.parent.quiet = false;
  }
}

export class Places {
  private readonly liveness: Liveness;
  private readonly sortedElements: PerOp<SortedElements>;
  /** Whether the terms in which no rule applies are marked and passed over. A tracer would hear the rules fail. */
  private readonly remembers: boolean;

  constructor(private readonly run: Run) {
    this.liveness = new Liveness(run);
    this.sortedElements = new PerOp(run.signature, () => new SortedElements());
    this.remembers = !run.tracing && run.host.shortcuts.normalForms;
  }

  walk(term: Term): Walk {
    return new Walk(this, term);
  }

  positionOf(term: Term, parent: Position | undefined, index: number): Position {
    const { rules, hidesAnything } = this.run;
    const lazy = hidesAnything && parent !== undefined && (parent.lazy || staysLazy((parent.term as Node).op, index));
    return new Position(term, parent, index, lazy, (lazy ? rules.lazy : rules).of(term));
  }

  /** Whether it is known that no rule applies to the term or inside it. */
  isSettled(term: Term): boolean {
    return typeof term === "object" && isInert(term) && this.remembers;
  }

  /** No rule applies to the term or inside it. */
  markSettled(term: Term): void {
    if (this.remembers) markInert(term);
  }

  mayHoldRedex(term: Term): boolean {
    return typeof term === "object" && term.op.arity > 0 && this.liveness.indexes(term.op).length > 0;
  }

  /** The arguments in which a rule may apply, with undefined for the others. Those of a bag come once each, in order. */
  liveArguments(term: Term): readonly (Term | undefined)[] {
    if (!this.mayHoldRedex(term)) return NOTHING;
    const node = term as Node;
    const { op } = node;
    const indexes = this.liveness.indexes(op);
    if (op.shape === "free") {
      const args = new Array<Term | undefined>(op.arity);
      for (const index of indexes) args[index] = argument(node, index);
      return args;
    }
    return op.shape === "sequence" ? argumentsOf(node) : this.liveElements(op, node);
  }

  private liveElements(op: Op, bag: Node): readonly Term[] {
    const slots = slotsOf(bag);
    const live = this.liveness.slots(op);
    const elements: Term[] = [];
    for (let k = 0; k < live.length; k++) {
      const trie = slots[live[k]];
      if (!isLeaf(trie)) return this.sortedElements.get(op).of(live.map((slot) => slots[slot]));
      for (let i = 1; i < trie.length; i += 3) if (!this.isSettled(trie[i])) elements.push(trie[i]);
    }
    return slots[0] === EMPTY ? elements : elements.sort(compare);
  }

  /** The whole term with the subterm at a position replaced, in normal form. */
  replace(position: Position, replacement: Term): Term {
    const { run } = this;
    for (; position.parent !== undefined; position = position.parent) {
      const { index } = position;
      const node = position.parent.term as Node;
      const { op } = node;
      const { lazy } = position.parent;
      if (op.shape === "free") replacement = this.apply(lazy, op, argumentsOf(node).with(index, replacement));
      else if (op.shape === "bag") {
        const others = open(op, node);
        drop(others, position.term, 1);
        replacement = lazy ? union(op, seal(others), replacement) : run.reduceInto(others, [replacement]);
      } else {
        const before = index > 0 ? [slice(node, 0, index)] : [];
        const after = index + 1 < lengthOf(node) ? [slice(node, index + 1, lengthOf(node))] : [];
        replacement = this.apply(lazy, op, [...before, replacement, ...after]);
      }
    }
    return replacement;
  }

  private apply(lazy: boolean, op: Op, args: readonly Term[]): Term {
    return lazy ? construct(op, args) : this.run.apply(op, args);
  }
}
