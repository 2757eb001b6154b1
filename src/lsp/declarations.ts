// Ohm takes about a millisecond for a declaration. So after an edit, only those whose text is new are parsed.
import type { Source, Span } from "../diagnostic/errors.js";
import type { ParseMemo, Parsed } from "../syntax/parser.js";
import { type Mark, marksOf } from "./marks.js";
import { textAt } from "./names.js";

/** A declaration, or the head of a block. */
export interface Piece {
  readonly span: Span;
  readonly rule: string;
  readonly marks: readonly Mark[];
}

interface MovableSpan {
  source: Source;
  start: number;
  end: number;
}

interface Entry {
  readonly tree: unknown;
  readonly marks: readonly Mark[];
  /** All that the tree has, and the offset of the declaration that they now point into. */
  readonly spans: readonly MovableSpan[];
  start: number;
}

function spansIn(value: unknown, seen = new Set<object>(), found: MovableSpan[] = []): MovableSpan[] {
  if (typeof value !== "object" || value === null || seen.has(value)) return found;
  seen.add(value);
  if ("source" in value && "start" in value && "end" in value) found.push(value as MovableSpan);
  else if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) {
    for (const part of Object.values(value)) spansIn(part, seen, found);
  }
  return found;
}

/** A tree that is used again has its spans moved in place, so whatever was made of it before is then void. */
export class DeclarationCache implements ParseMemo {
  /** Those of the present reading. */
  pieces: Piece[] = [];
  private spare = new Map<string, Entry[]>();
  private used = new Map<string, Entry[]>();

  /** An open bracket hides the rest of a file until it is closed, so one reading's leavings are kept for the next. */
  begin(): void {
    if (this.spare.size > 4 * this.used.size + 10_000) this.spare.clear();
    for (const [key, entries] of this.used) {
      const left = this.spare.get(key);
      this.spare.set(key, left === undefined || left.length === 0 ? entries : [...left, ...entries]);
    }
    [this.used, this.pieces] = [new Map(), []];
  }

  recall(span: Span, rule: string, parse: () => Parsed): unknown {
    const text = textAt(span);
    const key = rule + text;
    let entry = this.spare.get(key)?.pop();
    if (entry === undefined) {
      const { tree, root } = parse();
      entry = { tree, marks: marksOf(root, text), spans: spansIn(tree), start: span.start };
    }
    const shift = span.start - entry.start;
    for (const each of entry.spans) {
      each.source = span.source;
      each.start += shift;
      each.end += shift;
    }
    entry.start = span.start;
    if (!this.used.get(key)?.push(entry)) this.used.set(key, [entry]);
    this.pieces.push({ span, rule, marks: entry.marks });
    return entry.tree;
  }
}
