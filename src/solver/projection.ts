// Eliminates existential quantifiers by model-based projection (Bjørner and Janota, 2015): each model gives a region
// around it, and the regions are all there is once Z3 finds no model outside them.
import type { Term } from "../term/term.js";
import type { Context } from "./context.js";
import type { Unknown } from "./formula.js";
import type { Operator } from "./syntax.js";
import type { Pointer } from "./z3-module.js";
import type { Z3Solver } from "./z3-solver.js";

/** Formulas over `others` whose disjunction says that some values of `variables` satisfy `body`; undefined past `most`. */
export function regionsOf(
  solver: Z3Solver,
  body: Pointer,
  variables: readonly Pointer[],
  others: readonly Pointer[],
  most: number,
): Pointer[] | undefined {
  solver.assert(body);
  const regions: Pointer[] = [];
  let verdict = solver.check();
  for (; verdict === "sat" && regions.length < most; verdict = solver.check()) {
    const region = solver.project(body, variables, others);
    if (region === undefined) break;
    regions.push(region);
    solver.assert(solver.context.negation(region));
  }
  solver.dispose();
  return verdict === "unsat" ? regions : undefined;
}

/** An expression of Z3's, taken out of it. A leaf is a variable, a rational or a Boolean. */
export type Tree = { readonly leaf: Term } | { readonly operator: Operator; readonly operands: readonly Tree[] };

/** By `Z3_decl_kind`. */
const OPERATORS: Readonly<Record<number, Operator | undefined>> = {
  ...{ 0x102: "equal", 0x104: "if", 0x105: "and", 0x106: "or", 0x107: "equal", 0x108: "xor", 0x109: "not" },
  ...{ 0x10a: "implies", 0x202: "less-or-equal", 0x203: "greater-or-equal", 0x204: "less", 0x205: "greater" },
  ...{ 0x206: "add", 0x207: "subtract", 0x208: "negate", 0x209: "multiply", 0x20a: "divide", 0x20b: "quotient" },
  ...{ 0x20d: "modulo", 0x20e: "to-real" },
};
const NUMERAL = 0x200;

/** Undefined if it has another variable, or an operator that constraints lack. */
export function treeOf(context: Context, expression: Pointer, variables: readonly Unknown[]): Tree | undefined {
  const { z3, pointer: c } = context;
  const variable = variables.find((each) => context.constant(each) === expression);
  if (variable !== undefined) return { leaf: variable.term };
  if (!z3._Z3_is_app(c, expression)) return undefined;
  const kind = z3._Z3_get_decl_kind(c, z3._Z3_get_app_decl(c, expression));
  if (kind === NUMERAL || context.truthOf(expression) !== undefined) return { leaf: context.exactly(expression) };
  const operator = OPERATORS[kind];
  const operands = Array.from({ length: z3._Z3_get_app_num_args(c, expression) }, (_, i) =>
    treeOf(context, z3._Z3_get_app_arg(c, expression, i), variables),
  );
  return operator === undefined || operands.includes(undefined)
    ? undefined
    : { operator, operands: operands as Tree[] };
}
