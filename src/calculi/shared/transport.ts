import { InputError } from "../../diagnostic/errors.js";
import { argumentsOf, make } from "../../term/build.js";
import type { Op, Signature } from "../../term/signature.js";
import { type Term, isLiteral, isNode } from "../../term/term.js";

/** From a term of another signature to the same term of this one. Operators correspond by their names and sorts. */
export function transportTo(signature: Signature): (term: Term) => Term {
  const counterparts = new Map<Op, Op>();

  function counterpart(op: Op): Op {
    const { domain, range } = op.declarations[0];
    const [kind, ...kinds] = [range, ...domain].map((sort) => signature.sort(sort.name)?.kind);
    const fits = (each: Op): boolean =>
      each.kind === kind &&
      each.arity === op.arity &&
      each.declarations[0].domain.every((sort, i) => sort.kind === kinds[i]);
    const found = signature.opsNamed(op.name).find(fits);
    if (found === undefined) throw new InputError(`these rules have no operator ${op.name} of sort ${range.name}`);
    counterparts.set(op, found);
    return found;
  }

  return function transport(term: Term): Term {
    if (!isNode(term) || isLiteral(term)) return term;
    return make(counterparts.get(term.op) ?? counterpart(term.op), argumentsOf(term).map(transport));
  };
}
