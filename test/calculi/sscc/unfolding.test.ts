// The equations that make a process of a definition's text.
import { expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { exactly, faultOf, fileText, runOf } from "../models.js";

const HEAD = "var X, N[] : Int  duration tell 1\n";

test.each([
  [
    "eq instance(conditional(Y, U, V), E) = instance(if holds(Y, E) then U else V fi, E)",
    "eq instance(conditional(Y, U, V), E) = instance(if holds(Y, E) then V else U fi, E)",
    5,
  ],
  ["environment(As, bind(A, E))", "environment(As, bind(A + 1, E))", 3],
  ["eq rounds(U, E, I, 1) = instance(U, bind(I, E))", "eq rounds(U, E, I, 1) = instance(U, bind(10 * I, E))", 20],
  ["", "", 2],
])("an edit of %s changes what a call does", async (from, to, time) => {
  const stock = fileText("rules/sscc.maude");
  expect(stock).toContain(from);
  const text = "proc P(n) = if n > 0 then for i in 1..n { wait i -> 0 } else wait 5 -> 0 run P(2)";
  expect(await exactly(await load(text, { rules: stock.replace(from, to) }), "time")).toBe(time);
});

test.each(["SSCC", "SSCC-UNFOLDING"])(
  "a module that includes %s may define calls, and draw in an equation",
  async (module) => {
    const rules = `load sscc
    mod MINE is including ${module} .
      eq wait 1 -> nil = if flip(1/4) then call("Late", noArguments) else nil fi .
      eq body(call("Late", noArguments)) = wait 8 -> nil .
    endm`;
    const model = await load("proc P = wait 1 -> 0 run P || P || wait 1 -> 0", { rules });
    expect(await exactly(model, "steps")).toBeCloseTo(3 / 4, 9);
  },
);

test("a module that includes SSCC has the names of the unfolding to itself", async () => {
  const rules = `load sscc
    mod MINE is including SSCC .
      sort Value . subsort Bool < Value . op _++_ : Names Names -> Names .
      op list : Names -> Names . eq list(Ns:Names) = Ns:Names .
    endm`;
  const model = await load("proc P(i) = if i > 0 then wait Exp(1 / i) -> P(i - 1) else 0 run P(2)", { rules });
  expect(model.warnings).toEqual([]);
  expect(await exactly(model, "time")).toBeCloseTo(2 + 1, 9);
});

test.each([
  ["X / i == 1", "2", "X / 2 == 1"],
  ["N[i + 1] > -i * 3", "2", "N[3] > -6"],
  ["not (N[i] == X)", "bob", "not N[bob] == X"],
])("tell(%s) with i = %s is what one would write with that value", async (constraint, value, written) => {
  const byCall = await runOf(`${HEAD} proc P(i) = tell(${constraint}) run P(${value}) || 0 in bob`);
  expect(byCall.spaces).toEqual((await runOf(`${HEAD} run tell(${written}) || 0 in bob`)).spaces);
});

test.each([
  ["X / i == 3", "2", "final"],
  ["X / (i * 1.0) == 3.5", "2", "final"],
  ["X / (i * 4) == 3.5", "1/2", "final"],
  ["X / i == 3.5", "2", "stuck"],
])("with X == 7, ask %s with i = %s ends %s", async (guard, value, outcome) => {
  expect((await runOf(`${HEAD} store X == 7 proc P(i) = ask ${guard} -> 0 run P(${value})`)).outcome).toBe(outcome);
});

test.each([
  [
    "proc Try(i) = wait 1 -> exc { i/4: 0, 3/4: Try(i + 1) } run Try(2)",
    "2:25 the weights of this exc add up to 1.25, not 1, in the call Try(2).",
  ],
  [
    "proc P(s, k) = 0 in (k / 2) in s run P(bob, 1)",
    "2:22 expected a whole number or a name for the space, but k / 2 is the number 0.5, in the call P(bob, 1).",
  ],
  ["proc P(i, j) = mu M . wait (1 / i) -> M run P(0, 1)", "2:29 1 / i divides by zero, where i = 0."],
  ["for k in 1..3 { run tell(X > 1 / (k - 2)) }", "divides by zero, where k = 2."],
  [
    "proc P(n) = for i in 1..n { for j in 1..n * n { 0 || 0 } } run P(900)",
    "more than a million terms, in the call P(900).",
  ],
])("the error of %s has its values", async (text, fault) =>
  expect(await faultOf(() => runOf(HEAD + text))).toContain(fault),
);

test("an error in a graph names the call and the state", async () => {
  const model = await load(
    `${HEAD} proc P(i) = tell(X > i) || wait 2 * i -> P(i - 1) || wait Exp(i) -> 0 store X < 9 run P(1)`,
  );
  expect(await faultOf(() => model.search("stuck"))).toMatch(/in the call P\(0\).*\/ holds X < 9 and X > 1/s);
});
