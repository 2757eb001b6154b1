// The queries of docs/measures.md on real models, against closed forms.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  type EstimateOptions,
  type LoadOptions,
  type Quatex,
  type QueryEstimate,
  type RunValues,
  load,
} from "../../../src/index.js";
import { faultOf } from "../../calculi/models.js";

const IS_LONG = Number(process.env.SSCC_ROUNDS ?? 1) > 1;

const file = (name: string): string => readFileSync(new URL(`measures/${name}.sscc`, import.meta.url), "utf8");
const [QUEUE, LATENCY, OVERFLOW, STAGES] = ["queue", "latency", "overflow", "stages"].map(file);

type Options = EstimateOptions & Pick<LoadOptions, "params" | "language">;

async function all(text: string, queries: string | string[] | Quatex, options: Options = {}): Promise<QueryEstimate[]> {
  const { params, language, ...rest } = options;
  const model = await load(text, { params, language });
  return (await model.estimate(queries, { seed: 1, alpha: 0.001, workers: 1, maxSteps: 20_000, ...rest })).results;
}

const one = async (...args: Parameters<typeof all>): Promise<QueryEstimate> => (await all(...args))[0];

function expectToHold({ query, reason, low, high }: QueryEstimate, truth: number, width: number): void {
  expect({ query, reason }).toEqual({ query });
  expect(low, query).toBeLessThanOrEqual(truth);
  expect(high, query).toBeGreaterThanOrEqual(truth);
  expect((high! - low!) / 2, query).toBeLessThanOrEqual(width * 1.001);
}

/** Up for Exp(1) and down for Exp(3), in turn. */
const FLIP = `
  param fail = 1
  cell up = true
  duration tell 0
  proc P = wait Exp(fail) -> set up := false -> wait Exp(3) -> set up := true -> P
  run P`;
const WALK = `mod WALK is
  protecting NAT .
  sort State .
  op at_ : Nat -> State [ctor] .
  op place : State -> Nat .
  op initState : -> State .
  var N : Nat .
  eq initState = at 1 .
  eq place(at N) = N .
  crl [up] : at N => at s N if N < 6 [metadata "1"] .
  rl [down] : at s N => at N [metadata "3"] .
endm`;
const MAUDE = { language: "maude" } as const;

describe.runIf(IS_LONG)("the cases of the specification, at full size", { timeout: 600_000 }, () => {
  test.each<[string, string, Options, number, number]>([
    ["queue", "longrun jobs", { delta: 0.02 }, 1.8683320323, 0.02],
    ["queue", "integral(jobs) at 1", {}, 0.9137712143, 0.04],
    ["latency", "average(latency)", { delta: 0.02 }, 1, 0.02],
    ["latency", "quantile(0.99, latency)", { delta: "5%" }, Math.log(100), 0.25],
    ["overflow", "eventually n == top", { split: "n", delta: "20%" }, 2 / (3 ** 18 - 1), 1.3e-9],
    ["stages", "quantile(0.9, time)", {}, 3.7858366908, 0.25],
    ["stages", "(time when done) - (time when knows(/, Half)) given eventually done", {}, 1, 0.06],
  ])("%s: %s", async (name, query, options, truth, width) => {
    expectToHold(await one(file(name), query, { ...options, alpha: 0.05, maxSteps: undefined }), truth, width);
  });

  test("an overloaded queue", async () => {
    const options = { params: { arrive: 2.5 }, delta: "5%", maxSteps: undefined } as const;
    expect((await one(LATENCY, "longrun size(Job)", options)).reason).toMatch(/no sign of settling/);
  });
});

describe("one value a run", () => {
  test("at and integral, whatever else is asked", async () => {
    const results = await all(QUEUE, ["jobs at 1", "integral(jobs) at 1", "jobs at 0.3"], { samples: 400 });
    expectToHold(results[0], 1.4097714353, 0.3);
    expectToHold(results[1], 0.9137712143, 0.2);
    expect(await one(QUEUE, "jobs at 1", { samples: 400 })).toEqual(results[0]);
  });

  const STEPS = "cell n = 0 duration tell 0 run wait 1 -> set n := 2 -> wait 2 -> set n := 5";
  test.each([
    ["n at 1", 2],
    ["n at 0.999", 0],
    ["time at 10", 10],
    ["integral(n)", 4],
    ["integral(n) at 2", 2],
    ["integral(n) at 10", 39],
    ["integral(n > 0) when n == 5", 2],
    ["2 * integral(n) - time at 4", 14],
    ["(n at 3) - (n at 2)", 3],
    ["time - (time when n == 2)", 2],
    ["time - (time when n == 2) at 7", 6],
    ["sum i in 1..3: (n at i)", 9],
    ["max i in 0..2: (n at i)", 2],
    ["if (eventually n == 7) then (time when n == 7) else -1", -1],
    ["quantile(0.5, time when n == 2)", 1],
    ["time given n == 5", 3],
  ])("%s is %d", async (query, value) => expect(await one(STEPS, query)).toMatchObject({ low: value, high: value }));

  test("a run shows an observed integral", async () => {
    expect((await (await load(`${STEPS} observe area = integral(n)`)).run()).observed).toEqual({ area: 4 });
  });

  test("a state that lasts no time needs no value", async () => {
    const text = "cell n = 0 duration tell 0 run set n := 2 -> wait 3 -> 0";
    expect((await one(text, "integral(1 / n)")).mean).toBe(1.5);
    expect(await faultOf(() => one(STEPS, "integral(1 / n)"))).toContain("divides by zero");
  });

  test("a time beyond the horizon is inconclusive", async () => {
    const [early, late] = await all(STEPS, ["n at 2", "n at 2.5"], { until: 2 });
    expect([early.mean, late.reason]).toEqual([2, expect.stringContaining("raise --until to 2.5")]);
  });

  test("given, and quantiles", async () => {
    const second = "(time when done) - (time when knows(/, Half)) given eventually done";
    const queries = [second, "quantile(0.9, time)", "quantile(0.5, time when done) given done", "quantile(0.5, steps)"];
    const results = await all(STAGES, queries, { delta: "10%" });
    expectToHold(results[0], 1, 0.11);
    expectToHold(results[1], 3.7858366908, 0.4);
    expectToHold(results[2], 1.67834699, 0.19);
    expect(results[3].high).toBe(results[3].low);
  });

  test("a given that never holds is inconclusive", async () => {
    expect((await one("run wait Exp(1) -> 0", "time given eventually stuck")).reason).toMatch(
      /eventually stuck never held/,
    );
    expect((await one(FLIP, "longrun up given not up until false")).reason).toMatch(/not up until false never held/);
  });

  test("too few runs bound no quantile", async () => {
    expect((await one(STAGES, "quantile(0.99, time)", { samples: 50 })).reason).toMatch(/too few to bound/);
  });
});

describe("the long run", () => {
  test("of a queue", async () => {
    const queries = ["longrun jobs", "rate(total(lost))", "(longrun jobs) / (4 - rate(total(lost)))"];
    const results = await all(QUEUE, queries, { delta: "15%" });
    expectToHold(results[0], 1.8683320323, 0.3);
    expectToHold(results[1], 0.3552779946, 0.06);
    expectToHold(results[2], 1.8683320323 / (4 - 0.3552779946), 0.08);
    expect(results[0].longRun!.course).toHaveLength(32);
  });

  test("of records", async () => {
    const [average, tail] = await all(LATENCY, ["average(latency)", "quantile(0.9, latency)"], { delta: "20%" });
    expectToHold(average, 1, 0.22);
    expectToHold(tail, Math.log(10), 0.5);
  });

  test("of a Maude model, whose own words stay its own", async () => {
    const queries = ["longrun place(S:State) == 0", "rate(fired(up))", "place(at 4) + place(S:State) at 1"];
    const results = await all(WALK, queries, { ...MAUDE, delta: 0.1 });
    // By the balance of each edge, the places have the weights 243, 324, 108, 36, 12, 4 and 1.
    expectToHold(results[0], 243 / 728, 0.1);
    expectToHold(results[1], 0.5, 0.1);
    expectToHold(results[2], 4.5, 0.1);
  });

  test("of a count of actions", async () => {
    const result = await one("proc P = wait Exp(2); a!; P proc Q = a?; Q run (P || Q) / {a}", "rate(count(a))", {
      language: "vpspa",
      delta: 0.2,
    });
    expectToHold(result, 2, 0.2);
  });

  test("is MultiVeStA's steady state, and does not depend on the other queries", async () => {
    const quatex = 'Up() = s.rval("up"); eval autoRD(E[ Up() ], E[ 1 - Up() ]) with delta = 0.05;';
    const [up, down] = await all(FLIP, { quatex });
    expectToHold(up, 0.75, 0.05);
    expectToHold(down, 0.25, 0.05);
    expect((await one(FLIP, "longrun up", { delta: 0.05 })).mean).toBe(up.mean);
    expect(await faultOf(() => one(FLIP, { quatex: "F() = #F(); eval autoBM(E[ F() ]);" }))).toContain("neither #");
  });

  const COUNTER = "cell n = 0 duration tell 0\n";
  test.each<[string, string, string, number]>([
    ["a period", "proc P = wait 3 -> set n := 1 -> wait 1 -> set n := 0 -> P run P", "longrun n", 0.25],
    ["an end", "run wait Exp(1) -> exc { 0.25: set n := 4, 0.75: 0 }", "longrun n", 1],
    ["the rates of an end", "run wait Exp(1) -> set n := 4", "rate(time + steps + integral(n))", 5],
    ["a late end", "proc P(k) = if k == 0 then set n := 1 else wait Exp(1) -> P(k - 1) run P(900)", "longrun n", 1],
    ["a late change", "proc P = wait Exp(1) -> P run P || wait 700 -> set n := 1", "longrun n", 1],
    [
      "a fate",
      "proc P = wait Exp(1) -> P run P || exc { 0.5: set n := 2, 0.5: 0 }",
      "longrun n given eventually n > 0",
      2,
    ],
    ["pooled runs", "run exc { 0.5: record r = 4, 0.5: for i in 1..3 { record r = 0 } }", "average(r)", 1],
    ["a pooled quantile", "run exc { 0.5: record r = 4, 0.5: for i in 1..3 { record r = 0 } }", "quantile(0.7, r)", 0],
    [
      "fates that record unevenly",
      "proc P(v, d) = wait d -> (P(v, d) || record r = v) run exc { 0.5: P(2, 1), 0.5: P(0, 2) }",
      "average(r)",
      1,
    ],
  ])("with %s", async (_, text, query, truth) => {
    expectToHold(await one(COUNTER + text, query, { delta: 0.4 }), truth, 0.4);
  });

  test("a ratio of two rates that are 0 for good is an error", async () => {
    expect(await faultOf(() => one("run wait Exp(1) -> 0", "rate(steps) / rate(steps)"))).toContain("divides by zero");
  });

  test("of an urn, which converges and never forgets", async () => {
    const urn = `cell a = 1, b = 3 duration tell 0
      proc Urn = wait 1 -> exc { a / (a + b): set a := a + 1 -> Urn, b / (a + b): set b := b + 1 -> Urn }
      run Urn`;
    expectToHold(await one(urn, "longrun a / (a + b)", { delta: 0.8, samples: 30 }), 0.25, 0.35);
  });

  test("under a horizon, records are pooled", async () => {
    const result = await one("proc P = wait 1 -> (P || record r = now) run P", "average(r)", { until: 4 });
    expect(result).toMatchObject({ mean: 2.5, atHorizon: result.samples });
  });

  test.each<[string, string, Options, RegExp]>([
    [LATENCY, "longrun size(Job)", { params: { arrive: 2.5 }, delta: "5%" }, /no sign of settling.*keeps growing/],
    ["proc P = wait Exp(1) -> P run P || wait 1e9 -> 0", "rate(steps)", {}, /a delay that outlasts the run/],
    [
      "proc P = wait 1 -> (P || record r) run exc { 0.5: P, 0.5: record r }",
      "average(r)",
      {},
      /some runs end and others go on/,
    ],
    ["cell n = 0 duration tell 0 proc P = set n := 1 -> P run P", "longrun n", {}, /stayed at time 0/],
    [FLIP, "longrun up", { until: 0.1 }, /raise --until/],
  ])("is inconclusive: %#", async (text, query, options, reason) => {
    expect(await one(text, query, options)).toMatchObject({
      outcome: "unknown",
      reason: expect.stringMatching(reason),
    });
  });
});

describe("splitting", () => {
  test("on a timed model", async () => {
    const result = await one(OVERFLOW, "eventually n == top", { params: { top: 6 }, split: "n", samples: 30 });
    expectToHold(result, 2 / (3 ** 6 - 1), 0.0015);
    expect(result.splitting!.thresholds).toEqual([2, 3, 4, 5]);
  });

  test("on a plain model", async () => {
    const query = "place(S:State) > 0 until place(S:State) == 6";
    expectToHold(await one(WALK, query, { ...MAUDE, split: "place(S:State)", delta: "20%" }), 2 / (3 ** 6 - 1), 0.0007);
  });

  test("on a model that draws through random", async () => {
    const text = `mod RUIN is
      protecting RANDOM .
      protecting COUNTER .
      sort State .
      op holding : Nat -> State [ctor] .
      op bet : Nat Nat -> State .
      op initState : -> State .
      op coins : State -> Nat .
      vars N R : Nat .
      eq initState = holding(1) .
      eq coins(holding(N)) = N .
      eq bet(N, R) = holding(if R rem 4 == 0 then N + 1 else sd(N, 1) fi) .
      crl holding(N) => bet(N, random(counter)) if N > 0 and N < 6 .
    endm`;
    const options = { ...MAUDE, split: "coins(S:State)", samples: 50 };
    expectToHold(await one(text, "eventually coins(S:State) == 6", options), 2 / (3 ** 6 - 1), 0.0012);
  });

  test("keeps the age of a delay", async () => {
    // The sum of three draws from Unif(0, 1) is below the fourth with probability 1/4!.
    const text = `cell n = 0 duration tell 0
      proc P = wait Unif(0, 1) -> set n := n + 1 -> if n < 3 then P else 0
      run P || wait Unif(0, 1) -> set n := -9`;
    expectToHold(await one(text, "n >= 0 until n == 3", { split: "n", samples: 100 }), 1 / 24, 0.012);
  });

  test("a level that never rises is inconclusive", async () => {
    const { reason } = await one(OVERFLOW, "eventually n == top", { split: "0", maxSteps: 3000 });
    expect(reason).toMatch(/the level 0 never rose/);
  });

  test.each([
    ["always n > 0", "n", "--split takes eventually F"],
    ["eventually n == top", "eventually n > 0", "is a state expression"],
    ["eventually n == top", "m", "m is not declared"],
  ])("%s on %s is refused", async (query, split, fault) => {
    expect(await faultOf(() => one(OVERFLOW, query, { split }))).toContain(fault);
  });
});

describe("versus", () => {
  const WAIT = "param r = 1 run wait Exp(r) -> 0";

  test("pairs the runs", async () => {
    const [mean, median, given] = await all(WAIT, ["time", "quantile(0.5, time)", "time given time > 1"], {
      versus: { r: 1.25 },
      samples: 2000,
    });
    // Unpaired runs would give a half-width of 0.094.
    expectToHold(mean, -0.2, 0.02);
    expect(mean).toMatchObject({ kind: "difference", versus: { parameters: { r: 1.25 } } });
    expect(mean.versus!.changed! - mean.versus!.base!).toBeCloseTo(mean.mean!, 10);
    expectToHold(median, -0.2 * Math.LN2, 0.2);
    expectToHold(given, -0.2, 0.15);
  });

  test("in the long run", async () => {
    expectToHold(await one(FLIP, "longrun up", { versus: { fail: 3 }, delta: 0.05 }), -0.25, 0.05);
  });

  test("needs a parameter of the model", async () => {
    expect(await faultOf(() => one(WAIT, "time", { versus: { s: 1 } }))).toContain("no parameter s");
  });
});

test("each sample is heard, and can be replayed", async () => {
  const heard: RunValues[] = [];
  const results = await all(STAGES, ["time", "time given done"], { samples: 90, onSample: (each) => heard.push(each) });
  expect(heard.map(({ run }) => run)).toEqual([...Array(90).keys()]);
  expect(heard.filter(({ values }) => values[1] === null)).toHaveLength(results[1].discarded!);
  expect((await (await load(STAGES)).run({ seed: 1, sample: 17 })).time).toBe(heard[17].values[0]);
  const { reason } = await one(STAGES, "time when done");
  expect(reason).toContain(`sscc run --seed 1 --sample ${heard.findIndex(({ values }) => values[1] === null)} `);
});
