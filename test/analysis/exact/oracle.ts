// Chains in rational arithmetic, by the textbook's formulas. It shares nothing with the code under test.
import Fraction from "fraction.js";
import { expect } from "vitest";
import type { ExactResult } from "../../../src/analysis/exact/index.js";
import type { Formula } from "../../../src/property/query.js";
import type { Choice } from "../explicit-model.js";

export const [ZERO, ONE] = [new Fraction(0), new Fraction(1)];

/** By state, its probabilities by target. A final state leads to itself. */
export type Matrix = Fraction[][];

export const total = (terms: readonly Fraction[]): Fraction => terms.reduce((a, b) => a.add(b), ZERO);
const dot = (a: readonly Fraction[], b: readonly Fraction[]): Fraction => total(a.map((each, i) => each.mul(b[i])));

export function matrixOf(policy: readonly (Choice | undefined)[]): Matrix {
  return policy.map((choice = [[1, -1]], state) =>
    policy.map((_, to) =>
      total(choice.filter(([, next]) => (next < 0 ? state : next) === to).map(([p]) => new Fraction(p))),
    ),
  );
}

export function policiesOf(rows: readonly Choice[][]): (Choice | undefined)[][] {
  return rows.reduce<(Choice | undefined)[][]>(
    (all, row) => all.flatMap((policy) => (row.length === 0 ? [undefined] : row).map((one) => [...policy, one])),
    [[]],
  );
}

/** Gauss-Jordan elimination of rows that end in their right sides. */
function solved(rows: Fraction[][]): Fraction[] {
  rows.forEach((_, k) => {
    const pivot = rows.findIndex((row, i) => i >= k && !row[k].equals(0));
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    rows[k] = rows[k].map((entry, _, row) => entry.div(row[k]));
    rows.forEach((row, i) => {
      if (i !== k && !row[k].equals(0)) rows[i] = row.map((entry, j) => entry.sub(row[k].mul(rows[k][j])));
    });
  });
  return rows.map((row) => row.at(-1)!);
}

export function reachable(matrix: Matrix, from: number, passes: (state: number) => boolean = () => true): number[] {
  const found = new Set([from]);
  for (const state of found) if (passes(state)) matrix[state].forEach((p, next) => p.equals(0) || found.add(next));
  return [...found];
}

/** x = fixed where that is given, and else x = reward + P x. */
export function sums(
  matrix: Matrix,
  fixed: (state: number) => Fraction | undefined,
  reward = (_: number): Fraction => ZERO,
): Fraction[] {
  return solved(
    matrix.map((row, state) => {
      const known = fixed(state);
      return [...row.map((p, to) => (to === state ? ONE : ZERO).sub(known ? 0 : p)), known ?? reward(state)];
    }),
  );
}

export function until(matrix: Matrix, stay: (state: number) => boolean, goal: (state: number) => boolean): Fraction[] {
  return sums(matrix, (state) => (goal(state) ? ONE : reachable(matrix, state, stay).some(goal) ? undefined : ZERO));
}

/** From each state, the mean limit of the rewards over the times. It is undefined if the time can stand still. */
export function longRun(
  matrix: Matrix,
  reward: readonly Fraction[],
  time: readonly Fraction[],
  from = 0,
): Fraction | undefined {
  const gains = new Map<number, Fraction>();
  const met = reachable(matrix, from);
  for (const state of met) {
    const members = reachable(matrix, state);
    if (gains.has(state) || !members.every((each) => reachable(matrix, each).includes(state))) continue;
    const balance = members.map((to) => [...members.map((each) => matrix[each][to].sub(each === to ? 1 : 0)), ZERO]);
    const shares = solved(balance.with(0, [...members.map(() => ONE), ONE]));
    const [earned, spent] = [reward, time].map((values) =>
      dot(
        shares,
        members.map((each) => values[each]),
      ),
    );
    if (spent.equals(0)) return undefined;
    for (const each of members) gains.set(each, earned.div(spent));
  }
  return sums(matrix, (state) => (met.includes(state) ? gains.get(state) : ZERO))[from];
}

/** A chain conditioned on the truth of some formulas. Each of its states has a chance of being the first. */
export interface Conditioned {
  matrix: Matrix;
  states: { origin: number; first: Fraction; holds: Map<Formula, boolean> }[];
}

/** The algorithm of Courcoubetis and Yannakakis, with all its numbers. */
export function conditioned(chain: Conditioned, formula: Formula): Conditioned {
  const parts = formula.kind === "atom" ? [] : "operand" in formula ? [formula.operand] : [formula.left, formula.right];
  const { matrix, states } = parts.reduce(conditioned, chain);
  const [a, b] = parts.map((part) => (state: number) => states[state].holds.get(part)!);
  const sure = (test: (state: number) => boolean): Fraction[] => states.map((_, state) => (test(state) ? ONE : ZERO));
  // The chance that it holds, and where its truth is that of something in the next state, what that is.
  let chance: Fraction[];
  let later = (_state: number, _next: number, _truth: boolean): boolean | undefined => undefined;
  if (formula.kind === "atom")
    chance = sure((state) => formula.atom.value({ term: states[state].origin } as never) === true);
  else if (formula.kind === "not") chance = sure((state) => !a(state));
  else if (formula.kind === "and") chance = sure((state) => a(state) && b(state));
  else if (formula.kind === "or") chance = sure((state) => a(state) || b(state));
  else if (formula.kind === "next") [chance, later] = [matrix.map((row) => dot(row, sure(a))), (_, next) => a(next)];
  else {
    const isAlways = formula.kind === "always";
    const [stay, goal] = formula.kind === "until" ? [a, b] : [() => true, (state: number) => a(state) !== isAlways];
    chance = until(matrix, stay, goal).map((p) => (isAlways ? ONE.sub(p) : p));
    later = (state, _, truth) => (stay(state) && !goal(state) ? truth : undefined);
  }
  const copies = chance
    .flatMap((p, state) => [true, false].map((truth) => ({ state, truth, p: truth ? p : ONE.sub(p) })))
    .filter(({ p }) => !p.equals(0));
  return {
    matrix: copies.map((from) =>
      copies.map((to) => {
        const implied = later(from.state, to.state, to.truth);
        const joint = matrix[from.state][to.state].mul(to.p);
        return implied === undefined ? joint : implied === from.truth ? joint.div(from.p) : ZERO;
      }),
    ),
    states: copies.map(({ state, truth, p }) => {
      const { origin, first, holds } = states[state];
      return { origin, first: first.mul(p), holds: new Map(holds).set(formula, truth) };
    }),
  };
}

export const unconditioned = (matrix: Matrix): Conditioned => ({
  matrix,
  states: matrix.map((_, origin) => ({ origin, first: origin === 0 ? ONE : ZERO, holds: new Map() })),
});

/** The truth lies within the stated bound, give or take the `rounding` of the expected value, and the bound is 1e-9 at most. */
export function expectBounds(result: ExactResult, min: number, max = min, rounding = 2e-15): void {
  expect(result.reason).toBeUndefined();
  expect(result.error ?? result.absoluteError).toBeLessThanOrEqual(1e-9);
  for (const [found, truth] of [
    [result.min!, min],
    [result.max!, max],
  ]) {
    if (!Number.isFinite(truth)) expect(found).toBe(truth);
    else
      expect(Math.abs(found - truth), `${found} for ${truth}`).toBeLessThanOrEqual(
        (result.absoluteError ?? result.error! * Math.abs(found)) + rounding * Math.abs(truth),
      );
  }
}
