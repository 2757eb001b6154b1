import { InputError, type Span } from "../diagnostic/errors.js";

/** Levels of brackets. */
export const DEEPEST = 200;
/** The height of a syntax tree, which chains of prefixes raise without any bracket. Code may recurse this far. */
export const TALLEST = 1000;
/** Terms, once every `for` is expanded. */
export const MOST_TERMS = 1_000_000;
/** Characters that Ohm is given at once. It holds about a kilobyte for each. */
export const LONGEST_DECLARATION = 500_000;

export const tooDeep = (span: Span): InputError =>
  new InputError(
    `this is nested more than ${DEEPEST} levels deep`,
    { ...span, end: Math.min(span.end, span.start + 1) },
    "Give the inner part a name of its own, and use that name here.",
  );

export const tooMany = (span: Span): InputError =>
  new InputError("this expands to more than a million terms", span, "Use a smaller range.");

const heights = new WeakMap<object, number>();

/** Returns a new node of a syntax tree, unless it makes the tree higher than `TALLEST`. */
export function above<T extends { readonly span: Span }>(parts: readonly object[], node: T): T {
  let height = 0;
  for (const part of parts) height = Math.max(height, heights.get(part) ?? 0);
  if (height >= TALLEST) throw tooDeep(node.span);
  heights.set(node, height + 1);
  return node;
}

/** Counts the terms that an expansion makes. */
export class Budget {
  spent = 0;

  constructor(readonly most = MOST_TERMS) {}

  spend(terms: number, span: Span): void {
    this.spent += terms;
    if (this.spent > this.most) throw tooMany(span);
  }
}

/** Joins the items by an associative operation: to the right while they are few, and in halves beyond that. */
export function joined<T>(items: readonly T[], join: (left: T, right: T) => T, from = 0, to = items.length): T {
  if (to - from === 1) return items[from];
  const middle = to - from > 32 ? (from + to) >> 1 : from + 1;
  return join(joined(items, join, from, middle), joined(items, join, middle, to));
}
