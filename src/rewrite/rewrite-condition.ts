// The search that a rewrite condition makes.
import { equal } from "../term/order.js";
import { TermTable } from "../term/table.js";
import type { Term } from "../term/term.js";
import type { Engine } from "./engine.js";

/** Most such searches meet a few terms, which are compared sooner than hashed. */
const MOST_COMPARED = 8;

/** Visits a term and all that it rewrites to, breadth first, each as soon as it is built, until `visit` gives a value. */
export function visitReachable<T>(engine: Engine, first: Term, visit: (term: Term) => T | undefined): T | undefined {
  let found = visit(first);
  const seen = [first];
  let table: TermTable | undefined;
  const isNew = (term: Term): boolean => {
    if (seen.length <= MOST_COMPARED) return !seen.some((other) => equal(other, term));
    table ??= new TermTable();
    while (table.size < seen.length) table.intern(seen[table.size]);
    return table.intern(term) === seen.length;
  };
  const visitNew = (term: Term): boolean => {
    if (!isNew(term)) return false;
    seen.push(term);
    return (found = visit(term)) !== undefined;
  };
  for (let next = 0; next < seen.length && found === undefined; next++) engine.successors(seen[next], visitNew);
  return found;
}
