import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Executor, Survey } from "../../src/analysis/estimate/batch.js";
import { load } from "../../src/index.js";
import { packAnswer, spread } from "../../src/library/spread.js";
import { scratch, sscc } from "../cli/harness.js";

const { file, folder } = scratch();
const TEXT = "param a = 1\nparam b = 1\nrun wait Exp(a) -> wait Exp(b) -> 0\nobserve done = final";
const chain = file("chain.sscc", TEXT);
const lock = file("lock.rtpa", "param n = 1\nvar x : Nat\nrun x := n\nassert always x < 3");
const json = async (...args: string[]) => JSON.parse((await sscc(...args, "--json", "--workers", "1")).out);

test("every combination is computed, the last parameter fastest", async () => {
  const { results } = await json("exact", chain, "time", "steps", "--param", "a=1,2,4", "--param", "b=1..2");
  const expected = [1, 2, 4].flatMap((a) =>
    [1, 2].flatMap((b) =>
      [1 / a + 1 / b, 2].map((min) => ({ min, parameter: a, parameterName: "a", parameters: { a, b } })),
    ),
  );
  expect(results).toMatchObject(expected);
});

test("a row of an estimate is the estimate of that combination alone", async () => {
  const flags = ["time", "--seed", "4", "--samples", "50"];
  const { results } = await json("estimate", chain, ...flags, "--param", "a=1,2", "--param", "b=3,5");
  expect(results[2]).toMatchObject(
    (await json("estimate", chain, ...flags, "--param", "a=2", "--param", "b=3")).results[0],
  );
});

test.each([
  [["check", "--param", "n=1,2"], 0, "holds holds"],
  [["check", "--param", "n=2..3"], 1, "holds fails"],
  [["check", "always x < k", "--param", "k=1,2"], 1, "fails holds"],
  [["search", "x == 2", "--param", "n=1,2"], 0, "none found"],
  [["search", "x == 9", "--param", "n=1,2"], 1, "none none"],
  [["search", "x == 9", "--param", "n=1,2", "--max-states", "1"], 3, "unknown unknown"],
])("%j exits %i", async ([command, ...rest], code, outcomes) => {
  const result = await sscc(command, lock, ...rest, "--json", "--workers", "1");
  const rows: { outcome: string }[] = JSON.parse(result.out).results;
  expect([result.code, rows.map(({ outcome }) => outcome).join(" ")]).toEqual([code, outcomes]);
});

test("a parameter may be the query's alone", async () => {
  const query = "eventually within T done";
  const erlang = (t: number) => ({ query, min: expect.closeTo(1 - Math.exp(-t) * (1 + t), 8) });
  expect((await json("exact", chain, query, "--param", "T=1/2,2")).results).toMatchObject([erlang(0.5), erlang(2)]);
  expect(await json("exact", chain, query, "--param", "T=3")).toMatchObject(erlang(3));
  const quatex = await json(
    "estimate",
    chain,
    "--quatex",
    "f() = $k + 1; eval E[f()];",
    "--param",
    "k=1,5",
    "--samples",
    "2",
  );
  expect(quatex.results).toMatchObject([{ mean: 2 }, { mean: 6 }]);
  const counter = "mod M is pr NAT . sort S . op at : Nat -> S . crl at(N:Nat) => at(s N:Nat) if N:Nat < 3 . endm";
  const model = await load(counter, { language: "maude", init: "at(0)" });
  const { results } = await model.search("X:S == at(K)", { sweep: { name: "K", values: [3, 4] }, workers: 1 });
  expect(results.map(({ outcome }) => outcome)).toEqual(["found", "none"]);
});

test.each([
  [["exact", chain, "time", "--param", "T=1,2"], /no parameter T/],
  [["exact", lock, "x", "--param", "x=1,2"], /no parameter x[^]*already stands/],
  [["exact", chain, "time", "--param", "a=1,-1"], /The sweep was at a=-1/],
  [["exact", chain, "time", "--param", "a=1..200", "--param", "b=1..200"], /at most 10000 combinations/],
  [["run", chain, "--param", "a=2,5"], /decimal point/],
])("%j is refused", async (args, message) => {
  expect(await sscc(...args)).toMatchObject({ code: 2, err: expect.stringMatching(message) });
});

test("a report draws a curve for each value of the second parameter, and the table has both", async () => {
  const [page, csv] = [join(folder, "r.html"), join(folder, "r.csv")];
  await sscc("exact", chain, "time", "--param", "a=1..3", "--param", "b=1,2", "--report", page, "--csv", csv);
  expect(readFileSync(page, "utf8").match(/>b=\d<|stroke-width="1.8"/g)).toEqual([
    'stroke-width="1.8"',
    'stroke-width="1.8"',
    ">b=1<",
    ">b=2<",
  ]);
  expect(readFileSync(csv, "utf8")).toMatch(/"parameters.a","parameters.b"\r\n[^]*,3,2\r\n$/);
  await sscc("check", lock, "--param", "n=2,3", "--report", page);
  expect(readFileSync(page, "utf8")).toMatch(/tag good">holds[^]*tag bad">fails/);
});

test("points that fail elsewhere are done here, and an abort leaves one that is cut short", async () => {
  const executor = (answer: (index: number) => Promise<string | undefined>): Executor => ({
    helpsCaller: false,
    start: async () => ({
      ...{ capacity: 3, batchMilliseconds: 1, close: async () => {} },
      run: async ({ first }) => ({
        ...{ values: new Float64Array(), marks: new Uint8Array(), failures: [], milliseconds: 0 },
        answer: await answer(first),
      }),
    }),
  });
  const job = { count: 5, perform: async () => -1, isCutShort: (answer: number) => answer === -1 };
  const sorted = (answers: Map<number, number>) => [...answers].sort().map(([, answer]) => answer);
  const survey = {} as Survey;
  const flaky = executor(async (index) => (index === 3 ? undefined : packAnswer(1 / index)));
  expect(sorted(await spread({ ...job, others: { executor: flaky, survey } }))).toEqual([
    Infinity,
    1,
    1 / 2,
    -1,
    1 / 4,
  ]);
  const stalled = executor((index) => (index === 0 ? Promise.resolve("7") : new Promise(() => {})));
  const signal = AbortSignal.timeout(60);
  expect(sorted(await spread({ ...job, others: { executor: stalled, survey }, signal }))).toEqual([7, -1]);
});
