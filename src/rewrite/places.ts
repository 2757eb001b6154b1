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
import { Liveness } from "./liveness.js";
import type { Program } from "./program.js";
import type { CompiledRule, Outcome, Rules } from "./rules.js";
import { PerOp } from "./statement-index.js";

/** A subterm, with the way back up to the whole term. */
export class Position {
  /** Whether no rule has been seen to apply here or below. */
  quiet = true;

  constructor(
    readonly term: Term,
    readonly parent: Position | undefined,
    readonly index: number,
    /** Whether it is inside a lazy argument, which no equation touches. */
    readonly lazy: boolean,
  ) {}
}

/** Tries, at a position, the rules that may apply to its top symbol. */
export type Attempt<Context> = (position: Position, rules: readonly CompiledRule[], context: Context) => Outcome;

const NOTHING: readonly never[] = [];

export class Places {
  private readonly liveness: Liveness;
  private readonly sortedElements: PerOp<SortedElements>;
  /** Whether a rule that has failed on a term would fail again, unheard. Such terms are then marked and passed over. */
  private readonly remembers: boolean;

  constructor(
    private readonly program: Program,
    private readonly rules: Rules,
  ) {
    const { engine } = program;
    this.liveness = new Liveness(program, rules);
    this.sortedElements = new PerOp(engine.signature, () => new SortedElements());
    this.remembers = !engine.tracing && !engine.usesChance;
  }

  /** Attempts the subterms that have rules and are not frozen, breadth first. Returns true once an attempt stops. */
  visit<Context>(term: Term, attempt: Attempt<Context>, context: Context): boolean {
    const root = new Position(term, undefined, 0, false);
    if (this.attemptAt(root, attempt, context)) return true;
    if (!this.mayHoldRedex(term)) return false;
    const queue = [root];
    let next = 0;
    let stopped = false;
    for (; next < queue.length && !stopped; next++) stopped = this.expand(queue[next], queue, attempt, context);
    if (this.remembers) settle(queue, stopped ? next - 1 : next);
    return stopped;
  }

  private attemptAt<Context>(position: Position, attempt: Attempt<Context>, context: Context): boolean {
    const rules = (position.lazy ? this.rules.lazy : this.rules).of(position.term);
    const outcome = rules.length === 0 ? "none" : attempt(position, rules, context);
    position.quiet = outcome === "none";
    return outcome === "stop";
  }

  private expand<Context>(parent: Position, queue: Position[], attempt: Attempt<Context>, context: Context): boolean {
    const node = parent.term as Node;
    const indexes = node.op.shape === "free" ? this.liveness.indexes(node.op) : undefined;
    const elements = indexes === undefined ? this.liveArguments(node) : NOTHING;
    for (let i = 0; i < (indexes ?? elements).length; i++) {
      const term = indexes === undefined ? elements[i]! : argument(node, indexes[i]);
      if (this.isSettled(term)) continue;
      const index = indexes === undefined ? i : indexes[i];
      const lazy = this.program.hidesAnything && (parent.lazy || staysLazy(node.op, index));
      const position = new Position(term, parent, index, lazy);
      if (this.attemptAt(position, attempt, context)) return true;
      if (this.mayHoldRedex(term)) queue.push(position);
      else if (!position.quiet) parent.quiet = false;
      else this.markSettled(term);
    }
    return false;
  }

  /** Whether it is known that no rule applies to the term or inside it. */
  isSettled(term: Term): boolean {
    return typeof term === "object" && isInert(term) && this.remembers;
  }

  /** No rule applies to the term or inside it. */
  markSettled(term: Term): void {
    if (this.remembers) markInert(term);
  }

  private mayHoldRedex(term: Term): boolean {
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
    const { program } = this;
    for (; position.parent !== undefined; position = position.parent) {
      const { index } = position;
      const node = position.parent.term as Node;
      const { op } = node;
      const apply = position.parent.lazy ? construct : program.apply;
      if (op.shape === "free") replacement = apply(op, argumentsOf(node).with(index, replacement));
      else if (op.shape === "bag") {
        const others = open(op, node);
        drop(others, position.term, 1);
        replacement = position.parent.lazy
          ? union(op, seal(others), replacement)
          : program.reduceInto(others, [replacement]);
      } else {
        const before = index > 0 ? [slice(node, 0, index)] : [];
        const after = index + 1 < lengthOf(node) ? [slice(node, index + 1, lengthOf(node))] : [];
        replacement = apply(op, [...before, replacement, ...after]);
      }
    }
    return replacement;
  }
}

/** Marks, from the leaves up, the positions that were quiet throughout. The first `expanded` were seen whole. */
function settle(queue: readonly Position[], expanded: number): void {
  for (let i = queue.length - 1; i >= 0; i--) {
    const { term, quiet, parent } = queue[i];
    if (quiet && i < expanded) markInert(term);
    else if (parent !== undefined) parent.quiet = false;
  }
}
