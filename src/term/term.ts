import type { Op } from "./signature.js";

/**
 * A term in normal form modulo the axioms of its operators. Built-in values are JavaScript's own where it has them:
 * a `number` is a safe integer (never -0), and a `bigint` is an integer past that. Rationals, floats and quoted
 * identifiers are nodes: see `literal.ts`.
 */
export type Term = number | bigint | string | boolean | Node;

/**
 * Every node has this one layout, so that compiled code sees one hidden class. `a`, `b` and `c` hold, by `op.shape`:
 *
 *     free       the arguments; with more than three, `c` is the array of the third and later ones
 *     sequence   see sequence.ts
 *     bag        see bag.ts
 *     literal    see literal.ts
 *
 * Outside `src/term` and generated code, read a node through `argument` and `argumentsOf`.
 */
export class Node {
  declare op: Op;
  /** Under `HASH_BITS`, the hash, which is 0 until it is needed. The sign is the mark that `isInert` reads. */
  declare hash: number;
  /** The id of a sort that the term has, or 0 until one is needed: see `sorts.ts`. */
  declare sort: number;
  declare a: unknown;
  declare b: unknown;
  declare c: unknown;

  constructor(op: Op, sort: number, a: unknown, b: unknown, c: unknown) {
    this.op = op;
    this.hash = 0;
    this.sort = sort;
    this.a = a;
    this.b = b;
    this.c = c;
  }
}

export const HASH_BITS = 0x3fffffff;

/** Whether it is known that no rule applies to the node or inside it. */
export const isInert = (node: Node): boolean => node.hash < 0;

/** Literals and constants pass from one program to another, so they are never marked. */
export function markInert(term: Term): void {
  if (typeof term === "object" && term.op.arity > 0) term.hash |= ~HASH_BITS;
}

export const isNode = (term: Term): term is Node => typeof term === "object";

/** A Boolean, number, string or quoted identifier. */
export const isLiteral = (term: Term): boolean => typeof term !== "object" || term.op.shape === "literal";

export const isOp = (term: Term, op: Op | undefined): term is Node => typeof term === "object" && term.op === op;

/** An argument of a free operator, counted from 0. */
export function argument(node: Node, index: number): Term {
  if (index === 0) return node.a as Term;
  if (index === 1) return node.b as Term;
  return node.op.arity === 3 ? (node.c as Term) : (node.c as Term[])[index - 2];
}

export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >> 2;
}
