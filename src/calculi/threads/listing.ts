// Shows a running process in the model's own words, with values in the places of its bound names.
import type { Span } from "../../diagnostic/errors.js";
import { textOf } from "../../syntax/expression.js";
import { TermMap } from "../../term/table.js";
import { type Term, isOp, argument } from "../../term/term.js";
import type { ThreadSymbols } from "./symbols.js";
import type { Values } from "../shared/values.js";

interface Entry {
  readonly span: Span;
  /** The number of names bound around it. */
  readonly depth: number;
}

/** A use of the name that has `depth` others bound around it. */
type Occurrence = Entry;

const LONGEST = 200;
/** Comments and blanks take up some of the text that is read. */
const MOST_READ = 10 * LONGEST;

export class Listing {
  private readonly entries = new Map<Term, Entry>();
  /** A rule may build a copy of a process. */
  private copies: TermMap<Entry> | undefined;
  private readonly occurrences = new Map<number, Occurrence>();

  constructor(
    private readonly symbols: ThreadSymbols,
    private readonly values: Values,
    private readonly print: (term: Term) => string,
  ) {}

  /** Returns the term. */
  record(term: Term, span: Span, depth: number): Term {
    if (!this.entries.has(term)) this.entries.set(term, { span, depth });
    return term;
  }

  occurs(span: Span, depth: number): void {
    this.occurrences.set(span.start, { span, depth });
  }

  show(term: Term, environment: Term): string {
    const entry = this.entryOf(term);
    if (entry === undefined) return this.print(term);
    const { source, start } = entry.span;
    const end = Math.min(entry.span.end, start + MOST_READ);
    const bound: Term[] = [];
    for (let rest = environment; isOp(rest, this.symbols.bind); rest = argument(rest, 1)) bound.push(argument(rest, 0));
    let [text, from] = ["", start];
    for (let at = start; at < end; at++) {
      const occurrence = this.occurrences.get(at);
      const value = occurrence && bound[entry.depth - 1 - occurrence.depth];
      if (value === undefined) continue;
      const shown = this.values.show(value, 40);
      const isLoose = /^-|^\d+\//.test(shown) && !/[([,] *$/.test(source.text.slice(Math.max(start, at - 5), at));
      text += source.text.slice(from, at) + (isLoose ? `(${shown})` : shown);
      from = occurrence!.span.end;
    }
    text += source.text.slice(from, end);
    const line = textOf({ source: { name: source.name, text }, start: 0, end: text.length });
    return line.length > LONGEST || end < entry.span.end ? `${line.slice(0, LONGEST - 1)}…` : line;
  }

  private entryOf(term: Term): Entry | undefined {
    const entry = this.entries.get(term);
    if (entry !== undefined) return entry;
    if (this.copies === undefined) {
      this.copies = new TermMap();
      for (const [each, place] of [...this.entries].reverse()) this.copies.set(each, place);
    }
    return this.copies.get(term);
  }
}
