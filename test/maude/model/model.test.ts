import { describe, expect, test } from "vitest";
import { load, type Model } from "../../../src/index.js";

const model = (text: string, init?: string, more = {}): Promise<Model> =>
  load(text, { language: "maude", init, ...more });

async function expectMean(subject: Model, query: string, mean: number): Promise<void> {
  const [result] = (await subject.estimate([query], { seed: 1, samples: 2000, alpha: 0.001, workers: 1 })).results;
  expect(result.low).toBeLessThan(mean);
  expect(result.high).toBeGreaterThan(mean);
  expect(result.high - result.low).toBeLessThan(0.25 * mean);
}

/** A walk from I that ends at 0 or at size. */
const walk = (up = "", down = ""): string => `mod WALK is pr NAT .
  sort S . op at : Nat -> S . op size : -> Nat . eq size = 4 . var I : Nat .
  crl [up] : at(s I) => at(s s I) if s I < size ${up} .
  crl [down] : at(s I) => at(I) if s I < size ${down} .
  op place : S -> Nat . eq place(at(I)) = I .
  endm
  search at(1) =>* X:S .
  unify at(1) =? at(1) .`;

describe("a plain model", () => {
  // The gambler's ruin: from i of n with a fair coin, the top has probability i/n, after i(n - i) steps on average.
  test.each([
    ["place(S:S) == 4", 1 / 4],
    ["place(S:S)", 1],
    ["steps", 3],
    ["time", 3],
    ["fired(up)", 1.5],
    ["2 * steps + place(S:S) / 2", 6.5],
    ["eventually place(S:S) == 3", 1 / 3],
    ["always place(S:S) > 0", 1 / 4],
    ["eventually within 1 final", 1 / 2],
    ["(place(S:S) > 0) until (place(S:S) >= 2 and not final)", 1 / 2],
    ["steps when place(S:S) rem 2 == 0", 1],
  ])("has equally likely rewrites: %s is %d", async (query, value) => {
    const expected = expect.closeTo(value, 8);
    expect(await (await model(walk(), "at(1)")).exact(query)).toMatchObject({ min: expected, max: expected });
  });

  // With odds of 2 to 1, the top has probability (1 - 1/2) / (1 - 1/2^4).
  test.each([
    ['[metadata "2"]', ""],
    ['[metadata "0.5"]', '[metadata "1/4"]'],
    ['[metadata "size quo 2"]', '[metadata "goes down"]'],
  ])("is weighted by %s and %s", async (up, down) => {
    const subject = await model(walk(up, down), "at(1)");
    expect((await subject.exact("place(S:S) == 4")).max).toBeCloseTo(8 / 15, 8);
    await expectMean(subject, "place(S:S) == 4", 8 / 15);
  });

  test("is weighted by a term over a rule's variables", async () => {
    // From i, the odds of going up are i to 1: the top has probability 1 / (1 + 1 + 1/2 + 1/6).
    const subject = await model(`${walk('[metadata "I + 1"]')}\nmod OUTER is inc WALK . endm`, "at(1)");
    expect((await subject.exact("place(S:S) == 4")).max).toBeCloseTo(3 / 8, 8);
    await expectMean(subject, "place(S:S) == 4", 3 / 8);
  });

  test("takes a constant as a parameter", async () => {
    expect((await (await model(walk(), "at(1)", { params: { size: 10 } })).exact("steps")).max).toBeCloseTo(9, 7);
  });

  test("takes a parameter whose accent was typed apart from its letter", async () => {
    const text = walk().replaceAll("size", "tama\u00f1o");
    const subject = await model(text, "at(1)", { params: { ["taman\u0303o"]: 10 } });
    expect((await subject.exact("steps")).max).toBeCloseTo(9, 7);
  });

  test("can be run, searched and checked", async () => {
    const subject = await model(walk(), "at(1)");
    expect((await subject.run({ seed: 1 })).term).toMatch(/^at\([04]\)$/);
    const [{ trace }] = (await subject.search("place(S:S) == 3")).solutions;
    expect(trace.map(({ rule }) => rule)).toEqual(["up", "up"]);
    expect((await subject.check("always place(S:S) <= size")).results[0].outcome).toBe("holds");
    expect((await subject.check("eventually final")).results[0].outcome).toBe("fails");
  });
});

describe("a model in the style of PMaude", () => {
  // A Poisson process of rate 2, watched up to its third arrival.
  const arrivals = `mod ARRIVALS is pr RANDOM . pr COUNTER . pr CONVERSION .
    sort Config . op {_|_} : Float Nat -> Config . op rand : -> [Float] . var T : Float . var N : Nat . var C : Config .
    rl [rand] : rand => (float(random(counter)) + 0.5) / 4294967296.0 .
    op initState : -> Config . rl initState => {0.0 | 0} .
    op tick : Config -> Config .
    eq tick({T | N}) = if N < 3 then {T - log(rand) / 2.0 | N + 1} else {T | N} fi .
    op getTime : Config -> Float . eq getTime({T | N}) = T .
    op val : Nat Config -> Float . eq val(1, C) = getTime(C) .
    op sat : Nat Config -> Bool . eq sat(0, {T | N}) = N == 2 .
    endm`;

  test("has a stream of its own for each run", async () => {
    const subject = await model(arrivals);
    await expectMean(subject, "time", 1.5);
    await expectMean(subject, "eventually within 1 sat(0, C)", 1 - 3 * Math.exp(-2));
    const runs = await Promise.all([1, 1, 2].map((seed) => subject.run({ seed })));
    expect(runs[0]).toMatchObject({ outcome: "final", steps: 3, term: runs[1].term });
    expect(runs[2].term).not.toBe(runs[0].term);
  });

  test("answers PVeStA's queries", async () => {
    const quatex = "second() = if {s.sat(0)} then {s.rval(1)} else #second() fi ;\neval E[second()] ;";
    const { results } = await (await model(arrivals)).estimate({ quatex }, { seed: 1, samples: 2000, workers: 1 });
    expect(results[0].mean).toBeCloseTo(1, 1);
  });

  test("is beyond exact, which says so", async () => {
    expect((await (await model(arrivals)).exact("steps")).reason).toMatch(/random or counter/);
  });

  test("goes on after a step that draws and changes nothing", async () => {
    const retry = (draw: string): string => `load chance
      mod RETRY is pr RANDOM . pr COUNTER . pr CHANCE . sort S . ops initState done : -> S .
      op tick : S -> S . op val : Nat S -> Nat . op try : Nat -> S .
      eq tick(initState) = try(${draw}) . eq tick(done) = done . eq try(0) = done . eq try(s N:Nat) = initState . endm`;
    const run = await (await model(retry("random(counter) rem 50"))).run({ seed: 1 });
    expect(run).toMatchObject({ outcome: "final", term: "done" });
    expect(run.steps).toBeGreaterThan(1);
    expect((await (await model(retry("uniform(3)"))).exact("steps")).max).toBeCloseTo(3, 8);
  });

  test("forgets its memo tables between runs", async () => {
    const die = `mod DIE is pr RANDOM . op die : -> Nat [memo] . eq die = 1 + random(0) rem 6 . endm`;
    await expectMean(await model(die, "die"), "N:Nat", 3.5);
  });

  test("without tick, takes one rule at a step", async () => {
    const dice = `mod DICE is pr RANDOM . pr COUNTER . sort S . op s : Nat Nat -> S . vars N K : Nat .
      rl s(s N, K) => s(N, K + 1 + random(counter) rem 6) . op sum : S -> Nat . eq sum(s(N, K)) = K . endm`;
    const subject = await model(dice, "s(2, 0)");
    await expectMean(subject, "sum(S:S)", 7);
    expect((await subject.run({ seed: 1 })).steps).toBe(2);
  });
});

test("a model on the scheduler has its time", async () => {
  const race = `load scheduler
    mod RACE is inc SCHEDULER . ops a b : -> Msg . endm`;
  // The later of two exponentials takes 1/1 + 1/2 - 1/3.
  const subject = await model(race, "after(Exp(1), a) after(Exp(2), b)");
  expect((await subject.exact("time")).max).toBeCloseTo(7 / 6, 8);
  await expectMean(subject, "time", 7 / 6);
});

describe("bad input", () => {
  test.each<[string, string | undefined, object, RegExp]>([
    [walk(), undefined, {}, /needs a first state/],
    [walk(), "at(I)", {}, /has a variable/],
    [walk(), "ta(1)", {}, /ta/],
    [walk(), "at(1)", { module: "WALKS" }, /no module/],
    [walk(), "at(1)", { params: { sise: 3 } }, /no equation for a constant sise/],
    [walk('[metadata "J:Nat + 1"]'), "at(1)", {}, /does not bind/],
    [walk('[metadata "-1"]'), "at(1)", {}, /0 or more/],
    ["red 1 .", "1", {}, /defines no module/],
  ])("%#: a model is refused", async (text, init, more, message) => {
    await expect(model(text, init, more).then((subject) => subject.run())).rejects.toThrow(message);
  });

  test.each([
    ["place(S:S) + place(T:S)", /one variable/],
    ["I + 1", /one variable/],
    ["S:S", /neither a number nor a Bool/],
    ["eventually plaec(S:S) == 1", /plaec/],
    ["fired(upp)", /no rule has the label upp/],
    ["1 quo place(S:S)", /does not reduce to a number/],
    ["", /empty/],
  ])("the query %j is refused", async (query, message) => {
    await expect((await model(walk(), "at(1)")).exact(query)).rejects.toThrow(message);
  });
});

test("a rule of a model takes a numeral as a whole", async () => {
  const counter = await model("mod COUNT is pr NAT . crl N:Nat => N:Nat + 1 if N:Nat < 3 . endm", "0");
  expect(await counter.exact("steps")).toMatchObject({ min: 3, max: 3, states: 4 });
});

describe("draws", () => {
  const die = `load chance
    mod DIE is pr CHANCE . sort S . op start : -> S . op face : Nat -> S .
    op die : Nat -> Nat [memo] . eq die(N:Nat) = uniform(N:Nat) .
    rl start => face(die(6)) .
    op value : S -> Nat . eq value(face(N:Nat)) = N:Nat . eq value(start) = 0 .
    op seen : S -> Bool . eq seen(S:S) = flip(1/4) .
    op odd : -> S . rl odd => if flip(3/2) then start else odd fi .
    endm`;

  test("memo does not remember one", async () => {
    const subject = await model(die, "start");
    expect((await subject.exact("value(S:S)")).min).toBeCloseTo(2.5, 9);
    await expectMean(subject, "value(S:S)", 2.5);
  });

  test("one in a query is sampled, and has no value in a graph", async () => {
    const subject = await model(die, "start");
    await expectMean(subject, "not seen(S:S)", 0.75);
    const unknown = { outcome: "unknown", reason: expect.stringContaining("draws at random") };
    expect(await subject.exact("seen(S:S)")).toMatchObject(unknown);
    expect(await subject.search("not seen(S:S)")).toMatchObject(unknown);
  });

  test("a bad probability is an error at its rule", async () => {
    await expect((await model(die, "odd")).exact("steps")).rejects.toMatchObject({ name: "InputError", line: 7 });
  });
});

test.each([
  ["N+1", 0.9],
  ["2*N", 16 / 17],
  ["N-th try", 0.5],
  ["2-3", 0.5],
])("the metadata %j, written without spaces, gives its rule the chance %d", async (metadata, chance) => {
  const text = `mod M is pr INT . sort S . op a : Nat -> S . ops b c : -> S . var N : Nat .
    rl a(N) => b [metadata "${metadata}"] . rl a(N) => c . endm`;
  expect((await (await model(text, "a(8)")).exact("S:S == b")).min).toBeCloseTo(chance, 9);
});
