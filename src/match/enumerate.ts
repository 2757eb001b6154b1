// The ways of taking a subject apart that generated code leaves to run time.
import { drop, isUnit, multiplicity, orderedLeaf } from "../term/bag.js";
import { vanishesAs } from "../term/build.js";
import { denominatorOf, integer, isInteger, numeratorOf, RATIONAL } from "../term/literal.js";
import { equal } from "../term/order.js";
import type { Op } from "../term/signature.js";
import { isOp, type Node, type Term } from "../term/term.js";

/** The distinct pairs to which a binary operator, under its `comm`, `id` and `idem`, gives this term. */
export function argumentPairs(op: Op, term: Term): [Term, Term][] {
  const pairs: [Term, Term][] = [];
  const add = (left: Term, right: Term): void => {
    if (!pairs.some(([x, y]) => equal(x, left) && equal(y, right))) pairs.push([left, right]);
  };
  if (isOp(term, op)) {
    add(term.a as Term, term.b as Term);
    if (op.attributes.comm) add(term.b as Term, term.a as Term);
  }
  if (vanishesAs(op, 0)) add(op.unit!, term);
  if (vanishesAs(op, 1)) add(term, op.unit!);
  if (op.idempotent) add(term, term);
  return pairs;
}

/** The arguments with which `s_`, `-_` or `_/_` builds this term: one list, or none. */
export function numberParts(op: Op, term: Term): Term[][] {
  if (isOp(term, op)) return [op.arity === 1 ? [term.a as Term] : [term.a as Term, term.b as Term]];
  switch (op.attributes.special) {
    case "successor":
      return isInteger(term) && term > 0 ? [[integer(BigInt(term) - 1n)]] : [];
    case "negate":
      return isInteger(term) && term < 0 ? [[-term]] : [];
    default:
      return isOp(term, RATIONAL) ? [[numeratorOf(term), denominatorOf(term)]] : [];
  }
}

/** Takes `times` copies of the elements of `value` from an open bag. Undefined if it lacks them. */
export function subtract(bag: Node, value: Term, times: number): Node | undefined {
  if (isUnit(bag.op, value)) return bag;
  const leaf = isOp(value, bag.op) ? orderedLeaf(value) : [0, value, 1];
  for (let i = 0; i < leaf.length; i += 3) {
    const count = (leaf[i + 2] as number) * times;
    if (multiplicity(bag, leaf[i + 1]) < count) return undefined;
    drop(bag, leaf[i + 1], count);
  }
  return bag;
}
