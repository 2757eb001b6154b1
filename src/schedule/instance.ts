import type { Node, Term } from "../term/term.js";
import type { Attempt } from "./plan.js";
import type { Reaction } from "./reaction.js";

/** One way in which a rule applies. */
export interface Instance {
  /** The number of ways to pick its elements among their copies. */
  readonly ways: number;
  /** Evaluates the right side, and changes the configuration. */
  readonly apply: () => void;
  /** Only from an attempt that lists. */
  readonly footprint: Footprint | undefined;
}

export interface Footprint {
  readonly reaction: Reaction;
  /** What the left side matched, and those of them that the right side does not put back: once for each copy. */
  readonly elements: readonly Term[];
  readonly consumed: readonly Term[];
}

/** The configuration, as the code of a plan sees it. */
export interface Reactor {
  /** The stored elements. The bag is open, and is edited in place. */
  readonly bag: Node;
  /** A bag that has every stored element with which the active one can satisfy the attempt's first condition. */
  partners(attempt: Attempt, active: Term): Node;
  /** A statement is about to change the configuration. */
  begin(reaction: Reaction, subject: Term): void;
  drop(element: Term, count: number): void;
  /** Adds the elements of a term. The last term pushed is the first to be active. */
  push(term: Term): void;
  /** Makes a stored element active again. */
  wake(element: Term): void;
  offer(ways: number, apply: () => void, footprint?: Footprint): void;
  /** Applies one of the instances offered, if there are any. */
  choose(): boolean;
}
