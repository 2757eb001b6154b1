import { describe, expect, test } from "vitest";
import type { InputError } from "../../../src/index.js";
import { results, sscc } from "../command/harness.js";

const COUNT = `
mod COUNT is
  protecting NAT .
  sorts Cell Row .
  subsort Cell < Row .
  op c : Nat -> Cell [ctor] .
  op __ : Row Row -> Row [ctor assoc] .
  op later : Row -> Row [ctor strat (0)] .
  vars N M : Nat . vars C D : Cell . var R : Row .
  rl [inc] : c(N) => c(N + 1) .
  rl [dec] : c(s N) => c(N) .
  rl [set] : c(N) => c(M) [nonexec] .
  rl [force] : later(R) => R .
  rl [twin] : C => C C [nonexec] .
  rl [put] : C => D [nonexec] .
endm
`;

const solutions = async (text: string): Promise<string[]> => {
  const { out, errors } = await sscc(`${COUNT}${text}\n`);
  expect(errors).toEqual([]);
  return results(out).map((each) => each.replace(/^\S+ /, ""));
};

describe("srewrite", () => {
  test.each([
    ["a fair search passes an endless branch", "srew [1] c(0) using (inc ! | inc ; inc) .", ["c(2)"]],
    ["continue goes on", "srew [1] c(0) using inc * .\ncont 2 .", ["c(0)", "c(1)", "c(2)"]],
    ["parentheses give a branch a turn more", "srew c(0) using one(idle) | (fail | inc) .", ["c(0)", "c(1)"]],
    ["a loop ends", "srew c(0) using (inc ; dec) * .", ["c(0)"]],
    ["top wants the whole list", "srew c(1) c(2) using top(twin) | top(all) .", []],
    ["a subterm may outgrow its variable", "srew c(1) c(2) using matchrew C D by C using twin .", ["c(1) c(1) c(2)"]],
    ["so may a value", "srew c(1) using put[D <- c(2) c(3)] .", ["c(2) c(3)"]],
    ["a lazy argument stays unreduced", "srew later(c(1)) using set[M <- 2] ; inc .", ["later(c(1 + 2))"]],
    ["until it is let out", "srew later(c(1 + 1)) using force .", ["c(2)"]],
    ["a weight of 0 is never drawn", "srew c(5) using choice(0 : dec, 1 : inc) .", ["c(6)"]],
    [
      "a match is drawn by its weight",
      "srew c(0) c(3) using amatchrew C s.t. c(N) := C with weight N by C using inc .",
      ["c(0) c(4)"],
    ],
    ["a sample binds its variable", "srew c(0) using sample M := uniform(7, 7) in set[M <- M] .", ["c(7)"]],
  ])("%s", async (_, command, expected) => expect(await solutions(command)).toEqual(expected));

  test("a recursion in tail position ends where it comes back to a term", async () => {
    const text =
      "smod S is pr COUNT . strat loop @ Row . sd loop := idle | dec ; loop | set[M:Nat <- 2] ; loop . endsm";
    expect((await solutions(`${text}\nsrew c(0) using loop .`)).sort()).toEqual(["c(0)", "c(1)", "c(2)"]);
  });

  test("a deep recursion takes no stack", async () => {
    const text = `smod S is pr COUNT . var N : Nat . strat up : Nat @ Row .
      sd up(0) := idle . sd up(s N) := one(inc ; up(N)) . endsm`;
    expect(await solutions(`${text}\ndsrew c(0) using up(30000) .`)).toEqual(["c(30000)"]);
  });

  test("a call is traced", async () => {
    const text = "smod S is pr COUNT . var N : Nat . strat to : Nat @ Row . sd to(N) := set[M:Nat <- N] . endsm";
    const { out } = await sscc(`${COUNT}${text}\nset trace on .\nsrew c(0) using to(4) .\n`);
    expect(out).toContain(
      "strategy call\nsd to(N) := set[M:Nat <- N] .\ncall term --> to(4)\nsubject --> c(0)\nN --> 4\n",
    );
    expect(out).toContain("*********** rule\nrl c(N) => c(M:Nat) [nonexec label set] .");
  });
});

describe("strategy modules", () => {
  const REPEAT = `
    sth STEP is including TRIV . strat step @ Elt . strat jump : Elt @ Elt . endsth
    smod REPEAT{X :: STEP} is protecting NAT . var N : Nat . var E : X$Elt .
      strat repeat : Nat @ X$Elt . strat stay @ X$Elt .
      sd repeat(0) := idle . sd repeat(s N) := step ; repeat(N) .
      sd stay := matchrew E by E using (step ; jump(E)) .
    endsm
    view Up from STEP to COUNT is sort Elt to Cell . var E : Elt .
      strat step to expr matchrew C:Cell s.t. c(N:Nat) := C:Cell by C:Cell using set[M:Nat <- N:Nat + 2] .
      strat jump(E) to expr put[D:Cell <- E] .
    endv
    view Twice{X :: STEP} from STEP to REPEAT{X} is sort Elt to X$Elt . strat step to expr repeat(2) . endv`;

  test.each([
    // The view's N is not the N of repeat.
    ["REPEAT{Up}", "repeat(3)", "c(6)"],
    ["REPEAT{Up}", "stay", "c(0)"],
    ["REPEAT{Up} * (strat repeat to again, label set to assign)", "again(1) ; assign[M:Nat <- 9]", "c(9)"],
    ["REPEAT{Up} * (strat repeat : Nat @ Cell to again, op c to d)", "again(2)", "d(4)"],
    ["TWO{Twice{Up}}", "two", "c(8)"],
  ])("%s has %s", async (module, strategy, expected) => {
    const two = "smod TWO{X :: STEP} is strat two @ X$Elt . sd two := step ; step . endsm";
    const text = `${REPEAT}\n${two}\nsmod MAIN is protecting ${module} . endsm\nsrew ${expected[0]}(0) using ${strategy} .`;
    expect(await solutions(text)).toEqual([expected]);
  });

  test("show lists what an instance has", async () => {
    const { out } = await sscc(
      `${COUNT}${REPEAT}\nsmod MAIN is pr REPEAT{Up} . endsm\nshow strats .\nshow sds .\n`,
      {},
      { width: undefined },
    );
    expect(out).toContain("strat repeat : Nat @ Cell .\nstrat stay @ Cell .\nsd repeat(0) := idle .\n");
    expect(out).toContain("by C:Cell using set[M:Nat <- N':Nat + 2] ; repeat(N:Nat) .");
  });

  test("at the meta-level, a module and a view keep their strategies", async () => {
    const text = `${REPEAT}
      smod MAIN is protecting REPEAT{Up} * (strat repeat to again) . endsm
      select META-LEVEL .
      red getTerm(metaSrewrite(upModule('MAIN, false), 'c['0.Zero], 'again[['s_['0.Zero]]], depthFirst, 0)) .
      red metaSrewrite(upModule('MAIN, true), 'c['0.Zero], 'again[['0.Zero]], breadthFirst, 1) .
      red getStratMappings(upView('Twice)) .
      red metaParseStrategy(['COUNT], none, 'inc '* '; 'dec) .
      red metaParseStrategy(['COUNT], none, 'inc '; ';) .
      red metaPrettyPrintStrategy(['COUNT], 'N:Nat, top('inc[none]{empty}) ; match 'c['N:Nat] s.t. nil, mixfix) .`;
    expect(await solutions(text)).toEqual([
      "'c['s_^2['0.Zero]]",
      "(failure).ResultPair?",
      "strat 'step[[empty]] to expr 'repeat[['s_^2['0.Zero]]] .",
      "('inc[none]{empty}) * ; 'dec[none]{empty}",
      "noStratParse(2)",
      "'top '`( 'inc '`) '; 'match 'c '`( 'N '`)",
    ]);
  });
});

test.each([
  ["srew c(0) using @imc .", "there is no rule or strategy `imc`"],
  ["srew c(0) @.", "a strategy is missing"],
  ["srew c(0) using match c(N) ; set[M <- @N] .", "the variable N is used before it is bound"],
  ["srew c(0) using matchrew C by @D using inc .", "D is not in the pattern of this matchrew"],
  ["srew c(0) using matchrew C by C using @match C .", "after using, a match needs parentheses"],
  ["srew @c(0) using top(inc ; inc) .", "top takes a rule or all"],
  ["srew @c(0) using choice(c(1) : inc) .", "a weight is a number"],
  ["@srew c(0) using sample M := uniform(3, 1) in idle .", "needs a lower bound that is at most the upper one"],
  ["mod A is pr COUNT . @strat go @ Row . endm", "strategies belong in a strategy module"],
  ["smod A is pr COUNT . sd @go := idle . endsm", "there is no strategy `go`"],
  ["smod A is pr COUNT . strat go : Nat @. endsm", "expected"],
  ["smod A is pr COUNT . strat go@(Nat) @ Row . endsm", "the name of a strategy has no `(`"],
  ["smod A is pr COUNT . strat go @ Row . sd go := idle @if true . endsm", "starts with csd"],
  ["sth T is sort E . strat go @ E . endsth view @V from T to NAT is sort E to Nat . endv", "NAT has no strategy go"],
])("%s is refused", async (marked, message) => {
  const at = marked.search(/@\S/);
  const { errors } = await sscc(`${COUNT}${marked.replace(/@(?=\S)/, "")}\n`);
  const [error] = errors as InputError[];
  expect(error.message).toContain(message);
  expect(Math.abs(error.span!.start - COUNT.length - at)).toBeLessThanOrEqual(1);
});

test.each([
  ["set", "no value for M"],
  ["inc{idle}", "without one strategy for each rewrite"],
  ["inc[M <- 1]", "which no rule inc has"],
])("%s gets a warning", async (strategy, message) => {
  const { warnings } = await sscc(`${COUNT}srew c(0) using ${strategy} .\n`);
  expect(warnings.map((each) => each.message)).toEqual([expect.stringContaining(message)]);
});

test("modelCheck follows a strategy", async () => {
  const text = `load model-checker
    smod CHECK is protecting COUNT . including STRATEGY-MODEL-CHECKER . subsort Row < State .
      op at : Nat -> Prop . var N : Nat . eq c(N) |= at(N) = true .
      strats swing pair doomed @ Row .
      sd pair := inc ; dec . sd swing := pair ; swing . sd doomed := inc ; inc ; fail | inc .
    endsm
    red modelCheck(c(0), [] <> at(1), 'swing) .
    red modelCheck(c(0), [] at(0), 'swing, 'pair) .
    red modelCheck(c(0), [] ~ at(2), 'doomed) .
    red modelCheck(c(0), [] at(0), 'doomed) .`;
  expect(await solutions(text)).toEqual(["true", "true", "true", "counterexample({c(0),'inc}, {c(1),solution})"]);
});
