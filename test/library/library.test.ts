import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError, load } from "../../src/index.js";
import { example, sscc } from "../cli/harness.js";

const path = example("knowledge.sscc");
const bytes = readFileSync(path);

test("each method returns its command's JSON value", async () => {
  const model = await load(bytes, { params: { conflict: 1 } });
  const command = async (name: string, ...args: string[]) =>
    JSON.parse((await sscc(name, path, ...args, "--param", "conflict=1", "--json")).out);
  const query = "inconsistent(/)";
  expect(await model.run({ seed: 3, trace: true })).toEqual(await command("run", "--seed", "3", "--trace"));
  expect(await model.search(query)).toEqual(await command("search", query));
  expect(await model.check(`always not ${query}`)).toEqual(await command("check", `always not ${query}`));
  expect(await model.estimate("time", { seed: 3, samples: 9 })).toEqual(
    await command("estimate", "time", "--seed", "3", "--samples", "9"),
  );
  expect(await model.exact(query)).toEqual(await command("exact", query));
});

test("calls that overlap on one model give what they give alone", async () => {
  const model = await load("run mu X . wait Exp(1) -> exc { 0.5: X, 0.5: wait 1 -> X }");
  const stop = new AbortController();
  const long = model.run({ seed: 1, maxSteps: Infinity, signal: stop.signal });
  const short = await model.run({ seed: 2, maxSteps: 100 });
  await new Promise((resolve) => setTimeout(resolve, 10));
  stop.abort();
  const { steps, time } = await long;
  expect(steps).toBeGreaterThan(0);
  expect(await model.run({ seed: 1, maxSteps: steps })).toMatchObject({ time });
  expect(await model.run({ seed: 2, maxSteps: 100 })).toEqual(short);
});

test("an aborted sweep ends in an inconclusive result, and never looks complete", async () => {
  const model = await load("param n = 1\nrun wait Exp(n) -> 0");
  const options = { sweep: { name: "n", values: [1, 2, 3] }, signal: AbortSignal.abort() };
  expect((await model.estimate("time", options)).results).toMatchObject([{ parameter: 1, outcome: "unknown" }]);
  expect((await model.exact("time", options)).results).toMatchObject([{ parameter: 1, outcome: "unknown" }]);
});

test("bad input rejects with an error that carries its position", async () => {
  const error = await load({ name: "a.SSCC", text: "var X : Int\r\nrun tell(Y > 1)" }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ file: "a.SSCC", line: 2, column: 10 });
  await expect(load("run 0", { language: "scc" as "sscc" })).rejects.toMatchObject({ hint: "Did you mean sscc?" });
  await expect((await load("run 0")).estimate(undefined as unknown as string)).rejects.toBeInstanceOf(InputError);
  await expect(load(undefined as unknown as string)).rejects.toBeInstanceOf(InputError);
});
