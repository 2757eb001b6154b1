// Keeps a bag in normal form while elements are added to it, as the refined semantics of Constraint Handling Rules
// does (Duck, Stuckey, García de la Banda and Holzbaur, 2004). Each new element is active once: it tries the
// statements in which it can take part, against partners from the bag's index, and is stored only if none applies.
// Nothing that did not change is looked at again.
import { drop, forEachElement, isUnit, putElement } from "../term/bag.js";
import type { Node, Term } from "../term/term.js";
import type { Reaction } from "./reaction.js";
import type { Triggers } from "./triggers.js";

export interface Stakes {
  /** The elements that a rule must find as they are. */
  readonly needed: readonly Term[];
  /** Those that it does not put back as they were, once for each copy. */
  readonly taken: readonly Term[];
}

/** One way in which a rule applies. */
export interface Offer {
  /** The number of ways to pick its elements among their copies. */
  readonly ways: number;
  /** Evaluates the right side, and changes the soup. */
  readonly take: () => void;
  /** Only in a contest. */
  readonly stakes: Stakes | undefined;
}

export class Soup {
  protected readonly agenda: Term[] = [];
  protected offers: Offer[] = [];

  /** The bag is open, and is edited in place. */
  constructor(
    public bag: Node,
    private readonly triggers: Triggers,
  ) {}

  /** The last term pushed is the first to be active. */
  push(term: Term): void {
    const { op } = this.bag;
    if (typeof term === "object" && term.op === op) {
      forEachElement(term, (element, count) => {
        for (let i = 0; i < count; i++) this.enlist(element);
      });
    } else if (!isUnit(op, term)) this.enlist(term);
  }

  protected enlist(element: Term): void {
    this.agenda.push(element);
  }

  react(): void {
    const { agenda } = this;
    while (agenda.length > 0) this.activate(agenda.pop()!);
  }

  protected activate(element: Term): void {
    if (!this.triggers(element)(this, element)) this.store(element);
  }

  protected store(element: Term): void {
    putElement(this.bag, element, 1);
  }

  // What follows is called by generated code.

  /** A statement is about to change the soup. */
  begin(_reaction: Reaction, _subject: Term): void {}

  drop(element: Term, count: number): void {
    drop(this.bag, element, count);
  }

  /** Makes a stored element active again. */
  wake(element: Term): void {
    drop(this.bag, element, 1);
    this.agenda.push(element);
  }

  offer(ways: number, take: () => void, stakes?: Stakes): void {
    this.offers.push({ ways, take, stakes });
  }

  /** Takes one of the offers made for the active element, if there are any. */
  choose(): boolean {
    const { offers } = this;
    if (offers.length === 0) return false;
    this.offers = [];
    offers[this.pick(offers)].take();
    return true;
  }

  protected pick(_offers: readonly Offer[]): number {
    return 0;
  }
}
