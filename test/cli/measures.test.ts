import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, sscc } from "./harness.js";

const { folder, file } = scratch();
const WAIT = file("wait.vpspa", "param r = 1 run wait Exp(r); stop");
const estimate = (...args: string[]) => sscc("estimate", WAIT, "--seed", "1", "--workers", "1", ...args);

test("--samples-out has a row for each run, which --sample replays", async () => {
  const path = join(folder, "runs.csv");
  expect(await estimate("time", "time given time > 1", "--samples", "20", "--samples-out", path)).toMatchObject({
    code: 0,
  });
  const [header, ...rows] = readFileSync(path, "utf8").trimEnd().split("\r\n");
  expect([header, rows.length]).toEqual(['run,time,"time given time > 1"', 20]);
  for (const run of [0, 7, 19]) {
    const { time } = JSON.parse((await sscc("run", WAIT, "--seed", "1", "--sample", `${run}`, "--json")).out);
    expect(rows[run]).toBe(`${run},${time},${time > 1 ? time : ""}`);
  }
});

test("--samples-out leaves a file as it was when the estimate fails", async () => {
  const path = file("kept.csv", "old");
  expect(await estimate("unknown", "--samples-out", path)).toMatchObject({ code: 2 });
  expect(await estimate("time", "--samples-out", WAIT)).toMatchObject({
    code: 2,
    err: expect.stringContaining("is an input"),
  });
  expect([readFileSync(path, "utf8"), readdirSync(folder).filter((name) => name.endsWith(".tmp"))]).toEqual([
    "old",
    [],
  ]);
});

test("--versus prints the difference and its two terms", async () => {
  const { out } = await estimate("time", "--versus", "r=2", "--delta", "10%");
  expect(out).toMatch(/difference +-0\.[45]\d+\n[^]*as it is +[01]\.\d+\n +with r=2 +0\.[45]/);
});

test.each([
  [["--delta", "0%"], "a share such as 10%"],
  [["--delta", "%"], "a share such as 10%"],
  [["--versus", "r"], "--versus takes name=value"],
  [["--versus", "r=fast"], "fast is not a number"],
  [["--split", "steps"], "--split takes eventually F"],
])("%j is refused", async (flags, message) => {
  expect(await estimate("time", ...flags)).toMatchObject({ code: 2, err: expect.stringContaining(message) });
});

test("--sample needs a seed", async () => {
  expect(await sscc("run", WAIT, "--sample", "3")).toMatchObject({ code: 2, err: expect.stringContaining("--seed") });
});
