// What the guard of an action has read, and what an event has changed, so that it wakes only the guards that read that.
import { type Given, type Mailboxes, havePlacesAlike, keyFor, mailboxesOf } from "../../builtin/mailbox.js";
import type { Builtin, Dependence, Run } from "../../rewrite/run.js";
import { asBag, unsharedElements } from "../../term/bag.js";
import { hashOf } from "../../term/order.js";
import { type Node, type Term, argument, isOp } from "../../term/term.js";
import type { DataSymbols, Symbols, TemplateSymbols } from "./symbols.js";

/** A cell's key, a mailbox's kind with a pattern, or a value that the store was asked about. */
export type Read = readonly [subject: Term, pattern?: Term];

export class Readings implements Dependence {
  /** Of the last test. */
  reads: Read[] = [];
  private readonly last: Record<"attributes" | "attempt" | "answer", Term> = { attributes: 0, attempt: 0, answer: 0 };
  private isTesting = false;
  /** By the hash of a kind of message: each set of places at which some pattern gives values. */
  private readonly places = new Map<number, Given[]>();

  constructor(
    private readonly symbols: Symbols,
    private readonly values: TemplateSymbols,
    private readonly data: DataSymbols,
    private readonly run: () => Run,
  ) {}

  readonly note = (subject: Term, pattern?: Term): Term => {
    if (this.isTesting) this.reads.push([subject, pattern]);
    return subject;
  };

  /** An action that was just found enabled is at once asked whether it has lapsed, so the last answer is kept. */
  isEnabled(attributes: Term, attempt: Term): Term {
    const { last } = this;
    if (attributes === last.attributes && attempt === last.attempt) return last.answer;
    last.attempt = 0;
    this.reads = [];
    this.isTesting = true;
    try {
      last.answer = this.run().apply(this.data.isEnabled, [attributes, attempt]);
    } finally {
      this.isTesting = false;
    }
    last.attributes = attributes;
    last.attempt = attempt;
    return last.answer;
  }

  /** The hook of an operator whose test reads only through `isEnabled`. */
  builtin(test: (attributes: Term, attempt: Term) => Term | undefined): Builtin {
    return Object.assign((): typeof test => test, { dependence: () => this });
  }

  /** The solver's term in a value, if it has one. */
  termIn(value: Term): Term | undefined {
    const { asserting, symbolic, promoted } = this.values;
    if (isOp(value, promoted)) return this.termIn(argument(value, 0));
    return isOp(value, asserting) || isOp(value, symbolic) ? argument(value, 0) : undefined;
  }

  private get mailboxes(): Mailboxes {
    return this.run().resource(mailboxesOf);
  }

  /** The scheduler asks right after the test. */
  keysOf(): string[] {
    return this.reads.flatMap(([subject, pattern]) => {
      const [term, name] = [this.termIn(subject), hashOf(subject)];
      if (term !== undefined) return this.run().host.solver.linksOf(term);
      const given = pattern === undefined ? [] : this.mailboxes.givenBy(pattern);
      if (given.length === 0) return `${name}`;
      const known = this.places.get(name) ?? [];
      if (!known.some((each) => havePlacesAlike(each, given))) this.places.set(name, [...known, given]);
      return [`${name} any`, `${name} ${keyFor(given, given)}`];
    });
  }

  changed(before: Term, after: Term): string[] | undefined {
    const { attributes, store, children } = this.symbols;
    const { memory, entries } = this.data;
    const stores: Term[] = [];
    const memories = [entries.unit!, entries.unit!];
    for (const [i, unshared] of unsharedElements(asBag(attributes, before), asBag(attributes, after)).entries()) {
      for (const attribute of unshared) {
        if (isOp(attribute, memory)) memories[i] = argument(attribute, 0);
        else if (isOp(attribute, store)) stores[i] = argument(attribute, 0);
        else if (!isOp(attribute, children)) return undefined;
      }
    }
    const [old, current] = unsharedElements(asBag(entries, memories[0]), asBag(entries, memories[1]));
    const keys = this.written(old as Node[], current as Node[]);
    return stores.length === 0 ? keys : this.run().host.solver.affected(stores[0], stores[1])?.concat(keys);
  }

  private written(old: Node[], current: Node[]): string[] {
    const { mailbox, letters } = this.data;
    const keys = new Set<string>();
    for (const entry of [...old, ...current]) {
      const name = hashOf(argument(entry, 0));
      if (keys.has(`${name}`)) continue;
      keys.add(`${name}`);
      const places = entry.op === mailbox ? this.places.get(name) : undefined;
      if (places === undefined) continue;
      const [was, is] = [old, current].map((all) => {
        const found = all.find((each) => each.op === mailbox && hashOf(argument(each, 0)) === name);
        return found === undefined ? letters.unit! : argument(found, 1);
      });
      const changes = this.mailboxes.changes(was, is);
      if (changes === undefined) keys.add(`${name} any`);
      else for (const fields of changes) for (const given of places) keys.add(`${name} ${keyFor(given, fields)}`);
    }
    return [...keys];
  }
}
