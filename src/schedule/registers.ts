// A configuration as a few registers, each with the elements of one key, or of one slot where a statement seeks
// partners without a key. Equal contents are one object, so reading and writing a register costs next to nothing. The
// machine's own bag is brought up to date only when someone wants it.
import { forEachElement, keyOf, slotOf } from "../term/bag.js";
import { hashWithin } from "../term/bounded.js";
import { TermTable } from "../term/table.js";
import type { Term } from "../term/term.js";
import type { Machine } from "./machine.js";
import { ALL_SLOTS, Neighbourhoods } from "./neighbourhood.js";
import type { TimedRules } from "./timed-rules.js";

/** A fuller register seldom has the same content twice, and the machine has an index of its own for it. */
const MOST_HELD = 16;
/** An element that is new in more places than this, such as one with a long list, is not numbered. */
const MOST_STEPS = 10_000;

/** The numbers of some elements, with repeats, in ascending order. */
export type Content = readonly number[];

const EMPTY: Content = [];

export class Register {
  content = EMPTY;
  /** What the machine's bag has. */
  held = EMPTY;
  /** What it has before a run opens. */
  first = EMPTY;
  /** Whether it is listed among those that may differ from `held`, and from `first`. */
  isAhead = false;
  hasMoved = false;
}

export class Registers {
  /** They have the messages on which the policy for instant rules depends, so every event reads them. */
  readonly external: readonly Register[];
  /** The steps that hashing elements has taken. */
  hashed = 0;
  private readonly neighbourhoods: Neighbourhoods;
  /** A bit for each slot that is one register. */
  private readonly wholeSlots: number;
  /** By key, or by the complement of the slot. */
  private readonly all = new Map<number, Register>();
  private readonly surrounding = new Map<number, readonly Register[]>();
  private readonly elements = new TermTable(false);
  private readonly contents = new Map<string, Content>([["", EMPTY]]);
  private readonly ahead: Register[] = [];
  private readonly moved: Register[] = [];

  constructor(
    rules: TimedRules,
    private readonly machine: Machine<unknown>,
  ) {
    this.neighbourhoods = new Neighbourhoods(rules.run, rules.reactions);
    this.wholeSlots = rules.external.reduce((bits, { slot }) => bits | (1 << slot), this.neighbourhoods.wholeSlots);
    this.external = rules.external.map(({ slot }) => this.at(slot, 0));
  }

  of(element: Term): Register {
    return this.at(slotOf(element), keyOf(element));
  }

  /** Those that have all the partners of the element with this number. */
  around(number: number): readonly Register[] {
    if (!this.surrounding.has(number)) {
      const found = new Set<Register>();
      this.neighbourhoods.forEachPlace(this.elementAt(number), (slot = 0, key) => found.add(this.at(slot, key)));
      this.surrounding.set(number, [...found]);
    }
    return this.surrounding.get(number)!;
  }

  /** -1 if it is too large. Plain hashing would make every later edit of the element's bags keep their hashes up. */
  numberOf(element: Term): number {
    const left = hashWithin(element, MOST_STEPS);
    this.hashed += MOST_STEPS - left;
    return left < 0 ? -1 : this.elements.intern(element);
  }

  elementAt(number: number): Term {
    return this.elements.termAt(number);
  }

  /** Undefined if they are too many, or one is too large. */
  contentOf(numbers: number[]): Content | undefined {
    if (numbers.length > MOST_HELD || numbers.includes(-1)) return undefined;
    const key = numbers.sort((a, b) => a - b).join();
    if (!this.contents.has(key)) this.contents.set(key, numbers);
    return this.contents.get(key);
  }

  write(register: Register, content: Content): void {
    register.content = content;
    if (!register.isAhead) register.isAhead = this.ahead.push(register) > 0;
    if (!register.hasMoved) register.hasMoved = this.moved.push(register) > 0;
  }

  /** Takes the contents from the machine's bag. False if some register cannot hold its part. */
  read(isFirst: boolean): boolean {
    const found = new Map<Register, number[]>();
    forEachElement(this.machine.bag, (element, count) => {
      const register = this.of(element);
      if (!found.has(register)) found.set(register, []);
      for (let i = 0; i < Math.min(count, MOST_HELD + 1); i++) found.get(register)!.push(this.numberOf(element));
    });
    for (const register of this.all.values()) {
      const content = this.contentOf(found.get(register) ?? []);
      if (content === undefined) return false;
      this.write(register, (register.held = content));
      if (isFirst) register.first = content;
    }
    return true;
  }

  /** Goes back to the contents that were read as the first. */
  rewind(): void {
    const { moved } = this;
    for (let register; (register = moved.pop()) !== undefined;) {
      this.write(register, register.first);
      register.hasMoved = false;
    }
  }

  /** Makes the machine's bag what the registers say. */
  flush(): void {
    const { ahead, elements, machine } = this;
    for (let register; (register = ahead.pop()) !== undefined;) {
      const { held, content } = register;
      register.held = content;
      register.isAhead = false;
      if (held === content) continue;
      for (let i = 0, k = 0; i < held.length || k < content.length;) {
        if (k === content.length || (i < held.length && held[i] < content[k]))
          machine.edit(elements.termAt(held[i++]), -1);
        else if (i === held.length || content[k] < held[i]) machine.edit(elements.termAt(content[k++]), 1);
        else {
          i++;
          k++;
        }
      }
    }
  }

  private at(slot: number, key: number): Register {
    // Where a partner can be in any slot, there is only one register.
    const name = this.wholeSlots === ALL_SLOTS ? 0 : (this.wholeSlots >> slot) & 1 ? ~slot : key;
    let register = this.all.get(name);
    if (register === undefined) this.all.set(name, (register = new Register()));
    return register;
  }
}
