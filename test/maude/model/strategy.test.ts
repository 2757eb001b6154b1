import { describe, expect, test } from "vitest";
import { type LoadOptions, type Model, load } from "../../../src/index.js";

const WALK = `
mod WALK is
  protecting CONVERSION . protecting QID .
  sorts Spot State .
  subsort Spot < State .
  op at : Nat -> Spot [ctor] .
  op _&_ : Spot Spot -> State [ctor] .
  op when : Float -> State [ctor] .
  op place : State -> Nat .
  vars N M : Nat . vars F G : Float . vars P Q : Spot .
  eq place(at(N)) = N .
  eq place(P & Q) = 10 * place(P) + place(Q) .
  op clock : State -> Float .
  eq clock(when(F)) = F .
  rl [hop] : at(0) => at(1) [metadata "3"] .
  rl [hop] : at(0) => at(2) .
  rl [skip] : at(0) => at(2) [metadata "5"] .
  rl [skip] : at(0) => at(3) [metadata "4"] .
  rl [up] : at(N) => at(N + 1) [nonexec] .
  rl [down] : at(s N) => at(N) [nonexec] .
  rl [go] : at(N) => at(M) [nonexec] .
  rl [wait] : when(F) => when(F + G) [nonexec] .
endm
smod PLANS is
  protecting WALK .
  vars N M : Nat . vars F G : Float . vars P Q : Spot .
  strats ruin climb ring @ State .
  strat turn : Nat @ State .
  sd ruin := match at(N) s.t. N > 0 /\\ N < 4 ? choice(2 : up, 1 : down) ; ruin : idle .
  sd climb := choice(1 : up, 1 : up ; up) ; climb .
  sd ring := turn(0) .
  sd turn(N) := go[M <- N] ; turn(s N rem 3) .
endsm`;

const model = (options: LoadOptions, text = WALK): Promise<Model> =>
  load(text, { language: "maude", init: "at(0)", onWarning: () => {}, ...options });

async function expectValue(options: LoadOptions, query: string, min: number, max = min, text = WALK): Promise<void> {
  const loaded = await model(options, text);
  expect(await loaded.exact(query)).toMatchObject({ min: expect.closeTo(min, 8), max: expect.closeTo(max, 8) });
  const [{ mean, deviation }] = (await loaded.estimate(query, { samples: 2000, seed: 1, workers: 1 })).results;
  const margin = (4.5 * deviation!) / Math.sqrt(2000) + 1e-9;
  expect(mean).toBeGreaterThan(min - margin);
  expect(mean).toBeLessThan(max + margin);
}

const at = (place: number): string => `place(S:State) == ${place}`;

describe("--assign", () => {
  // From 0 the successors are 1, 2 and 3. Both rules lead to 2, and hop, which is declared first, stands for them.
  test.each([
    ["uniform", at(2), 1 / 3],
    ["metadata", at(1), 3 / (3 + 1 + 4)],
    ["uaction(hop=3)", at(1), 3 / 4 / 2],
    ["uaction(skip.p=0.1, hop.w=7)", at(3), 0.1],
    ["uaction(skip.p=1/4, hop.p=1/4)", at(3), 0.5],
    ["term(place(R) + place(L))", at(3), 3 / 6],
    ["term(if A == 'skip then 8.0 else 1.0 fi)", at(3), 8 / 10],
    ["mdp-uniform", at(1), 0, 1 / 2],
    ["mdp-metadata", at(1), 0, 3 / 4],
    ["mdp-term(place(R))", at(2), 0, 2 / 3],
    ["uniform", "time", 1],
    ["ctmc-uniform", "time", 1 / 3],
    ["ctmc-metadata", "time", 1 / 8],
    ["ctmc-uaction(hop=4, skip=6)", "time", 1 / 10],
    ["ctmc-term(place(R))", `eventually within 0.5 ${at(3)}`, (1 - Math.exp(-3)) / 2],
  ])("%s: %s", (assign, query, min, max = min) => expectValue({ assign }, query, min, max));

  test("without it, every match counts", () => expectValue({}, at(2), 6 / 13));

  test("metadata with a term counts every match", () =>
    expectValue({ assign: "metadata" }, at(2), 6 / 13, 6 / 13, WALK.replace('"3"', '"1 + 2"')));

  test("under a strategy, successors with one term are one", () =>
    expectValue({ assign: "uniform", strategy: "go[M <- 1] ; up | go[M <- 1] ; down | go[M <- 7]" }, at(7), 1 / 2));

  test.each([
    [{ assign: "unifrom" }, "there is no method `unifrom`"],
    [{ assign: "mdp-uaction(hop=1)" }, "there is no method `mdp-uaction`"],
    [{ assign: "uniform(3)" }, "takes no argument"],
    [{ assign: "uaction(hpo=1)" }, "no rule has the label `hpo`"],
    [{ assign: "uaction(hop=1,5)" }, "expected a label, = and a number"],
    [{ assign: "uaction(hop.p=2)" }, "between 0 and 1"],
    [{ assign: "uaction(hop.p=0.7, skip.p=0.7)" }, "add up to 1.4"],
    [{ assign: "term(N)" }, "cannot use the variable N"],
    [{ assign: "term(R)" }, "no number"],
    [{ assign: "term(-1)" }, "a weight is -1"],
    [{ assign: "strategy" }, "needs a strategy"],
    [{ assign: "uniform", strategy: "ruin" }, "probabilities of its own"],
    [{ assign: "ctmc-strategy", strategy: "hop" }, "leaves no choice open"],
    [{ assign: "uniform", reading: "plain" }, "both say what a step is"],
    [{ strategy: "hop", reading: "pmaude" }, "do not apply"],
    [{ strategy: "hopp" }, "there is no rule or strategy `hopp`"],
    [{ strategy: "hop", language: "sscc", init: undefined }, "--strategy is for Maude models"],
  ] as [LoadOptions, string][])("%j is refused", async (options, message) => {
    await expect(model(options).then((loaded) => loaded.exact("steps"))).rejects.toThrow(message);
  });
});

describe("a strategy with chance", () => {
  test.each([
    // The gambler's ruin with odds of 2 to 1.
    ["up ; ruin", at(4), (1 - 1 / 2) / (1 - 1 / 16)],
    ["choice(1 : up, 3 : choice(1 : go[M <- 5], 2 : go[M <- 6]))", at(6), 1 / 2],
    // A branch that fails has no share, however late it fails.
    ["choice(1 : up, 1 : go[M <- 2], 5 : up ; up ; up ; fail)", at(1), 1 / 2],
    ["choice(1 : idle, 3 : up)", at(0), 1 / 4],
    ["choice(1 : up, 1 : (go[M <- 2] | go[M <- 3]))", at(2), 0, 1 / 2],
    ["choice(1 : hop, 1 : up) | skip", at(1), 0, 1],
    ["sample M := uniform(1, 6) in go[M <- M]", "place(S:State)", 3.5],
    ["sample M := uniform(1, 1000) in go[M <- M]", "place(S:State)", 500.5],
    ["sample M := bernoulli(0.3) in go[M <- M]", "place(S:State)", 0.3],
    ["(choice(1 : up ; match at(1), 1 : down) ? up : go[M <- 9]) ; up", "fired(up)", 3],
  ])("%s: %s", (strategy, query, min, max = min) => expectValue({ strategy, assign: "strategy" }, query, min, max));

  test("draws a match by its weight", () =>
    expectValue({ init: "at(1) & at(3)", strategy: "amatchrew P with weight place(P) by P using up" }, at(14), 3 / 4));

  test("has rates", () =>
    expectValue(
      { strategy: "choice(2 : up, 3 : go[M <- 4]) ; choice(4 : up)", assign: "ctmc-strategy" },
      "time",
      1 / 5 + 1 / 4,
    ));

  test("is a step as a whole", () =>
    expectValue(
      { strategy: "match at(N) s.t. N < 2 ; choice(1 : up ; up ; down, 1 : fail)", assign: "step" },
      "steps",
      4,
    ));

  test("samples a continuous distribution in a run, and not in a graph", async () => {
    const strategy = "(match when(F) s.t. F < 5.0 ; sample G := exp(2.0) in wait[G <- G]) !";
    const loaded = await model({ init: "when(0.0)", strategy });
    // A Poisson process of rate 2 has 10 events up to 5, and one more ends the run.
    const [steps] = (await loaded.estimate("steps", { samples: 2000, seed: 1, workers: 1 })).results;
    expect(Math.abs(steps.mean! - 11)).toBeLessThan(0.3);
    await expect(loaded.exact("steps")).resolves.toMatchObject({ outcome: "unknown" });
  });

  test("runs without end under strategy-fast, where looking ahead cannot decide", async () => {
    const fast = await model({ strategy: "climb", assign: "strategy-fast" });
    expect(await fast.run({ seed: 1, until: 50 })).toMatchObject({ steps: 50 });
    const careful = await model({ strategy: "climb" });
    expect(await careful.search(at(3), { maxStates: 500 })).toMatchObject({
      outcome: "unknown",
      reason: expect.stringContaining("strategy-fast"),
    });
  });

  test("gives the same samples on threads", async () => {
    const loaded = await model({ strategy: "up ; ruin", assign: "strategy" });
    const [one, two] = [1, 2].map((workers) => loaded.estimate("steps", { samples: 3000, seed: 3, workers }));
    expect((await two).results[0].mean).toBe((await one).results[0].mean);
  });
});

describe("--strategy", () => {
  test.each([
    ["hop", "always place(S:State) < 3", "holds"],
    ["hop | skip", "always place(S:State) < 3", "fails"],
    ["skip ; match at(2)", "always place(S:State) < 3", "holds"],
    ["(up ; up ; up ; fail) or-else up", "always place(S:State) < 2", "holds"],
    ["ring", `always eventually ${at(2)}`, "holds"],
    ["(up ; down) *", `always eventually ${at(1)}`, "fails"],
    ["(up ; down) !", `always eventually ${at(1)}`, "holds"],
    ["up ; up ; test(down ; down)", `eventually always ${at(2)}`, "holds"],
  ])("under %s, %s %s", async (strategy, formula, outcome) => {
    expect((await (await model({ strategy })).check(formula)).results[0].outcome).toBe(outcome);
  });

  test("a trace shows each rewrite inside a matchrew, on the whole term", async () => {
    const loaded = await model({
      init: "at(0) & at(5)",
      strategy: "matchrew P & Q by Q using down, P using (up ; up)",
    });
    const { solutions } = await loaded.search(at(14));
    expect(solutions.map(({ term, trace }) => [term, trace.map(({ rule }) => rule)])).toEqual([
      ["at(1) & at(4)", ["down", "up"]],
    ]);
  });

  test("keeps the rules' weights, and their draws", async () => {
    await expectValue({ strategy: "skip" }, at(3), 4 / 9);
    await expectValue({ strategy: "skip", reading: "plain" }, at(3), 0, 1);
    const text = `load chance\n${WALK.replace("protecting QID .", "protecting QID . protecting CHANCE .").replace("at(0) => at(1)", "at(0) => at(if flip(1/4) then 1 else 7 fi)")}`;
    await expectValue({ strategy: "hop ; up" }, at(2), 3 / 4 / 4, 3 / 4 / 4, text);
  });

  test("a strategy that fails at once says so", async () => {
    const result = await (await model({ strategy: "down" })).run();
    expect(result).toMatchObject({
      outcome: "stuck",
      steps: 0,
      warnings: [{ message: expect.stringContaining("fails on the first state") }],
    });
  });
});
