// Sorts are computed on demand and remembered in `node.sort`. A free node remembers its least sort. A list or a bag
// remembers a bound instead: a sort that all its elements have, and that its operator preserves. Its parts inherit the
// bound, so that the check of a variable that takes the rest of a collection does not read the collection.
import { InputError } from "../diagnostic/errors.js";
import { forEachElement, slotsOf } from "./bag.js";
import { FLOAT, RATIONAL, type Integer } from "./literal.js";
import { elementOf, elementsOfList, lengthOf } from "./sequence.js";
import { isSubsort, type Kind, type LiteralSorts, type Op, type Signature, type Sort } from "./signature.js";
import { argument, isLiteral, type Node, type Term } from "./term.js";
import { EMPTY, isLeaf, type Trie } from "./trie.js";

/** What gives terms their sorts: a signature, by its declarations alone, or a run, by memberships too. */
export interface Sorting {
  readonly signature: Signature;
  /** Lowers the sort that the declarations give. */
  refine?(term: Term, declared: Sort): Sort;
}

/** The least sort of a term, or its kind if it has none. `kind` tells apart two copies of a built-in sort. */
export function sortOf(term: Term, sorting: Sorting, kind?: Kind): Sort {
  if (typeof term !== "object" || term.op.shape === "literal") {
    return refineLiteral(term, literalSort(term, kind ?? sorting.signature) ?? noSort(term), sorting);
  }
  const { op } = term;
  if (op.shape === "free" && term.sort !== 0) return op.signature.sorts[term.sort];
  const sort = op.shape === "free" ? freeSort(term, sorting) : collectionSort(term, sorting);
  if (sorting.refine === undefined) return sort.kind.isRefined ? sort : rememberSort(term, sort);
  return op.refinements === undefined ? rememberSort(term, sort) : sorting.refine(term, sort);
}

/** The sort is the node's least. */
export function rememberSort(node: Node, sort: Sort): Sort {
  if (node.op.shape === "free") node.sort = sort.id;
  return sort;
}

/** Forgets the sorts that were found for a term before the signature was laid out. */
export function forgetSort(node: Node): void {
  node.sort = 0;
}

/** The kind of a term. Unlike `sortOf`, this runs no membership, so it is safe while code is being compiled. */
export function kindOfTerm(term: Term, signature: Signature): Kind {
  return isLiteral(term) ? (literalSort(term, signature) ?? noSort(term)).kind : (term as Node).op.kind;
}

function moduleOfLiteral(literal: Term): string {
  if (typeof literal === "boolean") return "BOOL";
  if (typeof literal === "string") return "STRING";
  if (typeof literal !== "object") return literal < 0 ? "INT" : "NAT";
  return literal.op === RATIONAL ? "RAT" : literal.op === FLOAT ? "FLOAT" : "QID";
}

/** Only a hook that a user has declared can give a literal that its module lacks. */
function noSort(literal: Term): never {
  const name = moduleOfLiteral(literal);
  throw new InputError(
    `a hook gives a value of ${name}, which this module lacks`,
    undefined,
    `Add protecting ${name} .`,
  );
}

/** Whether memberships can bear on a term's sort. */
export const isRefined = (term: Term, signature: Signature): boolean =>
  isLiteral(term)
    ? kindOfTerm(term, signature).literalRefinements !== undefined
    : (term as Node).op.refinements !== undefined || ((term as Node).op.arity > 0 && (term as Node).op.kind.isRefined);

const refineLiteral = (term: Term, sort: Sort, sorting: Sorting): Sort =>
  sort.kind.literalRefinements === undefined ? sort : (sorting.refine?.(term, sort) ?? sort);

const literalSort = (term: Term, { literals }: Signature | Kind): Sort | undefined =>
  typeof term === "object" ? boxedSort(term, literals) : primitiveSort(term, literals);

/** Whether a term has this sort. */
export function fits(term: Term, sort: Sort, sorting: Sorting): boolean {
  if (typeof term === "object") {
    if (sort.below[term.sort] === 1) return true;
    const { shape } = term.op;
    if (shape === "free" && term.sort !== 0) return sort.isKind;
    if (shape === "bag" || shape === "sequence") return collectionFits(term, sort, sorting);
  }
  if (sort.isKind) return true;
  if (typeof term === "object" && term.op.shape !== "literal") return sort.below[sortOf(term, sorting).id] === 1;
  const declared = literalSort(term, sort.kind);
  return declared !== undefined && sort.below[refineLiteral(term, declared, sorting).id] === 1;
}

export const hasBound = (collection: Term): boolean => typeof collection === "object" && collection.sort !== 0;

/** Called when an element joins a collection that has a bound. */
export function keepBound(collection: Node, element: Term): void {
  const { signature } = collection.op;
  if (!fits(element, signature.sorts[collection.sort], signature)) collection.sort = 0;
}

/** Whether the operator gives this sort whenever both its arguments have it. */
export function preserves(op: Op, sort: Sort): boolean {
  for (const { domain, range } of op.declarations) {
    if (isSubsort(range, sort) && isSubsort(sort, domain[0]) && isSubsort(sort, domain[1])) return true;
  }
  return false;
}

/** The sort itself if the operator preserves it, or else a greatest subsort that it does preserve. */
export function boundFor(op: Op, sort: Sort): Sort | undefined {
  const bounds = (op.bounds ??= new Map());
  let bound = bounds.get(sort);
  if (bound === undefined) {
    bound = [sort, ...sort.kind.sorts].find((each) => isSubsort(each, sort) && preserves(op, each)) ?? null;
    bounds.set(sort, bound);
  }
  return bound ?? undefined;
}

/** Whether some term with this top symbol can have the sort. */
export function canHaveSort(op: Op, sort: Sort): boolean {
  const sorts = op.refinements;
  if (sorts !== undefined && sorts.some((each) => isSubsort(each, sort))) return true;
  if (sort.isKind) return true;
  for (const { range } of op.declarations) if (isSubsort(range, sort)) return true;
  return false;
}

function collectionFits(collection: Node, sort: Sort, sorting: Sorting): boolean {
  const { op } = collection;
  if (sort.isKind) return true;
  const bound = boundFor(op, sort);
  if (bound !== undefined && gainsBound(collection, bound, sorting)) return true;
  return canHaveSort(op, sort) && isSubsort(sortOf(collection, sorting), sort);
}

/** Whether all the elements have a sort that the operator preserves. If so, that becomes the collection's bound. */
export function gainsBound(collection: Node, bound: Sort, sorting: Sorting): boolean {
  if (!elementsFit(collection, bound, sorting)) return false;
  collection.sort = bound.id;
  return true;
}

function elementsFit(collection: Node, sort: Sort, sorting: Sorting): boolean {
  if (collection.op.shape === "bag") {
    const slots = slotsOf(collection);
    for (let i = 0; i < slots.length; i++) if (slots[i] !== EMPTY && !trieFits(slots[i], sort, sorting)) return false;
    return true;
  }
  for (let i = lengthOf(collection) - 1; i >= 0; i--) if (!fits(elementOf(collection, i), sort, sorting)) return false;
  return true;
}

function trieFits(trie: Trie, sort: Sort, sorting: Sorting): boolean {
  if (!isLeaf(trie)) return trie.children.every((child) => trieFits(child, sort, sorting));
  for (let i = 1; i < trie.length; i += 3) if (!fits(trie[i], sort, sorting)) return false;
  return true;
}

function primitiveSort(term: Exclude<Term, Node>, literals: LiteralSorts): Sort | undefined {
  if (typeof term === "boolean") return literals.boolean;
  if (typeof term === "string") return (term.length === 1 && literals.character) || literals.string;
  return term > 0 ? literals.positive : term < 0 ? literals.negative : literals.zero;
}

function boxedSort(node: Node, literals: LiteralSorts): Sort | undefined {
  if (node.op === RATIONAL) return (node.a as Integer) > 0 ? literals.positiveRational : literals.negativeRational;
  if (node.op === FLOAT) return (Number.isFinite(node.a) && literals.finiteFloat) || literals.float;
  const refined = literals.refineQid?.(node.a as string);
  return refined !== undefined && refined.kind === literals.qid!.kind ? refined : literals.qid;
}

function freeSort(node: Node, sorting: Sorting): Sort {
  const { op } = node;
  const { arity } = op;
  let least = op.kind.top;
  for (const { domain, range } of op.declarations) {
    if (range === least || !isSubsort(range, least)) continue;
    let i = 0;
    while (i < arity && fits(argument(node, i), domain[i], sorting)) i++;
    if (i === arity) least = range;
    else if (op.attributes.comm && fits(node.b as Term, domain[0], sorting)) {
      if (fits(node.a as Term, domain[1], sorting)) least = range;
    }
  }
  return least;
}

/** The least sort of a binary operator's term, given those of its arguments. */
export function binarySort(op: Op, left: Sort, right: Sort): Sort {
  let least = op.kind.top;
  for (const { domain, range } of op.declarations) {
    const direct = isSubsort(left, domain[0]) && isSubsort(right, domain[1]);
    const swapped = op.attributes.comm && isSubsort(right, domain[0]) && isSubsort(left, domain[1]);
    if ((direct || swapped) && isSubsort(range, least)) least = range;
  }
  return least;
}

function collectionSort(collection: Node, sorting: Sorting): Sort {
  const { op } = collection;
  let sort: Sort | undefined;
  /** An element of this sort leaves the sort so far as it is. */
  let neutral: Sort | undefined;
  const add = (element: Term, count: number): void => {
    const next = sortOf(element, sorting);
    for (let i = 0; i < count && next !== neutral; i++) {
      const joined = sort === undefined ? next : binarySort(op, sort, next);
      neutral = joined === sort ? next : undefined;
      sort = joined;
    }
  };
  if (op.shape === "bag") forEachElement(collection, add);
  else for (const element of elementsOfList(collection)) add(element, 1);
  return sort!;
}
