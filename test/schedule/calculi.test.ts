import { readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { load } from "../../src/index.js";
import { timedRules } from "../../src/schedule/timed-rules.js";
import { Solver } from "../../src/solver/solver.js";
import { loadRun } from "../rewrite/load.js";

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test("sscc's instant rules are proved to commute between events", () => {
  const { external, internal } = timedRules(loadRun(readFileSync("rules/sscc.maude", "utf8")).run, false);
  expect(external.map(({ name }) => name).sort()).toEqual(["due", "lost", "trying", "visit", "won"]);
  expect(internal.defers).toBe(false);
});

test.each(["stcc", "vpspa", "rtpa", "stopa"])("the rules of %s declare that they go in order", (name) => {
  const { general } = timedRules(loadRun(readFileSync(`rules/${name}.maude`, "utf8")).run, false);
  expect(general.defers).toBe(false);
});

test("a copy that declares nothing keeps its calculus's discipline", async () => {
  const rules = readFileSync("rules/vpspa.maude", "utf8").replace("including IN-ORDER .", "");
  const text = "run (a! + wait 1; b! || a? + wait 2; b!) / {a} || (a! || a?) / {a}";
  const [own, copy] = await Promise.all([{}, { rules }].map((more) => load(text, { language: "vpspa", ...more })));
  expect(await copy.exact("count(a)")).toEqual(await own.exact("count(a)"));
  expect((await copy.exact("count(a)")).min).toBe(2);
});

test("a tell wakes only the asks that it can affect", async () => {
  const entails = vi.spyOn(Solver.prototype, "entails");
  const text = `var A[] : Bool  duration tell 1, ask 1
    run tell(A[0])  run for i in 0..300 { ask A[i] -> tell(A[i + 1]) }`;
  expect(await (await load(text, { language: "sscc" })).run({ seed: 1 })).toMatchObject({ time: 603, blocked: [] });
  expect(entails.mock.calls.length).toBeLessThan(12 * 300);
});

// Forty asks stay blocked, so that the others are found through the index.
test.each([
  ["linked variables", "tell(X == Y); tell(Y == Z); tell(Z == 3)", "X > 2", 0],
  ["a link made last", "tell(Z == 3); tell(X == Y); tell(Y == Z)", "X > 2", 0],
  ["an inconsistent store", "tell(X > 0); tell(Z > 0); tell(Z < 0)", "Y > 2", 40],
  ["an ask without variables", "tell(X > 0); tell(Z > 0); tell(Z < 0)", "false", 40],
  ["an ask with a time limit", "tell(X == Y); tell(Y == Z); tell(Z == 3)", "X > 2 within 9", 0],
])("no ask stays blocked after %s", async (_, tells, guard, freed) => {
  const waits = guard.includes("within") ? "within 99 -> 0 else 0" : "-> 0";
  const text = `var X, Y, Z : Int  var Done, Never[] : Bool  duration tell 1, ask 1
    run ${tells
      .split("; ")
      .map((tell, i) => `(wait ${i + 1} -> ${tell})`)
      .join(" || ")}
    run for i in 1..40 { ask Never[i] ${waits} }
    run for i in 1..2 { ask ${guard} -> tell(Done) ${guard.includes("within") ? "else 0" : ""} }`;
  for (const engine of ["", "no-indexes"]) {
    vi.stubEnv("SSCC_ENGINE", engine);
    const { blocked, trace } = await (await load(text, { language: "sscc" })).run({ seed: 1, trace: true });
    expect(
      trace!.filter(({ rule, process }) => rule === "tell" && process.includes("Done")).map(({ time }) => time),
    ).toEqual([6, 6]);
    expect(blocked).toHaveLength(guard.includes("within") ? 0 : 40 - freed);
  }
});
