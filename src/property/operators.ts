// The meaning of each operator, from the meanings of its operands.
import type { Span } from "../diagnostic/errors.js";
import { calculate, holds } from "./arithmetic.js";
import { type Linear, type Meaning, constant, counterKey, needsOf } from "./meaning.js";
import type { Arithmetic, Comparison, Connective } from "../syntax/expression.js";

export function negation(operand: Meaning): Meaning {
  const { evaluate, rises, falls, beforeEnd, explain } = operand;
  if (operand.constant !== undefined) return constant(!operand.constant, "boolean");
  return {
    ...needsOf(operand),
    type: "boolean",
    evaluate: (state) => !evaluate(state),
    rises: falls,
    falls: rises,
    beforeEnd: beforeEnd === undefined ? undefined : !beforeEnd,
    explain,
  };
}

export function connective(operator: Connective, left: Meaning, right: Meaning): Meaning {
  if (operator === "implies") return connective("or", negation(left), right);
  if (operator === "xor") return comparison("!=", left, right);
  // The value of one operand that settles the whole.
  const decisive = operator === "or";
  const [first, second] = [left.evaluate, right.evaluate];
  if (left.constant === decisive) return left;
  if (left.constant !== undefined) return right;
  const ends = [left.beforeEnd, right.beforeEnd];
  return {
    ...needsOf(left, right),
    type: "boolean",
    evaluate: decisive ? (state) => first(state) || second(state) : (state) => first(state) && second(state),
    rises: left.rises && right.rises,
    falls: left.falls && right.falls,
    beforeEnd: ends.includes(decisive) ? decisive : ends.includes(undefined) ? undefined : !decisive,
    explain(state, into): void {
      const settled = [left, right].find((operand) => operand.evaluate(state) === decisive);
      for (const operand of settled ? [settled] : [left, right]) operand.explain?.(state, into);
    },
  };
}

export function comparison(operator: Comparison, left: Meaning, right: Meaning): Meaning {
  if (left.constant !== undefined && right.constant !== undefined) {
    return constant(holds(operator, left.constant, right.constant), "boolean");
  }
  const [first, second] = [left.evaluate, right.evaluate];
  const widens = left.rises && right.falls;
  const narrows = left.falls && right.rises;
  const [above, below] = [operator.startsWith(">"), operator.startsWith("<")];
  return {
    ...needsOf(left, right),
    type: "boolean",
    evaluate: (state) => holds(operator, first(state), second(state)),
    rises: above ? widens : below ? narrows : widens && narrows,
    falls: above ? narrows : below ? widens : widens && narrows,
    explain(state, into): void {
      left.explain?.(state, into);
      right.explain?.(state, into);
    },
  };
}

export function arithmetic(operator: Arithmetic, left: Meaning, right: Meaning, span: Span): Meaning {
  // A division by zero is a fault only where it is evaluated, which `n > 0 and 1 / n < x` prevents.
  if (
    left.constant !== undefined &&
    right.constant !== undefined &&
    (right.constant !== 0 || "+-*".includes(operator))
  ) {
    return constant(calculate(operator, left.constant, right.constant, span), "number");
  }
  const [first, second] = [left.evaluate, right.evaluate];
  const fixed = left.rises && left.falls && right.rises && right.falls;
  return {
    ...needsOf(left, right),
    type: "number",
    evaluate: (state) => calculate(operator, first(state), second(state), span),
    linear: readsCounters(left) || readsCounters(right) ? linear(operator, left, right, span) : undefined,
    rises: operator === "+" ? left.rises && right.rises : operator === "-" ? left.rises && right.falls : fixed,
    falls: operator === "+" ? left.falls && right.falls : operator === "-" ? left.falls && right.rises : fixed,
  };
}

const readsCounters = (meaning: Meaning): boolean => (meaning.counters?.length ?? 0) > 0;

function linear(operator: Arithmetic, left: Meaning, right: Meaning, span: Span): Linear | undefined {
  const [a, b] = [left, right].map((side) => (readsCounters(side) ? side.linear : { rest: side, terms: [] }));
  if (a === undefined || b === undefined) return undefined;
  const isSum = operator === "+" || operator === "-";
  const scale = operator === "*" ? (right.constant ?? left.constant) : operator === "/" ? right.constant : undefined;
  if (!isSum && (scale === undefined || (operator === "/" && scale === 0))) return undefined;
  const terms = new Map<string, Linear["terms"][number]>();
  for (const [place, side] of [a, b].entries()) {
    for (const { factor, counter } of side.terms) {
      const key = counterKey(counter);
      const combined =
        scale !== undefined
          ? calculate(operator, factor, scale, span)
          : calculate(place === 0 ? "+" : operator, terms.get(key)?.factor ?? 0, factor, span);
      terms.set(key, { counter, factor: combined });
    }
  }
  return { rest: arithmetic(operator, a.rest, b.rest, span), terms: [...terms.values()] };
}
