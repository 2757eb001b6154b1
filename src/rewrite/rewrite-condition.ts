// The search that a rewrite condition makes.
import { equal } from "../term/order.js";
import { TermTable } from "../term/table.js";
import type { Term } from "../term/term.js";
import type { Run } from "./run.js";

/** Most such searches meet a few terms, which are compared sooner than hashed. */
const MOST_COMPARED = 8;

/** A term and all that it rewrites to, breadth first, each built only when it is asked for. */
export function* reachableFrom(run: Run, first: Term): Generator<Term> {
  yield first;
  const seen = [first];
  let table: TermTable | undefined;
  const isNew = (term: Term): boolean => {
    if (seen.length <= MOST_COMPARED) return !seen.some((other) => equal(other, term));
    table ??= new TermTable();
    while (table.size < seen.length) table.intern(seen[table.size]);
    return table.intern(term) === seen.length;
  };
  for (let next = 0; next < seen.length; next++) {
    for (const redex of run.redexes(seen[next])) {
      const term = redex.rewrite();
      if (!isNew(term)) continue;
      seen.push(term);
      yield term;
    }
  }
}
