// Constraints in the syntax of the calculi: `W == 9`, `not (A or B)`, `Load[3] > 0.5`.
import type { Operator as Infix } from "../syntax/expression.js";
import { PRECEDENCE, groupsRight } from "../syntax/precedence.js";
import { argumentsOf } from "../term/build.js";
import { denominatorOf, isQid, isRational, numeratorOf, qidName, toNumber } from "../term/literal.js";
import type { Node, Term } from "../term/term.js";
import { asVariable } from "../term/variable.js";
import { type Operator, membersOf, operatorOf, valueSort } from "./syntax.js";

const { implies: LOOSEST, not: NOT, "==": COMPARISON, "/": PRODUCT, negate: SIGN } = PRECEDENCE;
const ATOM = SIGN + 1;

const INFIX: Partial<Record<Operator, Infix>> = {
  implies: "implies",
  or: "or",
  xor: "xor",
  and: "and",
  equal: "==",
  unequal: "!=",
  less: "<",
  "less-or-equal": "<=",
  greater: ">",
  "greater-or-equal": ">=",
  add: "+",
  subtract: "-",
  multiply: "*",
  divide: "/",
  quotient: "/",
  modulo: "mod",
};

/** Text, or a term with the loosest level at which it needs no brackets. */
type Piece = string | readonly [term: Term, level: number];

/** A rational as a decimal where that is exact, and as a fraction otherwise. */
export function showNumber(value: Term): string {
  const top = BigInt(numeratorOf(value));
  const bottom = BigInt(denominatorOf(value));
  if (bottom === 1n) return String(top);
  let [rest, twos, fives] = [bottom, 0, 0];
  for (; rest % 2n === 0n; twos++) rest /= 2n;
  for (; rest % 5n === 0n; fives++) rest /= 5n;
  if (rest !== 1n) return `${top}/${bottom}`;
  const places = Math.max(twos, fives);
  const digits = String(((top < 0n ? -top : top) * 10n ** BigInt(places)) / bottom).padStart(places + 1, "0");
  return `${top < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** A constraint, an arithmetic term or a variable. */
export function showConstraint(constraint: Term): string {
  let text = "";
  const open: Piece[] = [[constraint, LOOSEST]];
  for (let piece = open.pop(); piece !== undefined; piece = open.pop()) {
    if (typeof piece === "string") {
      text += piece;
      continue;
    }
    const [level, pieces] = layout(piece[0]);
    open.push(...(level < piece[1] ? ["(", ...pieces, ")"] : pieces).reverse());
  }
  return text;
}

function layout(term: Term): [level: number, pieces: Piece[]] {
  if (isRational(term)) {
    const text = showNumber(term);
    return [text.includes("/") ? PRODUCT : text.startsWith("-") ? SIGN : ATOM, [text]];
  }
  if (typeof term !== "object") return [ATOM, [String(term)]];
  if (term.op.shape === "literal") return [ATOM, [isQid(term) ? qidName(term) : String(toNumber(term))]];
  const args = argumentsOf(term);
  const operator = operatorOf(term.op);
  if (operator === "number") return layout(args[0]);
  if (operator === "if" && term.op.name === "choose") {
    const [test, yes, no] = args.map((each): Piece => [each, LOOSEST]);
    return [ATOM, ["(if ", test, " then ", yes, " else ", no, ")"]];
  }
  if (operator === "not") return [NOT, ["not ", [args[0], NOT]]];
  if (operator === "negate") return [SIGN, ["-", [args[0], ATOM]]];
  const symbol = operator && INFIX[operator];
  if (symbol === undefined) return [ATOM, prefixLayout(term, args)];
  const level = PRECEDENCE[symbol];
  const left: Piece = [args[0], groupsRight(symbol) || level === COMPARISON ? level + 1 : level];
  const right: Piece = [args[1], groupsRight(symbol) ? level : level + 1];
  // Between integers, `/` would read as SMT-LIB's integer division.
  if (operator === "divide" && args.every((each) => valueSort(each) === "Int")) {
    if (isRational(args[1])) return [level, [left, ` / ${showNumber(args[1])}.0`]];
    return [level, isRational(args[0]) ? [`${showNumber(args[0])}.0 / `, right] : [left, " * 1.0 / ", right]];
  }
  return [level, [left, ` ${symbol} `, right]];
}

function prefixLayout(term: Node, args: Term[]): Piece[] {
  const { op } = term;
  if (op.attributes.special === "variable-name") return [[args[0], LOOSEST]];
  if (op.attributes.special === "enumeration-member") return [membersOf(term)![args[0] as number]];
  if (op.attributes.special === "variable-index") return [[args[0], ATOM], "[", [args[1], LOOSEST], "]"];
  if (args.length === 0) return [asVariable(term)?.name ?? op.name];
  return [op.name, ...args.flatMap((each, i): Piece[] => [i === 0 ? "(" : ", ", [each, LOOSEST]]), ")"];
}
