import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Inconclusive, InputError, type MaudeOptions, type MaudeTerm, loadMaude } from "../../src/index.js";

const SHOP = `
mod SHOP is
  protecting CONVERSION . protecting QID .
  sorts Item Basket Queue .
  subsort Item < Basket .
  ops coin tea cake : -> Item [ctor] .
  op tag : Qid String Rat Float -> Item [ctor] .
  op nil : -> Basket [ctor] .
  op __ : Basket Basket -> Basket [ctor assoc comm id: nil] .
  op nil : -> Queue [ctor] .
  op _then_ : Basket Queue -> Queue [ctor] .
  op later : Nat -> Item [ctor strat (0)] .
  op count : Nat -> Queue [ctor] .
  ops price size : Basket -> Nat .
  op _costs_ : Basket Nat -> Bool .
  op half : Float -> Float .
  op greet : String -> String .
  op special : -> Basket .
  op forever : Nat -> Nat .
  vars I J : Item . var B : Basket . var N : Nat .
  eq size(nil) = 0 .
  eq size(I B) = s size(B) .
  eq price(B) = 99 .
  eq forever(N) = forever(s N) .
  rl [buy] : coin => tea .
  rl [treat] : coin coin => cake .
  rl count(N) => count(s N) .
endm
reduce forever(0) .`;

const shop = async (options?: MaudeOptions) => (await loadMaude(SHOP, options)).module();
const texts = (terms: Iterable<MaudeTerm>): string[] => [...terms].map(String);

describe("terms", () => {
  test("are parsed without being reduced, and come apart", async () => {
    const term = (await shop()).parse("size(tea coin tea)");
    expect([term.operator, term.sort, texts(term.args[0].args)]).toEqual(["size", "Nat", ["coin", "tea", "tea"]]);
    expect([term.reduce().value, term.reduce().sort, term.reduce().operator]).toEqual([3n, "NzNat", undefined]);
    expect(JSON.stringify({ term })).toBe('{"term":"size(coin tea tea)"}');
  });

  test("have JavaScript's values", async () => {
    const module = await shop();
    const { args } = module.parse(`tag('x, "café", -3/4, 0.5)`);
    expect(args.map((arg) => arg.value ?? arg.operator)).toEqual(["'x", "café", "_/_", 0.5]);
    expect(args[2].args.map(({ value }) => value)).toEqual([-3n, 4n]);
    expect(module.parse("2 ^ 100").reduce().value).toBe(2n ** 100n);
    expect(module.parse("N")).toMatchObject({ variable: "N", sort: "Nat", operator: undefined, value: undefined });
  });

  test("are built from terms and values", async () => {
    const module = await shop();
    const built = module.apply("tag", [module.apply("'x"), 'say "hi") .', -7, 2]);
    expect(built.equals(module.parse(`tag('x, "say \\"hi\\") .", -7, 2.0)`))).toBe(true);
    expect(
      [
        [1, 2],
        [1.5, 2],
        [1n, 2, 3],
      ].map((args) => module.apply("_+_", args).reduce().value),
    ).toEqual([3n, 3.5, 6n]);
    expect(module.apply("if_then_else_fi", [false, "a", "b"]).reduce().value).toBe("b");
    expect(module.apply("nil", [], "Queue").sort).toBe("Queue");
    expect(String(module.parse("size(I B) + N").substitute({ I: module.parse("tea"), "N:Nat": 2 }))).toBe(
      "2 + size(tea B)",
    );
  });

  test("that are taken apart and built again are the same", async () => {
    const module = await shop();
    const item = fc.constantFrom(
      "coin",
      "tea",
      "I",
      "later(1 + 1)",
      `tag('a, "b", 2/3, 1.0)`,
      "tag('b, string(1, 10), - 4, 1e9)",
    );
    const basket = fc.array(item).map((items) => (items.length > 0 ? `(${items.join(" ")})` : "(nil).Basket"));
    const copy = (term: MaudeTerm): MaudeTerm | NonNullable<MaudeTerm["value"]> =>
      term.operator === undefined ? (term.value ?? term) : module.apply(term.operator, term.args.map(copy), term.sort);
    for (const baskets of fc.sample(fc.array(basket), { seed: 1, numRuns: 50 })) {
      const term = module.parse(
        baskets.reduceRight((queue, first) => `${first} then (${queue})`, "nil"),
        "Queue",
      );
      expect((copy(term) as MaudeTerm).equals(term)).toBe(true);
      expect(module.parse(String(term), "Queue").equals(term)).toBe(true);
    }
  });

  test("under a lazy operator are reduced when they are taken out", async () => {
    const [inside] = (await shop()).parse("later(1 + 1)").reduce().args;
    expect([String(inside), inside.reduce().value]).toEqual(["1 + 1", 2n]);
  });

  test("pass to a module that imports theirs", async () => {
    const maude = await loadMaude(SHOP);
    const sum = maude.module("NAT").parse("2 + 3");
    expect(String(maude.module().apply("count", [sum]).reduce())).toBe("count(5)");
  });
});

describe("computing", () => {
  test("rewrite, with and without a limit", async () => {
    const module = await shop();
    expect(String(module.parse("count(0)").rewrite({ limit: 5 }))).toBe("count(5)");
    expect(String(module.parse("coin then count(0)").rewrite({ limit: 2, fair: true }))).toBe("tea then count(1)");
    expect(String(module.parse("coin").rewrite())).toBe("tea");
  });

  test("successors", async () => {
    const steps = [...(await shop()).parse("coin coin").successors()];
    expect(steps.map(({ rule, term }) => `${rule}: ${term}`).sort()).toEqual(["buy: coin tea", "treat: cake"]);
  });

  test("match", async () => {
    const module = await shop();
    const matches = [...module.parse("coin tea cake").match("I J B", { suchThat: "I =/= coin /\\ J =/= coin" })];
    expect(matches.map(({ substitution: { I, J, B } }) => `${I} ${J} ${B}`).sort()).toEqual([
      "cake tea coin",
      "tea cake coin",
    ]);
    const inside = module
      .parse("(coin tea cake) then (cake tea) then nil")
      .match(module.parse("tea I"), { anywhere: true });
    expect(texts([...inside].map(({ term }) => term)).sort()).toEqual(["coin tea", "tea cake", "tea cake"]);
  });

  test("search, with the path to each solution", async () => {
    const found = [...(await shop()).parse("coin coin coin").search("B", { arrow: "=>!" })];
    expect(
      found.map((each) => [
        String(each.substitution.B),
        each
          .path()
          .map(({ rule }) => rule)
          .sort(),
      ]),
    ).toEqual([
      ["tea cake", ["buy", "treat"]],
      ["tea tea tea", ["buy", "buy", "buy"]],
    ]);
  });

  test("solutions are computed as they are asked for, and searches do not disturb each other", async () => {
    const start = (await shop()).parse("count(0)");
    const [even, all] = [start.search("count(N)", { suchThat: "2 divides N" }), start.srewrite("all *")];
    const pairs = [0, 1, 2].map(() => `${even.next().value.term} ${all.next().value}`);
    expect(pairs).toEqual(["count(0) count(0)", "count(2) count(1)", "count(4) count(2)"]);
    expect([...start.search("count(N)", { depth: 3 })]).toHaveLength(4);
  });

  test("a seed settles the draws", async () => {
    const draws = async (seed: number): Promise<string> => {
      const start = (await shop({ seed })).parse("coin coin");
      return Array.from({ length: 20 }, () => texts(start.srewrite("choice(1 : buy, 1 : treat)"))).join();
    };
    expect(await draws(1)).toBe(await draws(1));
    expect(await draws(1)).not.toBe(await draws(2));
  });

  test("poll stops a computation, and the module goes on working", async () => {
    let left = Infinity;
    const module = await shop({
      poll() {
        if (--left === 0) throw new Error("enough");
      },
    });
    left = 5;
    expect(() => module.parse("forever(0)").reduce()).toThrow("enough");
    expect(module.parse("size(tea)").reduce().value).toBe(1n);
  });

  test("a recursion without end is inconclusive", async () => {
    const maude = await loadMaude("fmod DEEP is pr NAT . op f : Nat -> Nat . eq f(N:Nat) = 2 * f(s N:Nat) . endfm");
    expect(() => maude.module().parse("f(0)").reduce()).toThrow(Inconclusive);
  });

  test("a file is found by resolve, and Z3 is there for a module that needs it", async () => {
    const resolve = (path: string) => (path === "shop" ? SHOP : undefined);
    const maude = await loadMaude("load shop\nload smt\nmod ASK is pr META-LEVEL . endm", { resolve });
    expect(maude.module("SHOP").parse("size(tea)").reduce().value).toBe(1n);
    const check = "metaCheck(upModule('INTEGER, false), '_>_['X:Integer, 'X:Integer])";
    expect(maude.module().parse(check).reduce().value).toBe(false);
  });
});

describe("operators of the program", () => {
  const PRICES: Record<string, number> = { tea: 2, cake: 5 };
  const operators: MaudeOptions["operators"] = {
    price: (basket) => PRICES[basket.operator!],
    _costs_: (basket, amount) => basket.module.apply("_==_", [basket.module.apply("price", [basket]), amount]),
    half: (x) => (x.value as number) / 2,
    greet: (name) => `¡hola, ${name.value}!`,
  };

  test.each([
    ["price(tea) + price(cake)", 7n],
    ["price(coin)", 99n],
    ["cake costs (2 + 3)", true],
    ["half(4.0)", 2],
    ['length(greet("é"))', 11n],
    ['greet("é")', "¡hola, é!"],
  ])("%s is %s", async (text, value) => expect((await shop({ operators })).parse(text).reduce().value).toBe(value));

  test("serve in conditions, in compiled code, and at the meta-level", async () => {
    const text = `${SHOP}
      mod TILL is protecting SHOP . protecting META-LEVEL . op total : Nat -> Nat .
        eq total(0) = 0 . ceq total(s N:Nat) = price(special) + total(N:Nat) if tea costs 2 .
      endm`;
    const maude = await loadMaude(text, {
      operators: { ...operators, special: () => maude.module("SHOP").parse("cake") },
    });
    expect(maude.module().parse("total(1000)").reduce().value).toBe(5000n);
    expect(maude.module().parse("downTerm(getTerm(metaReduce(['SHOP], 'price['tea.Item])), 0)").reduce().value).toBe(
      2n,
    );
  });

  test("belong to one load", async () => {
    await shop({ operators });
    expect((await shop()).parse("price(tea)").reduce().value).toBe(99n);
  });
});

test.each<[string, (options?: MaudeOptions) => Promise<unknown>, string]>([
  ["a faulty module", () => loadMaude("fmod A is op a : -> S . endfm"), "there is no sort `S`"],
  ["an unknown module", async () => (await loadMaude(SHOP)).module("SHOPP"), "there is no module `SHOPP`"],
  [
    "a term that does not parse",
    async () => (await shop()).parse("size(tee)"),
    "there is no operator or variable `tee`",
  ],
  ["an ambiguous term", async () => (await shop()).parse("nil"), "ambiguous"],
  ["an ambiguous constant", async () => (await shop()).apply("nil"), "ambiguous"],
  ["a wrong argument", async () => (await shop()).apply("size", [3]), "no operator size takes 3"],
  ["a fraction for an integer", async () => (await shop()).apply("count", [0.5]), "no operator count takes 0.5"],
  ["a wrong value", async () => (await shop()).parse("N").substitute({ N: "1" }), 'N:Nat cannot have the value "1"'],
  ["a pattern of another kind", async () => (await shop()).parse("tea").match("N"), "not of"],
  [
    "an unbound condition",
    async () => (await shop()).parse("tea").search("B", { suchThat: "N > 0" }),
    "before it is bound",
  ],
  [
    "an unknown option",
    async () => (await shop()).parse("tea").rewrite({ limt: 1 } as object),
    "rewrite has no option limt",
  ],
  ["a bad limit", async () => (await shop()).parse("tea").rewrite({ limit: -1 }), "limit is a whole number"],
  [
    "an unknown strategy",
    async () => (await shop()).parse("tea").srewrite("sell"),
    "there is no rule or strategy `sell`",
  ],
  ["an unknown operator", () => shop({ operators: { prise: () => 1 } }), "no module declares an operator prise"],
  ["a built-in operator", () => shop({ operators: { gcd: () => 1 } }), "is built in"],
  ["an associative operator", () => shop({ operators: { __: () => 1 } }), "is associative"],
  [
    "a result of another kind",
    async () => (await shop({ operators: { price: () => "1" } })).parse("price(tea)").reduce(),
    "not of the kind",
  ],
])("%s is bad input", async (_, attempt, message) => {
  const error = await attempt().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect((error as InputError).message).toContain(message);
});
