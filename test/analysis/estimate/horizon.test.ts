import { expect, test } from "vitest";
import { type LoadOptions, load } from "../../../src/index.js";

const OPTIONS = { seed: 1, samples: 200, workers: 1 };
const TICKING = `mod M is protecting CONVERSION . sort C . op c : Float -> C . op initState : -> C . op tick : C -> C .
  op getTime : C -> Float . op val : Nat C -> Float . var T : Float .
  eq initState = c(0.0) . eq tick(c(T)) = c(T + 2.0) . eq getTime(c(T)) = T . eq val(0, c(T)) = T . endm`;

test.each<[string, LoadOptions]>([
  ["run mu X . wait Exp(1) -> X", {}],
  ["proc Source = wait Exp(1); a!; Source\nrun Source", { language: "vpspa" }],
  ["var A : Bool\nrun !tell(A)", { language: "stcc" }],
  [
    "mod M is protecting NAT . sort C . op c : Nat -> C . rl c(N:Nat) => c(s N:Nat) . endm",
    { language: "maude", init: "c(0)" },
  ],
  [TICKING, { language: "maude" }],
])("a run that is cut off is at the horizon: %#", async (text, options) => {
  const model = await load(text, options);
  expect(await model.run({ seed: 1, until: 4.5 })).toMatchObject({ limit: "until", time: 4.5 });
  const quatex = 'End() = if s.rval("completed") then s.getTime() else #End() fi; eval E[End()];';
  for (const asked of ["time", "time when time >= 4.5", { quatex }, { quatex, step: "run" as const }]) {
    const { results } = await model.estimate(asked, { ...OPTIONS, samples: 5, until: 4.5 });
    expect(results).toMatchObject([{ mean: 4.5, atHorizon: 5 }]);
  }
});

const slow = load(
  "var A, B : Bool\nduration tell Exp(0.1)\nrun tell(A)\nobserve clock = time\nobserve a = knows(/, A)",
);

test("what is observed at the horizon reads its time, and a run that ends sooner keeps its own", async () => {
  const model = await slow;
  expect((await model.run({ seed: 1, until: 1e-3 })).observed.clock).toBe(1e-3);
  expect((await model.run({ seed: 1, until: 1e3 })).time).toBe((await model.run({ seed: 1 })).time);
});

test.each(["eventually within 5 a", "not eventually within 4 (a or eventually within 1 a)", "eventually within 0.3 a"])(
  "%s, whose deadlines pass by the horizon, is as without one",
  async (query) => {
    const [cut, whole] = await Promise.all(
      [5, undefined].map(async (until) => (await slow).estimate(query, { ...OPTIONS, until })),
    );
    expect(cut.results[0]).toMatchObject({ outcome: "estimated", mean: whole.results[0].mean });
  },
);

test.each([
  ["eventually within 20 a", "raise --until to 20"],
  ["not eventually within 4 eventually within 6 a", "raise --until to 10"],
  ["always (not a implies eventually within 50 a)", "let deadlines start only while"],
])("%s has an open deadline", async (query, advice) => {
  const { results } = await (await slow).estimate(query, { ...OPTIONS, until: 5 });
  expect(results).toMatchObject([{ outcome: "unknown", reason: expect.stringContaining(advice) }]);
});

test("a deadline that ends in time, or that cannot change the value, is not open", async () => {
  const queries = [
    "always (time <= 1 implies eventually within 4 a)",
    "eventually within 20 a or always not knows(/, B)",
  ];
  const { results } = await (await slow).estimate(queries, { ...OPTIONS, until: 5 });
  expect(results).toMatchObject([{ outcome: "estimated", mean: expect.closeTo(1 - Math.exp(-0.4), 1) }, { mean: 1 }]);
});
