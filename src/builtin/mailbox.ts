// The index behind a long queue of theories/mailbox.maude. Each hook leaves a short one to the equations.
//
// Taking from the middle of a list would copy it. So once that happens to a long queue, its letters move to a ledger,
// which notes when each came and went. Every version of the queue is then a list that reads the ledger only if someone
// looks at its elements, and the hooks work on the last version in constant time.
import type { Builtin, Builtins, Run } from "../rewrite/run.js";
import { countOf, elementAt, elementsOf } from "../term/build.js";
import { equal, hashOf, scramble } from "../term/order.js";
import { Deferred, deferredIn, deferredList, listOf } from "../term/sequence.js";
import type { Op, Signature, Sort } from "../term/signature.js";
import { HASH_BITS, type Node, type Term, argument, isOp } from "../term/term.js";

const LONG = 32;

/** The values that a pattern gives, by their places. */
export type Given = readonly (Term | undefined)[];

/** A hash of a letter's fields at the places where the pattern gives a value. */
export function keyFor(given: Given, fields: Given): number {
  let key = 0;
  for (let i = 0; i < given.length; i++) if (given[i] !== undefined) key = scramble(key ^ hashOf(fields[i]!));
  return key & HASH_BITS;
}

export const havePlacesAlike = (one: Given, other: Given): boolean =>
  one.length === other.length && one.every((value, i) => (value === undefined) === (other[i] === undefined));

interface Entry {
  readonly letter: Term;
  readonly fields: readonly Term[];
  /** The first version that has it, and the first that no longer does. */
  readonly came: number;
  went: number;
}

/** The entries by their key for one set of places, oldest first. Those that went are dropped from the front. */
interface Index {
  readonly places: Given;
  readonly queues: Map<number, { readonly entries: Entry[]; first: number }>;
}

class Ledger {
  readonly entries: Entry[] = [];
  /** For each version after the first, the entry that came or went. */
  readonly changes: Entry[] = [];
  /** What `oldest` gave last. It is the oldest copy of its letter. */
  private found: Entry | undefined = undefined;
  private readonly indexes: Index[] = [];

  add(letter: Term, fields: readonly Term[], came: number): Entry {
    const entry = { letter, fields, came, went: Infinity };
    this.entries.push(entry);
    for (const index of this.indexes) file(index, entry);
    return entry;
  }

  oldest(given: Given): Entry | undefined {
    const { queues } = this.indexFor(given);
    const key = keyFor(given, given);
    const queue = queues.get(key);
    if (queue === undefined) return undefined;
    const { entries } = queue;
    while (queue.first < entries.length && entries[queue.first].went < Infinity) queue.first++;
    for (let i = queue.first; i < entries.length; i++) {
      const { went, fields } = entries[i];
      if (went === Infinity && given.every((value, place) => value === undefined || equal(value, fields[place])))
        return (this.found = entries[i]);
    }
    return undefined;
  }

  oldestCopy(letter: Term, fields: () => Given): Entry | undefined {
    const { found } = this;
    return found?.went === Infinity && equal(found.letter, letter) ? found : this.oldest(fields());
  }

  private indexFor(places: Given): Index {
    let index = this.indexes.find((each) => havePlacesAlike(each.places, places));
    if (index !== undefined) return index;
    this.indexes.push((index = { places, queues: new Map() }));
    for (const entry of this.entries) if (entry.went === Infinity) file(index, entry);
    return index;
  }
}

function file({ places, queues }: Index, entry: Entry): void {
  const key = keyFor(places, entry.fields);
  if (!queues.get(key)?.entries.push(entry)) queues.set(key, { entries: [entry], first: 0 });
}

class Version extends Deferred {
  constructor(
    readonly ledger: Ledger,
    readonly number: number,
  ) {
    super();
  }

  get isLast(): boolean {
    return this.number === this.ledger.changes.length;
  }

  elements(): Term[] {
    const { ledger, number } = this;
    return ledger.entries.filter(({ came, went }) => came <= number && number < went).map(({ letter }) => letter);
  }
}

export class Mailboxes {
  private readonly queue: Op;
  private readonly append: Op;
  private readonly nothing: Term;
  private readonly sort: Sort;
  /** The plain lists from which ledgers were made. */
  private readonly origins = new WeakMap<Node, Version>();

  constructor(signature: Signature) {
    this.queue = signature.required("_;_", "Letters");
    this.append = signature.required("_++_", "Values");
    this.nothing = signature.required("nothing", "Value").constant!;
    this.sort = signature.sort("Letters")!;
  }

  fieldsOf(letter: Term): Term[] {
    return elementsOf(this.append, argument(letter as Node, 0));
  }

  givenBy(pattern: Term): Given {
    return elementsOf(this.append, pattern).map((value) => (value === this.nothing ? undefined : value));
  }

  /** The fields of all the letters that came or went between two queues, and maybe of others. Undefined if unknown. */
  changes(before: Term, after: Term): (readonly Term[])[] | undefined {
    const { queue } = this;
    const [old, current] = [this.versionOf(before), this.versionOf(after)];
    if (old !== undefined && old.ledger === current?.ledger && old.number <= current.number)
      return old.ledger.changes.slice(old.number, current.number).map(({ fields }) => fields);
    if (countOf(queue, before) + countOf(queue, after) > 4 * LONG) return undefined;
    return [before, after].flatMap((each) => elementsOf(queue, each)).map((letter) => this.fieldsOf(letter));
  }

  posted(list: Term, letter: Term): Term | undefined {
    const version = this.versionOf(list);
    if (!version?.isLast) return undefined;
    const { ledger, number } = version;
    return this.after(ledger, ledger.add(letter, this.fieldsOf(letter), number + 1), countOf(this.queue, list) + 1);
  }

  oldest(list: Term, pattern: Term): Term | undefined {
    if (pattern === this.append.unit && !this.versionOf(list)?.isLast) return undefined;
    const ledger = this.ledgerOf(list);
    return ledger && (ledger.oldest(this.givenBy(pattern))?.letter ?? this.queue.unit);
  }

  without(list: Term, letter: Term): Term | undefined {
    if (!this.versionOf(list)?.isLast && isOp(list, this.queue) && equal(elementAt(this.queue, list, 0), letter))
      return undefined;
    const ledger = this.ledgerOf(list);
    const entry = ledger?.oldestCopy(letter, () => this.fieldsOf(letter));
    if (entry === undefined) return undefined;
    entry.went = ledger!.changes.length + 1;
    return this.after(ledger!, entry, countOf(this.queue, list) - 1);
  }

  private versionOf(list: Term): Version | undefined {
    if (!isOp(list, this.queue)) return undefined;
    const version = deferredIn(list) as Version | undefined;
    return version ?? (countOf(this.queue, list) < LONG ? undefined : this.origins.get(list));
  }

  /** The ledger of which the list is the last version. A long list that has none gets one. */
  private ledgerOf(list: Term): Ledger | undefined {
    const version = this.versionOf(list);
    if (version?.isLast) return version.ledger;
    if (countOf(this.queue, list) < LONG) return undefined;
    const ledger = new Ledger();
    for (const letter of elementsOf(this.queue, list)) ledger.add(letter, this.fieldsOf(letter), 0);
    this.origins.set(list as Node, new Version(ledger, 0));
    return ledger;
  }

  /** The next version. It is a plain list again if it is short, or if most of the ledger is of letters that went. */
  private after(ledger: Ledger, change: Entry, length: number): Term {
    const version = new Version(ledger, ledger.changes.push(change));
    const isSpent = length < LONG / 2 || ledger.entries.length > 3 * length + 1024;
    return isSpent ? listOf(this.queue, version.elements()) : deferredList(this.queue, version, length, this.sort);
  }
}

export const mailboxesOf = ({ signature }: Run): Mailboxes => new Mailboxes(signature);

const indexed =
  (method: "posted" | "oldest" | "without"): Builtin =>
  (run) => {
    const mailboxes = run.resource(mailboxesOf);
    return run.host.shortcuts.indexes ? mailboxes[method].bind(mailboxes) : () => undefined;
  };

export const mailboxBuiltins: Builtins = {
  "mailbox-posted": indexed("posted"),
  "mailbox-oldest": indexed("oldest"),
  "mailbox-without": indexed("without"),
};
