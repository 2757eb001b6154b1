import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { load } from "../../src/index.js";
import { expectEquivalent } from "./conditions.js";

const overdraft = readFileSync("examples/overdraft.sscc", "utf8");
const QUICK = "duration tell 1, ask 1, in 1, out 1";

test("the weakest condition of an overdraft, and inputs that replay to it", async () => {
  const { outcome, condition, solutions } = await (
    await load(overdraft)
  ).search("inconsistent(/bank)", { weakest: true });
  expect(outcome).toBe("found");
  await expectEquivalent(
    "var Balance, Price : Int",
    condition!,
    "Price > 0 and Balance >= Price and Balance < Price + 10",
  );
  expect(condition!.split(" and ")).toHaveLength(3);
  expect(solutions[0].reasons).toMatchObject([{ kind: "inconsistent", conjuncts: [{ text: "B == Balance" }, {}] }]);
  const replayed = await load(overdraft, { params: solutions[0].inputs });
  expect((await replayed.search("inconsistent(/bank)")).outcome).toBe("found");
});

test("with values, an overdraft is an ordinary model", async () => {
  const model = await load(overdraft, { params: { Balance: 15, Price: 5 } });
  expect((await model.search("inconsistent(/bank)")).outcome).toBe("none");
  expect(await model.exact("time")).toMatchObject({ min: 4, max: 4 });
  expect((await model.run()).spaces!["/bank"]).toContain("B == 15");
});

test("check covers every input, and a counterexample names some", async () => {
  const model = await load(overdraft);
  expect((await model.check()).results).toMatchObject([{ outcome: "holds" }]);
  const [{ counterexample }] = (await model.check("eventually knows(/shop, Sold)")).results;
  const { Balance, Price } = counterexample!.inputs!;
  expect(Balance < Price && (Balance as number) >= 0).toBe(true);
});

test.each([
  ["an if", "input N : Int", "cell c = 0 run if N > 3 then set c := 1 else 0", "c == 1", "N > 3"],
  ["an argument", "input N : Int", "cell c = 0 proc P(k) = set c := k + 1 run P(2 * N)", "c == 7", "N == 3"],
  ["a first value", "input N : Int", "cell c = max(N, 2), ok = N < 5", "ok and c > 2", "N > 2 and N < 5"],
  ["a store", "input N : Int", "var X : Int store X > (if N > 0 then N else 4)", "knows(/, X > 3)", "N <= 0 or N >= 3"],
  ["a message", "input N : Int", "message M(x) run send M(N) || take M(4)", "final and not stuck", "N == 4"],
  ["a where", "input N : Int", "message M(x) run send M(2) || take M(?x) where x < N", "stuck", "N <= 2"],
  ["a Bool", "input On, Off : Bool", "cell c = On run set c := false where c != Off", "stuck", "On == Off"],
  ["a Real", "input R : Real", "var X : Real store X > R and X < 1", "inconsistent(/)", "R >= 1"],
  ["whole division", "input N : Int", "cell c = N / 2", "c == 3", "N == 6 or N == 7"],
  ["exact division", "input N : Int", "cell c = N / 2.0", "c == 3.5 or N / 2.0 == 0.5", "N == 7 or N == 1"],
  ["a parity", "input N : Int", "var X : Int store 2 * X == N", "inconsistent(/)", "N mod 2 == 1"],
  [
    "a deduced value",
    "input N : Int",
    "var X : Int cell c = 0 store X == N + 1 run ask X == ?v -> set c := v",
    "c > 5",
    "N > 4",
  ],
  [
    "a pinched value",
    "input N, M : Int",
    "var X : Int store N <= X and X <= M run ask X == ?v -> 0",
    "stuck",
    "N != M",
  ],
  ["an index", "input N : Int where N >= 1 and N <= 3", "cell a[1..3] = 0 run set a[N] := 1", "a[2] == 1", "N == 2"],
  [
    "a bounded loop",
    "input N : Int where N >= 0 and N <= 9",
    "cell c = 0 proc P(k) = if k > 0 then set c := c + 1 -> P(k - 1) else 0 run P(N)",
    "c > 6",
    "N >= 7 and N <= 9",
  ],
  [
    "a cycle",
    "input N : Int",
    "cell c = N run mu X . set c := c + 1 -> set c := c - 1 -> X",
    "c == 0",
    "N == 0 or N == -1",
  ],
  ["a local", "input N : Int", "run local X : Int . tell(X > N and X < 3)", "final and empty(/)", "N < 2"],
  [
    "a coalition",
    "input N : Int",
    "var X : Int space a { store X >= N } space b { store X <= 2 }",
    "smallest({/a, /b}, X == ?) == 2",
    "N >= 2",
  ],
  ["no solution", "input N : Int where N > 0", "run 0", "N < 0", "false"],
])("an input in %s", async (_, inputs, text, query, expected) => {
  const { condition, reason, solutions } = await (
    await load(`${inputs}\n${QUICK}\n${text}`)
  ).search(query, { weakest: true });
  expect(reason).toBeUndefined();
  await expectEquivalent(inputs.replace("input", "var").replace(/ where.*/, ""), condition!, expected);
  for (const solution of solutions) {
    const replayed = await load(`${inputs}\n${QUICK}\n${text}`, { params: solution.inputs });
    expect((await replayed.search(query)).outcome).toBe("found");
  }
});

test("a state that earlier ones cover is not explored again, but gives no false cycle", async () => {
  const model = await load(`input N : Int ${QUICK} cell c = 0
    proc Again = set c := 0 -> if N > 0 then set c := 1 else Again
    run Again`);
  const [{ outcome, counterexample }] = (await model.check("eventually c == 1")).results;
  expect([outcome, (counterexample!.inputs!.N as number) <= 0]).toEqual(["fails", true]);
  expect((await model.check("N > 0 implies eventually c == 1")).results[0].outcome).toBe("holds");
});

test.each([
  [
    "a loop over an unbounded input",
    "input N : Int proc P(k) = if k > 0 then wait 1 -> P(k - 1) else 0 run P(N)",
    /may loop/,
  ],
  [
    "a product of unknowns",
    "input N : Int var X, Y : Int store X > 1 and Y > 1 and X * Y == N run ask false -> 0",
    /Z3 could not/,
  ],
])("%s is inconclusive", async (_, text, reason) => {
  const model = await load(text, { solverLimit: 100_000 });
  const unknown = { outcome: "unknown", reason: expect.stringMatching(reason) };
  expect((await model.check("always (final or not final)")).results[0]).toMatchObject(unknown);
  expect((await model.search("final", { weakest: true, maxStates: 20 })).condition).toBeUndefined();
});

test.each([
  ["input N : Int run wait N -> 0", {}, "cannot stand in a duration"],
  ["input N : Int run exc { N: 0 }", { N: 1 }, "cannot stand in a weight"],
  ["input N : Int run for i in 1..N { 0 }", {}, "the bounds of a for"],
  ["input N : Int run 0 in N", {}, "the name of a space"],
  ["input N : Int duration tell N", {}, "depends on an input"],
  ["input N : Int if N > 0 { run 0 }", {}, "not known when the file loads"],
  ["input N : Int where N > 0", { N: 0 }, "do not satisfy N > 0"],
  ["input N : Int", { N: 0.5 }, "must be a whole number"],
  ["input B : Bool", { B: 1 }, "must be true or false"],
  ["input N : Nat", {}, "no sort Nat"],
])("%s is refused", async (text, params, message) => {
  await expect(load(text, { params })).rejects.toThrow(message);
});

test("run, estimate and exact need values, and a where must leave some", async () => {
  const model = await load(overdraft, { params: { Price: 3 } });
  for (const result of [() => model.run(), () => model.estimate("time", { workers: 1 }), () => model.exact("stuck")])
    await expect(result()).rejects.toThrow("the input Balance has no value");
  await expect((await load("input N : Int where N > 0 and N < 1")).search("final")).rejects.toThrow("no values");
});

test("input is still a name", async () => {
  const model = await load("param input = 2 proc P(input) = wait input -> 0 run P(input)");
  expect((await model.run()).time).toBe(2);
});

test("an error that only some inputs lead to names them", async () => {
  const model = await load("input N : Int cell c = 0 run set c := 10 / (N - 3)");
  await expect(model.search("c == 99")).rejects.toMatchObject({
    message: expect.stringContaining("divides by zero"),
    hint: expect.stringContaining("the input N is 3"),
  });
});
