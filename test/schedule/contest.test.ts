import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { load, type Model } from "../../src/index.js";

const calculus = (rules: string, init: string): Promise<Model> =>
  load(
    `load scheduler
    mod M is inc SCHEDULER .
      ops t a b go win lose : -> Msg [ctor] .  ops m done total : Nat -> Msg [ctor] .
      op o : -> Oid .  op Cell : -> Cid .  op value :_ : Nat -> Attribute [ctor gather (&)] .
      vars N K : Nat .  var D : Duration .  var C : Configuration .  var A : AttributeSet .
      op won : Configuration -> Bool .  eq won(win C) = true .  eq won(C) = false [owise] .
      ${rules}
    endm`,
    { language: "maude", init },
  );

const WON = "won(C:Configuration)";
const RIVALS = "rl t a => win . rl t b => lose . rl go => t a b .";
const messages = (count: number): string => Array.from({ length: count }, (_, i) => `m(${i})`).join(" ");

describe("rivals are equally likely, in whatever order their elements arrive", () => {
  test.each([
    [RIVALS, "t a b", 1 / 2],
    [RIVALS, "after(1, go)", 1 / 2],
    [RIVALS, "a b after(1, t)", 1 / 2],
    [RIVALS, "t a a b", 2 / 3],
    [RIVALS, "t t a b b", 2 / 3],
    ["rl t a => win . rl a => lose .", "t a", 1 / 2],
    ["rl t m(N) => if N == 0 then win else lose fi .", `t ${messages(4)}`, 1 / 4],
    ["rl t after(D, m(N)) => if N == 1 then win else lose fi .", "t after(2, m(1)) after(3, m(2))", 1 / 2],
    [
      `rl < o : Cell | value : 0 > go => < o : Cell | value : 1 > .
       rl < o : Cell | value : 1 > a => < o : Cell | value : 2 > win .
       rl < o : Cell | value : 1 > b => < o : Cell | value : 2 > lose .`,
      "< o : Cell | value : 0 > a b after(1, go)",
      1 / 2,
    ],
    ["rl total(N) b => total(s N) . crl total(N) a => total(N) win if N == 0 .", "total(0) a b", 1 / 2],
  ])("%s from %s", async (rules, init, chance) => {
    const model = await calculus(rules, init);
    expect((await model.exact(WON)).min).toBeCloseTo(chance, 9);
    expect((await model.search(`final and not ${WON}`)).outcome).toBe("found");
    const [{ low, high }] = (await model.estimate([WON], { seed: 1, samples: 1000, alpha: 1e-4, workers: 1 })).results;
    expect([low! < chance, chance < high!]).toEqual([true, true]);
  });
});

test.each([
  ["rl total(K) m(N) => total(K + N) . eq total(435) = win .", "total(0)"],
  [
    "rl < o : Cell | value : K, A > m(N) => < o : Cell | value : (K + N), A > if K + N == 435 then win else none fi .",
    "< o : Cell | value : 0 >",
  ],
  ["rl t m(N) => if N == 29 then win else none fi .", "t ".repeat(30)],
])("thirty matches that leave one another possible take one order: %s", async (rules, init) => {
  const model = await calculus(rules, `${init} ${messages(30)}`);
  expect(await model.exact(WON)).toMatchObject({ min: 1, states: 1 });
});

test("too many orders are inconclusive", async () => {
  const model = await calculus("rl t m(N) => go . rl go => t .", `t ${messages(12)}`);
  expect(await model.search(WON)).toMatchObject({ outcome: "unknown", reason: expect.stringContaining("orders") });
});

test("an edited rule of sscc has rivals too", async () => {
  const text = readFileSync("rules/sscc.maude", "utf8").replace(
    "=> < L : agent | store : B, Atts > ready(L, P)",
    "=> < L : agent | store : emptyStore, Atts > ready(L, P)",
  );
  const source = "var T, A, B : Bool\nrun tell(T) || watch T -> tell(A) || watch T -> tell(B)";
  const model = await load(source, { language: "sscc", rules: text });
  expect((await model.exact("knows(/, A)")).min).toBeCloseTo(0.5, 9);
});

describe("the clock", () => {
  test.each(["crl a => win if now == exactly(2) .", "ceq a t = win if now == exactly(2) ."])(
    "wakes %s",
    async (statement) => {
      expect((await (await calculus(statement, "a t after(2, b)")).exact(WON)).min).toBe(1);
      expect((await (await calculus(statement, "a t after(3, b)")).exact(WON)).min).toBe(0);
    },
  );

  test("is known to a deadline", async () => {
    expect((await (await calculus("rl go => after(until(exactly(3)), a) .", "after(1, go)")).exact("time")).min).toBe(
      3,
    );
  });
});

test("a step's urgency may be a fraction", async () => {
  const model = await calculus('rl t => lose [metadata "step 1.5"] . rl t => win [metadata "step 2"] .', "t");
  expect((await model.exact(WON)).min).toBe(1);
});
