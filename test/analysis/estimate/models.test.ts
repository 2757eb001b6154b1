import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { load, type Model, type QueryEstimate } from "../../../src/index.js";

const OPTIONS = { seed: 1, alpha: 1e-4, workers: 1 };

function example(name: string): Promise<Model> {
  return load(readFileSync(new URL(`../../../examples/${name}.sscc`, import.meta.url), "utf8"), { language: "sscc" });
}

function expectTruth({ low, high, reason }: QueryEstimate, truth: number, doubt = 0): void {
  expect(reason).toBeUndefined();
  expect(low).toBeLessThanOrEqual(truth + doubt);
  expect(high).toBeGreaterThanOrEqual(truth - doubt);
}

// The values come from closed forms, or from an implementation independent of this one.
test("tasks", async () => {
  const { results } = await (await example("tasks")).estimate(["time", "done", "hired"], { ...OPTIONS, samples: 4000 });
  expectTruth(results[0], 22.755, 0.001);
  expect(results[0].deviation).toBeCloseTo(0.729, 1);
  expect(results[1]).toMatchObject({ mean: 1, high: 1, kind: "probability" });
  expectTruth(results[2], 0.3);
});

test.each([
  ["containers", 10, 2.6, 1e-12],
  ["knowledge", 2000, 22.2, 0.005],
  ["robot/depth-05", 2400, 33.0257, 0],
  ["robot/depth-07", 300, 209.1667, 0],
])("the mean time of %s, from %i runs, is %d", async (name, samples, truth, doubt) => {
  expectTruth((await (await example(name)).estimate("time", { ...OPTIONS, samples })).results[0], truth, doubt);
});

test("the paper's formula gives the robot's time, with --step run", async () => {
  const robot = readFileSync(new URL("../../../examples/robot/depth-05.sscc", import.meta.url), "utf8");
  const model = await load(`${robot}\nobserve elapsed = time`, { language: "sscc" });
  const quatex = "execTime ( ) = { s.rval( 1 ) } ; ;\neval E[ # execTime ( ) ] ;\n";
  const [result] = (await model.estimate({ quatex, step: "run" }, { ...OPTIONS, samples: 1000 })).results;
  expectTruth(result, 33.0257);
  expect({ ...result, query: "time" }).toEqual(
    (await model.estimate("time", { ...OPTIONS, samples: 1000 })).results[0],
  );
});

test("QuaTEx observes expressions that it builds during a run", async () => {
  const model = await load(
    "var X[] : Bool\nduration tell 1\nrun for i in 1..3 { exc { 1 / i: tell(X[i]), 1 - 1 / i: 0 } }",
    { language: "sscc" },
  );
  const quatex = 'Told(i) = s.rval(f"knows(/, X[{i:g}])"); eval parametric(E[#Told(i)], i, 1, 1, 3) with delta = 0.05;';
  const { results } = await model.estimate({ quatex, step: "run" }, OPTIONS);
  expect(results.map(({ parameter }) => parameter)).toEqual([1, 2, 3]);
  for (const result of results) expectTruth(result, 1 / result.parameter!);
});

const flags = (text: string): Promise<Model> => load(`var A, B : Bool\nduration tell 0\n${text}`, { language: "sscc" });

test.each([
  ["Pareto(1, 0.1)", "1", "2", 0],
  ["1e9", "1e-9", "2e-9", 0],
  ["1e9", "1e-6", "1.001e-6", 0],
  ["1e12", "Exp(3e6)", "Exp(1e6)", 0.25],
  ["Exp(1e-20)", "(0.1 + 0.2)", "0.3", 0.5],
])("after a wait of %s, %s still races %s", async (long, first, second, truth) => {
  const model = await flags(`run wait ${long} -> (wait ${first} -> tell(A) || wait ${second} -> tell(B))`);
  const { results } = await model.estimate(["eventually (knows(/, B) and not knows(/, A))"], {
    ...OPTIONS,
    samples: 2000,
  });
  if (truth === 0) expect(results[0].mean).toBe(0);
  else expectTruth(results[0], truth);
});

test("a heavy tail is not taken for a mean near 0", async () => {
  const { results } = await (await flags("run wait Pareto(1, 0.5) -> 0")).estimate(["time"], { seed: 1, workers: 1 });
  expect(results[0].reason).toContain("heavy tail");
});

test("the interval from one run is wide enough for an exponential", async () => {
  const model = await flags("run wait Exp(1) -> 0");
  let covered = 0;
  for (let seed = 0; seed < 200; seed++) {
    const [{ low, high }] = (await model.estimate(["time"], { seed, samples: 1, workers: 1 })).results;
    covered += Number(low! <= 1 && 1 <= high!);
  }
  expect(covered).toBeGreaterThan(180);
});
