// Generated chains and decision processes against rational arithmetic.
import fc from "fast-check";
import Fraction from "fraction.js";
import { describe, expect, test } from "vitest";
import { exact, type ExactResult } from "../../../src/analysis/exact/index.js";
import type { Pace } from "../../../src/analysis/transition-system.js";
import type { Atom, Formula, Query } from "../../../src/property/query.js";
import { atom, type Choice, constant, explicit, exponential, immediate, is, queryOf, time } from "../explicit-model.js";
import {
  conditioned,
  expectBounds,
  longRun,
  matrixOf,
  ONE,
  policiesOf,
  reachable,
  sums,
  total,
  unconditioned,
  until,
  ZERO,
} from "./oracle.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);
const SIZE = 5;

/** Eighths, which are exact as doubles. */
const choice = fc
  .array(fc.nat(SIZE - 1), { minLength: 1, maxLength: 3 })
  .map((targets): Choice => targets.map((target, i) => [i === 0 ? (9 - targets.length) / 8 : 1 / 8, target]));
const byState = <T>(each: fc.Arbitrary<T>): fc.Arbitrary<T[]> => fc.array(each, { minLength: SIZE, maxLength: SIZE });
const rowsOf = (most: number): fc.Arbitrary<Choice[][]> =>
  byState(fc.oneof({ arbitrary: fc.array(choice, { minLength: 1, maxLength: most }), weight: 7 }, fc.constant([])));
const paces = byState(fc.constantFrom(exponential(1), exponential(4), constant(3, 2), immediate));
const values = (least: number): fc.Arbitrary<number[]> => byState(fc.integer({ min: least, max: 3 }));

const meanOf = (pace: Pace): Fraction =>
  pace.kind === "exponential"
    ? ONE.div(pace.rate)
    : pace.kind === "constant"
      ? new Fraction(pace.numerator, pace.denominator)
      : ZERO;
const numbered = (table: number[]): Atom => atom("E", (state) => table[state], "number");
const integral = (of: Atom, rest = numbered(Array(SIZE).fill(0))): Atom => {
  const counter = { kind: "integral", atom: of } as const;
  return { ...time, counters: [counter], rewards: { rest, terms: [{ factor: 1, counter }] } };
};
const ask = (rows: Choice[][], timing: Pace[], query: Query): Promise<ExactResult> =>
  exact(explicit({ choices: (state) => rows[state], pace: (state) => timing[state] }), query);
const extremes = (all: number[]): [number, number] => [Math.min(...all), Math.max(...all)];

function check<T extends [unknown, ...unknown[]]>(
  runs: number,
  inputs: { [K in keyof T]: fc.Arbitrary<T[K]> },
  body: (...input: T) => Promise<void>,
): Promise<void> {
  return fc.assert(
    fc.asyncProperty(fc.tuple<T>(...inputs), (input) => body(...input)),
    { seed: 17, numRuns: runs * ROUNDS },
  );
}

const formula = fc
  .letrec<{ formula: Formula }>((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3, depthSize: "max" },
      fc
        .integer({ min: 1, max: 2 ** SIZE - 2 })
        .map((set) => is(atom(`in ${set}`, (state) => ((set >> state) & 1) === 1))),
      ...(["not", "next", "always", "eventually"] as const).map((kind) =>
        tie("formula").map((operand) => ({ kind, operand })),
      ),
      ...(["and", "or", "until"] as const).map((kind) =>
        fc.tuple(tie("formula"), tie("formula")).map(([left, right]) => ({ kind, left, right })),
      ),
    ),
  }))
  .formula.filter(({ kind }) => kind !== "atom");

describe.each([
  ["a chain", 1],
  ["every policy", 2],
])("over %s", (_, most) => {
  test("the long run", () =>
    check(150, [rowsOf(most), paces, values(-2)], async (rows, timing, table) => {
      const times = timing.map((pace, state) => (rows[state].length === 0 ? ONE : meanOf(pace)));
      const gains = policiesOf(rows).map((policy) =>
        longRun(
          matrixOf(policy),
          times.map((each, state) => each.mul(table[state])),
          times,
        ),
      );
      const result = await ask(rows, timing, { kind: "longrun", text: "Q", value: numbered(table) });
      if (gains.includes(undefined)) expect(result.reason).toMatch(/no time passing/);
      else expectBounds(result, ...extremes(gains.map(Number)));
    }));

  test("a sum up to a state that may be missed", () =>
    check(150, [rowsOf(most + 1), paces, values(0)], async (rows, timing, table) => {
      const goal = (state: number): boolean => state === SIZE - 1;
      const means = policiesOf(rows).map((policy) => {
        const matrix = matrixOf(policy);
        const chances = until(matrix, () => true, goal);
        const fixed = (state: number): Fraction | undefined =>
          goal(state) || !chances[state].equals(1) ? ZERO : undefined;
        return chances[0].equals(1)
          ? Number(sums(matrix, fixed, (state) => meanOf(timing[state]).mul(table[state]))[0])
          : Infinity;
      });
      const result = await ask(rows, timing, {
        kind: "when",
        text: "Q",
        value: integral(numbered(table)),
        condition: atom("goal", goal),
      });
      if (result.outcome === "computed") return expectBounds(result, ...extremes(means));
      const met = reachable(matrixOf(rows.map((row) => row[0])), 0, (state) => !goal(state));
      expect({ means: extremes(means), chooses: met.some((state) => !goal(state) && rows[state].length > 1) }).toEqual({
        means: [Infinity, Infinity],
        chooses: false,
      });
    }));
});

test("any untimed formula", () =>
  check(200, [rowsOf(1), formula], async (rows, asked) => {
    const { states } = conditioned(unconditioned(matrixOf(policiesOf(rows)[0])), asked);
    const chance = total(states.filter(({ holds }) => holds.get(asked)).map(({ first }) => first));
    expectBounds(await ask(rows, [], queryOf(asked)), Number(chance));
  }));

test("the long run, a time and a probability, given any untimed formula", () =>
  check(80, [rowsOf(1), formula, formula, values(-2)], async (rows, condition, other, table) => {
    const timing = table.map((value) => exponential(2 ** value));
    const { matrix, states } = conditioned(unconditioned(matrixOf(policiesOf(rows)[0])), condition);
    const firsts = states.map(({ first, holds }) => (holds.get(condition) ? first : ZERO));
    const given = (query: Query): Promise<ExactResult> =>
      ask(rows, timing, { kind: "given", text: "Q", query, condition: queryOf(condition) });
    const limit = await given({ kind: "longrun", text: "Q", value: numbered(table) });
    if (total(firsts).equals(0)) return void expect(limit.reason).toMatch(/has probability 0/);
    const mean = (from: (state: number) => Fraction): number =>
      Number(total(firsts.map((first, state) => (first.equals(0) ? ZERO : first.mul(from(state))))).div(total(firsts)));
    const times = states.map(({ origin }) => meanOf(timing[origin]));
    expectBounds(
      limit,
      mean((state) =>
        longRun(
          matrix,
          times.map((each, i) => each.mul(table[states[i].origin])),
          times,
          state,
        )!,
      ),
    );

    const goal = (state: number): boolean => states[state].origin === 1;
    const chances = until(matrix, () => true, goal);
    const passage = await given({
      kind: "when",
      text: "Q",
      value: time,
      condition: atom("goal", (state) => state === 1),
    });
    if (mean((state) => chances[state]) < 1) expect(passage.reason).toMatch(/some runs end before|may never reach/);
    else {
      const passages = sums(
        matrix,
        (state) => (goal(state) || !chances[state].equals(1) ? ZERO : undefined),
        (state) => times[state],
      );
      expectBounds(
        passage,
        mean((state) => passages[state]),
      );
    }
    if (states.length > 8) return;
    const both = conditioned({ matrix, states }, other).states.filter(
      ({ holds }) => holds.get(other) && holds.get(condition),
    );
    expectBounds(await given(queryOf(other)), Number(total(both.map(({ first }) => first)).div(total(firsts))));
  }));

test("a value and an integral at a time, by the series of the matrix exponential", () =>
  check(25, [rowsOf(1), byState(fc.constantFrom(1, 2)), values(-2), values(-2)], async (rows, rates, table, flows) => {
    const matrix = matrixOf(policiesOf(rows)[0]);
    // At time 1, the value is Σ Qᵏ E / k! and the integral is Σ Qᵏ F / (k + 1)!.
    const derived = (x: Fraction[]): Fraction[] =>
      matrix.map((row, state) =>
        total(row.map((p, next) => p.mul(x[next])))
          .sub(x[state])
          .mul(rates[state]),
      );
    let [term, sum] = [
      derived(table.map((each) => new Fraction(each))).map((each, state) => each.add(flows[state])),
      new Fraction(table[0]),
    ];
    for (let k = 2; k < 40; k++) [sum, term] = [sum.add(term[0]), derived(term).map((each) => each.div(k))];
    const query = { kind: "at", text: "Q", time: 1, value: integral(numbered(flows), numbered(table)) } as const;
    const value = Number(
      (
        sum
          .mul(10n ** 18n)
          .round()
          .valueOf() / 1e18
      ).toPrecision(17),
    );
    expectBounds(await ask(rows, rates.map(exponential), query), value);
    // A choice between two equal ways takes the other method, and changes nothing.
    expectBounds(
      await ask(
        rows.map((row) => [...row, ...row]),
        rates.map(exponential),
        query,
      ),
      value,
    );
  }));

test("a value and an integral at a time with constants, under every way of choosing", () =>
  check(
    60,
    [rowsOf(2), byState(fc.constantFrom(1, 2)), values(-2), values(-2)],
    async (rows, lengths, table, flows) => {
      const best = (pick: (...all: number[]) => number, state: number, left: number): number =>
        rows[state].length === 0 || left < lengths[state]
          ? table[state] + flows[state] * left
          : flows[state] * lengths[state] +
            pick(
              ...rows[state].map((each) =>
                each.reduce((sum, [p, next]) => sum + p * best(pick, next, left - lengths[state]), 0),
              ),
            );
      for (const deadline of [3, 3.5]) {
        const query = {
          kind: "at",
          text: "Q",
          time: deadline,
          value: integral(numbered(flows), numbered(table)),
        } as const;
        expectBounds(
          await ask(
            rows,
            lengths.map((length) => constant(length)),
            query,
          ),
          best(Math.min, 0, deadline),
          best(Math.max, 0, deadline),
        );
      }
    },
  ));
