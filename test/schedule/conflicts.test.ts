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
    ["rl a b => go . rl a m(0) => none . rl go t => win . rl t m(1) => lose .", "a b t m(0) m(1)", 1 / 6],
    ["rl go => b . rl t a => win . rl t b => lose .", "go t a", 3 / 4],
    ["rl go => a b . rl a => lose . eq a b = win . rl t go => none .", "t go", 1 / 2],
    ["rl total(K) m(N) => total(10 * K + N) . rl total(21) => win .", "total(0) m(1) m(2)", 1 / 2],
    ["rl total(N) b => total(s N) . crl total(N) a => total(N) win if N == 0 .", "total(0) a b", 1 / 2],
  ])("%s from %s", async (rules, init, chance) => {
    const model = await calculus(rules, init);
    expect((await model.exact(WON)).min).toBeCloseTo(chance, 9);
    expect((await model.search(`final and not ${WON}`)).outcome).toBe("found");
    const [{ low, high }] = (await model.estimate([WON], { seed: 1, samples: 1000, alpha: 1e-4, workers: 1 })).results;
    expect([low! < chance, chance < high!]).toEqual([true, true]);
  });
});

const SUM = "op sum : Configuration -> Int . eq sum(total(K) C) = K . eq sum(< o : Cell | value : K, A > C) = K .";

test.each([
  ["rl total(K) m(N) => total(K + N) .", "total(0)", 4950],
  ["rl total(K) m(N) => total(max(K, N)) done(N) .", "total(0)", 99],
  ["rl total(K) m(N) => total(s K) . rl total(K) a => total(2 + K) .", "total(0) a a a", 106],
  ["rl < o : Cell | value : K, A > m(N) => < o : Cell | value : (K + N), A > .", "< o : Cell | value : 0 >", 4950],
  ["rl t m(N) => if N == 99 then total(1) else none fi .", "t ".repeat(100), 1],
  ["inc CONFLUENT . rl total(K) m(N) => total(if N > K then N else K fi) .", "total(0)", 99],
])("a hundred messages take one order: %s", async (rules, init, sum) => {
  const model = await calculus(`${SUM} ${rules}`, `${init} ${messages(100)}`);
  expect(await model.exact("sum(C:Configuration)")).toMatchObject({ min: sum, max: sum, states: 1 });
});

test("a hundred objects that each take their own messages take one order", async () => {
  const rules = "op at : Nat Nat -> Msg [ctor] . rl at(N, K) m(N) => at(N, 2 * K) . rl at(99, 4) => win .";
  const cells = Array.from({ length: 100 }, (_, i) => `at(${i}, 2)`).join(" ");
  expect(await (await calculus(rules, `${cells} ${messages(100)}`)).exact(WON)).toMatchObject({ min: 1, states: 1 });
});

test("a sum that something reads on the way has its orders", async () => {
  const model = await calculus("rl total(K) m(N) => total(K + N) . eq total(3) = win .", "total(0) m(1) m(2) m(4)");
  expect((await model.exact(WON)).min).toBeCloseTo(1 / 3, 9);
});

describe("equal intermediate states merge", () => {
  test("ten messages have 10! orders and 2^10 subsets", async () => {
    const model = await calculus("rl t m(N) => go . rl go => t .", `t ${messages(10)}`);
    expect(await model.search(WON)).toMatchObject({ outcome: "none", states: 1 });
  });

  test("forty coins have a binomial law, and each outcome has its trace", async () => {
    const model = await calculus("rl [heads] : t => a . rl [tails] : t => b .", `after(1, go) ${"t ".repeat(40)}`);
    const even = await model.exact(`C:Configuration == go ${"a b ".repeat(20)}`);
    expect(even.min).toBeCloseTo(137846528820 / 2 ** 40, 12);
    expect((await model.exact("fired(heads)")).min).toBeCloseTo(20, 9);
    const { solutions } = await model.search(`C:Configuration == go ${"a ".repeat(7)} ${"b ".repeat(33)}`);
    expect(solutions[0].trace.filter(({ rule }) => rule === "heads")).toHaveLength(7);
    expect(solutions[0].trace).toHaveLength(41);
  });

  test("a loop among them is inconclusive", async () => {
    const model = await calculus("rl a => b . rl b => a . rl b => win .", "a");
    expect(await model.exact(WON)).toMatchObject({ outcome: "unknown", reason: expect.stringContaining("loop") });
  });

  test("too many are inconclusive", async () => {
    const model = await calculus("rl total(K) m(N) => total(10 * K + N) .", `total(0) ${messages(12)}`);
    expect(await model.search(WON)).toMatchObject({ outcome: "unknown", reason: expect.stringContaining("orders") });
  });
});

describe("a declaration", () => {
  const RULES = "rl go => t b a . rl t a => win . rl t b => lose .";

  test("of IN-ORDER lets the first message win", async () => {
    expect((await (await calculus(`inc IN-ORDER . ${RULES}`, "go")).exact(WON)).max).toBe(0);
  });

  test.each(["IN-ORDER", "CONFLUENT"])("of %s is not inherited", async (name) => {
    const model = await calculus(`inc ${name} . endm mod OUTER is inc M . ${RULES}`, "go");
    expect((await model.exact(WON)).min).toBeCloseTo(1 / 2, 9);
  });

  test("of CONFLUENT does not cover a rival from another module", async () => {
    const model = await calculus("inc CONFLUENT . rl t a => win . endm mod OUTER is inc M . rl t b => lose .", "t a b");
    expect((await model.exact(WON)).min).toBeCloseTo(1 / 2, 9);
  });
});

describe("a copy of the rules", () => {
  const rules = readFileSync("rules/sscc.maude", "utf8");
  const statesUnder = async (options: object) =>
    (
      await (
        await load("var A : Bool\nrun for i in 1..4 { tell(A) in i }", { language: "sscc", ...options })
      ).search("stuck")
    ).states;

  test("keeps the reduction if it is not edited", async () => {
    expect([await statesUnder({ rules }), await statesUnder({ rules: rules.replaceAll("\n", "\r\n") })]).toEqual([
      9, 9,
    ]);
  });

  test("loses it if it is edited, or if what it loads is", async () => {
    const text = `${readFileSync("theories/chance.maude", "utf8")}\nfmod MORE is endfm`;
    const resolve = (path: string) => (path === "chance" ? { name: "chance.maude", text } : undefined);
    expect(await statesUnder({ rules: `${rules}\nmod MINE is inc SSCC . endm` })).toBe(3 ** 4);
    expect(await statesUnder({ rules, resolve })).toBe(3 ** 4);
  });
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
