// A constraint, checked and flattened to what Z3 needs to know of it.
import { argumentsOf } from "../term/build.js";
import { denominatorOf, floatValue, isFloat, isQid, isRational, numeratorOf, qidName } from "../term/literal.js";
import type { Node, Term } from "../term/term.js";
import { asVariable } from "../term/variable.js";
import { PairCache } from "./memory.js";
import { showConstraint } from "./show.js";
import { type Operator, type ValueSort, membersOf, numberOf, operatorOf, variableSort } from "./syntax.js";

export interface Unknown {
  /** Equal for equal variables of one signature. */
  readonly key: string;
  readonly term: Term;
  readonly sort: ValueSort;
}

export type Instruction =
  | { readonly kind: "number"; readonly text: string; readonly sort: ValueSort }
  | { readonly kind: "variable"; readonly index: number }
  /** Every numeric operand is first promoted to `operands`. */
  | { readonly kind: "apply"; readonly operator: Operator; readonly arity: number; readonly operands: ValueSort };

export interface Formula {
  readonly term: Term;
  readonly sort: ValueSort;
  /** In postfix order. */
  readonly program: readonly Instruction[];
  /** In the order of their first occurrences. */
  readonly variables: readonly Unknown[];
  /** The program as text. Formulas that differ only in the names of their variables have the same shape. */
  readonly shape: string;
  /** Formulas with no link in common are independent. */
  readonly links: readonly string[];
  readonly linear: boolean;
}

/** SMT-LIB leaves a quotient by 0 open, but gives it one value throughout a query, as if it were a variable. */
const DIVISION_BY_ZERO = "/0";

interface Operand {
  readonly sort: ValueSort;
  readonly ground: boolean;
  readonly nonzero?: boolean;
}

export class Formulas {
  private readonly translated = new PairCache<Formula>(11);

  constructor(private readonly onVariable?: (variable: Term) => void) {}

  /** Undefined if the term has an operator with no meaning in the theory, or mixes sorts. */
  of(term: Term): Formula | undefined {
    const known = this.translated.get(term, 0);
    if (known !== undefined) return known;
    const formula = translate(term);
    if (this.onVariable) for (const variable of formula?.variables ?? []) this.onVariable(variable.term);
    return formula && this.translated.set(term, 0, formula);
  }

  constraint(term: Term): Formula {
    const formula = this.of(term);
    if (formula?.sort !== "Bool") throw new NotAConstraint(term);
    return formula;
  }
}

/** A term that is not a constraint was given as one. */
export class NotAConstraint extends TypeError {
  constructor(term: Term) {
    super(`${showConstraint(term)} is not a constraint`);
  }
}

/** A rational as Z3 reads it. */
export const numeralText = (value: Term): string =>
  typeof value === "object" ? `${numeratorOf(value)}/${denominatorOf(value)}` : String(value);

function translate(root: Term): Formula | undefined {
  const program: Instruction[] = [];
  const variables: Unknown[] = [];
  const indices = new Map<string, number>();
  const operands: Operand[] = [];
  let [shape, linear, mayDivideByZero] = ["", true, false];
  for (const term of postfix(root)) {
    const value = numberOf(term);
    if (value !== undefined) {
      const sort = typeof value === "object" ? "Real" : "Int";
      const text = numeralText(value);
      program.push({ kind: "number", text, sort });
      operands.push({ sort, ground: true, nonzero: value !== 0 });
      shape += `${text} `;
      continue;
    }
    if (typeof term !== "object" && typeof term !== "boolean") return undefined;
    const operator = typeof term === "boolean" ? (`${term}` as const) : operatorOf(term.op);
    if (operator === undefined) {
      const sort = variableSort(term as Node);
      if (sort === undefined) return undefined;
      const key = keyOf(term);
      if (!indices.has(key)) indices.set(key, variables.push({ key, term, sort }) - 1);
      const index = indices.get(key)!;
      program.push({ kind: "variable", index });
      operands.push({ sort, ground: false });
      shape += `${sort[0]}${index} `;
      // Z3's variable is any integer, and its remainder is the member. So no store has to state the range.
      const text = membersOf(term)?.length.toString();
      if (text === undefined) continue;
      program.push({ kind: "number", text, sort }, { kind: "apply", operator: "modulo", arity: 2, operands: sort });
      shape += `${text} modulo `;
      continue;
    }
    const arity = typeof term === "boolean" ? 0 : term.op.arity;
    const args = operands.splice(operands.length - arity);
    const rank = rankOf(operator, args);
    if (rank === undefined) return undefined;
    if (operator === "multiply" && !args[0].ground && !args[1].ground) linear = false;
    if (DIVISIONS.has(operator) && !args[1].nonzero) [linear, mayDivideByZero] = [false, true];
    program.push({ kind: "apply", operator, arity, operands: rank[0] });
    const nonzero = (operator === "number" || operator === "negate") && args[0].nonzero;
    operands.push({ sort: rank[1], ground: args.every((each) => each.ground), nonzero });
    shape += `${operator} `;
  }
  const links = mayDivideByZero ? [...indices.keys(), DIVISION_BY_ZERO] : [...indices.keys()];
  return { term: root, sort: operands[0].sort, program, variables, shape, links, linear };
}

const DIVISIONS = new Set<Operator>(["divide", "quotient", "modulo", "divisible"]);

/** Without recursion, as a sum of ten thousand terms is that deep. */
function postfix(root: Term): Term[] {
  const reversed: Term[] = [];
  const open = [root];
  for (let term = open.pop(); term !== undefined; term = open.pop()) {
    reversed.push(term);
    if (typeof term === "object" && operatorOf(term.op) !== undefined) open.push(...argumentsOf(term));
  }
  return reversed.reverse();
}

function keyOf(term: Term): string {
  if (typeof term !== "object") return typeof term === "string" ? JSON.stringify(term) : String(term);
  if (isRational(term)) return numeralText(term);
  const variable = asVariable(term);
  if (variable !== undefined) return JSON.stringify([variable.name, term.op.id]);
  const parts = isQid(term) ? [qidName(term)] : isFloat(term) ? [floatValue(term)] : argumentsOf(term);
  return `#${term.op.id}(${parts.map(keyOf)})`;
}

/** The sort that an operator computes in and the sort of its result, if it takes these operands. */
function rankOf(operator: Operator, args: readonly Operand[]): [operands: ValueSort, result: ValueSort] | undefined {
  const sorts = new Set((operator === "if" ? args.slice(1) : args).map((each) => each.sort));
  if (sorts.has("Bool") && sorts.size > 1) return undefined;
  const common = sorts.has("Real") ? "Real" : sorts.has("Int") ? "Int" : "Bool";
  const numeric = common !== "Bool";
  switch (operator) {
    case "true":
    case "false":
    case "not":
    case "and":
    case "or":
    case "xor":
    case "implies":
      return numeric ? undefined : ["Bool", "Bool"];
    case "if":
      return args[0].sort === "Bool" ? [common, common] : undefined;
    case "equal":
    case "unequal":
      return [common, "Bool"];
    case "less":
    case "less-or-equal":
    case "greater":
    case "greater-or-equal":
      return numeric ? [common, "Bool"] : undefined;
    case "number":
    case "negate":
    case "absolute":
    case "minimum":
    case "maximum":
    case "add":
    case "subtract":
    case "multiply":
      return numeric ? [common, common] : undefined;
    case "divide":
    case "to-real":
      return numeric ? ["Real", "Real"] : undefined;
    case "to-integer":
      return numeric ? ["Real", "Int"] : undefined;
    case "is-integer":
      return numeric ? ["Real", "Bool"] : undefined;
    case "quotient":
    case "modulo":
      return common === "Int" ? ["Int", "Int"] : undefined;
    case "divisible":
      return common === "Int" ? ["Int", "Bool"] : undefined;
  }
}
