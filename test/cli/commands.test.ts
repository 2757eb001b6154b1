import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isForMaude } from "../../src/cli/route.js";
import { example, root, scratch, sscc } from "./harness.js";

const { file } = scratch();
const containers = example("containers.sscc");
const knowledge = example("knowledge.sscc");
const coin = file(
  "coin.sscc",
  `var Heads : Bool
   param p = 1/4
   duration tell Exp(2)
   run exc { p: tell(Heads), 1 - p: 0 }
   observe heads = knows(/, Heads)
   assert eventually final
   assert eventually heads`,
);
const forever = file("forever.sscc", "proc Count(n) = wait 1 -> 0 || wait 1 -> Count(n + 1)\nrun Count(0)");

async function json(...args: string[]) {
  return JSON.parse((await sscc(...args, "--json")).out);
}

describe("run", () => {
  test("draws the tree of spaces", async () => {
    const { out } = await sscc("run", containers, "--seed", "5");
    expect(out).toContain(`final at time 2.6, after 8 steps (seed 5)

/           W == 9
├─ /0       X >= 11
├─ /1       (empty)
│  └─ /1/0  Y < 10, Y > 5
└─ /2       Z != 10
`);
  });

  test("says where a blocked process is, what it waits for, and why a store is inconsistent", async () => {
    const model = `var X : Int
      duration tell 1
      space a { store X == 2  run ask X > 2 -> 0 }
      space b { store X > 5  run tell(X < 0) }`;
    const { code, out } = await sscc("run", file("blocked.sscc", model));
    expect(code).toBe(0);
    expect(out).toMatch(/^stuck at time 1,/);
    expect(out).toMatch(/Blocked\n {2}\/a {2}ask X > 2 -> 0\n.*X > 2.*\n +the store allows X = 2\n/);
    expect(out).toMatch(/X > 5 +there from the start/);
    expect(out).toMatch(/X < 0 +told at time 1 by tell\(X < 0\)/);
  });

  test("prints the same rules in a text trace as in JSON", async () => {
    const { out } = await sscc("run", knowledge, "--seed", "1", "--trace");
    const lines = out.split("\n\n")[0].split("\n").slice(1);
    const { trace } = await json("run", knowledge, "--seed", "1", "--trace");
    expect(lines.flatMap((line) => line.slice(11, 27).trim().split(", "))).toEqual(
      trace.map(({ rule }: { rule: string }) => rule),
    );
  });

  test("prints a fresh seed that gives the run again", async () => {
    const first = await json("run", knowledge);
    expect(await json("run", knowledge, "--seed", String(first.seed))).toEqual(first);
    expect((await json("run", knowledge, "--seed", String(first.seed + 1))).time).not.toBe(first.time);
  });

  test("with extrusion deleted from a copy of the rules, Example 3 does not reach its end", async () => {
    const rules = readFileSync(join(root, "rules/sscc.maude"), "utf8").replace(/^ *rl \[extrusion\].*$/m, "");
    const result = await json("run", containers, "--rules", file("edited.maude", rules));
    expect(result).toMatchObject({ outcome: "stuck", observed: { bounded: false } });
  });
});

test("a reason in a search cites the line of the trace that told the conjunct", async () => {
  const { out } = await sscc("search", knowledge, "some s: inconsistent(s)", "--param", "conflict=1");
  const [, line] = /X >= 10 +told in line (\d+)/.exec(out)!;
  expect(out).toMatch(new RegExp(`^ +${line} +tick, tell +/ +tell\\(X >= 10\\)$`, "m"));
  expect(out).toContain("Solution 1, with s = /\n");
});

test("a sweep gives a result for each value, from estimate and from exact", async () => {
  const exact = await json("exact", coin, "heads", "--param", "p=0.1..0.5:0.2");
  const estimate = await json("estimate", coin, "heads", "--param", "p=0.1..0.5:0.2", "--seed", "1", "--delta", "0.03");
  [0.1, 0.3, 0.5].forEach((p, index) => {
    expect(exact.results[index]).toMatchObject({ query: "heads", parameter: p, min: expect.closeTo(p, 9) });
    expect(estimate.results[index]).toMatchObject({ query: "heads", parameter: p, mean: expect.closeTo(p, 1) });
  });
});

test("an empty file, as a failed copy leaves, gets a warning", async () => {
  expect(await sscc("run", file("empty.sscc", "\n"))).toMatchObject({
    code: 0,
    err: expect.stringMatching("is empty"),
  });
});

test("an infinite mean survives JSON", async () => {
  const model = file("heavy.sscc", "run wait Pareto(1, 1) -> 0");
  expect(await json("exact", model, "time")).toMatchObject({ min: Infinity, max: Infinity });
});

test.each<[string[], number, RegExp]>([
  [["run", forever, "--until", "3"], 0, /^stopped by --until at time 3,[^]*Pending/],
  [["run", forever, "--max-steps", "3"], 0, /^stopped by --max-steps at time 2, after 3 steps/],
  [["search", coin, "heads"], 0, /found: 1 solution/],
  [["search", coin, "stuck"], 1, /^none: /],
  [["search", forever, "stuck", "--max-states", "20"], 3, /^unknown: [^]*inconclusive: .*--max-states/],
  [["search", coin, "time > 1"], 2, /estimate/],
  [["check", coin, "eventually final"], 0, /^holds: eventually final/],
  [["check", coin], 1, /^holds: .*\nfails: eventually heads[^]*The run ends here/],
  [["check", forever, "always not stuck", "--max-states", "20"], 3, /--max-states/],
  [["check", forever], 2, /assert/],
  [["estimate", coin, "heads", "--samples", "10"], 0, /95% interval[^]*samples +10\n\nseed \d+/],
  [["estimate", coin, "--quatex", "eval E[ $k * 2 ];", "-D", "k=3", "--samples", "5"], 0, /mean +6(\.0+)?\n/],
  [["estimate", forever, "time", "--max-steps", "5"], 3, /--max-steps/],
  [["estimate", forever, "time", "--until", "5", "--samples", "3"], 0, /3 runs had not ended/],
  [["estimate", coin], 2, /nothing to estimate/],
  [["estimate", coin, "time", "--step", "run"], 2, /only to --quatex/],
  [["estimate", coin, "time", "--alpha", "5"], 2, /between 0 and 1/],
  [["estimate", coin, "time", "--queu=redis://me:secret@host"], 2, /redis:\/\/\*\*\*@host/],
  [["exact", coin, "time"], 0, /value +0\.125\n/],
  [["exact", forever, "final", "--max-states", "20"], 3, /--max-states/],
  [["exact", coin, "finl"], 2, /^<query>:1:1: [^]*Did you mean final/],
  [["run", coin, "--param", "q=1"], 2, /\bq\b[^]*\bp\b/],
  [["run", coin, "--param", "p=0..1"], 2, /only search, check, estimate and exact can sweep/],
  [["run", coin, "--init", "a"], 2, /--init is for Maude models/],
  [["run", "missing.sscc"], 2, /cannot read missing.sscc/],
  [["run", file("model.txt", "run 0")], 2, /--language/],
  [["search", coin, "final", "and", "heads"], 2, /in quotes/],
  [["a.sscc"], 2, /sscc run a.sscc/],
  [["serch", coin, "final"], 2, /Did you mean search/],
])("%j exits %i", async (args, code, said) => {
  const outcome = await sscc(...args);
  expect(outcome.out + outcome.err).toMatch(said);
  expect(outcome.code).toBe(code);
  expect(outcome.err === "").toBe(code < 2);
  if (code === 2) expect(outcome.out).toBe("");
});

test.each([
  [[], true],
  [["-no-banner", "a.maude", "B.MAUDE"], true],
  [["run", "a.maude"], false],
  [["a.maude", "--help"], false],
  [["--max-stack", "8", "a.maude"], true],
  [["--solver-limit", "8", "a.maude"], true],
  [["a.sscc"], false],
  [["rnu", "a.sscc"], false],
])("%j is for Maude: %s", (args, expected) => expect(isForMaude(args)).toBe(expected));
