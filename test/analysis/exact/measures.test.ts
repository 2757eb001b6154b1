// The measures on models in sscc, against closed forms.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { load, type Model } from "../../../src/index.js";
import { expectBounds } from "./oracle.js";

const read = (name: string): string => readFileSync(new URL(`cases/${name}`, import.meta.url), "utf8");
const models = new Map<string, Promise<Model>>();
const sscc = (text: string): Promise<Model> => {
  if (!models.has(text)) models.set(text, load(text, { language: "sscc" }));
  return models.get(text)!;
};
const { exp, log, expm1 } = Math;

type Row = [query: string, value: number | RegExp, max?: number];

function answers(text: string, rows: Row[]): void {
  test.each(rows)("%s", async (query, value, max) => {
    const result = await (await sscc(text)).exact(query);
    if (value instanceof RegExp)
      expect(result).toMatchObject({ outcome: "unknown", reason: expect.stringMatching(value) });
    else expectBounds(result, value, max ?? value, 1e-13);
  });
}

test.each(JSON.parse(read("expected.json")) as { file: string; query: string; value: number }[])(
  "$file: $query",
  async ({ file, query, value }) => {
    const result = await (await sscc(read(file))).exact(query);
    expect(result.kind).toBe("chain");
    expectBounds(result, value, value, 5e-10);
  },
);

describe("two stages, of which the second may be left out", () =>
  answers(read("stages.sscc"), [
    ["time given always not done", 1],
    ["time given not done", 1],
    ["time when done given eventually done", 2],
    ["steps given (done when final)", 3],
    ["quantile(0.75, time) given not done", log(4)],
    ["eventually within 1 done given done", 1 - 2 / Math.E],
    ["not eventually within 1 final given not done", 1 / Math.E],
    ["done at 1 given done", 1 - 2 / Math.E],
    ["integral(knows(/, Half)) at 2 given done", 1 + exp(-2)],
    ["longrun done", 0.9],
    ["rate(3 * time + steps)", 3],
    ["time * time at 3", 9],
    ["done at 0", 0],
    ["done at 500", 0.9],
    ["next next next done", 0.9],
    ["next next done", 0],
    ["eventually always done", 0.9],
    ["time given always done", /always done has probability 0/],
    ["time when done", /some runs end before done.*given eventually done/],
    ["quantile(0.5, time when done)", /some runs end before done/],
    ["quantile(0.5, steps)", /quantiles of time/],
    ["quantile(0.5, time + 1)", /quantiles of time/],
    ["time given eventually within 1 done", /no deadline/],
    ["always eventually within 1 done", /a deadline only as/],
    ["(time when knows(/, Half)) - (time when final)", /parentheses/],
  ]));

describe("quantiles", () => {
  describe("of one exponential", () =>
    answers("run wait Exp(2) -> 0", [
      ["quantile(0.5, time)", log(2) / 2],
      ["quantile(1e-6, time)", -Math.log1p(-1e-6) / 2],
      ["quantile(1 - 1 / 1048576, time)", 10 * log(2)],
    ]));
  describe("of constants", () =>
    answers("run exc { 0.25: 0, 0.75: mu X . wait 0.3 -> exc { 0.5: 0, 0.5: X } }", [
      ["quantile(0.2, time)", 0],
      ["quantile(0.6, time)", 0.3],
      ["quantile(0.625, time)", 0.3],
      ["quantile(0.63, time)", 0.6],
      ["quantile(0.99, time)", 2.1],
    ]));
  describe("of a constant or an exponential", () =>
    answers("run exc { 0.5: wait 1 -> 0, 0.5: wait 2 -> wait Exp(1) -> 0 }", [
      ["quantile(0.5, time)", 1],
      ["quantile(0.75, time)", 2 + log(2)],
    ]));
  test("a tie is remarked on", async () =>
    expect(
      await (
        await sscc("run exc { 0.1: wait 1 -> 0, 0.2: wait 2 -> 0, 0.7: wait 3 -> 0 }")
      ).exact("quantile(0.3, time)"),
    ).toMatchObject({
      min: 2,
      note: expect.stringMatching(/rounding/),
    }));
});

describe("constants and exponentials that take turns", () =>
  answers(
    "cell n = 0\nduration tell 0\nrun wait Exp(1) -> set n := 1 -> wait 1 -> set n := 2 -> wait Exp(1) -> set n := 3",
    [
      ["n == 1 at 3", exp(-2) - exp(-3)],
      ["n == 2 at 3", 2 * exp(-2)],
      ["integral(n == 1) at 3", 1 - exp(-2) + exp(-3)],
      ["integral(n == 3) at 3", 4 * exp(-2)],
      ["fired(set) at 0.5", -expm1(-0.5)],
      ["quantile(0.5, time when n == 2)", 1 + log(2)],
    ],
  ));

describe("averages", () => {
  const loop = (value: string): string => `mu X . wait Exp(1) -> (X || record r = ${value})`;
  describe("of runs that end", () =>
    answers(
      "run exc { 0.5: record r = 4 || record s = 0 - 1, 0.5: wait 1 -> (record r = 1 || record r = 1 || record r = 1) }",
      [
        ["average(r)", 7 / 4],
        ["average(s)", -1],
        ["average(r) given next final and not final", 1],
        ["rate(total(r))", 0],
      ],
    ));
  describe("of two fates", () =>
    answers(`run exc { 0.25: ${loop("8")}, 0.75: (${loop("1")}) || (${loop("3")}) }`, [
      ["average(r)", 2 + 1.5],
      ["rate(total(r))", 2 + 3],
    ]));
  describe("where only some end", () =>
    answers(`run exc { 0.5: ${loop("8")}, 0.5: record r = 1 }`, [
      ["average(r)", /some runs end and others/],
      ["average(r) given eventually final", 1],
      ["average(r) given always not final", 8],
      ["steps given final", /runs may never end, and for those final has no value/],
    ]));
  describe("where records cease", () =>
    answers("run record r || mu X . wait 1 -> X", [["average(r)", /record no more of r/]]));
});

describe("a constant beside exponentials", () => {
  const race = (rate: number, timeout: number): string =>
    `cell won = false\nduration tell 0\nrun race { wait Exp(${rate}) -> set won := true, wait ${timeout} -> 0 }`;
  describe("a timeout", () =>
    answers(race(1, 2), [
      ["won", -expm1(-2)],
      ["time", -expm1(-2)],
      ["time given won", 1 - 2 / expm1(2)],
      ["time given not won", 2],
      ["steps", 1 - expm1(-2)],
      ["next next won", -expm1(-2)],
      ["eventually within 1 won", /a deadline needs.*runs beside/],
      ["won at 1", /at needs.*runs beside/],
      ["quantile(0.5, time)", /a quantile needs.*runs beside/],
    ]));
  describe("a long timeout", () => answers(race(100, 3), [["not won", exp(-300)]]));

  // It counts Poisson events for one unit of time, again and again.
  const counting = (top: number): string => `cell n = 0\nduration tell 0
    proc Count = wait Exp(2) -> set n := min(n + 1, ${top}) -> Count
    proc Reset = wait 1 -> (record seen = n || set n := 0 -> Reset)
    run Count || Reset`;
  const atLeast = (count: number): number => {
    let [term, sum] = [exp(-2), 0];
    for (let k = 0; k < 150; term *= 2 / ++k) if (k >= count) sum += term;
    return sum;
  };
  describe("a periodic reset", () =>
    answers(counting(60), [
      ["longrun n", 1],
      ["longrun n == 0", -expm1(-2) / 2],
      ["average(seen)", 2],
      ["rate(fired(set))", 3],
      ["always eventually n == 60", 1],
      ["eventually always n < 60", 0],
      // This takes more events than the first attempt follows.
      ["longrun n == 60", Array.from({ length: 40 }, (_, k) => atLeast(61 + k) / 2).reduce((a, b) => a + b)],
    ]));

  test("M/D/1/K, by the chain at the departures", async () => {
    const [room, load] = [12, 0.9];
    const arrivals = [exp(-load)];
    for (let k = 1; k < room; k++) arrivals.push((arrivals[k - 1] * load) / k);
    const more = (k: number): number => 1 - arrivals.slice(0, k + 1).reduce((a, b) => a + b);
    const left = [1];
    for (let j = 1; j < room; j++)
      left.push(left.reduce((sum, p, i) => sum + p * more(j - Math.max(i, 1)), 0) / arrivals[0]);
    const empty = 1 / left.reduce((a, b) => a + b);
    const model = await sscc(read("fixed-service.sscc").replace("0.8", String(load)).replace("< 2", `< ${room}`));
    const { results } = await model.exact(["longrun size(Job) == 0", `longrun size(Job) == ${room}`]);
    expectBounds(results[0], empty / (empty + load), undefined, 1e-12);
    expectBounds(results[1], 1 - 1 / (empty + load), undefined, 1e-11);
  });

  describe("two constants", () => {
    const text = "cell n = 0\nduration tell 0\nrun (wait Exp(1) -> wait 1 -> set n := 1) || wait 2 -> set n := 2";
    answers(text, [
      ["n", 1, 2],
      ["time", /the time is unknown/],
      ["longrun n", /the time is unknown/],
      ["steps given n == 1", /given needs a chain/],
    ]);
  });

  test("too many events for the limit leave the bounds", async () =>
    expect(await (await sscc(race(100, 3))).exact("won", { maxStates: 100 })).toMatchObject({
      min: 0,
      max: 1,
      kind: "orders",
      note: expect.stringMatching(/max-states/),
    }));
});

describe("open choices", () => {
  const model = load(
    `load chance
    mod M is protecting CHANCE . sort S . op at : Nat -> S [ctor] .
      rl [stay] : at(0) => at(0) .
      rl [try] : at(0) => at(if flip(1/4) then 1 else 0 fi) .
      rl [back] : at(1) => at(0) .
    endm`,
    { language: "maude", init: "at(0)" },
  );
  test.each<[string, number, number]>([
    ["steps when S:S == at(1)", 4, Infinity],
    ["fired(stay) when S:S == at(1)", 0, Infinity],
    ["longrun S:S == at(1)", 0, 1 / 5],
    ["rate(fired(try))", 0, 4 / 5],
    ["quantile(0.5, time when S:S == at(1))", 3, Infinity],
    ["S:S == at(1) at 2", 0, 1 / 4],
    ["next next S:S == at(1)", 0, 1 / 4],
  ])("%s", async (query, min, max) => expectBounds(await (await model).exact(query), min, max));
  test.each([
    ["always eventually S:S == at(1)", /needs a chain/],
    ["0 - steps when S:S == at(1)", /may never reach/],
  ])("%s", async (query, reason) => expect((await (await model).exact(query)).reason).toMatch(reason));
});

describe("the counters of a calculus of threads", () => {
  const model = load("proc Beat = wait Exp(2); a!; ((wait Exp(1); b!; Beat) + (wait Exp(3); Beat))\nrun Beat", {
    language: "stopa",
  });
  test.each<[string, number]>([
    ["rate(count(a))", 4 / 3],
    ["rate(2 * count(a) - count(b) + time)", 8 / 3 - 1 / 3 + 1],
    ["count(a) + time at 3", 3 + 4 - expm1(-18) / 9],
    ["count(a) when did(b)", 4],
    ["count(a) + time when count(a) == 2", 2 + 5 / 4],
  ])("%s", async (query, value) => expectBounds(await (await model).exact(query), value, value, 1e-14));
});

test("several queries give what each gives alone", async () => {
  const model = await sscc(read("queue.sscc"));
  const queries = [
    "time when jobs == 2",
    "rate(total(lost))",
    "time",
    "always eventually jobs == 0",
    "fired(take) at 1",
    "average(lost)",
    "eventually jobs == 3",
  ];
  const { results } = await model.exact(queries);
  for (const [i, query] of queries.entries()) expect(results[i]).toEqual(await model.exact(query));
  const swept = await model.exact(["longrun jobs == 0", "longrun jobs == room"], {
    sweep: { name: "room", values: [1, 2] },
  });
  expect(swept.results.map(({ parameter, min }) => [parameter, min])).toEqual(
    [
      [1, 5 / 9],
      [1, 4 / 9],
      [2, 25 / 61],
      [2, 16 / 61],
    ].map(([room, value]) => [room, expect.closeTo(value, 10)]),
  );
});
