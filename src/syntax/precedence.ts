import type { Span } from "../diagnostic/errors.js";
import { type Expression, type Operator, between, partsOf } from "./expression.js";
import { TALLEST, above, joined, tooDeep } from "./limits.js";

/** How tightly each operator binds, for all that reads or prints an expression or a constraint. */
export const PRECEDENCE: Readonly<Record<Operator | "quantifier" | "not" | "negate", number>> = {
  quantifier: 0,
  until: 1,
  implies: 2,
  or: 3,
  xor: 4,
  and: 5,
  not: 6,
  "==": 7,
  "!=": 7,
  "<": 7,
  "<=": 7,
  ">": 7,
  ">=": 7,
  "+": 8,
  "-": 8,
  "++": 8,
  "*": 9,
  "/": 9,
  mod: 9,
  negate: 10,
};

export const groupsRight = (operator: Operator): boolean => operator === "implies" || operator === "until";

const SPELLINGS: Readonly<Record<string, Operator>> = {
  "===": "==",
  "=/==": "!=",
  "≠": "!=",
  "≤": "<=",
  "≥": ">=",
  "∧": "and",
  "∨": "or",
  "→": "implies",
  "−": "-",
};

export const operatorSpelt = (text: string): Operator => SPELLINGS[text] ?? (text as Operator);

/** A prefix operator, waiting for its operand. */
export interface Modifier {
  readonly precedence: number;
  readonly span: Span;
  apply(operand: Expression, span: Span): Expression;
}

export interface Operand {
  readonly modifiers: readonly Modifier[];
  readonly primary: Expression;
  /** Of the primary, with its parentheses. */
  readonly span: Span;
}

/** An expression, and its extent with any parentheses around it. */
type Piece = { readonly expression: Expression; readonly span: Span };

export const built = (expression: Expression): Expression => above(partsOf(expression), expression);

/** Groups a chain by precedence climbing. Operator `i` stands between operands `i` and `i + 1`. */
export function grouped(operands: readonly Operand[], operators: readonly Operator[]): Expression {
  let at = 0;
  let modifiersTaken = 0;

  function operand(depth: number): Piece {
    const { modifiers, primary, span } = operands[at];
    if (modifiersTaken === modifiers.length) return { expression: primary, span };
    const modifier = modifiers[modifiersTaken++];
    if (depth > TALLEST) throw tooDeep(modifier.span);
    const inner = climb(modifier.precedence, depth + 1);
    const whole = between(modifier.span, inner.span);
    return { expression: built(modifier.apply(inner.expression, whole)), span: whole };
  }

  function climb(floor: number, depth: number): Piece {
    let left = operand(depth);
    while (at < operators.length && PRECEDENCE[operators[at]] > floor) {
      const level = PRECEDENCE[operators[at]];
      const pieces = [left];
      const run: Operator[] = [];
      while (at < operators.length && PRECEDENCE[operators[at]] === level) {
        run.push(operators[at++]);
        modifiersTaken = 0;
        pieces.push(climb(level, depth + 1));
      }
      left = ofOneLevel(pieces, run);
    }
    return left;
  }

  return climb(-1, 0).expression;
}

function binary(operator: Operator, left: Piece, right: Piece): Piece {
  const span = between(left.span, right.span);
  return {
    expression: built({ kind: "binary", operator, left: left.expression, right: right.expression, span }),
    span,
  };
}

const ASSOCIATIVE: readonly Operator[] = ["and", "or", "xor", "+", "*", "++"];

function ofOneLevel(pieces: readonly Piece[], run: readonly Operator[]): Piece {
  const [first] = run;
  if (groupsRight(first)) return pieces.reduceRight((right, left) => binary(first, left, right));
  if (run.every((operator) => /^[<>]/.test(operator))) {
    const links = run.map((operator, i) => binary(operator, pieces[i], pieces[i + 1]));
    return joined(links, (left, right) => binary("and", left, right));
  }
  const isSum = run.every((operator) => operator === "+" || operator === "-");
  const regroups = isSum || (ASSOCIATIVE.includes(first) && run.every((operator) => operator === first));

  // A long chain is split in halves, so that its length is no nesting. After a minus, the signs of the half flip.
  function chain(from: number, to: number, flipped: boolean): Piece {
    const before = (i: number): Operator => (flipped ? (run[i - 1] === "+" ? "-" : "+") : run[i - 1]);
    if (regroups && to - from > 64) {
      const middle = (from + to) >> 1;
      return binary(before(middle), chain(from, middle, flipped), chain(middle, to, run[middle - 1] === "-"));
    }
    let left = pieces[from];
    for (let i = from + 1; i < to; i++) left = binary(before(i), left, pieces[i]);
    return left;
  }
  return chain(0, pieces.length, false);
}
