import { describe, expect, test } from "vitest";
import { sscc } from "../../../src/calculi/sscc/index.js";
import { createHost } from "../../../src/host/host.js";
import { load } from "../../../src/index.js";
import { faultOf, runOf } from "../models.js";

const SPACES = `var X, Y, N[] : Int  var A : Bool  param n = 2
space 1 { store X > 1  space bob { store X >= 2 } }
space 2 { store Y > X  store N[2] == 4 }
space 3 { store A and not A }
space 4 { store A or not A }\n`;

test.each<[string, number | boolean]>([
  ["knows(/1, X > 0)", true],
  ["knows(/1, X > 2)", false],
  ["knows(/9, X == X) and not knows(/9, A) and empty(/9/9)", true],
  ["knows(/n, N[n] == n * n) and knows(/(n - 1)/bob, X > 1)", true],
  ["inconsistent(/3) and knows(/3, X == 5) and not inconsistent(/)", true],
  ["empty(/4) and empty(/) and not empty(/3)", true],
  ["same(/1, /1/bob) and not same(/1, /2)", true],
  ["pooled({/1, /2}, Y > 2)", true],
  ["pooled({/1, /4}, Y > 2) or pooled({}, A)", false],
  ["count s: true", 6],
  ["count s, t: same(s, t)", 4],
  ["count s: s != / and empty(s)", 1],
  ["count i in 1..4: knows(/i, N[i] == 2 * i)", 2],
  ["some s, t: pooled({s, t}, Y > 2) and not inconsistent(s) and not inconsistent(t)", true],
  ["final and not stuck and time == 0 and steps == 0", true],
  ["fired(tell) + fired(space) + fired(ask)", 0],
  ["bob observe bob = knows(/1/bob, X > 1)", true],
  ["later + 1 observe later = n", 3],
])("%s is %s", async (expression, value) => {
  expect((await runOf(`${SPACES} observe it = ${expression}`)).observed.it).toBe(value);
});

test.each([
  ["know(/, A)", "1:1 there is no function know. Did you mean knows?"],
  ["knows(A)", "1:1 knows(s, c) takes 2 arguments, not 1."],
  ["knows(s, A)", "1:7 s is not a path. Write the path /s"],
  ["knows(1, A)", "1:7 expected a space, but 1 is a number. A path starts with a slash"],
  ["knows(/, Z > 1)", "1:10 Z is not declared."],
  ["X > 1", "1:1 X is a constraint variable, which has no value in a state. Ask what a store knows of it"],
  ["finel", "1:1 finel is not declared. Did you mean final?"],
  ["count s: empty(s) == n", "write (count s: F) == n"],
  ["pooled(1, A)", "1:8 expected a space, but 1 is a number"],
  ["knows(/, X = 1)", "1:12 = does not compare. Write =="],
  ["‘final’", "1:1 ‘ is a curly quote"],
  ["knows(/, A", "1:6 this ( is never closed"],
])("the query %s is refused", async (query, fault) => {
  const model = await load(SPACES, { language: "sscc" });
  expect(await faultOf(() => model.search(query))).toContain(fault);
});

describe("reasons", () => {
  const text = `var X, Y : Int  duration tell 1, ask 1, in 1, out 1
    space 1 { store X < 5  store Y == 0  run tell(Y < 9 and X > Y + 7) || ask X > 3 -> 0 }
    space 2 { store X >= 2 and X <= 3  run ask X == 2 -> 0 }`;

  test("a conflict names its conjuncts and the step that told each", async () => {
    const { reasons, trace } = await runOf(text);
    const step = trace!.findIndex(({ rule }) => rule === "tell");
    const conjuncts = [{ text: "X < 5" }, { text: "Y == 0" }, { text: "X > Y + 7", step, toldBy: trace![step] }];
    expect(reasons).toEqual([{ kind: "inconsistent", space: "/1", conjuncts }]);
  });

  test("a blocked ask has values that break its guard", async () => {
    expect((await runOf(text)).blocked).toMatchObject([{ space: "/2", witness: { X: "3" } }]);
  });

  test("a solution has its bindings and the conjuncts that entail it", async () => {
    const { solutions } = await (await load(text, { language: "sscc" })).search("some s: knows(s, X > 1)");
    expect(solutions[0].bindings).toEqual({ s: "/2" });
    expect(solutions[0].reasons).toMatchObject([{ kind: "entailed", space: "/2", conjuncts: [{ text: "X >= 2" }] }]);
  });
});

describe("one order of events stands for all", () => {
  test.each([
    ["run tell(A) || ask A -> 0 in 1", true],
    ["run mu P . ask true -> P", true],
    ["duration ask 0 factor 1 run mu P . ask true -> P", true],
    ["duration ask 0 run ask A -> 0 || mu P . ask true -> wait 1 -> P", true],
    ["duration in 0 proc P(i) = if i > 0 then (0 in i || P(i - 1)) else 0 run P(3)", true],
    ["duration ask 0 run mu P . ask true -> P", false],
    ["space 1 { duration out 0, in 0 } run mu P . P out 1 in 1", false],
    ["proc P(d) = wait d -> P(d / 2) run P(1)", false],
    ["run watch A -> 0", false],
    ["run ask A within 1 -> 0 else 0", false],
  ])("%s: %s", async (text, reduced) => {
    const system = await sscc({ name: "m", text: `var A : Bool ${text}` }, {}, createHost()).system([]);
    expect(system.graph({ timing: "orders", reduction: "ends" }).reduced).toBe(reduced);
  });

  test("a loop does not starve the rest", async () => {
    const model = await load("var A : Bool run (mu X . ask true -> X) || tell(A)", { language: "sscc" });
    expect((await model.search("knows(/, A)")).outcome).toBe("found");
  });
});

test.each([
  ["sscc", "run 0 observe v = 1 / (count s: inconsistent(s))"],
  ["vpspa", 'run a!("x") || a?(x) observe v = last(a)'],
] as const)("in %s, an observed name without a value is left out of the report", async (language, text) => {
  expect((await runOf(`${text} observe w = 1`, language)).observed).toEqual({ w: 1 });
});
