import { InputError, type Span } from "../../diagnostic/errors.js";
import { calculate, compareNumbers } from "../../property/arithmetic.js";
import type { Arithmetic } from "../../syntax/expression.js";
import type { Builtin, Run } from "../../rewrite/run.js";
import { showNumber, type Solver } from "../../solver/index.js";
import { PairCache } from "../../solver/memory.js";
import { type Operator, operatorOf } from "../../solver/syntax.js";
import { argumentsOf } from "../../term/build.js";
import { isRational, toNumber } from "../../term/literal.js";
import { type Node, type Term, isNode, isOp } from "../../term/term.js";
import type { Symbols } from "./symbols.js";

const ARITHMETIC: Partial<Record<Operator, Arithmetic>> = {
  add: "+",
  subtract: "-",
  negate: "-",
  multiply: "*",
  divide: "/",
  modulo: "mod",
};

export class Rates {
  private readonly places = new Map<Term, Span>();

  constructor(private readonly symbols: Symbols) {}

  /** The number by which a rate remembers where it was written. */
  place(span: Span): Term {
    this.places.set(span.start, span);
    return span.start;
  }

  /** The built-in `rateIn`. */
  valueIn(solver: Solver, store: Term, rate: Term): Term | undefined {
    const [expression, place] = isNode(rate) ? argumentsOf(rate) : [];
    if (isOp(rate, this.symbols.fixed)) return expression;
    const span = this.places.get(place);
    if (span === undefined) return undefined;
    const value = valueOf(solver, expression, store, span) ?? 0;
    if (compareNumbers(value, 0) < 0) throw negativeRate(value, span);
    return value;
  }
}

/** The built-in `ending`: a binomial draw. A search repeats each draw once for every outcome. */
export const ending: Builtin = Object.assign(
  (run: Run) => {
    const laws = new PairCache<Law>(6);
    return (count: Term, rate: Term): Term | undefined => {
      if (typeof count !== "number" || !isRational(rate)) return undefined;
      const { weights, total } = laws.get(count, rate) ?? laws.set(count, rate, binomial(count, toNumber(rate)!));
      return run.chance.weighted(weights, total);
    };
  },
  { effect: true },
);

interface Law {
  readonly weights: readonly number[];
  readonly total: number;
}

/** No weight is rounded down to 0, as a search would then miss its branch. */
function binomial(count: number, rate: number): Law {
  const stays = -Math.min(Math.max(rate, 1e-300), 1e300);
  const ends = Math.log(-Math.expm1(stays));
  const weights: number[] = [];
  let [ways, total] = [0, 0];
  for (let k = 0; k <= count; k++) {
    weights.push(Math.max(Math.exp(ways + k * ends + (count - k) * stays), 1e-100));
    total += weights[k];
    ways += Math.log((count - k) / (k + 1));
  }
  return { weights, total };
}

export const negativeRate = (value: Term, span: Span): InputError =>
  new InputError(`this rate is ${showNumber(value)}`, span, "A rate cannot be negative.");

/** Each variable must have one value by itself: it is not enough that their sum has. */
function valueOf(solver: Solver, expression: Term, store: Term, span: Span): Term | undefined {
  if (isRational(expression)) return expression;
  const operator = operatorOf((expression as Node).op);
  if (operator === undefined) return solver.uniqueValue(store, expression);
  const values = argumentsOf(expression as Node).map((operand) => valueOf(solver, operand, store, span));
  const [left, right] = operator === "negate" ? [0, values[0]] : values;
  if (operator === "number" || left === undefined) return left;
  return right === undefined ? undefined : calculate(ARITHMETIC[operator]!, left, right, span);
}
