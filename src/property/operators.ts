// The meaning of each operator, from the meanings of its operands.
import type { Span } from "../diagnostic/errors.js";
import { aggregate, calculate, holds } from "./arithmetic.js";
import { type Linear, type Meaning, constant, needsOf } from "./meaning.js";
import { counterText } from "./query.js";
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
    explain(state, into): void {
      for (const operand of into.trace === undefined ? [] : [left, right])
        operand.explain?.(state, { ...into, bindings: {} });
    },
    linear: [left, right].some((side) => readsCounters(side) || side.linear)
      ? linear(operator, left, right, span)
      : undefined,
    rises: operator === "+" ? left.rises && right.rises : operator === "-" ? left.rises && right.falls : fixed,
    falls: operator === "+" ? left.falls && right.falls : operator === "-" ? left.falls && right.rises : fixed,
  };
}

export function conditional(test: Meaning, yes: Meaning, no: Meaning): Meaning {
  if (test.constant !== undefined) return test.constant ? yes : no;
  const fixed = [test, yes, no].every(({ rises, falls }) => rises && falls);
  return {
    ...needsOf(test, yes, no),
    type: yes.type === no.type ? yes.type : "any",
    evaluate: (state) => (test.evaluate(state) ? yes : no).evaluate(state),
    rises: fixed,
    falls: fixed,
    explain(state, into): void {
      for (const part of [test, test.evaluate(state) ? yes : no]) part.explain?.(state, into);
    },
  };
}

/** A call of `abs`, `min` or `max`. */
export function application(name: string, args: readonly Meaning[], span: Span): Meaning {
  const constants = args.flatMap((arg) => arg.constant ?? []);
  if (constants.length === args.length) return constant(aggregate(name, constants, span), "number");
  const [rises, falls] = [args.every((arg) => arg.rises), args.every((arg) => arg.falls)];
  const evaluate: Meaning["evaluate"] = (state) =>
    aggregate(
      name,
      args.map((arg) => arg.evaluate(state)),
      span,
    );
  const [up, down] = name === "abs" ? [rises && falls, rises && falls] : [rises, falls];
  return { ...needsOf(...args), type: "number", evaluate, rises: up, falls: down };
}

const readsCounters = (meaning: Meaning): boolean => (meaning.counters?.length ?? 0) > 0;

function linear(operator: Arithmetic, left: Meaning, right: Meaning, span: Span): Linear | undefined {
  const [a, b] = [left, right].map((side) =>
    readsCounters(side) ? side.linear : (side.linear ?? { rest: side, terms: [] }),
  );
  if (a === undefined || b === undefined) return undefined;
  const isSum = operator === "+" || operator === "-";
  const scale = operator === "*" ? (right.constant ?? left.constant) : operator === "/" ? right.constant : undefined;
  if (!isSum && (scale === undefined || (operator === "/" && scale === 0))) return undefined;
  const terms = new Map<string, Linear["terms"][number]>();
  for (const [place, side] of [a, b].entries()) {
    for (const { factor, counter } of side.terms) {
      const key = counterText(counter);
      const combined =
        scale !== undefined
          ? calculate(operator, factor, scale, span)
          : calculate(place === 0 ? "+" : operator, terms.get(key)?.factor ?? 0, factor, span);
      terms.set(key, { counter, factor: combined });
    }
  }
  return { rest: arithmetic(operator, a.rest, b.rest, span), terms: [...terms.values()] };
}
