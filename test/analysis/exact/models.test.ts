import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { load, type Model } from "../../../src/index.js";

const example = (name: string): string => readFileSync(new URL(`../../../examples/${name}`, import.meta.url), "utf8");
const sscc = (text: string): Promise<Model> => load(text, { language: "sscc" });

describe("the examples", () => {
  // From an independent linear solve on each tree.
  test.each([
    ["05", 64, 33.0257],
    ["06", 181, 91.5725],
    ["07", 416, 209.1667],
    ["08", 281, 141.6126],
    ["09", 824, 413.3303],
    ["10", 637, 319.7553],
    ["11", 1436, 719.5756],
    ["12", 2019, 1011.3093],
    ["13", 2626, 1315.0526],
  ])("the robot at depth %s makes %i moves in %d", async (depth, moves, time) => {
    const model = await sscc(example(`robot/depth-${depth}.sscc`));
    expect(await model.exact("time")).toMatchObject({
      min: expect.closeTo(time, 3),
      max: expect.closeTo(time, 3),
      kind: "chain",
    });
    expect(await model.exact("steps - 1")).toMatchObject({ min: expect.closeTo(moves, 8) });
  });

  test("tasks hires with probability 0.3, and its time is left to estimate", async () => {
    const model = await sscc(example("tasks.sscc"));
    for (const query of ["hired", "eventually hired"])
      expect(await model.exact(query)).toMatchObject({ min: 0.3, max: 0.3 });
    expect(await model.exact("done")).toMatchObject({ min: 1, max: 1, error: 0 });
    expect((await model.exact("time")).reason).toMatch(/Norm.*sscc estimate/);
  });

  // The published values of the Quantitative Verification Benchmark Set.
  test.each<[string, string, string, number, number?]>([
    ...[1, 2, 3, 4, 5, 6].map((face): [string, string, string, number] => [
      "die",
      "start",
      `S:State == face(${face})`,
      1 / 6,
    ]),
    ["die", "start", "steps", 11 / 3],
    ["leader", "round(3, 2)", "fired(pick)", 4 / 3],
    ["herman", "setup(5, nil)", "fired(step)", 0, 16 / 5],
    ["haddad-monmege", "middle(20, 7/10)", "S:State == end(left)", 0.7],
    ["haddad-monmege", "middle(20, 7/10)", "steps", 1572862],
    ["ruin", "purse(50, 100, 1/2)", "steps", 2500],
  ])("%s from %s: %s", async (name, init, query, min, max = min) => {
    const result = await (await load(example(`chains/${name}.maude`), { language: "maude", init })).exact(query);
    expect(result).toMatchObject({ min: expect.closeTo(min, 7), max: expect.closeTo(max, 7), outcome: "computed" });
    expect(result.error ?? result.absoluteError).toBeLessThanOrEqual(1e-9);
  });
});

describe("generated models", () => {
  const processes = (durations: string[], timeouts: boolean, parallel = true): fc.Arbitrary<string> => {
    const [duration, fact] = [fc.constantFrom(...durations), fc.constantFrom("A", "B")];
    return fc.letrec<{ process: string }>((tie) => {
      const [one, two] = [tie("process"), fc.tuple(tie("process"), tie("process"))];
      return {
        process: fc.oneof(
          { maxDepth: 3, depthSize: "max" },
          fact.map((c) => `tell(${c})`),
          fc.tuple(duration, one).map(([d, p]) => `wait ${d} -> (${p})`),
          fc.tuple(duration, one).map(([d, p]) => `mu X . wait ${d} -> exc { 0.25: X, 0.75: ${p} }`),
          two.map(([p, q]) => `exc { 0.4: ${p}, 0.6: ${q} }`),
          ...(parallel
            ? [
                two.map(([p, q]) => `(${p}) || (${q})`),
                fc.tuple(fact, two).map(([c, [p, q]]) => `(ask ${c} -> (${p})) || (${q})`),
              ]
            : []),
          ...(timeouts
            ? [
                fc
                  .tuple(fact, duration, two)
                  .map(([c, d, [p, q]]) => `(ask ${c} within ${d} -> (${p}) else (${q})) || tell(A)`),
              ]
            : []),
        ),
      };
    }).process;
  };
  const modelOf = (duration: string, process: string): Promise<Model> =>
    sscc(`var A, B : Bool\nduration tell ${duration}, ask ${duration}\nrun ${process}`);
  const UNTIMED = [
    "knows(/, B)",
    "steps",
    "eventually knows(/, A)",
    "always not knows(/, B)",
    "(not knows(/, A)) until knows(/, B)",
  ];
  const TIMED = ["time", "time - 2 * fired(tell)", "eventually within 2.5 knows(/, B)"];

  test.each([
    ["exponential", ["Exp(1)", "Exp(3)"], true, [...UNTIMED, ...TIMED]],
    ["constant", ["1", "0.5"], true, [...UNTIMED, ...TIMED]],
    ["sequential", ["0.5", "Exp(2)"], false, [...UNTIMED, ...TIMED]],
    ["other", ["Norm(1, 0.5)", "Exp(1)"], true, UNTIMED.slice(2)],
  ])("with %s durations, the exact value lies in estimate's interval", (_, durations, concurrent, queries) =>
    fc.assert(
      fc.asyncProperty(processes(durations, concurrent, concurrent), async (process) => {
        const model = await modelOf(durations[0], process);
        const { results } = await model.estimate(queries, { seed: 1, samples: 1000, alpha: 1e-5, workers: 1 });
        for (const { query, low, high } of results) {
          const { min, max, reason } = await model.exact(query);
          expect({ query, reason, inside: low! - 1e-9 <= max! && min! <= high! + 1e-9 }).toEqual({
            query,
            inside: true,
          });
          if (queries.includes("time")) expect(max).toBe(min);
        }
      }),
      { seed: 5, numRuns: 10 },
    ),
  );

  test("one order of events gives the value of all, where the model is confluent", () =>
    fc.assert(
      fc.asyncProperty(processes(["Exp(1)", "Exp(3)"], false), fc.boolean(), async (process, loops) => {
        const model = await modelOf("Exp(2)", loops ? `(mu Y . wait Exp(1) -> Y) || ${process}` : process);
        for (const query of UNTIMED.slice(loops ? 2 : 0, 4)) {
          const { min } = await model.exact(query, { reduction: false });
          expect(await model.exact(query)).toMatchObject({
            min: expect.closeTo(min!, 10),
            max: expect.closeTo(min!, 10),
          });
        }
      }),
      { seed: 6, numRuns: 15 },
    ));
});

test.each([
  ["var Up : Bool\nrun ind { 1 - 1e-12: tell(Up) }", "not knows(/, Up)", 1e-12],
  ["var Up : Bool\nrun ind { 1 - 1e-20: tell(Up) }", "not knows(/, Up)", 1e-20],
  ["run wait Geom(1 - 1e-12) -> 0", "time", 1e-12],
  ["run wait Pascal(3, 1 - 1e-12) -> 0", "time", 3e-12],
  ["run wait Pareto(1, 1 + 1e-12) -> 0", "time", 1e12],
  ["run wait F(1, 2 + 1e-12) -> 0", "time", 2e12],
])("a difference of parameters keeps its digits: %j", async (text, query, value) => {
  const { min } = await (await sscc(text)).exact(query);
  expect(min! / value).toBeCloseTo(1, 9);
});
