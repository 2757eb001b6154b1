// A condition on two numbers, sampled on a grid around the places where its boundaries meet.
import type { Region } from "../analysis/transition-system.js";
import { Inconclusive } from "../diagnostic/errors.js";
import { showConstraint } from "../solver/index.js";
import { argumentsOf } from "../term/build.js";
import { toNumber } from "../term/literal.js";
import type { Node, Term } from "../term/term.js";
import { COMPARISONS, type Test, atomsOf, difference, exact, operatorIn, valueAt } from "./algebra.js";
import type { Conditions } from "./conditions.js";

const CELLS = 60;

/** Each as [a, b, c], for a x + b y + c = 0. */
function linesOf(test: Test, names: readonly string[]): number[][] {
  return atomsOf(test).flatMap((atom) => {
    if (COMPARISONS[operatorIn(atom)!] === undefined) return [];
    const { parts, constant } = difference(...(argumentsOf(atom as Node) as [Term, Term]));
    return [[...names.map((name) => toNumber(parts.get(name)?.factor ?? 0)!), toNumber(constant)!]];
  });
}

/** Evenly spaced round numbers that reach some way past the values. */
function axisOver(values: readonly number[], isWhole: boolean): Term[] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const span = high - low || Math.max(10, Math.abs(high));
  const [from, to] = [low - span / 4, high + span];
  const exponent = Math.max(Math.floor(Math.log10((to - from) / CELLS)), isWhole ? 0 : -15);
  const digit = [1, 2, 5, 10].find((each) => each * 10 ** exponent * CELLS * 1.5 >= to - from)!;
  const step = exact(exponent < 0 ? "/" : "*", digit, 10 ** Math.abs(exponent));
  const [first, last] = [Math.floor(from / toNumber(step)!), Math.ceil(to / toNumber(step)!)];
  return Array.from({ length: last - first + 1 }, (_, i) => exact("*", first + i, step));
}

export function regionOf(test: Test, conditions: Conditions): Region | undefined {
  const { variables, algebra, where } = conditions;
  const sorts = variables.map((each) => algebra.terms.sortOf(each));
  if (test === false || variables.length !== 2 || sorts.includes("Bool")) return undefined;
  const names = variables.map(showConstraint);
  const lines = [...linesOf(test, names), ...linesOf(where, names)];
  const inside = [...conditions.pointIn(algebra.constraintOf(test)).values()].map((each) => toNumber(each)!);
  const crossings = [...lines, [1, 0, -inside[0]], [0, 1, -inside[1]]].flatMap(([a, b, c]) =>
    lines.map(([d, e, f]) => [(b * f - c * e) / (a * e - b * d), (c * d - a * f) / (a * e - b * d)]),
  );
  const corners = [inside, ...crossings].filter((point) => point.every((each) => Math.abs(each) < 1e12));
  if (corners.length === 0) return undefined;
  const [xs, ys] = sorts.map((sort, i) =>
    axisOver(
      corners.map((point) => point[i]),
      sort === "Int",
    ),
  );
  const cellAt = (x: Term, y: Term): Region["cells"][number][number] => {
    const point = new Map([x, y].map((value, i) => [names[i], value]));
    try {
      return !valueAt(where, point) ? "excluded" : valueAt(test, point) ? "inside" : "outside";
    } catch (error) {
      if (error instanceof Inconclusive) return "excluded";
      throw error;
    }
  };
  const [x, y] = [xs, ys].map((values, i) => ({ name: names[i], values: values.map((each) => toNumber(each)!) }));
  return { x, y, cells: ys.map((row) => xs.map((column) => cellAt(column, row))) };
}
