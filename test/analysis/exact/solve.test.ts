import fc from "fast-check";
import Fraction from "fraction.js";
import { describe, expect, test } from "vitest";
import { exact, type ExactOptions, type ExactResult } from "../../../src/analysis/exact/index.js";
import { randomStream } from "../../../src/analysis/random.js";
import type { Pace } from "../../../src/analysis/transition-system.js";
import type { Atom, Formula, Query } from "../../../src/property/query.js";
import {
  at,
  atom,
  constant,
  eventually,
  explicit,
  exponential,
  immediate,
  is,
  not,
  queryOf,
  steps,
  time,
  within,
  type Choice,
  type Explicit,
} from "../explicit-model.js";
import { expectBounds } from "./oracle.js";

const solve = (model: Explicit, asked: Formula | Atom, options?: ExactOptions): Promise<ExactResult> =>
  exact(explicit(model), queryOf(asked), options);
const table = (rows: Choice[][], paces: Pace[] = []): Explicit => ({
  choices: (state) => rows[state] ?? [],
  pace: (state) => paces[state] ?? constant(1),
});

describe("against rational arithmetic over every policy", () => {
  const SIZE = 5;
  const PAYOFFS = [1, 0, -3];
  /** Eighths, which are exact as doubles. */
  const choice = fc
    .array(fc.nat(SIZE + 2), { minLength: 1, maxLength: 4 })
    .map((targets): Choice => targets.map((target, i) => [i === 0 ? (9 - targets.length) / 8 : 1 / 8, target]));
  const process = fc.array(fc.array(choice, { minLength: 1, maxLength: 3 }), { minLength: SIZE, maxLength: SIZE });

  const policiesOf = (rows: Choice[][]): Choice[][] =>
    rows.reduce<Choice[][]>((all, row) => all.flatMap((policy) => row.map((one) => [...policy, one])), [[]]);

  /** Gauss-Jordan elimination. States that cannot end are worth 0. */
  function valueOf(policy: Choice[], payoffs: number[], reward: number): number {
    const ends = new Set([SIZE, SIZE + 1, SIZE + 2]);
    for (let round = 0; round < SIZE; round++)
      policy.forEach((row, state) => row.some(([, to]) => ends.has(to)) && ends.add(state));
    const matrix = policy.map((row, state) => {
      const line = Array.from({ length: SIZE + 1 }, (_, column) => (column === state ? 8 : 0));
      for (const [p, to] of ends.has(state) ? row : []) {
        line[SIZE] += 8 * p * (reward + (to < SIZE ? 0 : payoffs[to - SIZE]));
        if (to < SIZE) line[to] -= 8 * p;
      }
      return line.map((entry) => new Fraction(entry));
    });
    for (let k = 0; k < SIZE; k++) {
      const pivot = matrix[k].map((entry) => entry.div(matrix[k][k]));
      matrix.forEach(
        (line, i) => (matrix[i] = i === k ? pivot : line.map((entry, j) => entry.sub(line[k].mul(pivot[j])))),
      );
    }
    return matrix[0][SIZE].valueOf();
  }

  test("reachability, with end components", () =>
    fc.assert(
      fc.asyncProperty(process, async (rows) => {
        const values = policiesOf(rows).map((policy) => valueOf(policy, [1, 0, 0], 0));
        const result = await solve(table(rows), eventually(at(SIZE)));
        expectBounds(result, Math.min(...values), Math.max(...values));
        if (values.every((value) => value === 0 || value === 1)) expect(result.error).toBe(0);
        expectBounds(
          await solve(table(rows), { kind: "always", operand: not(at(SIZE)) }),
          1 - Math.max(...values),
          1 - Math.min(...values),
        );
      }),
      { seed: 1, numRuns: 150 },
    ));

  test("rewards and payoffs of both signs", () =>
    fc.assert(
      fc.asyncProperty(process, fc.constantFrom(0, 1, -2), async (rows, factor) => {
        const rest = atom("payoff", (state) => PAYOFFS[state - SIZE], "number");
        const total: Atom = { ...steps, rewards: { rest, terms: [{ factor, counter: { kind: "steps" } }] } };
        const result = await solve(table(rows), total);
        if (policiesOf(rows).some((policy) => valueOf(policy, [1, 1, 1], 0) < 1))
          return void expect(result.reason).toMatch(/may never end/);
        const values = policiesOf(rows).map((policy) => valueOf(policy, PAYOFFS, factor));
        expectBounds(result, Math.min(...values), Math.max(...values));
      }),
      { seed: 2, numRuns: 150 },
    ));
});

describe("hard numbers", () => {
  /** Haddad and Monmege's chain: arm positions are ±1 to ±n, and each step inwards returns to the middle. */
  const arms = (n: number, ...starts: number[]): Explicit => ({
    choices: (x) =>
      Math.abs(x) === n
        ? []
        : x === 0
          ? starts.map((p): Choice => [
              [p, -1],
              [1 - p, 1],
            ])
          : [
              [
                [0.5, x + Math.sign(x)],
                [0.5, 0],
              ],
            ],
  });

  test.each([20, 100, 300])("a chain that leaves its cycle once in 2^%i rounds", async (n) =>
    expectBounds(await solve(arms(n, 0.7), eventually(at(-n))), 0.7),
  );
  test("the same with a choice", async () =>
    expectBounds(await solve(arms(30, 0.25, 0.75, 0.5), eventually(at(-30))), 0.25, 0.75));
  test("the same with a tie", async () =>
    expectBounds(await solve(arms(25, 0.25, 0.75, 0.75, 0.25), eventually(at(-25))), 0.25, 0.75));
  test("past the range of doubles, it says so", async () =>
    expect(await solve(arms(1200, 0.7), eventually(at(-1200)))).toMatchObject({ outcome: "unknown" }));

  const walk = (n: number, ...ups: number[]): Explicit => ({
    choices: (x) =>
      Math.abs(x) === n
        ? []
        : ups.map((up): Choice => [
            [up, x + 1],
            [1 - up, x - 1],
          ]),
  });

  test("a fair walk of 60,000 states takes n² steps", async () =>
    expectBounds(await solve(walk(30_000, 0.5), steps), 9e8));
  test("a tiny probability keeps its relative precision", async () =>
    expectBounds(await solve(walk(200, 0.25), eventually(at(200))), 1 / (1 + Number(3n ** 200n))));
  test("the best and the worst drift", async () =>
    expectBounds(await solve(walk(100, 0.5, 0.25), eventually(at(100))), 1 / (1 + Number(3n ** 100n)), 0.5));
  test("choices whose values all round to 1, and which can hold a run for 3^300 steps", async () => {
    const least = 1 / (1 + Number(3n ** 300n));
    expectBounds(await solve(walk(300, 0.25, 0.75), eventually(at(300))), least, 1);
  });
  test("ties in every state", async () => expectBounds(await solve(walk(2000, 0.5, 0.5), steps), 4e6));

  test("a chain too tangled to eliminate, which is hardly ever left", async () => {
    const [size, leak] = [20_000, 2 ** -40];
    const choices = (state: number): Choice[] => {
      const random = randomStream(1, state);
      return state < 0
        ? []
        : [
            [
              ...[0, 1, 2, 3].map(() => [0.25 - leak, Math.floor(random() * size)] as const),
              [leak, -1],
              [3 * leak, -2],
            ],
          ];
    };
    expectBounds(await solve({ choices }, steps), 2 ** 38);
    expectBounds(await solve({ choices }, eventually(at(-1))), 0.25);
  });

  test("two queues in tandem that may restart, with times made to fit a chosen solution", async () => {
    const [side, end] = [120, -1];
    const chosen = (state: number): number => (state === end ? 0 : 5000 + Math.floor(1000 * randomStream(2, state)()));
    const choices = (state: number): Choice[] => {
      const [first, second] = [Math.floor(state / side), state % side];
      const arrive = first < side - 1 ? state + side : end;
      const pass = first > 0 && second < side - 1 ? state - side + 1 : state;
      const leave = second > 0 ? state - 1 : state;
      return state === end
        ? []
        : [
            [
              [21 / 64, arrive],
              [21 / 64, pass],
              [22 / 64 - 2 ** -20, leave],
              [2 ** -20, 0],
            ],
          ];
    };
    const mean = (state: number): number =>
      choices(state)[0].reduce((sum, [p, next]) => sum - p * chosen(next), chosen(state));
    const { min, error, absoluteError } = await solve(
      { choices, pace: (state) => ({ kind: "mean", mean: mean(state), cause: "" }) },
      time,
      { precision: 1e-8 },
    );
    expect(absoluteError).toBeUndefined();
    expect(Math.abs(min! / chosen(0) - 1)).toBeLessThanOrEqual(error!);
  });

  test("a walk on a grid: x² + y² less the steps is a martingale", async () => {
    const place = (state: number): number[] => [Math.round(state / 1000), state - 1000 * Math.round(state / 1000)];
    const choices = (state: number): Choice[] =>
      place(state).some((x) => Math.abs(x) === 40) ? [] : [[1, -1, 1000, -1000].map((move) => [0.25, state + move])];
    const distance = await solve(
      { choices },
      atom("distance", (state) => place(state)[0] ** 2 + place(state)[1] ** 2, "number"),
    );
    const { min, error } = await solve({ choices }, steps);
    expect(Math.abs(min! / distance.min! - 1)).toBeLessThanOrEqual(error! + distance.error!);
    expect(error).toBeLessThan(1e-9);
  });
});

describe("deadlines", () => {
  const line = (...paces: Pace[]): Explicit =>
    table(
      paces.map((_, state) => [[[1, state + 1]]]),
      paces,
    );

  test.each([0, 1e-4, 0.5, 30, 1e12])("two exponentials in a row, within %d", async (t) => {
    const model = line(exponential(1), immediate, exponential(2));
    expectBounds(await solve(model, within(t, at(3))), Math.expm1(-t) ** 2);
    expectBounds(await solve(model, not(within(t, at(3)))), 2 * Math.exp(-t) - Math.exp(-2 * t));
  });

  test("constants add as decimals", async () => {
    expectBounds(await solve(line(constant(1, 10), constant(2, 10)), within(0.3, at(2))), 1);
    expectBounds(await solve(line(constant(1, 10), constant(2, 10)), within(0.2999999, at(2))), 0);
  });

  test("constants bound a model with endless states", async () => {
    expectBounds(
      await solve(
        {
          choices: (state) => [
            [
              [0.5, -1],
              [0.5, state + 1],
            ],
          ],
        },
        within(10, at(-1)),
      ),
      1 - 2 ** -10,
    );
  });

  test("constants and exponentials take turns", async () => {
    const model = line(exponential(1), constant(3, 2), exponential(2));
    expectBounds(await solve(model, within(2, at(3))), Math.expm1(-0.5) ** 2);
    expectBounds(await solve(model, within(1.5, at(3))), 0);
    expectBounds(await solve(model, not(within(2, at(3)))), 1 - Math.expm1(-0.5) ** 2);
  });

  test("cycles of immediate steps, one of them an end component", async () => {
    const rows: Choice[][] = [
      [
        [
          [0.5, 1],
          [0.5, 2],
        ],
      ],
      [
        [
          [0.5, 0],
          [0.5, 4],
        ],
      ],
      [[[1, 3]], [[1, 5]]],
      [[[1, 2]]],
      [],
      [[[1, 6]]],
    ];
    const model = table(rows, [immediate, immediate, immediate, immediate, immediate, exponential(1)]);
    expectBounds(await solve(model, within(1, at(6))), 0, (-2 / 3) * Math.expm1(-1));
  });

  test("the best choice depends on the time left", async () => {
    // After Exp(1), choose Exp(2) that succeeds half of the time, or a sure Exp(1/2). They cross where q³ + q² + q = 1, q = e^(-t/2).
    const rows: Choice[][] = [
      [[[1, 1]]],
      [[[1, 2]], [[1, 3]]],
      [
        [
          [0.5, 4],
          [0.5, 5],
        ],
      ],
      [[[1, 4]]],
    ];
    const model = table(rows, [exponential(1), immediate, exponential(2), exponential(0.5)]);
    const crossing = 2 * Math.log((1 + Math.cbrt(19 + 3 * Math.sqrt(33)) + Math.cbrt(19 - 3 * Math.sqrt(33))) / 3);
    const quick = (t: number): number => (Math.exp(t) + Math.exp(-t)) / 2;
    const sure = (t: number): number => Math.exp(t) - 2 * Math.exp(t / 2);
    const value = (early: typeof sure, late: typeof sure): number =>
      Math.exp(-3) * (early(crossing) - early(0) + late(3) - late(crossing));
    expectBounds(await solve(model, within(3, at(4))), value(sure, quick), value(quick, sure));
  });

  test("a cycle of immediate choices that is seldom left", async () => {
    const rows: Choice[][] = [
      [[[1, 1]]],
      [[[1, 2]], [[1, 3]]],
      [
        [
          [63 / 64, 1],
          [1 / 64, 0],
        ],
      ],
      [
        [
          [63 / 64, 1],
          [1 / 128, 4],
          [1 / 128, 5],
        ],
      ],
    ];
    expectBounds(
      await solve(table(rows, [exponential(1), immediate, immediate, immediate]), within(2, at(4))),
      0,
      -Math.expm1(-2) / 2,
    );
  });

  test("with constants too", async () => {
    const rows: Choice[][] = [
      [
        [
          [0.5, 1],
          [0.5, 2],
        ],
      ],
      [[[1, 2]]],
      [[[1, 3]], [[1, 4]]],
      [
        [
          [0.5, 5],
          [0.5, 6],
        ],
      ],
      [[[1, 5]]],
    ];
    expectBounds(
      await solve(table(rows, [immediate, constant(1), immediate, constant(1), constant(2)]), within(2, at(5))),
      0.25,
      0.75,
    );
  });
});

describe("the edge of what can be computed", () => {
  const fork: Choice[][] = [[[[1, 1]], [[1, 2]]], [[[1, 3]]], [[[1, 3]]]];
  const pareto: Pace = { kind: "mean", mean: Infinity, cause: "Pareto(1, 0.5)" };
  const open: Pace = { kind: "open", cause: "Norm(1, 0.2) runs beside Exp(1)" };

  test("an infinite mean, which one choice avoids", async () => {
    expect(await solve(table(fork, [immediate, pareto, constant(2)]), time)).toMatchObject({
      min: 2,
      max: Infinity,
      outcome: "computed",
    });
    expect(
      await solve(
        table(
          [
            [
              [
                [0.5, 0],
                [0.5, 1],
              ],
            ],
          ],
          [pareto],
        ),
        time,
      ),
    ).toMatchObject({ min: Infinity, max: Infinity });
  });

  test("orders of events give bounds, and say so", async () => {
    expect(await solve(table(fork, [open]), eventually(at(1)))).toMatchObject({
      min: 0,
      max: 1,
      kind: "orders",
      note: open.cause,
    });
  });

  test("a value at a first moment", async () => {
    const when = (state: number): Query => ({
      kind: "when",
      text: "W",
      value: time,
      condition: atom("there", (present) => present === state),
    });
    expectBounds(await exact(explicit(table(fork, [constant(1), exponential(4)])), when(3)), 1.25, 2);
    expectBounds(await exact(explicit(table(fork)), when(1)), 1, Infinity);
    expect((await exact(explicit(table([[[[1, 2]]]])), when(1))).reason).toMatch(/some runs end before there holds/);
  });

  test.each<[Explicit, Formula | Atom, RegExp]>([
    [table(fork, [open]), time, /Norm\(1, 0.2\) runs beside/],
    [table(fork, [pareto]), within(1, at(3)), /Pareto/],
    [table(fork), eventually(within(1, at(1))), /a deadline only as/],
    [table(fork), eventually(is({ ...time, text: "time > 1" })), /time > 1 depends on the run/],
    [
      table([
        [
          [
            [0.5, 1],
            [0.5, 2],
          ],
        ],
        [[[1, 1]]],
      ]),
      steps,
      /may never end/,
    ],
    [{ choices: (state) => [[[1, state + 1]]] }, steps, /over 100 states; raise --max-states/],
  ])("inconclusive %#", async (model, asked, cause) => {
    const result = await solve(model, asked, { maxStates: 100, modelArguments: ["my model.sscc", "--param", "n=2"] });
    expect(result).toMatchObject({ outcome: "unknown", min: null, max: null, reason: expect.stringMatching(cause) });
    expect(result.reason).toContain("sscc estimate 'my model.sscc' Q --param n=2");
  });

  test("an abort is heard", async () => {
    const controller = new AbortController();
    const endless: Explicit = { choices: (state) => [[[1, state + 1]]] };
    const result = await solve(endless, steps, {
      signal: controller.signal,
      onProgress: ({ states }) => states > 0 && controller.abort(),
    });
    expect(result).toMatchObject({ outcome: "unknown", reason: "interrupted" });
  });
});
