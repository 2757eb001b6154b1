import { bagElementAt, bagOf, isUnit, open, orderedLeaf, put, seal, sizeOfBag, union } from "./bag.js";
import { compare, equal } from "./order.js";
import type { Pattern } from "./pattern.js";
import { concatenate, elementOf, elementsOfList, lengthOf } from "./sequence.js";
import type { Op } from "./signature.js";
import { argument, isOp, Node, type Term } from "./term.js";
import { asVariable, variableTerm } from "./variable.js";

/** Up to this many elements are as quickly put into a bag one by one. */
const FEW = 8;

/** Applies an operator modulo its axioms, without equations. An associative one takes any number of arguments. */
export function make(op: Op, args: readonly Term[]): Term {
  switch (op.shape) {
    case "bag": {
      if (args.length === 2) return union(op, args[0], args[1]);
      if (args.length > FEW && !args.some((arg) => isOp(arg, op) || isUnit(op, arg))) return seal(bagOf(op, args));
      const bag = open(op, args[0]);
      for (let i = 1; i < args.length; i++) put(bag, args[i]);
      return seal(bag);
    }
    case "sequence":
      return args.length === 0 ? op.unit! : args.reduce((list, next) => concatenate(op, list, next));
    default:
      if (op.arity === 0) return op.constant!;
      if (op.arity === 2) return makeBinary(op, args[0], args[1]);
      return new Node(op, 0, args[0], args[1], op.arity > 3 ? args.slice(2) : args[2]);
  }
}

/** Whether an operator that is not associative has any axiom. */
export const hasAxioms = ({ attributes }: Op): boolean =>
  attributes.comm === true || attributes.idem === true || attributes.identity !== undefined;

/** Whether the identity vanishes as this argument, 0 or 1. */
export function vanishesAs({ attributes }: Op, index: number): boolean {
  const side = attributes.identity?.side;
  return side !== undefined && (attributes.comm === true || side !== (index === 0 ? "right" : "left"));
}

export function makeBinary(op: Op, left: Term, right: Term): Term {
  if (op.unit !== undefined) {
    if (vanishesAs(op, 0) && isUnit(op, left)) return right;
    if (vanishesAs(op, 1) && isUnit(op, right)) return left;
  }
  if (op.idempotent && equal(left, right)) return left;
  if (op.attributes.comm && compare(left, right) > 0) return new Node(op, 0, right, left, undefined);
  return new Node(op, 0, left, right, undefined);
}

/** The arguments of a node of any shape: flattened, and for a bag in the order of terms. A literal has none. */
export function argumentsOf(node: Node): Term[] {
  const args: Term[] = [];
  if (node.op.shape === "sequence") return elementsOfList(node);
  if (node.op.shape === "bag") {
    const leaf = orderedLeaf(node);
    for (let i = 0; i < leaf.length; i += 3) for (let n = leaf[i + 2] as number; n > 0; n--) args.push(leaf[i + 1]);
  } else for (let i = 0; i < node.op.arity; i++) args.push(argument(node, i));
  return args;
}

/** Any term as a collection under an associative operator: its arguments, itself alone, or none for the identity. */
export function elementsOf(op: Op, term: Term): Term[] {
  if (isOp(term, op)) return argumentsOf(term);
  return isUnit(op, term) ? [] : [term];
}

export function countOf(op: Op, term: Term): number {
  if (isOp(term, op)) return op.shape === "bag" ? sizeOfBag(term) : lengthOf(term);
  return isUnit(op, term) ? 0 : 1;
}

/** One of the `countOf` elements. In a bag the order is the bag's own. */
export function elementAt(op: Op, term: Term, index: number): Term {
  if (!isOp(term, op)) return term;
  return op.shape === "bag" ? bagElementAt(term, index) : elementOf(term, index);
}

export function toPattern(term: Term): Pattern {
  if (typeof term !== "object" || term.op.shape === "literal") return { kind: "literal", value: term };
  const { op } = term;
  if (op.isVariable) return asVariable(term)!;
  return { kind: "application", op, args: argumentsOf(term).map(toPattern) };
}

/**
 * Folds a pattern from its leaves up, without recursion, as it may be very deep. `whole` may give the value of a part
 * without its arguments being visited. A variable stands for itself.
 */
export function instantiate(
  pattern: Pattern,
  apply: (op: Op, args: Term[]) => Term = make,
  whole?: (part: Pattern) => Term | undefined,
): Term {
  const values: Term[] = [];
  const open: Pattern[] = [pattern];
  const nextArgument = [0];
  while (open.length > 0) {
    const top = open[open.length - 1];
    const given = nextArgument[open.length - 1] === 0 ? whole?.(top) : undefined;
    if (given === undefined && top.kind === "application" && nextArgument[open.length - 1] < top.args.length) {
      open.push(top.args[nextArgument[open.length - 1]++]);
      nextArgument.push(0);
      continue;
    }
    open.pop();
    nextArgument.pop();
    if (given !== undefined) values.push(given);
    else if (top.kind === "literal") values.push(top.value);
    else if (top.kind === "variable") values.push(variableTerm(top));
    else values.push(apply(top.op, values.splice(values.length - top.args.length)));
  }
  return values[0];
}
