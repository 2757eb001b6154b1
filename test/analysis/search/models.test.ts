import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError, load, type Model } from "../../../src/index.js";

const example = (name: string, params = {}): Promise<Model> =>
  load(readFileSync(`examples/${name}.sscc`, "utf8"), { language: "sscc", params });
const flags = (text: string): Promise<Model> => load(`var A, B, C : Bool\n${text}`, { language: "sscc" });

test("the three searches of the paper's section 6, and the ten maps of stores", async () => {
  const model = await example("knowledge");
  expect((await model.search("some s: inconsistent(s)")).outcome).toBe("none");
  expect((await model.search("some s: knows(s, Y > 9)")).solutions).toMatchObject([
    { bindings: { s: "/1/2" }, reasons: [{ kind: "entailed", conjuncts: [{ text: "Y == 32" }] }] },
  ]);
  expect((await model.search("some s, t: same(s, t) and not empty(s)")).outcome).toBe("none");
  expect((await model.search("true", { all: true })).solutions).toHaveLength(10);
});

test("a conflict makes the root inconsistent, and no other space ever", async () => {
  const model = await example("knowledge", { conflict: 1 });
  const [{ bindings, reasons, trace }] = (await model.search("some s: inconsistent(s)")).solutions;
  expect(bindings).toEqual({ s: "/" });
  const told = { text: "X >= 10", step: trace.length - 1, toldBy: { rule: "tell", space: "/" } };
  expect(reasons).toMatchObject([{ kind: "inconsistent", space: "/", conjuncts: [{ text: "X < 5" }, told] }]);
  for (const formula of ["eventually inconsistent(/)", "always (all s: inconsistent(s) implies s == /)"]) {
    for (const reduction of [true, false]) {
      expect((await model.check(formula, { reduction })).results[0].outcome).toBe("holds");
    }
  }
});

test("tasks.sscc ends with seventeen maps of stores", async () => {
  const { solutions, reason } = await (await example("tasks")).search("final", { all: true });
  expect([solutions.length, reason]).toEqual([17, undefined]);
});

test.each([
  ["Unif(1, 2) -> tell(A)", "Unif(3, 4) -> tell(B)", ["found", "none"]],
  ["Unif(1, 3.5) -> tell(A)", "Unif(3, 4) -> tell(B)", ["found", "found"]],
  ["Unif(1, 3) -> tell(A)", "Unif(3, 4) -> tell(B)", ["found", "found"]],
  ["Unif(1, 2) -> wait Unif(1, 2) -> tell(A)", "Unif(4.5, 5) -> tell(B)", ["found", "none"]],
  ["Unif(1, 2) -> wait Unif(1, 2) -> tell(A)", "Unif(3.5, 5) -> tell(B)", ["found", "found"]],
  ["Unif(1, 2) -> wait Unif(1, 2) -> tell(A)", "Unif(1, 1.9) -> tell(B)", ["none", "found"]],
  ["0.1 -> wait 0.2 -> tell(A)", "0.3 -> tell(B)", ["found", "found"]],
  ["Pareto(5, 2) -> tell(A)", "Unif(3, 4) -> tell(B)", ["none", "found"]],
  ["Norm(100, 0.1) -> tell(A)", "1 -> tell(B)", ["found", "found"]],
])("wait %s beside wait %s: A first and B first are %j", async (first, second, outcomes) => {
  const model = await flags(`duration tell 0\nrun (wait ${first}) || (wait ${second})`);
  const orders = ["knows(/, A) and not knows(/, B)", "knows(/, B) and not knows(/, A)"];
  expect(await Promise.all(orders.map(async (order) => (await model.search(order)).outcome))).toEqual(outcomes);
});

test("the end of sixty independent workers takes a number of states that is linear in them", async () => {
  const model = await load("var Done : Bool\nrun for i in 1..60 { (tell(Done) || ask Done -> 0) in i }", {
    language: "sscc",
  });
  const done = "(all i in 1..60: knows(/i, Done))";
  expect(await model.search(`final and not ${done}`)).toMatchObject({ outcome: "none", states: 181 });
  expect((await model.check(`eventually ${done}`)).results).toMatchObject([{ outcome: "holds", states: 181 }]);
  expect((await model.check("eventually stuck", { reduction: false })).results[0].outcome).toBe("fails");
});

test("a loop starves no pending event, in a search or in a check", async () => {
  const model = await flags("run (mu X . ask true -> X) || tell(A)");
  expect(await model.search("knows(/, A)")).toMatchObject({ outcome: "found", reduced: true });
  expect((await model.check("eventually knows(/, A)")).results[0].outcome).toBe("holds");
  const [{ counterexample }] = (await model.check("eventually final")).results;
  expect(counterexample!.prefix.map(({ rule }) => rule)).toContain("tell");
  expect(counterexample!.cycle.map(({ rule }) => rule)).toEqual(["tick", "ask", "recursion"]);
});

test("a loop that stops the clock is shown, and is inconclusive", async () => {
  const model = await flags("duration ask 0, tell 1\nrun (mu X . ask true -> X) || tell(A)");
  const [{ outcome, reason, loop }] = (await model.check("eventually knows(/, A)")).results;
  expect([outcome, reason]).toEqual(["unknown", expect.stringContaining("stops the clock")]);
  expect(loop!.cycle.map(({ rule }) => rule)).toEqual(["tick", "ask", "recursion"]);
  expect((await model.search("knows(/, A)")).outcome).toBe("none");
});

test.each([
  ["ask 0, tell Exp(1)", "mu X . ask true -> X", "unknown"],
  ["ask 0, tell Unif(0, 1)", "mu X . ask true -> X", "unknown"],
  ["ask 0, tell Discrete(0.5: 0, 0.5: 1)", "mu X . ask true -> X", "unknown"],
  ["ask 0, tell 0", "mu X . ask true -> X", "holds"],
  ["ask 0, tell Exp(1)", "(mu X . ask true -> wait Exp(1) -> X) || (mu Y . ask true -> wait Exp(2) -> Y)", "holds"],
])("with the durations %s, whether a tell beside %s happens is: %s", async (durations, loop, outcome) => {
  const model = await flags(`duration ${durations}\nrun (${loop}) || tell(A)`);
  expect((await model.check("eventually knows(/, A)", { reduction: false })).results[0].outcome).toBe(outcome);
});

test("choices are not assumed fair", async () => {
  const model = await flags("run mu X . wait 1 -> exc { 0.5: X, 0.5: tell(A) }");
  expect((await model.check("eventually knows(/, A)")).results[0].outcome).toBe("fails");
});

test("a blocked ask has values that satisfy its store and break its guard", async () => {
  const model = await load("var X : Int\nrun tell(X >= 3) || ask X > 3 -> 0", { language: "sscc" });
  expect((await model.search("stuck")).solutions[0].blocked).toMatchObject([{ witness: { X: "3" } }]);
});

test.each(["time > 1", "final and steps == 2", "fired(tell) > 0"])("%s is refused", async (query) => {
  const error = await (await flags("run tell(A)")).search(query).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect((error as InputError).hint).toContain("estimate");
});
