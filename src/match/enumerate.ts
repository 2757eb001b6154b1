// The ways of taking a subject apart that both tiers use.
import { drop, isUnit, multiplicity, orderedLeaf } from "../term/bag.js";
import { countOf, vanishesAs } from "../term/build.js";
import { denominatorOf, integer, isInteger, numeratorOf, RATIONAL } from "../term/literal.js";
import { equal } from "../term/order.js";
import { elementOf, lengthOf, slice } from "../term/sequence.js";
import type { Op } from "../term/signature.js";
import { argument, isOp, type Node, type Term } from "../term/term.js";

/** The distinct pairs to which a binary operator, under its `comm`, `id` and `idem`, gives this term. */
export function argumentPairs(op: Op, term: Term): [Term, Term][] {
  const pairs: [Term, Term][] = [];
  const add = (left: Term, right: Term): void => {
    if (!pairs.some(([x, y]) => equal(x, left) && equal(y, right))) pairs.push([left, right]);
  };
  if (isOp(term, op)) {
    add(argument(term, 0), argument(term, 1));
    if (op.attributes.comm) add(argument(term, 1), argument(term, 0));
  }
  if (vanishesAs(op, 0)) add(op.unit!, term);
  if (vanishesAs(op, 1)) add(term, op.unit!);
  if (op.idempotent) add(term, term);
  return pairs;
}

/** The arguments with which `s_`, `-_` or `_/_` builds this term: one list, or none. */
export function numberParts(op: Op, term: Term): Term[][] {
  if (isOp(term, op)) return [op.arity === 1 ? [argument(term, 0)] : [argument(term, 0), argument(term, 1)]];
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

/** A one-sided identity is an element like any other where it has not vanished. */
export function length(op: Op, term: Term): number {
  return isOp(term, op) ? lengthOf(term) : isUnit(op, term) && !op.oneSided ? 0 : 1;
}

export function at(op: Op, term: Term, index: number): Term {
  return isOp(term, op) ? elementOf(term, index) : term;
}

export function part(op: Op, term: Term, from: number, to: number): Term {
  return isOp(term, op) ? slice(term, from, to) : from === to ? op.unit! : term;
}

/** An array of no term or one, as a list without an identity has no empty term. */
export function outside(op: Op, term: Term, from: number, to: number): Term[] {
  return from === to ? [] : [part(op, term, from, to)];
}

/** Where the elements of `value` end, if they stand in `term` from `from` on and before `to`; otherwise -1. */
export function follows(op: Op, term: Term, from: number, to: number, value: Term): number {
  const count = countOf(op, value);
  if (from + count > to) return -1;
  for (let i = 0; i < count; i++) if (!equal(at(op, value, i), at(op, term, from + i))) return -1;
  return from + count;
}
