import { FLOAT, QID, RATIONAL } from "../term/literal.js";
import { isSubsort, type Kind, type Op, type Sort } from "../term/signature.js";
import { sortOf, type Sorting, fits } from "../term/sorts.js";
import type { Unit } from "./unit.js";
import { argument, type Node } from "../term/term.js";
import { occurrences, type Application } from "../term/pattern.js";
import { isPlain } from "./shape.js";

/** Whether a term of this kind can be something other than a node. */
export function hasPrimitives(kind: Kind): boolean {
  const { boolean, zero, positive, negative, string } = kind.literals;
  return [boolean, zero, positive, negative, string].some((sort) => sort?.kind === kind);
}

/** A test that reads no more than the term's own node. When it fails, the term may still have the sort. */
export function quickSortTest(unit: Unit, code: string, sort: Sort): string {
  if (sort.isKind) return "true";
  const only = sort.kind.sorts.filter((other) => isSubsort(other, sort)).length === 1;
  const id = /^\d/.test(code) ? "0" : `${code}.sort`;
  const stamp = only ? `${id} === ${sort.id}` : `${unit.constant(sort.below)}[${id}] === 1`;
  const boxed = id === "0" ? [] : boxedIn(sort).map((op) => `${code}.op === ${unit.constant(op)}`);
  const node = boxed.length === 0 ? stamp : `(${[stamp, ...boxed].join(" || ")})`;
  if (!hasPrimitives(sort.kind)) return node;
  return `(typeof ${code} === "object" ? ${node} : ${primitiveTest(code, sort)})`;
}

const holds = (sort: Sort, literal: Sort | undefined): boolean => literal !== undefined && isSubsort(literal, sort);

/** The kinds of literal node that all have this sort. They belong to no signature, so no sort is written on them. */
function boxedIn(sort: Sort): Op[] {
  const { qid, float, positiveRational, negativeRational } = sort.kind.literals;
  const rationals = holds(sort, positiveRational) && holds(sort, negativeRational);
  return [holds(sort, qid) && QID, holds(sort, float) && FLOAT, rationals && RATIONAL].filter((op) => op !== false);
}

function primitiveTest(code: string, sort: Sort): string {
  const { literals } = sort.kind;
  const has = (literal: Sort | undefined): boolean => holds(sort, literal);
  const signs = `${has(literals.negative) ? "<" : ""}${has(literals.positive) ? ">" : ""}${has(literals.zero) ? "=" : ""}`;
  const comparison = { "<>=": "", "<>": ` && ${code} !== 0`, "=": ` && ${code} === 0` }[signs];
  const tests = [
    signs !== "" && `typeof ${code} === "number"${comparison ?? ` && ${code} ${signs} 0`}`,
    has(literals.boolean) && `typeof ${code} === "boolean"`,
    has(literals.string) && `typeof ${code} === "string"`,
  ];
  return tests.filter(Boolean).join(" || ") || "false";
}

export function sortTest(unit: Unit, code: string, sort: Sort): string {
  if (sort.isKind) return "true";
  const slow = unit.call(fits, code, unit.constant(sort), "run");
  return `(${quickSortTest(unit, code, sort)} || ${slow})`;
}

/**
 * A node that has the sort of its operator's only declaration has arguments of the declared sorts. So where several
 * arguments of a pattern are variables that take those, the first makes one test for all. Gives the tests by argument.
 */
export function argumentSortTests(unit: Unit, node: string, pattern: Application): (string | undefined)[] | undefined {
  const { op, args } = pattern;
  const [{ domain, range }] = op.declarations;
  if (op.declarations.length > 1 || range.isKind || op.kind.isRefined || !isPlain(op)) return undefined;
  const sorts = args.map((arg, i) =>
    arg.kind === "variable" && !arg.sort.isKind && isSubsort(domain[i], arg.sort) ? arg.sort : undefined,
  );
  const first = sorts.findIndex((sort) => sort !== undefined);
  if (sorts.findLastIndex((sort) => sort !== undefined) === first) return undefined;
  // A variable of a kind spares its term the search for a sort.
  const findsSort = !occurrences(pattern).some(({ sort }) => sort.isKind);
  const slow = unit.call(argumentsFit, node, unit.constant(sorts), `${findsSort}`, "run");
  return sorts.map((sort, i) => (i === first ? `(${node}.sort === ${range.id} || ${slow})` : sort && "true"));
}

function argumentsFit(node: Node, sorts: readonly (Sort | undefined)[], findsSort: boolean, sorting: Sorting): boolean {
  if (findsSort && !sortOf(node, sorting).isKind) return true;
  for (let i = 0; i < sorts.length; i++) if (sorts[i] && !fits(argument(node, i), sorts[i]!, sorting)) return false;
  return true;
}
