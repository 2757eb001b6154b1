// Terms and conditions over inputs, in a normal form: sums are collected, so that `n + 1 - 1` is `n` and states merge.
import type { BinaryOperator, ConstraintTerms } from "../builtin/constraint-terms.js";
import { Inconclusive, type Span } from "../diagnostic/errors.js";
import { calculate, compareNumbers, holds } from "../property/arithmetic.js";
import { showConstraint } from "../solver/index.js";
import type { Tree } from "../solver/projection.js";
import { type Operator, numberOf, operatorOf } from "../solver/syntax.js";
import type { Arithmetic, Comparison } from "../syntax/expression.js";
import { argumentsOf } from "../term/build.js";
import { denominatorOf, isRational, numeratorOf } from "../term/literal.js";
import { isLiteral, type Node, type Term, argument, isNode } from "../term/term.js";

/** A constraint over inputs, or JavaScript's true or false where it has none. */
export type Test = Term;

/** `constant + Σ factor × atom`, by the atoms' texts. An atom is a variable, or a term that is not linear. */
export interface Linear {
  readonly constant: Term;
  readonly parts: ReadonlyMap<string, { readonly atom: Term; readonly factor: Term }>;
}

const NOWHERE: Span = { source: { name: "<inputs>", text: "a number" }, start: 0, end: 8 };

export const exact = (operator: Arithmetic, left: Term, right: Term): Term => calculate(operator, left, right, NOWHERE);

/** As SMT-LIB's `div`: the remainder is never negative. */
export const quotient = (left: Term, right: Term): Term =>
  exact("/", exact("-", left, exact("mod", left, right)), right);

export const COMPARISONS: Partial<Record<Operator, Comparison>> = {
  equal: "==",
  unequal: "!=",
  less: "<",
  "less-or-equal": "<=",
  greater: ">",
  "greater-or-equal": ">=",
};
const OPPOSITE = { "==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;
const MIRRORED = { "==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;
const ARITHMETIC: Partial<Record<Operator, Arithmetic | "div">> = {
  add: "+",
  subtract: "-",
  multiply: "*",
  divide: "/",
  quotient: "div",
  modulo: "mod",
};

export const operatorIn = (term: Term): Operator | undefined => (isNode(term) ? operatorOf(term.op) : undefined);

export function scaled({ constant, parts }: Linear, by: Term): Linear {
  const kept = by === 0 ? [] : [...parts];
  return {
    constant: exact("*", constant, by),
    parts: new Map(kept.map(([key, { atom, factor }]) => [key, { atom, factor: exact("*", factor, by) }])),
  };
}

function sum(left: Linear, right: Linear): Linear {
  const parts = new Map(left.parts);
  for (const [key, { atom, factor }] of right.parts) {
    const total = exact("+", parts.get(key)?.factor ?? 0, factor);
    if (total === 0) parts.delete(key);
    else parts.set(key, { atom, factor: total });
  }
  return { constant: exact("+", left.constant, right.constant), parts };
}

export function linearOf(term: Term): Linear {
  const number = numberOf(term);
  if (number !== undefined) return { constant: number, parts: new Map() };
  const operator = operatorIn(term);
  if (operator === "number") return linearOf(argument(term as Node, 0));
  if (operator === "negate") return scaled(linearOf(argument(term as Node, 0)), -1);
  if (operator === "add" || operator === "subtract" || operator === "multiply" || operator === "divide") {
    const [a, b] = argumentsOf(term as Node).map(linearOf);
    if (operator === "add" || operator === "subtract") return sum(a, scaled(b, operator === "add" ? 1 : -1));
    if (operator === "multiply" && a.parts.size === 0) return scaled(b, a.constant);
    if (operator === "multiply" && b.parts.size === 0) return scaled(a, b.constant);
    if (b.parts.size === 0 && b.constant !== 0) return scaled(a, exact("/", 1, b.constant));
  }
  return { constant: 0, parts: new Map([[showConstraint(term), { atom: term, factor: 1 }]]) };
}

export const difference = (left: Term, right: Term): Linear => sum(linearOf(left), scaled(linearOf(right), -1));

/** The least positive number by which all of these become whole. */
export const commonDenominator = (numbers: readonly Term[]): Term =>
  numbers.reduce((common: Term, each) => exact("*", common, denominatorOf(exact("*", common, each))), 1);

export class Algebra {
  constructor(readonly terms: ConstraintTerms) {}

  /** A bare rational, if it has no atom. */
  termOf({ constant, parts }: Linear): Term {
    const { terms } = this;
    const isNegative = (factor: Term): boolean => numeratorOf(factor) < 0;
    const sorted = [...parts].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, part]) => part);
    const items: { atom?: Term; factor: Term }[] = constant === 0 ? sorted : [...sorted, { factor: constant }];
    let whole: Term | undefined;
    for (const { atom, factor } of items.sort((a, b) => Number(isNegative(a.factor)) - Number(isNegative(b.factor)))) {
      const isSubtracted = whole !== undefined && isNegative(factor);
      const size = isSubtracted ? exact("-", 0, factor) : factor;
      const item =
        atom === undefined
          ? size
          : size === 1
            ? atom
            : size === -1
              ? terms.negate(atom)
              : terms.binary("*", size, atom);
      whole = whole === undefined ? item : terms.binary(isSubtracted ? "-" : "+", whole, item);
    }
    return whole ?? 0;
  }

  arithmetic(operator: Arithmetic | "div", left: Term, right: Term): Term {
    if (!isRational(left) || !isRational(right) || right === 0)
      return this.termOf(linearOf(this.terms.binary(operator, left, right)));
    return operator === "div" ? quotient(left, right) : exact(operator, left, right);
  }

  /** With whole factors, each on the side where it is positive. */
  compare(operator: Comparison, left: Term, right: Term): Test {
    const linear = difference(left, right);
    if (linear.parts.size === 0) return holds(operator, linear.constant, 0);
    const factors = [...linear.parts].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, { factor }]) => factor);
    const unit = exact("/", commonDenominator(factors.map((each) => exact("/", each, factors[0]))), factors[0]);
    const { constant, parts } = scaled(linear, unit);
    const side = (sign: number): Linear["parts"] =>
      new Map([...parts].filter(([, { factor }]) => sign * compareNumbers(factor, 0) > 0));
    return this.terms.binary(
      compareNumbers(unit, 0) < 0 ? MIRRORED[operator] : operator,
      this.termOf({ constant: 0, parts: side(1) }),
      this.termOf(scaled({ constant, parts: side(-1) }, -1)),
    );
  }

  not(test: Test): Test {
    if (typeof test === "boolean") return !test;
    const operator = operatorIn(test);
    const operands = operator === undefined ? [] : argumentsOf(test as Node);
    const comparison = operator && COMPARISONS[operator];
    if (comparison !== undefined) return this.terms.binary(OPPOSITE[comparison], operands[0], operands[1]);
    if (operator === "not") return operands[0];
    if (operator !== "and" && operator !== "or") return this.terms.not(test);
    return this.join(
      operator === "and" ? "or" : "and",
      operands.map((each) => this.not(each)),
    );
  }

  join(connective: "and" | "or", tests: readonly Test[]): Test {
    const decisive = connective === "or";
    if (tests.includes(decisive)) return decisive;
    const open = tests.filter((test) => test !== !decisive);
    return open.length === 0 ? !decisive : open.reduce((left, right) => this.terms.binary(connective, left, right));
  }

  constraintOf(test: Test): Term {
    return typeof test === "boolean" ? this.terms.truth(test) : test;
  }

  /** Between two numbers or two tests. */
  equal(left: Term, right: Term): Test {
    if (this.terms.sortOf(left) !== "Bool") return this.compare("==", left, right);
    if (typeof left === "boolean") return left ? right : this.not(right);
    return typeof right === "boolean" ? this.equal(right, left) : this.terms.binary("==", left, right);
  }

  choose(test: Test, yes: Term, no: Term): Term {
    if (typeof test === "boolean") return test ? yes : no;
    if (this.terms.sortOf(yes) !== "Bool") return this.terms.conditional("if", [test, yes, no])!;
    return this.join("or", [this.join("and", [test, yes]), this.join("and", [this.not(test), no])]);
  }

  fromTree(tree: Tree): Term {
    if ("leaf" in tree) return tree.leaf;
    const { operator } = tree;
    const operands = tree.operands.map((each) => this.fromTree(each));
    const [a, b, c] = operands;
    const [arithmetic, comparison] = [ARITHMETIC[operator], COMPARISONS[operator]];
    if (arithmetic !== undefined) return operands.reduce((left, right) => this.arithmetic(arithmetic, left, right));
    if (operator === "equal") return this.equal(a, b);
    if (comparison !== undefined) return this.compare(comparison, a, b);
    if (operator === "and" || operator === "or") return this.join(operator, operands);
    if (operator === "negate") return this.arithmetic("-", 0, a);
    if (operator === "not") return this.not(a);
    if (operator === "xor") return this.not(this.equal(a, b));
    if (operator === "implies") return this.join("or", [this.not(a), b]);
    return operator === "if" ? this.choose(a, b, c) : a;
  }
}

/** Values, by the names of the inputs. */
export type Point = ReadonlyMap<string, Term>;

/** The value of a term or a test that has no variables but inputs. */
export function valueAt(term: Term, point: Point): Term {
  if (!isNode(term) || isLiteral(term)) return term;
  const operator = operatorIn(term);
  if (operator === undefined) return numberOf(term) ?? point.get(showConstraint(term))!;
  const operand = (i: number): Term => valueAt(argument(term, i), point);
  const [arithmetic, comparison] = [ARITHMETIC[operator], COMPARISONS[operator]];
  if (comparison !== undefined) return holds(comparison, operand(0), operand(1));
  if (arithmetic !== undefined) {
    const [left, right] = [operand(0), operand(1)];
    if (right === 0 && !"+-*".includes(arithmetic))
      throw new Inconclusive(`for some inputs ${showConstraint(term)} divides by zero; rule them out with where`);
    return arithmetic === "div" ? quotient(left, right) : exact(arithmetic, left, right);
  }
  // prettier-ignore
  switch (operator) {
    case "true": case "false": return operator === "true";
    case "not": return !operand(0);
    case "and": return operand(0) && operand(1);
    case "or": return operand(0) || operand(1);
    case "implies": return !operand(0) || operand(1);
    case "xor": return operand(0) !== operand(1);
    case "if": return operand(operand(0) ? 1 : 2);
    case "negate": return exact("-", 0, operand(0));
    case "absolute": return holds("<", operand(0), 0) ? exact("-", 0, operand(0)) : operand(0);
    case "minimum": case "maximum": return operand(holds(operator === "minimum" ? "<" : ">", operand(0), operand(1)) ? 0 : 1);
    case "number": case "to-real": return operand(0);
    default: throw new TypeError(`a constraint without variables has the operator ${operator}`);
  }
}

/** The parts of a test under its connectives, or with `only`, under that one. */
export function atomsOf(test: Test, only?: BinaryOperator): Term[] {
  const operator = operatorIn(test);
  const isOpened = only ? operator === only : operator === "and" || operator === "or" || operator === "not";
  if (isOpened) return argumentsOf(test as Node).flatMap((each) => atomsOf(each, only));
  return typeof test === "boolean" ? [] : [test];
}
