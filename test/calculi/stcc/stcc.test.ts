import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { exactly, example, faultOf, runOf, fileText, problemsOf } from "../models.js";

/** The chance that a delay of this rate ends in a given unit. */
const q = (rate: number): number => 1 - Math.exp(-rate);

const HEAD = "var A, B, C : Bool  var X, Y, N[] : Int\n";
const model = (text: string) => load(HEAD + text, { language: "stcc" });

describe("the examples", () => {
  test.each([
    ["two-tells", "eventually both", (q(0.5) * q(1)) / q(1.5)],
    ["two-tells", "time", 1 / q(0.5) + 1 / q(1) - 1 / q(1.5)],
    ["clash", "eventually knows(false)", q(1) ** 2 / q(2)],
    ["choice", "eventually within 2 knows(Fast)", 0.6 * q(2)],
    ["decay", "time", 1 / q(1.5) + 1 / q(1) + 1 / q(0.5)],
  ])("%s: %s", async (name, query, value) => {
    expect(await exactly(await example(`${name}.stcc`), query)).toBeCloseTo(value, 8);
  });

  test("a search finds the clash, and says why", async () => {
    const { solutions } = await (await example("clash.stcc")).search("knows(false)");
    expect(solutions[0].spaces).toEqual({ "/": ["X == 1", "X == 2"] });
    expect(solutions[0].reasons![0]).toMatchObject({
      conjuncts: expect.arrayContaining([
        expect.objectContaining({ toldBy: expect.objectContaining({ process: "tell(X == 2)" }) }),
      ]),
    });
  });

  test("watchdog", async () => {
    const watchdog = await example("watchdog.stcc");
    expect(await watchdog.run({ seed: 1 })).toMatchObject({ outcome: "final", time: 4, blocked: [] });
    expect((await watchdog.check()).results).toMatchObject([{ outcome: "holds" }]);
  });

  test("source", async () => {
    const options = { seed: 1, until: 3, samples: 4000, workers: 1 };
    const { results } = await (await example("source.stcc")).estimate("knows(A)", options);
    const truth = 1 - [0, 1, 2].reduce((none, k) => none * (1 - q(0.5) * Math.exp(-k / 2)), 1);
    expect(Math.abs(results[0].mean! - truth)).toBeLessThan(4 * Math.sqrt(0.25 / 4000));
  });
});

test.each<[string, number, string[]]>([
  ["run skip", 0, []],
  ["run next skip", 1, []],
  ["run when B do tell(C) || when A do tell(B) || tell(A)", 0, ["A", "B", "C"]],
  ["run tell(A) || next tell(B)", 1, ["B"]],
  ["run when A do tell(B) || next tell(A)", 1, ["A"]],
  ["run unless A next tell(B)", 1, ["B"]],
  ["run unless B next tell(C) || when A do tell(B) || tell(A)", 0, ["A", "B"]],
  ["input 3: A input 1: B run skip", 3, ["A"]],
  ["input 0: A run when A do tell(B)", 0, ["A", "B"]],
  ["proc P(i) = tell(N[i] == i) || when i < 3 do next P(i + 1) run P(1)", 2, ["N[3] == 3"]],
  ["run tell(X > 1 and X < 1) || when A do next tell(B) || unless C next tell(C)", 1, ["B"]],
  ["run tell[0](A) || unless[0] A next skip || when[0] true do skip", 0, []],
  ["proc P(n) = tell(A) || when n > 0 do (tell(X > 1 / n) || next P(n - 1)) run P(1)", 1, ["A"]],
  ["param n = 0 proc P(r) = skip run when[1] n > 0 do P(1 / n) || unless n == 0 next tell(N[1 / n] > 0)", 0, []],
  ["run tell(X > 0) || tell[X](A)", 0, ["X > 0"]],
  ["run tell(X + Y == 1) || tell[X + Y](A)", 0, ["X + Y == 1"]],
  ["run tell(X == 1 and X == 2) || tell[X](A)", 0, ["X == 1", "X == 2"]],
  ["run tell(X == 0) || when[X - 1] X > 0 do skip + when[1 / X] X > 0 do skip", 0, ["X == 0"]],
  ["run tell(X == 1) || local X : Int in when X == 1 do tell(A)", 0, ["X == 1"]],
  ["run local X : Int in (tell(X == 1) || next when X == 1 do tell(A))", 1, []],
  ["run local X : Int in (next tell(X == 1) || next when X == 1 do next tell(A))", 2, ["A"]],
  ["run local X : Int in (tell(X == 1) || local X : Int in when X == 1 do next tell(A))", 0, ["X'1 == 1"]],
  ["proc P = tell(X == 1) run local X : Int in P", 0, ["X == 1"]],
  ["proc P(i) = local X : Int in next tell(X == i) run P(1) || P(2) || next unless false next tell(A)", 2, ["A"]],
])("%s ends in unit %i", async (text, time, store) => {
  expect(await runOf(HEAD + text, "stcc")).toMatchObject({ outcome: "final", time, spaces: { "/": store } });
});

test.each([
  ["run tell[2](A)", "eventually within 0 knows(A)", 0],
  ["run tell[2](A)", "eventually within 2 knows(A)", q(2) + (1 - q(2)) * q(2)],
  ["run tell[1](A) || tell[1](A)", "eventually within 1 knows(A)", q(2)],
  [`run ${Array(40).fill("tell[0.01](A)").join(" || ")}`, "eventually within 2 knows(A)", q(0.8)],
  ["run tell(X == 1) || tell[X / 2](A)", "time", 1 / q(0.5)],
  ["run local Y : Real in (tell(2 * Y == 1) || tell[Y](A))", "time", 1 / q(0.5)],
  ["run tell(A) || when[1] A do tell(B) + when[3] A do tell(C) + when[9] C do skip", "knows(B)", 1 / 4],
  ["run tell(A) || when[1] A do tell(B) + when[3] A do tell(C) + when[9] C do skip", "time", 1 / q(4)],
  ["run tell(A) || unless[1] A next tell(B)", "time", 1 / q(1) + 1],
  ["input 1: A run unless[1] A next tell(B)", "eventually knows(B)", 1 - q(1)],
  ["run tell(false) || tell[1](A)", "eventually (knows(A) and not knows(false))", 1],
  ["run tell[1e-9](A)", "eventually within 1 knows(A)", 1e-9],
  ["run tell[1](A) || next !tell(B)", "fired(stotell) when knows(A)", 1],
])("%s: %s", async (text, query, value) => {
  const found = await exactly(await model(text), query);
  expect(Math.abs(found - value)).toBeLessThanOrEqual(1e-8 * value);
});

test("a conflict is put down to the tells of its own unit", async () => {
  const { reasons } = await (await model("input 2: X < 0 run !tell(X > 0)")).run({ seed: 1, until: 2 });
  const told = { toldBy: { time: 2 } };
  expect(reasons).toMatchObject([{ kind: "inconsistent", conjuncts: [told, told] }]);
});

test("a delay of any rate may last", async () => {
  expect((await (await model("run tell[100](A) || next next tell(B)")).search("knows(A and B)")).outcome).toBe("found");
});

test("a replication unfolds once in every unit, even where its body cannot move", async () => {
  const replicated = await model("input 2: A run !next tell(C) || !when A do tell(B)");
  expect((await replicated.run({ seed: 1, until: 2 })).spaces).toEqual({ "/": ["A", "B", "C"] });
  expect((await replicated.run({ seed: 1, until: 3 })).spaces).toEqual({ "/": ["C"] });
});

test.each([
  "run !local X : Int in (tell(X > 0) || next next when X > 0 do tell(A))",
  "run !!tell(B)",
  "run !local X, Y : Int in (!tell(X > Y) || !when X < Y do tell(A))",
  "proc P = local X : Int in when[1] true do (tell(X > 0) || P) run P || P",
])("%s has few states", async (text) => {
  expect((await (await model(text)).search("knows(A)", { maxStates: 30 })).outcome).toBe("none");
});

test("a trace is in the language's own syntax", async () => {
  const process =
    "when[2 * X] A do !local Y : Int in tell(Y > 0) + when[0.5] B do unless[1] A next (P(1) || next skip)";
  const { trace } = await (await model(`proc P(i) = skip run ${process}`)).run({ seed: 1, trace: true });
  expect(trace).toMatchObject([{ rule: "stochoice", process: expect.stringContaining(process.slice(0, 80)) }]);
});

test.each([
  ["run when A do skip + when[1] B do skip", "2:5 every operand of + must be a when with a rate. Give it one"],
  ["run when[0,5] X > 1 do skip", "2:10 0,5 has a decimal comma"],
  ["run unless[0,5] A next skip", "2:12 0,5 has a decimal comma"],
  ["run tell[-1](A)", "2:10 this rate is -1"],
  ["run tell(X == 1) || tell[X - 3](A)", "2:26 this rate is -2"],
  ["proc P(n) = when n > 0 do tell(X > 1 / n) run P(0) || tell(false)", "2:36 1 / n divides by zero"],
  ["run tell[A](B)", "2:10 expected an Int or a Real"],
  ["proc P = when A do P run P", "2:20 unguarded recursion"],
  ["proc P = !Q proc Q = local X : Int in P run skip", "unguarded recursion"],
  ["proc P(i) = skip run P(X)", "2:24 X is a constraint variable"],
  ["run local Z : Int in skip || tell(Z > 0)", "2:35 Z is not declared"],
  ["run skip run skip", "2:10 a file has one run"],
  ["", "this file has no run"],
  ["input 1.5: A", "2:7 expected a whole number"],
  ["run 0", "The process that does nothing is skip."],
])("%s is refused", async (text, fault) => {
  expect(await faultOf(() => runOf(HEAD + text, "stcc"))).toContain(fault);
});

describe("laws, on generated processes", () => {
  const guard = fc.constantFrom("A", "B", "true", "not A");
  const processes = (rates: string[]) =>
    fc.letrec<{ process: string }>((tie) => ({
      process: fc.oneof(
        { maxDepth: 3 },
        fc.tuple(fc.constantFrom(...rates), guard).map(([rate, c]) => `tell${rate}(${c})`),
        fc.tuple(fc.constantFrom(...rates), guard, tie("process")).map(([rate, c, p]) => `when${rate} ${c} do ${p}`),
        fc
          .tuple(fc.constantFrom(...rates), guard, tie("process"))
          .map(([rate, c, p]) => `unless${rate} ${c} next ${p}`),
        tie("process").map((p) => `next ${p}`),
        fc.tuple(tie("process"), tie("process")).map(([p, r]) => `(${p} || ${r})`),
      ),
    })).process;
  const [certain, rated] = [processes([""]), processes(["", "[1]", "[0.5]"])];
  const options = { seed: 3, numRuns: 4 };

  async function agree(one: string, other: string): Promise<void> {
    const [a, b] = [await model(one), await model(other)];
    for (const query of [
      "eventually within 2 knows(B)",
      "eventually within 3 knows(A and B)",
      "eventually within 1 knows(A)",
    ]) {
      expect(await exactly(a, query)).toBeCloseTo(await exactly(b, query), 9);
    }
  }

  test("!P is P || next !P", () =>
    fc.assert(
      fc.asyncProperty(certain, rated, (p, r) => agree(`run !${p} || ${r}`, `proc R = ${p} || next R run R || ${r}`)),
      options,
    ));

  test("|| and + commute", () =>
    fc.assert(
      fc.asyncProperty(rated, rated, rated, (p, r, s) => {
        const [x, y] = [`when[1] true do ${p}`, `when[2] true do ${r}`];
        return agree(`run ${x} + ${y} || ${s}`, `run ${s} || ${y} + ${x}`);
      }),
      options,
    ));

  test("an input is a tell after so many nexts", () =>
    fc.assert(
      fc.asyncProperty(rated, (p) => agree(`input 1: A run next ${p}`, `run next tell(A) || next ${p}`)),
      options,
    ));

  test("a file without rates has one run", () =>
    fc.assert(
      fc.asyncProperty(certain, async (p) => {
        const replicated = await model(`run !${p}`);
        const runs = await Promise.all([1, 2].map((seed) => replicated.run({ seed, until: 4, trace: true })));
        expect({ ...runs[0], seed: 0 }).toEqual({ ...runs[1], seed: 0 });
      }),
      options,
    ));
});

test.each([
  ["run tell[1](A)", "eventually knows(A)", "holds"],
  ["run tell[1](A) || tell[1](A) || tell[2](B)", "eventually final", "holds"],
  ["run local Z : Int in when[1] true do (tell(Z > 0) || when Z > 0 do tell(A))", "eventually knows(A)", "holds"],
  ["proc Beat = tell(A) || when[1] true do Beat\nrun Beat", "always eventually knows(A)", "holds"],
  ["run tell[1](A) || tell[1](B)", "eventually (knows(A) and knows(B))", "fails"],
  ["proc Try = when[1] true do Try + when[1] true do tell(A)\nrun Try", "eventually knows(A)", "fails"],
])("check takes it that a delay ends, and nothing of choices: %s, %s", async (text, formula, outcome) => {
  expect((await (await model(text)).check(formula)).results[0].outcome).toBe(outcome);
});

test("a loop that may starve one of two delays, alike but for their local variables, is no counterexample", async () => {
  const text = (name: string): string => `run (local Z : Bool in (tell[1](Z) || !when Z do tell(A)))
    || (local ${name} : Bool in (tell[1](${name}) || !when ${name} do next tell[1](${name})))`;
  const outcome = async (name: string) =>
    (await (await model(text(name))).check("eventually knows(A)")).results[0].outcome;
  expect([await outcome("Z"), await outcome("W")]).toEqual(["unknown", "holds"]);
});

test("every fault in the processes, inputs and properties is reported", async () => {
  const text = "proc P = when U do tell(V) || P\nrun Q || tell[-1](A)\ninput 1: W\ninput -1: A\nassert knows(T)";
  const places = (await problemsOf("stcc", HEAD + text)).map((problem) => problem.split(" ")[0]);
  expect(places).toEqual(["2:15", "2:25", "3:5", "3:15", "2:31", "4:10", "5:7", "6:14"]);
});

describe("inputs", () => {
  test("come in the order of time, and are shown while they wait", async () => {
    const inputs = await model("input 7: X > 0 input 2: B input 0: C input 2: A");
    const at = (until: number) => inputs.run({ seed: 1, until });
    expect((await at(0)).pending!.map(({ process }) => process)).toEqual([
      "next next tell(A)",
      "next next tell(B)",
      "next next^6 tell(X > 0)",
    ]);
    const stores = await Promise.all([0, 1, 2, 6, 7].map(async (until) => (await at(until)).spaces!["/"]));
    expect(stores).toEqual([["C"], [], ["A", "B"], [], ["X > 0"]]);
  });

  test("cost two steps and a tick each, however many are still to come", async () => {
    const text = Array.from({ length: 300 }, (_, i) => `input ${i + 1}: X == ${i}`).join("\n");
    const { trace, spaces } = await runOf(HEAD + text, "stcc");
    expect([trace!.length, spaces]).toEqual([3 * 300, { "/": ["X == 299"] }]);
  });
});

describe("a copy of the rules", () => {
  const edited = async (from: string, to: string, text: string) => {
    const rules = fileText("rules/stcc.maude").replace(from, to);
    return (await (await load(HEAD + text, { language: "stcc", rules })).run({ seed: 1 })).spaces!["/"];
  };

  test("says which variable a local gets", async () => {
    const text = "run (local Z : Bool in tell(Z)) || (local Z : Bool in when Z do tell(A))";
    expect(await edited("", "", text)).toEqual(["Z'1"]);
    expect(await edited("fresh(held(P || Q) ; stored(B))", "1", text)).toEqual(["A", "Z'1"]);
  });

  test("says how a call unfolds", async () => {
    expect(await edited("bind(R, E)", "bind(2 * R, E)", "proc P(i) = tell(X == i) run P(4)")).toEqual(["X == 8"]);
  });
});

test("the order in which locals start leaves no mark on the state", async () => {
  const parts = [
    "local X, Y : Int in next tell(X > Y)",
    "local X : Int in (next tell(X > 1) || next tell(X < 5))",
    "local X : Int in next tell(X > 1)",
  ];
  const pending = async (order: number[]) =>
    (await (await model(`run ${order.map((i) => parts[i]).join(" || ")}`)).run({ seed: 1, until: 0 })).pending;
  const first = await pending([0, 1, 2]);
  expect(new Set(JSON.stringify(first).match(/'\d+/g))).toEqual(new Set(["'1", "'2", "'3", "'4"]));
  expect([await pending([2, 1, 0]), await pending([1, 0, 2])]).toEqual([first, first]);
});
