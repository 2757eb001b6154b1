// How a term reads as a constraint. Operators are known by their `special` names, so any theory can use the solver.
import { forEachElement } from "../term/bag.js";
import { argumentsOf } from "../term/build.js";
import { integer, isRational, rational } from "../term/literal.js";
import { compare } from "../term/order.js";
import type { Op, Sort } from "../term/signature.js";
import { sortOf } from "../term/sorts.js";
import { argument, type Node, type Term } from "../term/term.js";

export type ValueSort = "Int" | "Real" | "Bool";

const OPERATORS = [
  ...["true", "false", "not", "and", "or", "xor", "implies", "if"],
  ...["equal", "unequal", "less", "less-or-equal", "greater", "greater-or-equal", "divisible", "is-integer"],
  ...["number", "negate", "add", "subtract", "multiply", "divide", "quotient", "modulo", "to-real", "to-integer"],
  ...["absolute", "minimum", "maximum"],
] as const;

/** The special `constraint-NAME` gives an operator the meaning `NAME`. */
export type Operator = (typeof OPERATORS)[number];

const BY_SPECIAL = new Map<string | undefined, Operator>(OPERATORS.map((name) => [`constraint-${name}`, name]));

export const operatorOf = (op: Op): Operator | undefined => BY_SPECIAL.get(op.attributes.special);

const specialOf = (term: Term): string | undefined =>
  typeof term === "object" ? term.op.attributes.special : undefined;

/** The members of the enumeration that a term ranges over, if it does: see theories/conditional.maude. */
export function membersOf(term: Term): string[] | undefined {
  const special = specialOf(term);
  if (special === "variable-index") return membersOf(argument(term as Node, 0));
  if (special === "constraint-if") return membersOf(argument(term as Node, 1));
  const lists = special === "enumeration-member" || (special === "variable-name" && (term as Node).op.arity === 2);
  return lists ? (argument(term as Node, 1) as string).split(" ") : undefined;
}

/** The value of a number, whether it is a literal or one of the constants that are the numerals of `smt`. */
export function numberOf(term: Term): Term | undefined {
  if (isRational(term)) return term;
  if (specialOf(term) === "enumeration-member") return argument(term as Node, 0);
  if (typeof term !== "object" || term.op.attributes.special !== "smt-number") return undefined;
  const [top, bottom = "1"] = term.op.name.split("/");
  return rational(integer(BigInt(top)), integer(BigInt(bottom)));
}

const VARIABLE_SORTS = new Map<string, ValueSort>([
  ["IntVariable", "Int"],
  ["RealVariable", "Real"],
  ["BoolVariable", "Bool"],
]);

/** In Maude's `smt` module, a constraint variable is a variable of Maude's own. */
const SMT_SORTS = new Map<string, ValueSort>([
  ["Integer", "Int"],
  ["Real", "Real"],
  ["Boolean", "Bool"],
]);

/** The sort of a variable's values; undefined if the term is no variable. */
export function variableSort(node: Node): ValueSort | undefined {
  if (node.op.shape === "literal") return undefined;
  const above = new Set<Sort>([sortOf(node, node.op.signature)]);
  for (const sort of above) {
    const found = VARIABLE_SORTS.get(sort.name) ?? (node.op.isVariable ? SMT_SORTS.get(sort.name) : undefined);
    if (found !== undefined) return found;
    for (const parent of sort.parents) above.add(parent);
  }
  return undefined;
}

/** The sort of a well-formed constraint or arithmetic term. */
export function valueSort(term: Term): ValueSort | undefined {
  if (typeof term === "boolean") return "Bool";
  if (typeof term !== "object") return typeof term === "string" ? undefined : "Int";
  if (isRational(term)) return "Real";
  if (numberOf(term) !== undefined) return SMT_SORTS.get(term.op.declarations[0].range.name) ?? "Int";
  switch (operatorOf(term.op)) {
    case undefined:
      return variableSort(term);
    case "if":
      return widest(argumentsOf(term).slice(1));
    case "number":
    case "negate":
    case "absolute":
    case "minimum":
    case "maximum":
    case "add":
    case "subtract":
    case "multiply":
      return widest(argumentsOf(term));
    case "divide":
    case "to-real":
      return "Real";
    case "quotient":
    case "modulo":
    case "to-integer":
      return "Int";
    default:
      return "Bool";
  }
}

/** Walks sums and products with a list, as a long one is as deep as it is long. */
function widest(terms: Term[]): ValueSort | undefined {
  for (const term of terms) {
    const operator = typeof term === "object" ? operatorOf(term.op) : undefined;
    if (operator === "add" || operator === "subtract" || operator === "multiply") {
      terms.push(...argumentsOf(term as Node));
      continue;
    }
    const sort = valueSort(term);
    if (sort !== "Int") return sort;
  }
  return "Int";
}

const isEmptyStore = (term: Term | undefined): boolean =>
  typeof term === "object" && term.op.attributes.special === "empty-store";

/** Whether this is a store of several conjuncts. */
export const isUnion = (store: Term): store is Node =>
  typeof store === "object" && store.op.shape === "bag" && isEmptyStore(store.op.unit);

/** Any constraint is a store of one conjunct. */
export function unorderedConjunctsOf(store: Term): Term[] {
  if (isEmptyStore(store)) return [];
  if (!isUnion(store)) return [store];
  const conjuncts: Term[] = [];
  forEachElement(store, (conjunct) => void conjuncts.push(conjunct));
  return conjuncts;
}

export const conjunctsOf = (store: Term): Term[] => unorderedConjunctsOf(store).sort(compare);

/** Atoms and connectives. An equation between constraints is a connective, as in the paper's `size`. */
export function sizeOf(constraint: Term): number {
  const open = [constraint];
  for (const term of open) {
    if (typeof term !== "object" || operatorOf(term.op) === undefined) continue;
    if (term.op.declarations[0].domain[0]?.kind === term.op.kind) open.push(...argumentsOf(term));
  }
  return open.length;
}
