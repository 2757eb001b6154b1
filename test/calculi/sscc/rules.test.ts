// Each construct and each ruling of docs/language.md. Every time here is added up by hand.
import { describe, expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { exactly, runOf } from "../models.js";

const HEAD = `var A, B, C, D : Bool  var X, Y, N[] : Int  var R : Real
duration tell 1, ask 10, in 100, out 1000\n`;

const model = (text: string) => load(HEAD + text, { language: "sscc" });

test.each<[string, number, Record<string, string[]>]>([
  ["run 0", 0, { "/": [] }],
  ["run tell(A and (X > 1 and B))", 1, { "/": ["A", "B", "X > 1"] }],
  ["run tell(A) || tell(A)", 1, { "/": ["A"] }],
  ["run tell(A) || ask A -> tell(B)", 12, { "/": ["A", "B"] }],
  ["run ask true -> 0", 10, { "/": [] }],
  ["run ask true -> tell(A) || tell(B)", 11, { "/": ["A", "B"] }],
  ["run tell(A) in 0 in 1", 201, { "/": [], "/1": [], "/1/0": ["A"] }],
  ["run tell(A) out alice in alice", 1101, { "/": ["A"], "/alice": [] }],
  ["space 1 { duration in 5, tell 2 } run tell(A) in 2 in 1", 107, { "/": [], "/1": [], "/1/2": ["A"] }],
  ["space 1 { duration tell 2  space 2 { run tell(A) } }", 2, { "/": [], "/1": [], "/1/2": ["A"] }],
  ["run for i in 9..10 { tell(N[i] == i * i) }", 1, { "/": ["N[9] == 81", "N[10] == 100"] }],
  ["run for i in 1..0 { tell(A) }", 0, { "/": [] }],
  ["param n = 2 run if n > 1 then tell(A) else tell(B) || tell(C)", 1, { "/": ["A", "C"] }],
  ["proc P(i) = if i == 0 then tell(A) else wait i -> P(i - 1) run P(3)", 7, { "/": ["A"] }],
  ["proc P(s) = if s == bob then tell(A) in s else 0 run P(bob) || P(1)", 101, { "/": [], "/bob": ["A"] }],
  ["run mu P . ask A within 3 -> tell(B) else P || wait 7 -> tell(A)", 19, { "/": ["A", "B"] }],
  ["run ask A within 5 -> tell(B) else tell(C)", 6, { "/": ["C"] }],
  ["store A run ask A within 0 -> tell(B) else tell(C)", 11, { "/": ["A", "B"] }],
  ["store A run watch A -> tell(B)", 1, { "/": ["A", "B"] }],
  ["space 1 { store A } run watch A -> tell(B)", 101, { "/": [], "/1": ["A", "B"] }],
  ["store A space 1 { run watch A -> tell(B) }", 1001, { "/": ["A", "B"], "/1": [] }],
  ["run watch A -> tell(B) || tell(A)", 2, { "/": ["A", "B"] }],
  ["run watch A -> tell(B) || (wait 5 -> tell(A)) in 1", 201, { "/": [], "/1": ["A", "B"] }],
  ["run exc { 1: tell(A), 0: tell(B) } || ind { 1: tell(C), 0: tell(D) }", 1, { "/": ["A", "C"] }],
  ["param p = 0 run exc { p: wait Exp(p) -> 0, 1 - p: tell(A) }", 1, { "/": ["A"] }],
  ["proc P(n) = ind { n / 2: wait (1 / n) -> 0, 1: tell(A) } run P(0)", 1, { "/": ["A"] }],
  ["param r = 0 proc P = Q proc Q = wait Exp(r) -> 0 if r > 0 { run P } run for i in 1..r { P }", 0, { "/": [] }],
  ["param h = 1.0 param k = 2 * h store X == 7 run ask X / k == 3.5 -> 0", 10, { "/": ["X == 7"] }],
  ["factor 2 run ask true -> 0", 12, { "/": [] }],
  ["factor 2 store X > 0 and Y < 15 run ask X > 0 -> 0", 16, { "/": ["X > 0", "Y < 15"] }],
  ["factor 2 run tell(A) || ask A -> 0 || wait 2 -> tell(B)", 13, { "/": ["A", "B"] }],
  ["factor 1 store not (A or B) run ask true -> 0", 14, { "/": ["not (A or B)"] }],
  ["store X > 1 and X < 1 run ask A -> tell(B)", 11, { "/": ["B", "X < 1", "X > 1"] }],
  ["for i in 1..2 { space i { if i > 1 { store A } } } space 1 { store B }", 0, { "/": [], "/1": ["B"], "/2": ["A"] }],
  ["run P proc P = Q proc Q = tell(E) var E : Bool", 1, { "/": ["E"] }],
  ["run ask A → B → tell(C) ∥ tell(¬A)", 12, { "/": ["C", "not A"] }],
  ["var F : Int run wait F(3, 9) -> 0 in 1 || tell(F ≥ 2)", NaN, { "/": ["F >= 2"], "/1": [] }],
])("%s ends at %d", async (text, time, spaces) => {
  const run = await runOf(HEAD + text);
  expect(run).toMatchObject({ outcome: "final", blocked: [], ...(Number.isNaN(time) ? {} : { time }) });
  expect(run.spaces).toEqual(spaces);
});

test("a mu keeps the values around it, also where an inner name hides them", async () => {
  const run = await runOf(`${HEAD}
    proc P(i) = mu Outer . (tell(N[i] == 0) || for i in 7..7 { mu Inner . ask A within 2 -> tell(Y == i) else Outer })
    run P(1) || P(2) || wait 4 -> tell(A)`);
  expect(run.spaces).toEqual({ "/": ["A", "N[1] == 0", "N[2] == 0", "Y == 7"] });
});

test.each([
  ["run tell(A) out 1", "/", "tell(A) out 1", "the root has no parent to go out to", 0],
  ["space 1 { run 0 out 2 } run tell(A)", "/1", "0 out 2", "this space is named 1, not 2", 1],
  ["run watch A -> 0", "/", "watch A -> 0", "has no neighbour, and waits for A", 0],
  ["store X > 1 and X < 1 space 1 { run ask A -> (0 || 0) }", "/1", "ask A -> (0 || 0)", "waits for A", 0],
  ["run mu P . ask A -> P in 1", "/", "ask A -> (mu P . ask A -> P in 1) in 1", "waits for A", 0],
])("%s is stuck", async (text, space, process, reason, steps) => {
  expect(await runOf(HEAD + text)).toMatchObject({ outcome: "stuck", steps, blocked: [{ space, process, reason }] });
});

const ENTAILMENTS: [store: string, guard: string, entailed: boolean][] = [
  ["X == 7", "X / 2 == 3", true],
  ["X == -7", "X / 2 == -4 and X mod 2 == 1", true],
  ["X == 7", "X / 2.0 == 3.5 and X / 0.5 == 14", true],
  ["X == 7 and R == X", "R / 2 == 7 / 2", true],
  ["X == 2 * Y", "X != 7", true],
  ["X < Y and Y < N[1] and N[1] < 3", "X < 1", true],
  ["0 < X < 1", "false", true],
  ["0 < R < 1", "false", false],
  ["X > 9007199254740992", "X >= 9007199254740993", true],
  ["X > 9007199254740992", "X > 9007199254740993", false],
  ["Y > 0 and Y < 0", "A", true],
  ["A xor B", "A != B", true],
  ["N[1] == 1", "N[2] == 1", false],
];

test("an ask goes on exactly when its store entails its guard", async () => {
  const spaces = ENTAILMENTS.map(([store, guard], i) => `space ${i} { store ${store} run ask ${guard} -> 0 }`);
  const { blocked } = await runOf(HEAD + spaces.join("\n"));
  const found = ENTAILMENTS.map(([store, guard], i) => [store, guard, !blocked.some(({ space }) => space === `/${i}`)]);
  expect(found).toEqual(ENTAILMENTS);
});

describe("chance", () => {
  test.each([
    ["exc { 0.2: tell(A), 0.3: tell(B), 0.5: tell(C) }", "knows(/, B)", 0.3],
    ["exc { 0.2: tell(A), 0.3: tell(B), 0.5: tell(C) }", "knows(/, A and B)", 0],
    ["ind { 0.5: tell(A), 0.1: tell(B) }", "knows(/, A and B)", 0.05],
    ["ind { 0.5: tell(A), 0.1: tell(B) }", "empty(/)", 0.45],
    ["exc for j in 1..4 { j / 10: tell(X == j) }", "knows(/, X >= 3)", 0.7],
    ["ind for j in 1..4 { j / 10: tell(N[j] == 1) }", "count j in 1..4: knows(/, N[j] == 1)", 1],
    ["tell(A) || tell(B) || tell(C)", "empty(/) until knows(/, A)", 1 / 3],
    ["wait 0.1 -> wait 0.2 -> tell(A) || wait 0.3 -> tell(B)", "not knows(/, B) until knows(/, A)", 0.5],
    ["mu P . exc { 0.25: 0, 0.75: wait 2 -> P }", "time", 6],
    ["mu P . exc { 0.25: 0, 0.75: wait 2 -> P }", "fired(recursion) + steps", 7],
  ])("run %s: %s is %d", async (process, query, value) => {
    expect(await exactly(await model(`run ${process}`), query)).toBeCloseTo(value, 8);
  });

  test("a watch goes to each neighbour alike", async () => {
    const star = await model("store A space 1 { space 1 { store A } space 2 { store A } run watch A -> tell(B) }");
    for (const path of ["/", "/1/1", "/1/2"]) expect(await exactly(star, `knows(${path}, B)`)).toBeCloseTo(1 / 3, 9);
  });

  test("an action takes Norm(1, 0.2) unless the file says otherwise", async () => {
    const plain = await load("run tell(true)", { language: "sscc" });
    const { results } = await plain.estimate(["time", "(time - 1) * (time - 1)"], {
      seed: 1,
      samples: 4000,
      workers: 1,
    });
    expect(results[0].mean).toBeCloseTo(1, 1);
    expect(results[1].mean).toBeCloseTo(0.04, 2);
  });
});

test("a recursion that enters spaces without end is inconclusive", async () => {
  const { outcome, reason } = await (await model("run mu P . (P in 1)")).search("final", { maxStates: 100_000 });
  expect({ outcome, reason }).toEqual({ outcome: "unknown", reason: expect.stringContaining("5,000 deep") });
});

test("a recursion through an if that never ends is inconclusive", async () => {
  const endless = await model("proc P = if true then P else 0 run P");
  const ending = await endless.run({ seed: 1 }).then(
    (run) => run.reason,
    (error: Error) => error.message,
  );
  expect(ending).toMatch(/million|1,000,000/);
});

describe("the paper's Example 1, with P = tell(A) and Q = ask A -> tell(B)", () => {
  const head = `${HEAD} proc P = tell(A) proc Q = ask A -> tell(B) run `;
  test.each<[string, Record<string, string[]>, string]>([
    ["P in i || Q in i", { "/i": ["A", "B"] }, "final"],
    ["(P || Q) in i", { "/i": ["A", "B"] }, "final"],
    ["P in j || Q in i", { "/i": [], "/j": ["A"] }, "stuck"],
    ["P || Q in i", { "/": ["A"], "/i": [] }, "stuck"],
    ["(P || Q out j in j) in i", { "/i": ["A", "B"], "/i/j": [] }, "final"],
    ["(P || Q out i) in i in j", { "/j": [], "/j/i": ["A"] }, "stuck"],
    ["P in i || Q out i in j", { "/i": ["A"], "/j": [] }, "stuck"],
  ])("%s", async (process, spaces, outcome) => {
    const run = await runOf(head + process);
    expect([run.outcome, run.spaces]).toEqual([outcome, { "/": [], ...spaces }]);
  });

  test.each([
    ["ind { 0.7: P in i, 0.4: Q in i }", "knows(/i, A and B)", 0.28],
    ["ind { 0.7: P in i, 0.4: Q in i }", "knows(/i, A) and not knows(/i, B)", 0.42],
    ["exc { 0.7: P in i, 0.3: P in j }", "knows(/i, A)", 0.7],
    ["exc { 0.7: P in i, 0.3: P in j }", "knows(/i, A) xor knows(/j, A)", 1],
  ])("%s: %s", async (process, query, value) => {
    expect(await exactly(await load(head + process, { language: "sscc" }), query)).toBeCloseTo(value, 9);
  });
});
