// The arguments of an associative operator: a persistent list that is cheap to cut anywhere and to grow at either end.
//
//     node.a           a Strip that many lists share, a Link, or a Deferred
//     node.b, node.c   the first position and the one past the last; under the other two, 0 and the length
//
// A list that ends where its strip ends grows in place. A long one that cannot, as with a stack after a pop, gets a
// link instead, and is copied to a strip of its own only when someone looks deep inside it.
import { isUnit } from "./bag.js";
import type { Op, Sort } from "./signature.js";
import { keepBound } from "./sorts.js";
import { Node, type Term } from "./term.js";

/** Position `i` is `back[i]`, and position `-1 - i` is `front[i]`. Both only ever grow. */
class Strip {
  readonly front: Term[] = [];
  constructor(readonly back: Term[]) {}
}

class Link {
  constructor(
    readonly atFront: boolean,
    readonly element: Term,
    readonly rest: Node,
  ) {}
}

/** Gives the elements of a list when someone first looks at them. */
export abstract class Deferred {
  abstract elements(): Term[];
}

/** The list of a `Deferred` with two elements or more, which all have the sort `bound`. */
export const deferredList = (op: Op, source: Deferred, length: number, bound: Sort): Node =>
  new Node(op, bound.id, source, 0, length);

/** What a list stands for, until its elements are looked at. */
export const deferredIn = (list: Node): Deferred | undefined => (list.a instanceof Deferred ? list.a : undefined);

const COPY_UP_TO = 16;
/** A queue leaves the start of its strip behind. It moves to a new one when that part is longer than this and itself. */
const MOST_LEFT_BEHIND = 1024;
const LINKS_TO_FOLLOW = 4;

export const lengthOf = (list: Node): number => (list.c as number) - (list.b as number);

/** Takes the array over. It holds no list of this operator and no identity. */
export const listOf = (op: Op, elements: Term[]): Node => new Node(op, 0, new Strip(elements), 0, elements.length);

/** The term as a list that is only read. It may have fewer than two elements. */
export function asList(op: Op, term: Term): Node {
  if (typeof term === "object" && term.op === op) return term;
  return listOf(op, !op.oneSided && isUnit(op, term) ? [] : [term]);
}

export function elementOf(list: Node, index: number): Term {
  const strip = list.a;
  if (!(strip instanceof Strip)) return linkedElement(list, index);
  const position = (list.b as number) + index;
  return position >= 0 ? strip.back[position] : strip.front[-1 - position];
}

function linkedElement(list: Node, index: number): Term {
  let part = list;
  let position = index;
  for (let i = 0; i < LINKS_TO_FOLLOW; i++) {
    const link = part.a;
    if (link instanceof Deferred) flatten(part);
    if (!(link instanceof Link)) return elementOf(part, position);
    if (position === (link.atFront ? 0 : lengthOf(part) - 1)) return link.element;
    if (link.atFront) position--;
    part = link.rest;
  }
  flatten(list);
  return elementOf(list, index);
}

export function elementsOfList(list: Node): Term[] {
  const elements: Term[] = [];
  const last: Term[] = [];
  for (; list.a instanceof Link; list = list.a.rest) (list.a.atFront ? elements : last).push(list.a.element);
  for (let i = 0, length = lengthOf(list); i < length; i++) elements.push(elementOf(list, i));
  while (last.length > 0) elements.push(last.pop()!);
  return elements;
}

function flatten(list: Node): void {
  list.a = new Strip(list.a instanceof Deferred ? list.a.elements() : elementsOfList(list));
}

/** The elements from `from` up to `to`, as a term. There are none only if the operator has an identity. */
export function slice(list: Node, from: number, to: number): Term {
  if (to - from < 2) return to === from ? list.op.unit! : elementOf(list, from);
  const { sort } = list;
  while (list.a instanceof Link) {
    const link: Link = list.a;
    if (from === 0 && to === lengthOf(list)) return list;
    if (link.atFront ? from === 0 : to === lengthOf(list)) {
      flatten(list);
      break;
    }
    if (link.atFront) {
      from--;
      to--;
    }
    list = link.rest;
  }
  if (list.a instanceof Deferred) flatten(list);
  const start = list.b as number;
  return new Node(list.op, sort, list.a, start + from, start + to);
}

function append(list: Node, element: Term): Node {
  const strip = list.a;
  const end = list.c as number;
  let longer: Node;
  if (strip instanceof Strip && end === strip.back.length) {
    strip.back.push(element);
    const start = list.b as number;
    longer =
      start > MOST_LEFT_BEHIND && 2 * start > end
        ? new Node(list.op, list.sort, new Strip(strip.back.slice(start)), 0, end + 1 - start)
        : new Node(list.op, list.sort, strip, start, end + 1);
  } else longer = fork(list, element, false);
  if (longer.sort !== 0) keepBound(longer, element);
  return longer;
}

function prepend(element: Term, list: Node): Node {
  const strip = list.a;
  const start = list.b as number;
  let longer: Node;
  if (strip instanceof Strip && start + strip.front.length === 0) {
    strip.front.push(element);
    longer = new Node(list.op, list.sort, strip, start - 1, list.c);
  } else longer = fork(list, element, true);
  if (longer.sort !== 0) keepBound(longer, element);
  return longer;
}

function fork(list: Node, element: Term, atFront: boolean): Node {
  const length = lengthOf(list);
  if (length > COPY_UP_TO) return new Node(list.op, list.sort, new Link(atFront, element, list), 0, length + 1);
  const elements = atFront ? [element] : [];
  for (let i = 0; i < length; i++) elements.push(elementOf(list, i));
  if (!atFront) elements.push(element);
  return new Node(list.op, list.sort, new Strip(elements), 0, length + 1);
}

export function concatenate(op: Op, left: Term, right: Term): Term {
  if (op.oneSided) return withoutUnits(op, [left, right]);
  const leftIsList = typeof left === "object" && left.op === op;
  const rightIsList = typeof right === "object" && right.op === op;
  if (!leftIsList && isUnit(op, left)) return right;
  if (!rightIsList && isUnit(op, right)) return left;
  if (leftIsList) return rightIsList ? join(left, right) : append(left, right);
  return rightIsList ? prepend(left, right) : listOf(op, [left, right]);
}

/** Costs the length of the shorter list, up to a constant. */
function join(left: Node, right: Node): Node {
  const leftLength = lengthOf(left);
  const rightLength = lengthOf(right);
  if (rightLength * 8 < leftLength) {
    for (let i = 0; i < rightLength; i++) left = append(left, elementOf(right, i));
    return left;
  }
  if (leftLength * 8 < rightLength) {
    for (let i = leftLength - 1; i >= 0; i--) right = prepend(elementOf(left, i), right);
    return right;
  }
  const joined = listOf(left.op, elementsOfList(left).concat(elementsOfList(right)));
  if (left.sort === right.sort) joined.sort = left.sort;
  return joined;
}

/** The index, among so many arguments, of the one that a one-sided identity does not vanish from; otherwise -1. */
export function solidIndex(op: Op, count: number): number {
  return op.oneSided ? (op.attributes.identity!.side === "left" ? count - 1 : 0) : -1;
}

/** A left identity vanishes everywhere but at the end, and a right identity everywhere but at the start. */
function withoutUnits(op: Op, parts: Term[]): Term {
  const all = parts.flatMap((part) => elementsOfList(asList(op, part)));
  const kept = solidIndex(op, all.length);
  const elements = all.filter((element, i) => i === kept || !isUnit(op, element));
  return elements.length === 1 ? elements[0] : listOf(op, elements);
}
