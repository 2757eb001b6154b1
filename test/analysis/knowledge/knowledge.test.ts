import { describe, expect, test } from "vitest";
import { load, type LoadOptions, type Model } from "../../../src/index.js";
import { faultOf, fileText, problemsOf } from "../../calculi/models.js";

const model = (text: string, options?: Partial<LoadOptions>): Promise<Model> =>
  load(text, { language: "sscc", ...options });
const PING = fileText("test/analysis/knowledge/cases/ping.sscc");

const outcomeOf = async (text: string, query: string): Promise<string> =>
  (await (await model(text)).search(query)).outcome;

describe("paths and groups", () => {
  const TREE = `
    type Colour = red | green | blue
    var X, Y, Has[] : Int
    var R : Real
    var Paint : Colour
    cell boss = /users/ann
    space users {
      space ann { store X == 1 and Has[ann] == 4 and Paint != red cell age = 30 space eve { store Y > 0 } }
      space bob { store X + Y == 3 and Paint != blue cell age = 20 space ann { } }
      space 10 { store X > 0 and X < 0 cell age = 5 }
      space 9 { store R * R == 2 and R > 0 cell age = 1 }
    }
    group Users = children(/users)
    group Pair = {/users/ann, /users/bob}`;
  const tree = model(TREE);

  test.each([
    "(count s in Users: true) == 4 and (count s in below(/users): true) == 6 and (count s in below(/): true) == 7",
    "(count s in {Pair, /users/ann, Users}: true) == 4 and (count s in /users: true) == 1",
    "(count s in children(/users/ann/eve): true) == 0 and (count s, t in Users: true) == 12",
    "(sum s in Users: value(s, age)) == 56 and (min s in Pair: value(s, age)) == 20 and (max s in Users: value(s, age)) == 30",
    "some s in Users: knows(s/eve, Y > 0) and name(s) == ann and parent(s) == /users and s/eve == /users/ann/eve",
    "some s, t in Users: s/t == /users/bob/ann and /users/t == t and parent(s)/9 == /users/9",
    "knows(boss/eve, Y > 0) and all s in {boss}: knows(s, Has[name(s)] == 4)",
    "knows(/users/ann, X == ?) and knows(/users/ann, ? == 2 * X) and not knows(/users/ann, Y == ?)",
    "knows(/users/bob, X + Y == ?) and not knows(/users/bob, X == ?) and pooled(Pair, Y == ?)",
    "knows(/users/10, Y == ?) and knows(/users/9, R == ?) and knows(/, 1 + 1 == ?) and knows(/users/ann, (X > 5) == ?)",
    "not knows(/users/ann, Paint == ?) and pooled(Pair, Paint == ?) and smallest(Pair, Paint == ?) == 2",
    "smallest(Pair, true) == 0 and smallest(Pair, Y == 2) == 2 and smallest(Users, Y == ?) == 1",
    "smallest(Pair, R > 0) > 1000000 and smallest({}, X > 0) > 1000000 and smallest(Users, R == ?) == 1",
    "infers({}, true) and common({}, boss == /users/ann) and 6 / 3 == 2",
  ])("%s", async (query) => expect((await (await tree).search(query)).outcome).toBe("found"));

  test.each([
    ["knows(Users, X > 0)", "1:7 Users is a group, which cannot stand here"],
    ["pooled(Usres, X > 0)", "1:8 Usres is not a path. Did you mean Users?"],
    ["some i in 3: true", "A range of numbers is written 1..3."],
    ["some s in [1, 2]: true", "1:11 expected a group, but found a list"],
    [
      "knows(users/ann, X > 0)",
      "1:7 expected a path or a number, but users is a name. A path starts with a slash: /users/ann.",
    ],
    ["knows(/users/ann, X == ?v)", "1:25 a query cannot bind v"],
    ["knows(/users/ann, X > ?)", "1:23 "],
    ["parent(/) == /", "1:1 the root has no parent"],
    ["infers(/users)", "1:1 infers(G, F) takes 2 arguments, not 1"],
    ["infers(/users, X > 0)", "1:16 X is a constraint variable"],
    ["infers(/users, time > 0)", "1:16 infers cannot use time"],
    ["infers(/users, eventually final)", "1:16 eventually speaks of a whole run"],
    ["leakage(boss, /users) > 0", "each must be the whole query of sscc exact"],
    ["guess(boss, /users)", "each must be the whole query of sscc exact"],
  ])("%s is refused", async (query, fault) => {
    expect(await faultOf(async () => (await tree).search(query))).toContain(fault);
  });

  test("e == ? has the value as its reason, or else two values", async () => {
    const [{ reasons }] = (await (await tree).search("pooled(Pair, Paint == ?) and not knows(/users/bob, X == ?)"))
      .solutions;
    expect(reasons![0]).toMatchObject({ kind: "entailed", constraint: "Paint == green", conjuncts: { length: 2 } });
    const open = reasons![1];
    if (open.kind !== "open") expect.unreachable();
    expect([open.witness, open.other!].map(({ X, Y }) => Number(X) + Number(Y))).toEqual([3, 3]);
    expect(open.witness.X).not.toBe(open.other!.X);
  });

  test("a solution lists every binding of its outermost some", async () => {
    const all = async (query: string) => (await (await tree).search(query)).solutions[0].allBindings;
    expect(await all("final and some s in Users: value(s, age) < 25")).toEqual(
      ["9", "10", "bob"].map((name) => ({ s: `/users/${name}` })),
    );
    expect(await all("some s, t in Pair: some i in 1..3: i > 1")).toHaveLength(2);
    expect(await all("some i in 0..3: 2 / (2 - i) > 0")).toEqual([{ i: "0" }, { i: "1" }]);
    expect(await all("final")).toBeUndefined();
  });

  test("a group gains the spaces that are entered, and a misspelt name is warned of", async () => {
    const growing = await model("var A : Bool space users { } run tell(A) in dan in users");
    expect((await growing.search("all s in children(/users): false")).solutions[0].spaces).not.toHaveProperty([
      "/users/dan",
    ]);
    const { outcome, warnings } = await growing.search("some s in children(/users): knows(s, A) and empty(s/dna)");
    expect([outcome, warnings![0].hint]).toEqual(["found", "Did you mean dan?"]);
  });

  test("the listing of coalitions stops at 256, and says so", async () => {
    const pairs = await model("var P[] : Bool for i in 0..17 { space i { store P[i mod 9] } }");
    const [reason] = (await pairs.search("smallest(children(/), all i in 0..8: P[i]) == 9")).solutions[0].reasons!;
    expect(reason).toMatchObject({ kind: "coalitions", groups: { length: 256 }, more: true });
  });

  test.each([
    ["group G = {/a, G}", "1:16 G is defined by itself"],
    ["group G = 3", "1:11 expected a space, but 3 is a number"],
    ["space a { group G = {/a} }", "1:11 group cannot stand inside a space"],
    ["space a { sees table } space table { }", "1:16 table is not a path"],
    ["space a { sees children(/) }", "1:16 sees takes fixed paths, but children(/) can change"],
  ])("the file %s is refused", async (text, problem) => expect(await problemsOf("sscc", text)).toEqual([problem]));

  test("the new words are still names", async () => {
    const text = `param sees = 4 param group = 8 / sees / 2 param name = sees / 2
      observe infers = group + name observe common = infers > 0
      space sees { sees / sees /group } space group { } expect found sees / 2 == 2`;
    expect(await outcomeOf(text, "infers == 3 and common and infers(/, common)")).toBe("found");
  });
});

describe("views", () => {
  /** Eve gets one thing or the other, and only then is the secret noted. */
  const either = (one: string, other: string, more = ""): string => `
    var X, Y : Int cell secret = 0 message Note(k) duration tell 1, in 0, out 0, ask 1
    space eve { cell n = 0 ${more} } space side { cell n = 0 space inner { } }
    run exc { 0.5: (${one}) in eve || wait 9 -> set secret := 1, 0.5: (${other}) in eve || wait 9 -> set secret := 2 }`;

  test.each([
    ["tell(X > 3)", "tell(X >= 4)", "", false],
    ["tell(X > 3)", "tell(X >= 3)", "", true],
    ["tell(X == 1 and Y == 2)", "tell(X + Y == 3) || tell(Y - X == 1)", "", false],
    ["tell(X < X)", "tell(Y > 0 and Y < 0)", "", false],
    ["tell(X == X)", "0", "", false],
    ["set n := 1 -> set n := 2", "set n := 2", "", false],
    ["set n := 1", "set n := 2", "", true],
    ["send Note(1) -> send Note(2)", "send Note(2) -> send Note(1)", "", true],
    ["send Note(1) -> take Note(?)", "ask X > 0 -> 0", "", false],
    ["tell(X > 0) in child", "0", "", false],
    ["go /side -> set n := 1", "0", "", false],
    ["go /side -> set n := 1", "0", "sees /side", true],
    ["go /side/inner -> tell(X > 0)", "0", "sees /side", false],
    ["go /side -> tell(X > 0)", "tell(X > 0)", "sees /, /side", true],
    ["local L, M : Int . tell(L > X and M > L)", "local K, N : Int . tell(K >= N + 1 and N > X)", "", false],
    ["local L : Int . tell(L > X)", "local L : Int . tell(L < X)", "", true],
  ])("%s and %s, with '%s', can be told apart: %s", async (one, other, more, isTold) => {
    const query = `final and secret == 1 and infers(/eve, secret != 2)`;
    expect(await outcomeOf(either(one, other, more), query)).toBe(isTold ? "found" : "none");
  });

  test("many stores fall into their classes", async () => {
    const forms = ["X == k", "X >= k and X <= k", "X > k", "X >= k + 1"];
    const branches = forms.map((form) => `1/4: tell(${form})`).join(", ");
    const many = await model(
      `var X : Int duration tell 1 space eve { run exc for k in 1..16 { 1/16: exc { ${branches} } } }`,
    );
    const secret = "(sum k in 1..16: if knows(/eve, X >= k) then 1 else 0) + (if knows(/eve, X == ?) then 100 else 0)";
    // The values tell all 32 classes apart, but for X > 15 and X > 16.
    expect((await many.exact(`leakage(${secret}, /eve)`)).min).toBeCloseTo(5 - 2 / 32, 9);
  });
});

describe("infers", () => {
  const ping = model(`${PING} observe sure = infers(/eve, knows(/vault, Secret == 3))`);

  test.each([
    ["always (sure implies always sure)", "holds"],
    ["not sure until (sure or final)", "holds"],
    ["eventually sure", "fails"],
    ["all s in {/eve, /vault}: always (knows(s, Ping) implies eventually common(s, sure))", "holds"],
    ["always (knows(/eve, Ping) implies infers(/eve, value(/vault, Secret) == 3))", "holds"],
  ])("%s %s", async (formula, outcome) => expect((await (await ping).check(formula)).results[0].outcome).toBe(outcome));

  test("exact takes it, and --depth does not shorten what is possible", async () => {
    const values = [];
    for (const query of ["sure", "eventually within 4 sure", "eventually within 5 sure"])
      values.push((await (await ping).exact(query)).min);
    expect(values).toEqual([0.25, 0, 0.25]);
    const early = await (await ping).search("infers(/eve, not knows(/vault, Secret == 3))", { depth: 0 });
    expect([early.outcome, early.reduced]).toEqual(["unknown", false]);
  });

  test("the other run of a reason can be replayed", async () => {
    const query = "final and knows(/vault, Secret == 1) and not infers(/eve, knows(/vault, Secret == 1))";
    const reason = (await (await ping).search(query)).solutions[0].reasons!.at(-1)!;
    if (reason.kind !== "indistinguishable") expect.unreachable();
    expect(reason.state.spaces!["/vault"]).toEqual([expect.stringMatching(/^Secret == [02]$/)]);
    expect((await (await ping).replay({ trace: reason.trace })).spaces).toEqual(reason.state.spaces);
  });

  test("inside value, it reads the cells of that space", async () => {
    const text = "space a { cell n = 1 } space b { cell n = 2 }";
    expect(await outcomeOf(text, "(count s in children(/): value(s, infers(/a, n == 1))) == 1")).toBe("found");
  });

  test("a value that another state lacks is an error that says so", async () => {
    const fault = await faultOf(async () => (await ping).search("final and infers(/eve, value(/vault, Secret) >= 0)"));
    expect(fault).toContain(
      "Secret has no value in /vault, whose store leaves more than one, in a state that looks the same",
    );
  });

  test("runs refuse it", async () => {
    for (const query of ["false or sure", "eventually common(/eve, final)"])
      expect(await faultOf(async () => (await ping).estimate(query, { workers: 1 }))).toContain(
        "needs all the reachable states",
      );
    expect(await faultOf(async () => (await ping).estimate("guess(final, /eve)", { workers: 1 }))).toContain(
      "sscc exact",
    );
    const { observed, warnings } = await (await ping).run({ seed: 1 });
    expect([observed, warnings![0].message]).toEqual([{}, expect.stringContaining("a run has no value for sure")]);
  });

  test("an unfinished graph is inconclusive, even where the first state would seem to answer", async () => {
    const endless = await model("cell n = 0 space eve { } run mu L . set n := n + 1 -> L");
    const [options, reason] = [
      { maxStates: 200 },
      expect.stringMatching(/need all the reachable states.* 200 states.*the cell n/),
    ];
    expect(await endless.search("infers(/eve, n < 500)", options)).toMatchObject({ outcome: "unknown", reason });
    for (const formula of ["always infers(/eve, n < 500)", "eventually common(/eve, n < 500)"])
      expect((await endless.check(formula, options)).results[0]).toMatchObject({ outcome: "unknown", reason });
    expect(await endless.exact("eventually infers(/eve, n < 500)", options)).toMatchObject({
      outcome: "unknown",
      reason,
    });
    expect(await endless.search("infers(/eve, true)", { signal: AbortSignal.abort() })).toMatchObject({
      reason: "interrupted",
    });
  });

  test("views or coalitions that Z3 cannot decide are inconclusive", async () => {
    const cubes = "X * X * X + Y * Y * Y + Z * Z * Z";
    const text = `var X, Y, Z : Int space eve { run tell(${cubes} != 33) } space bob { store X > 0 }`;
    const hard = await model(text, { solverLimit: 20_000 });
    const unknown = { outcome: "unknown", reason: expect.stringContaining("Z3 could not decide") };
    expect((await hard.check("always (final implies not infers(/eve, final))")).results[0]).toMatchObject(unknown);
    expect(await hard.search(`smallest(/bob, ${cubes} != 33) > 5`)).toMatchObject(unknown);
  });
});

describe("guess and leakage", () => {
  const ENTROPY = 2 - 0.75 * Math.log2(3);
  const valuesOf = async (text: string, secret = "value(/vault, Secret)") => {
    const loaded = await model(text);
    return [await loaded.exact(`leakage(${secret}, /eve)`), await loaded.exact(`guess(${secret}, /eve)`)];
  };

  test("open orders that all give one distribution have a value", async () => {
    const text = `${PING.replace(/^duration.*/m, "")} run tell(Ping) || wait Unif(0, 3) -> tell(Ping) in other`;
    expect((await valuesOf(text)).map(({ min }) => min)).toEqual([expect.closeTo(ENTROPY, 9), 0.5]);
  });

  test("a loop that ends has its value, and independence leaks nothing", async () => {
    // Eve is pinged with the chance 1/2 if the secret is 1, as the loop's two exits are equally likely.
    const text = `var Ping : Bool cell secret = 0, other = 0 space eve { }
      duration tell Exp(1), in Exp(1)
      proc Try = wait Exp(1) -> exc { 0.8: Try, 0.1: 0, 0.1: tell(Ping) in eve }
      run exc { 0.5: 0, 0.5: set secret := 1 -> Try } run ind { 0.3: set other := 1 }`;
    expect((await valuesOf(text, "secret")).map(({ min }) => min)).toEqual([expect.closeTo(ENTROPY - 0.5, 9), 0.75]);
    expect((await valuesOf(text, "other")).map(({ min }) => min)).toEqual([0, 0.7]);
  });

  test.each([
    ["space eve { cell n = 0 run set n := 1 || set n := 2 }", "the order of events leaves it open"],
    ["space eve { cell n = 0 run exc { 0.5: 0, 0.5: mu L . set n := 1 - n -> L } }", "runs may never end"],
  ])("%s has no value: %s", async (text, why) => {
    for (const result of await valuesOf(text, "value(/eve, n)"))
      expect(result).toMatchObject({ outcome: "unknown", min: null, reason: expect.stringContaining(why) });
  });
});
