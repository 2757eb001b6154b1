// Advice is tested by following it.
import { expect, test } from "vitest";
import { scratch, sscc } from "../cli/harness.js";

const { file } = scratch();
const HEAD = "var A : Bool\nduration tell 0\nobserve a = knows(/, A)\n";
const endless = file("endless.sscc", `${HEAD}run mu X . wait Exp(1) -> X`);
const hasty = file("hasty.sscc", `${HEAD}run mu X . wait Exp(500) -> X`);
const growing = file("growing.sscc", `${HEAD}proc Up(n) = wait 1 -> Up(n + 1)\nrun Up(0)`);
const seldom = file("seldom.sscc", `${HEAD}run exc { 0.001: mu X . wait 1 -> X, 0.999: tell(A) }`);
const coin = file("coin.sscc", `${HEAD}run exc { 0.5: wait 1 -> tell(A), 0.5: 0 }`);
const timeless = file("timeless.sscc", `${HEAD}run mu X . wait 0 -> X`);

const words = (line: string): string[] => line.match(/'[^']*'|\S+/g)!.map((word) => word.replaceAll("'", ""));

test.each([
  [endless, "time", "--until 100"],
  [endless, "always (a implies eventually within 1 a)", "--until 100"],
  [hasty, "steps", "--until 1"],
  [growing, "steps", "--until 100"],
  [seldom, "a", "--until 100"],
  [coin, "time * time", "'time * time'"],
])("the estimate that exact suggests ends: %#", async (model, query, ending) => {
  const { code, err } = await sscc("exact", model, query, "--max-states", "50");
  const command = /: sscc (estimate .*)/.exec(err)![1];
  expect([code, command.slice(-ending.length)]).toEqual([3, ending]);
  const followed = await sscc(...words(command), "--samples", "5", "--seed", "1", "--max-steps", "5000");
  expect(followed).toMatchObject({ code: 0, err: "" });
});

test.each([
  [endless, "time when a"],
  [coin, "time when a"],
  [timeless, "steps"],
])("exact suggests no estimate that has no value either: %#", async (model, query) => {
  const { code, err } = await sscc("exact", model, query);
  expect([code, err.includes("sscc estimate")]).toEqual([3, false]);
  const instead = /'(eventually [^']*)'/.exec(err)?.[1];
  if (query.includes("when")) expect((await sscc("exact", model, instead!)).code).toBe(0);
  if (model === coin) expect((await sscc("exact", model, `${query} ${/'(given [^']*)'/.exec(err)![1]}`)).code).toBe(0);
});

test.each([
  [endless, [], /set a horizon with --until \(it got to time \d/],
  [endless, ["--until", "1000"], /lower --until/],
  [timeless, [], /no horizon can end it/],
])("a run that uses up its steps is told of a horizon only if one helps: %#", async (model, flags, advice) => {
  expect((await sscc("estimate", model, "steps", "--max-steps", "50", ...flags)).err).toMatch(advice);
});

test.each([["run"], ["estimate", "time"]])(
  "an error during %s names the seed and the state",
  async (command, ...rest) => {
    const text = `${HEAD}proc Try(i) = wait 1 -> exc { i/4: Try(2), 3/4: Try(2) }\nrun tell(A) || Try(1)`;
    const { code, err } = await sscc(command, file("try.sscc", text), ...rest, "--seed", "7");
    expect(code).toBe(2);
    expect(err).toMatch(/with --seed 7, at time \d\. The state: \/ holds A/);
  },
);
