// Each construct and each corner of docs/data.md. Every expected value is worked out from that page.
import { describe, expect, test } from "vitest";
import { type LoadOptions, type Model, type RunResult, load } from "../../../../src/index.js";
import { exactly, faultOf } from "../../models.js";

const HEAD = "duration tell 1, ask 10, in 100, out 1000\n";

async function model(text: string, options?: LoadOptions): Promise<Model> {
  const loaded = await load(text, options);
  expect(loaded.warnings).toEqual([]);
  return loaded;
}

const runOf = async (text: string): Promise<RunResult> => (await model(HEAD + text)).run({ seed: 1 });

type Row = [process: string, value: number | boolean | string];

/** Runs each process in a space of its own, which has the cell r, and compares the last values of that cell. */
async function expectResults(declarations: string, block: string, rows: Row[]): Promise<RunResult> {
  const spaces = rows.map(([process], i) => `space ${i} { cell r = none ${block}\n run ${process}\n }`);
  const run = await runOf([declarations, ...spaces].join("\n"));
  expect(rows.map(([process], i) => [process, run.cells![`/${i}`].r])).toEqual(rows);
  return run;
}

test("expressions", async () => {
  const values: Row[] = [
    ["n / 2 + seen[2]", 4],
    ["0.1 + 0.2 == 0.3", true],
    ['db == "db"', true],
    ['"web-1"', "web-1"],
    ["/a/(n + 1)", "/a/4"],
    ["/a/n", "/a/n"],
    ["here", "/6"],
    ["/up/(if true then here else /)", "/up/7"],
    ["/", "/"],
    ["now", 1],
    ["home == here", true],
    ["abs(1 - n) + min(n, 2) * max(1, n, 2)", 8],
    ["if n > 2 then 1 else 2 + 10", 1],
    ["1 + if n > 5 then 1 else 2 + 10", 13],
    ["sum i in 1..n: i * i", 14],
    ["(count i in 1..9: i mod n == 0) + (min i in 2..4: i) + max i in 2..4: -i", 3],
    ["all i in 1..0: false", true],
    ["some i in 1..5: seen[i] > 0", true],
    ["n == 3 or 1 / (n - 3) > 0", true],
    ["if n == 3 then 5 else seen[7]", 5],
    ["size(Job)", 0],
    ["2 * 4503599627370497", "9007199254740994"],
  ];
  const rows = values.map(([expression, value]): Row => [`set r := ${expression}`, value]);
  await expectResults("message Job space a { space n { } }", "cell n = 3, home = here, seen[1..2] = 2.5", rows);
});

test("cells and mailboxes", async () => {
  await expectResults("message Job(id, size) message Ping", "cell a = 1, b = 2, f[1..3] = 0", [
    ["set a := b, b := a -> set r := 10 * a + b", 21],
    ["set a := 3, f[a] := 7 -> set r := f[1]", 7],
    ["(set a := a + 1 || set a := a + 1) || wait 2 -> set r := a", 3],
    ["set r := now where a == 5 || wait 3 -> set a := 5", 5],
    ["let v = a -> set a := 9 -> set r := v", 1],
    ["wait 2 -> let v = a -> set r := v || set a := 9", 9],
    ["send Job(1, 5) -> send Job(2, 3) -> send Job(3, 3) -> take Job(?id, 3) -> set r := id", 2],
    ["send Job(1, 5) -> send Job(2, 3) -> take Job(?id, ?s) where s < 4 -> set r := id + size(Job)", 3],
    ["send Job(1, 5) -> send Job(2, 3) -> take Job(?, ?) -> take Job(?id, ?) -> set r := id", 2],
    ["send Job(2, 5) -> take Job(a, ?s) -> set r := now || wait 4 -> set a := 2", 16],
    ["send Ping || take Ping || wait 5 -> set r := size(Ping)", 1],
    ["send Ping where a > 1 || wait 5 -> set r := size(Ping)", 0],
    // The draw is dropped at 6 and made anew at 8, so the take ends at 18.
    ["send Ping || take Ping where a == 1 -> set r := now || wait 5 -> set a := 0 -> wait 1 -> set a := 1", 19],
    // The second message keeps the second taker enabled.
    ["send Ping || send Ping || take Ping || wait 4 -> take Ping -> set r := now", 15],
    ["send Ping || take Ping || wait 4 -> take Ping -> set r := now", "none"],
    ["ask a == 1 -> set r := now || set a := 0", 11],
    ["ask size(Ping) > 0 -> set r := now || wait 2 -> send Ping", 14],
    ["ask a > 1 within 5 -> set r := 1 else set r := 2 || wait 3 -> set a := 2", 1],
    ["ask a > 1 within b + 1 -> set r := 1 else set r := now || wait 3 -> set a := 2", 4],
    ["wait a + b -> exc { a: set r := now, 1 - a: set r := 1 / (a - 1) }", 4],
    ["for i in 1..b { set a := a * 3 } || wait 2 -> set r := a", 9],
    ["mu Loop . if a > 3 then set r := now else set a := a + 1 -> Loop", 4],
    ["let x = Discrete(1: -4, 0: 5) -> let y = Discrete(1: up) -> set r := if y == up then x else 0", -4],
    ["let x = Unif(-2, -1) -> set r := x < -1 and x > -2", true],
    ["let x = Poisson(3) -> set r := x mod 1", 0],
    ["let p = Unif(0, 1) -> exc { p / 3: set r := 1, 1 - p / 3: set r := 1 }", 1],
  ]);
});

test("races", async () => {
  const run = await expectResults("message Ping var A : Bool", "cell a = 0", [
    ["race { wait 3 -> set r := 3, wait 2 -> set r := 2 }", 2],
    ["race { take Ping -> set r := 1, wait 20 -> set r := 2 } || send Ping", 1],
    ["race { take Ping -> set r := 1, wait 5 -> set r := size(Ping) + 10 } || send Ping", 11],
    ["race { ask true -> set r := 1, wait 5 -> set r := 2 }", 2],
    ["race { ask A -> set r := now, wait 50 -> 0 } || tell(A)", 12],
    ["race { set a := 1, wait 2 -> set a := 2 } || wait 9 -> set r := a", 1],
    ["race { set a := 1 where a > 0, wait 2 -> set a := 2 } || wait 9 -> set r := a", 2],
    ["race for j in 2..4 { wait (9 - j) -> set r := j }", 4],
    ["race for j in 1..3 { wait 2 -> set a := a + 1 } || wait 9 -> set r := a", 1],
    ["race { take Ping, ask A -> 0 }", "none"],
    ["race for j in 1..0 { take Ping }", "none"],
    ["mu M . race { wait 2 -> if a == 0 then M else 0, wait 3 -> set r := late } || wait 20 -> set a := 1", "none"],
  ]);
  expect(run.blocked.map(({ space, process, reason }) => `${space} ${process}: ${reason}`)).toEqual([
    "/9 ask A -> 0: in a race, waits for A",
    "/9 take Ping: in a race, waits for a message Ping",
    "/10 race { }: this race has no action",
  ]);
});

test("of two equal races, each keeps its own clocks", async () => {
  const text = `message Ping cell late = 0
    proc Ask = race { take Ping, wait 30 -> set late := now }
    run Ask || wait 15 -> Ask || wait 6 -> send Ping`;
  // The first takes the message at 17, when the second has been at it for 2. So the second's wait ends, at 45.
  expect(await runOf(text)).toMatchObject({ cells: { "/": { late: 46 } }, outcome: "final" });
});

test("values from the store", async () => {
  await expectResults(
    "var X, Y : Int var R : Real var A : Bool type Colour = red | green var C : Colour",
    "cell a = 2",
    [
      ["tell(X > 6 and X < 8) || ask X + 1 == ?v -> set r := v", 8],
      ["tell(X + Y == 3) || ask ?v == X + Y + a -> set r := v", 5],
      ["tell(X > 6) || ask X == ?v -> set r := v", "none"],
      ["tell(X == 1 and X == 2) || ask X == ?v -> set r := v", "none"],
      ["tell(X == 1) || wait 3 -> tell(X == 2) || ask X == ?v -> set r := v", 1],
      ["tell(2 * R == 1 and not A) || ask R == ?v -> ask A == ?b -> set r := if b then 0 else v", 0.5],
      ["tell(C != red) || ask C == ?c -> set r := c", "green"],
      ["ask X == ?v within 5 -> set r := v else set r := late", "late"],
      ["tell(X == a) || set a := 3 || ask X == a - 1 -> set r := true", true],
      ["tell(X == -3) || ask abs(X) + max(X, 1) + min(X, Y * 0) == ?v -> set r := v", 1],
      ["tell(A and X == if A then 4 else 5) || ask X == ?v -> set r := v", 4],
      ["tell(X == 2) || ask (count i in 1..5: i > X) == ?v -> set r := v", 3],
      ["ask some i in 0..1: X mod 2 == i -> set r := true", true],
      ["ask C == red or C == green -> set r := true", true],
      ["tell(C == (if A then red else green) and A) || ask C == ?c -> set r := c", "red"],
      ["tell(a == 2 or X > 1 / (a - 2)) || ask a != 2 and X > 1 / (a - 2) within 3 -> 0 else set r := true", true],
      ["local L : Colour . (tell(L != green) || ask L == ?c -> set r := c)", "red"],
      ["local P, Q : Int . (tell(P == 1 and Q == P + 1) || ask Q == ?v -> set r := v)", 2],
    ],
  );
});

test.each<[string, number, object]>([
  ["space a { space b { run go /a/c/d -> tell(true) } }", 1201, { spaces: { "/a/c/d": ["true"] } }],
  ["space a { run go here -> go /a -> 0 }", 0, { steps: 0 }],
  [
    `message Ask(back) message Done  space "web-1" { run send Ask(here) in x || let me = here -> go /db -> send Ask(me) }
     space db { run take Ask(?t) -> go t -> send Done }`,
    2212,
    { mailboxes: { "/web-1": ["Done"], "/web-1/x": ["Ask(/web-1/x)"] } },
  ],
  [
    `var X : Int cell n = 1 space b { cell n = 2 } space c { cell n = 3 }
     run tell(X == n) in b || let v = n -> tell(X == v) in c || tell(X == 0) in (n)`,
    101,
    { spaces: { "/b": ["X == 2"], "/c": ["X == 1"], "/1": ["X == 0"] } },
  ],
  [
    `var X : Int cell n = 1 space b { cell n = 2 }
     proc Post(c : Constraint, P : Process) = Hand(c, P) in b
     proc Hand(c : Constraint, P : Process) = tell(c and X > 0) || P
     proc Bump(k) = set n := n * k
     proc Start(i) = Post(X == n + i, wait 1 -> Bump(i)) || Twice(Bump(n + 2)) || Twice(0)
     proc Twice(P : Process) = P || mu M . wait 5 -> P
     run Start(7)`,
    102,
    { spaces: { "/b": ["X == 9", "X > 0"] }, cells: { "/": { n: 15 }, "/b": { n: 14 } } },
  ],
  [
    `type Role = leader | follower  cell votes[Role] = 0, sum = 0
     for r in Role where r != leader { space r { cell role = r } }
     run for r in Role { set votes[r] := 1 } || for i in [2, 5, 7] where i > 2 { set sum := sum + i }
     run exc for i in 1..9 where i == 4 { 1: set sum := sum + 100 }`,
    1,
    { cells: { "/": { sum: 112, "votes[follower]": 1, "votes[leader]": 1 }, "/follower": { role: "follower" } } },
  ],
  ["cell n = 0 space a { cell n = 1 } run watch n > 0 -> set n := 5", 101, { cells: { "/a": { n: 5 } } }],
  [
    'message Job(id, born) message Ping run send Ping -> send Job(1, 0.5) -> send Job("a b", true) -> send Job(db, /a/1)',
    4,
    { cells: {}, mailboxes: { "/": ["Job(1, 0.5)", 'Job("a b", true)', "Job(db, /a/1)", "Ping"] } },
  ],
  [
    "cell n = 0 var A : Bool run set n := 1 where n == 0 → ask A → go /a → tell(A) || record x = 1 → tell(A)",
    112,
    { spaces: { "/a": ["A"] } },
  ],
  [
    "cell t = /\ncell u = /a\nmessage M\nrun set u := / where t == / -> send M",
    2,
    { cells: { "/": { t: "/", u: "/" } } },
  ],
])("%s", async (text, time, state) => expect(await runOf(text)).toMatchObject({ time, ...state }));

test("a blocked action says what it waits for", async () => {
  const { outcome, blocked } = await runOf(`message Job(id, size) cell owner = 2 var X : Int
    proc P(i) = take Job(i, ?s) where s > i -> P(s) || set owner := i where owner == 0 || ask X > owner -> 0
    run P(-3)`);
  expect(outcome).toBe("stuck");
  expect(blocked.map(({ process, reason }) => [process, reason])).toEqual([
    ["ask X > owner -> 0", "waits for X > owner, while owner is 2"],
    ["set owner := -3 where owner == 0", "waits for owner == 0, while owner is 2"],
    ["take Job(-3, ?s) where s > -3 -> P(s)", "waits for a message Job(-3, ?s) where s > -3"],
  ]);
  expect(Number(blocked[0].witness!.X)).toBeLessThanOrEqual(2);
});

describe("the new words are names where a name can stand", () => {
  test("in a model without data", async () => {
    const run = await runOf(`var take, sum, data : Int  var go : Bool  param rate = 2  param min = 1
      proc set = tell(take == rate * min)  proc send(where) = tell(go) in where  proc race = 0  proc cell = 0
      observe value = knows(/here, go)  observe total = value
      space now { run tell(sum > data) out now }
      run set || send(here) || ask go → go → cell || race
      for local in 1..1 { run tell(data == local) } run cell
      if true { run race } run race
      for type in 1..1 { }`);
    const indexed = await runOf("var N[] : Bool proc P(s) = tell(N[s]) run P(here) || P(now)");
    expect(indexed.spaces).toEqual({ "/": ["N[here]", "N[now]"] });
    expect(run).toMatchObject({
      spaces: { "/": ["data == 1", "sum > data", "take == 2"], "/here": ["go"] },
      observed: { total: true },
    });
    expect(run.cells).toBeUndefined();
  });

  test("in one with data", async () => {
    const run = await runOf(`param now = 7  message message(size)  cell size = 0, max = 1, cell = 0, here = 2
      space max { cell r = 0 }
      run send message(now) -> take message(?take) -> set size := max(take, max) + size(message), cell := here
      run set r := 1 in max`);
    expect(run.cells).toEqual({ "/": { size: 7, max: 1, cell: 2, here: 2 }, "/max": { r: 1 } });
  });
});

describe("properties", () => {
  const text = `${HEAD} var X, Y : Int type Role = boss | hand var R : Role message Job(id)
    cell n = 2, on = false, best = /b, f[1..2] = 4
    space a { cell n = 5, role = boss store X == 7 and R != boss run send Job(1) }
    space b { cell n = 1 store X + Y == 1 }
    observe who = value(/a, role)  observe place = best  observe mine = n  observe unknown = value(/b, X)
    run set on := true -> (record cost = 0.1 || record cost = 0.2 || record done)`;

  test("read cells, sizes, variables and totals", async () => {
    const loaded = await model(text);
    const values = {
      "n + size(Job) + f[n] + value(/a, n + size(Job))": 12,
      "value(/a, X + n) + value(/b, X + Y) + value(/a, mine)": 15,
      'value(/a, role == boss and R == "hand") and on and value(/a, R) == hand': 1,
      "(sum s: value(s, n)) + 10 * (min s: value(s, n)) + 100 * max s: value(s, n)": 518,
      "(sum i in 1..2: f[i]) + value(best, n) + abs(-n) + (if on then 1 else 0)": 12,
      "knows(/a, X == n + 5) and knows(/a, all i in 1..2: X > f[i]) and knows(best, X + Y < value(/a, n))": 1,
      "value(/a, here == /a) and value(/nowhere, size(Job)) == 0": 1,
      "10 * total(cost) + total(done)": 4,
    };
    for (const [query, value] of Object.entries(values))
      expect(await exactly(loaded, query), query).toBeCloseTo(value, 9);
    expect((await loaded.run({ seed: 1 })).observed).toEqual({ mine: 2, who: "boss", place: "/b" });
    expect((await loaded.estimate("total(cost) == 0.3", { samples: 2, workers: 1 })).results[0].mean).toBe(1);
    expect((await loaded.search("on")).outcome).toBe("found");
    expect(await faultOf(() => loaded.exact("value(/b, X)"))).toContain("X has no value in /b");
    expect(await faultOf(() => loaded.exact("value(/b, role) == boss"))).toContain("the space /b has no cell role");
    expect(await faultOf(() => loaded.exact("role == boss"))).toContain("write value(/a, role)");
    expect(await faultOf(() => loaded.exact("total(cots)"))).toContain("Did you mean cost?");
    expect(await faultOf(() => loaded.search("total(cost) > 0"))).toContain("search cannot use total(cost)");
  });

  test("a graph follows each value of a finite draw, and is inconclusive on any other and on now", async () => {
    const loaded = await model(`cell n = 0
      run let x = Discrete(1/4: -1, 3/4: 2) -> set n := x -> if x < 0 then 0 else wait 1 -> 0`);
    expect(await exactly(loaded, "n")).toBeCloseTo(1.25, 9);
    for (const [process, cause] of [
      ["let x = Geom(0.5) -> 0", "infinitely many values"],
      ["wait 1 -> record t = now", "reads now"],
    ]) {
      const { outcome, reason } = await (await model(`run ${process}`)).search("stuck");
      expect([outcome, reason]).toEqual(["unknown", expect.stringContaining(cause)]);
    }
  });

  test.each([
    ["cell n = 1 run let v = n -> go /a -> tell(X == v) || record r", true],
    ["run race { wait 1 -> 0, wait 2 -> 0 }", false],
    ["run ask X == ?v -> 0", false],
    ["proc P(i) = if i > 0 then go /(i) -> P(3 - i) else 0 duration in 0, out 0 run P(1)", false],
  ])("one order of events stands for all in %s: %s", async (process, reduced) => {
    expect((await (await model(`var X : Int ${process}`)).search("knows(/, X == 2)")).reduced).toBe(reduced);
  });
});

describe("local variables", () => {
  test("a group leaves the stores when nothing can mention it again", async () => {
    const { spaces } = await runOf(`var G : Int
      space a { run local X, Y : Int . (tell(X < Y) || tell(Y < 3) in b) }
      space tied { run local X, Y : Int . (tell(X < Y) || tell(Y < G)) }
      space broken { run local X : Int . (tell(X > 1) || tell(X < 1) in b) }
      space held { run local X, Y : Int . (tell(X > 1 and Y > 2) || ask X > 5 -> 0) }`);
    const unnumbered = JSON.parse(JSON.stringify(spaces).replace(/'\d+/g, ""));
    expect(unnumbered).toMatchObject({
      "/a": [],
      "/a/b": [],
      "/tied": ["X < Y", "Y < G"],
      "/broken": ["X > 1"],
      "/broken/b": ["X < 1"],
      "/held": ["X > 1"],
    });
  });

  test("fairness follows a delay through its renamings", async () => {
    const outcomes = async (runs: string): Promise<string[]> => {
      const sessions = await model(`cell done[1..2] = false, never = false duration tell Exp(1), ask Exp(1)
        proc S(i) = local T : Int . (tell(T == i) || ask T > 0 -> ask T == ?v -> set done[v] := true -> S(v))
        run ${runs} assert eventually never assert eventually done[1]`);
      return (await sessions.check()).results.map(({ outcome }) => outcome);
    };
    expect(await outcomes("S(1) || S(1)")).toEqual(["fails", "holds"]);
    // The two asks differ only in their variables, and a loop on which just one of them ends is not fair.
    expect(await outcomes("S(1) || S(2)")).toEqual(["fails", "holds"]);
  });

  test("states that differ only in their names are one state, and each delay keeps its clock", async () => {
    const sessions = (duration: string): Promise<Model> =>
      model(`cell done[1..2] = false duration tell ${duration}, ask ${duration}
        proc Session(i) = local T : Int . (tell(T == i) || ask T == i -> set done[i] := not done[i] -> Session(i))
        run Session(1) || wait ${duration} -> Session(2)`);
    // A session is at its tell, its ask or its set, with its cell true or false. The second also waits once.
    const free = await sessions("Exp(1)");
    expect((await free.search("false")).states).toBe(6 * 7);
    expect((await free.check("always eventually done[1] and always eventually not done[2]")).results[0].outcome).toBe(
      "holds",
    );
    expect(await exactly(await sessions("1"), "time when done[2] and not done[1]")).toBe(6);
  });
});

describe("files", () => {
  const files: Record<string, string> = {
    "a.sscc": 'import "common.sscc" proc A = mu M . send Hit(a)',
    "b.sscc": 'import "./common.sscc" proc B = mu M . send Hit(b)',
    "common.sscc": "message Hit(who) run send Hit(once)",
    "links.csv": "Delay;TO;from\n2;b;a\n0.5;c;a\n4;a;b\n",
  };
  const resolve = (path: string): string | undefined => files[path.replace("./", "")];

  test("a file is imported once", async () => {
    const loaded = await model(`${HEAD} import "a.sscc" run wait 1 -> A || wait 2 -> B import "b.sscc"`, { resolve });
    expect((await loaded.run({ seed: 1 })).mailboxes).toEqual({ "/": ["Hit(once)", "Hit(a)", "Hit(b)"] });
  });

  test.each<[LoadOptions["data"], object]>([
    [{}, { "/a": { total: 2.5, fanOut: 2 }, "/b": { total: 4, fanOut: 1 } }],
    [{ Links: '[{"from": "z", "to": 1, "delay": 3}]' }, { "/z": { total: 3, fanOut: 1 } }],
  ])("a table gives spaces and processes, and %j replaces it", async (data, cells) => {
    const text = `for l in Links { space (l.from) { cell total = 0, fanOut = 0 run set fanOut := fanOut + 1 } }
      proc Sum(node) = for l in Links where l.from == node and l.delay > 0 { go /node -> set total := total + l.delay }
      run for n in [a, b, z] { Sum(n) }
      data Links(from, to, delay) = "links.csv"`;
    expect((await (await model(text, { resolve, data })).run({ seed: 1 })).cells).toEqual(cells);
  });
});
