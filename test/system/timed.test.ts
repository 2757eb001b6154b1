import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { randomStream } from "../../src/analysis/random.js";
import { START, type GraphOptions, type StateGraph } from "../../src/analysis/transition-system.js";
import { Inconclusive, InputError } from "../../src/diagnostic/errors.js";
import { timedSystem, type Presentation } from "../../src/system/index.js";
import { loadRun } from "../rewrite/load.js";

/** `job(N, Ds)` waits for each duration in turn, and logs its number after each. */
const theory = (more: string) => `load scheduler
  mod M is inc SCHEDULER . pr LIST{Nat} .
    sort Plan .  op done : -> Plan .  op _then_ : Duration Plan -> Plan [prec 50] .
    ops job ended : Nat Plan -> Msg .  op log : List{Nat} -> Msg .  ops halt go drop : Nat -> Msg .
    ops a b c : -> Msg .  op at : Instant -> Msg .
    var N : Nat .  var D : Duration .  var P : Plan .  var L : List{Nat} .  var C : Configuration .
    eq job(N, done) = none .
    eq job(N, D then P) = after(D, ended(N, P)) .
    rl [end] : ended(N, P) log(L) => log(L N) job(N, P) .
    rl [halt] : halt(N) after(D, ended(N, P)) => paused(D, ended(N, P)) .
    rl [go] : go(N) paused(D, ended(N, P)) => after(D, ended(N, P)) .
    rl [drop] : drop(N) after(D, ended(N, P)) => none .
    ${more}
  endm`;

function setUp(more = "", options: Partial<Presentation> = {}) {
  const { run: engine, term, print } = loadRun(theory(more));
  const presentation: Presentation = {
    describe: () => ({ blocked: [], observed: {} }),
    step: ({ subject }) => ({ space: "", process: print(subject) }),
    stuck: () => false,
    ...options,
  };
  const system = (first: string) => timedSystem(engine, term(first), presentation);
  const run = (first: string, index = 0) => {
    const simulator = system(first).simulator();
    simulator.restart(randomStream(1, index));
    while (simulator.advance(Infinity) === "moved");
    return { end: print(simulator.term), time: simulator.time, steps: simulator.steps };
  };
  const explore = (first: string, graphOptions: GraphOptions = { timing: "orders" }) => {
    const graph: StateGraph = system(first).graph(graphOptions);
    const ends = new Set<string>();
    for (let state = START; state < graph.size; state++) {
      if ([...graph.successors(state)].length === 0) ends.add(print(graph.view(state).term));
    }
    return { graph, ends: [...ends].sort() };
  };
  return { system, run, explore };
}

const plain = setUp();

describe("delays", () => {
  test.each([
    ["job(1, 5 then done) after(2, halt(1)) after(9, go(1))", "log(1)", 12],
    ["job(1, 5 then done) after(2, halt(1)) job(2, 6 then done) after(4, go(1))", "log(2 1)", 7],
    ["job(1, 5 then done) after(2, drop(1)) job(2, 3 then done)", "log(2)", 3],
    ["halt(1) job(1, 1/3 then done) after(1/2, go(1))", "log(1)", 5 / 6],
  ])("%s ends as %s at %d", (first, end, time) => {
    expect(plain.run(`log(nil) ${first}`)).toMatchObject({ end, time });
    expect(plain.explore(`log(nil) ${first}`).ends).toEqual([end]);
  });

  test("constants tie as decimals, also after a random time, and each order is as likely", () => {
    const { run } = setUp("rl a => job(1, 1/10 then 2/10 then done) job(2, 3/10 then done) .");
    const ends = Array.from({ length: 400 }, (_, i) => run("log(nil) after(Exp(1), a)", i).end);
    expect(new Set(ends)).toEqual(new Set(["log(1 1 2)", "log(1 2 1)"]));
    // Four standard deviations of a binomial(400, 1/2).
    expect(Math.abs(ends.filter((end) => end === "log(1 1 2)").length - 200)).toBeLessThan(40);
  });

  test("a delay that is cancelled and started again is drawn anew", () => {
    const { run, explore } = setUp("rl a after(D, ended(1, P)) => job(1, D then P) .");
    const first = "log(nil) job(1, 3 then done) after(2, a) job(2, 4 then done)";
    expect(run(first)).toMatchObject({ end: "log(2 1)", time: 5 });
    expect(explore(first).ends).toEqual(["log(2 1)"]);
  });
});

describe("equal delays that started at different times", () => {
  const { run, explore } = setUp("rl b => job(1, 10 then done) .  eq a after(D, ended(N, P)) = a .");

  // Two are due at 10 and one at 11, and another job ends in between. One of the three is cancelled, or held for good.
  test.each(["drop(1)", "halt(1)"])("are equally likely to be taken by %s", (rule) => {
    const first = `log(nil) b b after(1, b) job(2, 21/2 then done) after(5, ${rule})`;
    const isLate = (end: string) => end.includes("log(1 1 2)");
    expect(explore(first).ends.map(isLate).sort()).toEqual([false, true]);
    const late = Array.from({ length: 450 }, (_, i) => run(first, i).end).filter(isLate);
    // Four standard deviations of a binomial(450, 1/3).
    expect(Math.abs(late.length - 150)).toBeLessThan(40);
    const { graph } = explore(first, { timing: "markov" });
    const branches = Array.from({ length: graph.size }, (_, state) => [...graph.successors(state)]);
    expect(branches.map((all) => all.map(({ probability }) => probability))).toContainEqual([2 / 3, 1 / 3]);
  });

  test("are cancelled together in one branch", () => {
    const { graph } = explore("b after(1, b) after(2, b) after(3, b) after(7, a)");
    for (let state = 0; state < graph.size; state++) expect([...graph.successors(state)].length).toBeLessThan(2);
  });
});

/** With closed whole bounds, every order that real durations allow is allowed by whole ones. */
function ordersByBruteForce(jobs: [number, number][][]): string[] {
  const orders = new Set<string>();
  const values = ([low, high]: [number, number]) =>
    Array.from({ length: Math.min(high, 20) - low + 1 }, (_, i) => low + i);
  const seen = new Set<string>();
  const visit = (log: number[], left: (number | undefined)[], done: number[], starting: number[]) => {
    const key = JSON.stringify([log, left, done, starting]);
    if (seen.has(key)) return;
    seen.add(key);
    if (starting.length > 0) {
      const [job, ...others] = starting;
      const range = jobs[job][done[job]];
      for (const value of range ? values(range) : [undefined]) visit(log, left.with(job, value), done, others);
      return;
    }
    const least = Math.min(...left.map((each) => each ?? Infinity));
    if (least === Infinity) orders.add(`log(${log.join(" ")})`);
    left.forEach((each, job) => {
      if (each !== least) return;
      const later = left.map((time) => (time === undefined ? time : time - least));
      visit([...log, job], later, done.with(job, done[job] + 1), [job]);
    });
  };
  visit(
    [],
    jobs.map(() => undefined),
    jobs.map(() => 0),
    [...jobs.keys()],
  );
  return [...orders].sort();
}

test("zones allow exactly the orders that the ranges allow", () => {
  const range = fc
    .tuple(fc.nat(3), fc.constantFrom(0, 0, 1, 2, Infinity))
    .map(([low, width]) => [low, low + width] as [number, number]);
  const jobs = fc.array(fc.array(range, { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 3 });
  // Halves and thirds of the same ranges give the same orders.
  const agrees = fc.property(jobs, fc.constantFrom(1, 2, 3), (plans, unit) => {
    fc.pre(plans.flat().filter(([, high]) => high === Infinity).length <= 1);
    const duration = ([low, high]: [number, number]) =>
      low === high
        ? `(${low} / ${unit})`
        : high === Infinity
          ? `(Exp(1) plus ${low} / ${unit})`
          : `Unif(${low} / ${unit}, ${high} / ${unit})`;
    const first = plans.map((plan, i) => `job(${i}, ${plan.map(duration).join(" then ")} then done)`).join(" ");
    expect(plain.explore(`log(nil) ${first}`).ends).toEqual(ordersByBruteForce(plans));
  });
  fc.assert(agrees, { seed: 1, numRuns: 150 });
});

/** A stretch of a job's plan: a range, and at its end the numbers of the jobs to pause or, if paused, to resume. */
type Stretch = [low: number, high: number, toggled: number[]];

/** Tries every duration on a grid, with a stopwatch for each job. */
function ordersWithPauses(jobs: Stretch[][], grain: number): string[] {
  const orders = new Set<string>();
  const seen = new Set<string>();
  const draws = (stretch: Stretch | undefined): number[] =>
    stretch ? Array.from({ length: (stretch[1] - stretch[0]) * grain + 1 }, (_, i) => stretch[0] * grain + i) : [-1];
  const visit = (log: number[], left: number[], paused: boolean[]) => {
    const key = `${log} ; ${left}`;
    if (seen.has(key)) return;
    seen.add(key);
    const runs = (job: number) => left[job] >= 0 && !paused[job];
    const least = Math.min(...left.filter((_, job) => runs(job)));
    if (least === Infinity) orders.add(log.join(" "));
    left.forEach((each, job) => {
      if (each !== least || !runs(job)) return;
      const done = log.filter((other) => other === job).length;
      const later = left.map((time, other) => (runs(other) ? time - least : time));
      const toggled = paused.map((was, other) => was !== jobs[job][done][2].includes(other));
      for (const draw of draws(jobs[job][done + 1])) visit([...log, job], later.with(job, draw), toggled);
    });
  };
  const starts = jobs.reduce<number[][]>(
    (all, [first]) => all.flatMap((s) => draws(first).map((d) => [...s, d])),
    [[]],
  );
  for (const left of starts)
    visit(
      [],
      left,
      jobs.map(() => false),
    );
  return [...orders].sort();
}

describe("paused delays", () => {
  const { explore } = setUp(`
    op flip : Nat Plan -> Plan .  op toggle : Nat -> Msg .  var K : Nat .
    rl job(N, flip(K, P)) => toggle(K) job(N, P) .
    eq toggle(N) after(D, ended(N, P)) = paused(D, ended(N, P)) .
    eq toggle(N) paused(D, ended(N, P)) = after(D, ended(N, P)) .
    rl toggle(N) => none .`);
  const orders = (jobs: Stretch[][]): string[] => {
    const planOf = (stretches: Stretch[]) =>
      stretches.reduceRight((rest, [low, high, toggled]) => {
        const duration = low === high ? low : `Unif(${low}, ${high})`;
        return `${duration} then ${toggled.reduce((plan, job) => `flip(${job}, ${plan})`, rest)}`;
      }, "done");
    const { ends } = explore(`log(nil) ${jobs.map((plan, i) => `job(${i}, ${planOf(plan)})`).join(" ")}`);
    return [...new Set(ends.map((end) => /log\(([^)]*)\)/.exec(end)![1]))].sort();
  };

  test("allow exactly the orders that stopwatches do", () => {
    const range = fc.tuple(fc.nat(4), fc.constantFrom(0, 1, 2, 3));
    const plan = (toggled: fc.Arbitrary<number[]>, minLength: number, maxLength: number) =>
      fc.array(
        fc.tuple(range, toggled).map(([[low, width], jobs]): Stretch => [low, low + width, jobs]),
        { minLength, maxLength },
      );
    const jobs = fc.tuple(
      plan(fc.constantFrom([1], [1], [2], [1, 2]), 2, 4),
      plan(fc.constant([]), 1, 2),
      plan(fc.constantFrom([], [], [1]), 1, 2),
    );
    const agrees = fc.property(jobs, (plans) => void expect(orders(plans)).toEqual(ordersWithPauses(plans, 2)));
    fc.assert(agrees, { seed: 1, numRuns: 120 });
  });
});

test("unbounded delays need no zone, so states that differ only in a delay's age or cost are one", () => {
  const { explore } = setUp("rl a => after(Exp(1) plus 5, a) .  rl b => after(Exp(1) plus 7, b) .");
  expect(explore("after(Exp(1), a) after(Exp(1) plus 2, b)").graph.size).toBe(1);
});

test("a rule that reads a duration finds its cost too", () => {
  const { run, explore } = setUp("rl a after(D, ended(1, P)) => job(1, D then P) .");
  // Started again at 1, the first job ends between 6 and 7.
  const first = "log(nil) job(1, (Unif(0, 1) plus 5) then done) after(1, a) job(2, 4 then done)";
  expect([run(first).end, ...explore(first).ends]).toEqual(["log(2 1)", "log(2 1)"]);
});

describe("the pace of a state", () => {
  test.each([
    ["after(Exp(1), a) after(Exp(3), b)", { kind: "exponential", rate: 4 }, [0.25, 0.75]],
    ["after(Exp(1), a) after(Exp(1), a) after(Exp(2), b)", { kind: "exponential", rate: 4 }, [0.5, 0.5]],
    ["after(1/2, a) after(1/2, b) after(1, c)", { kind: "constant", numerator: 1, denominator: 2 }, [0.5, 0.5]],
    ["after(0, a) after(Exp(1), b)", { kind: "constant", numerator: 0 }, [1]],
    ["after(Unif(1, 2), a)", { kind: "mean", mean: 1.5 }, [1]],
    ["after(Unif(1, 3), a) after(2, b)", { kind: "open" }, [1, 1]],
  ])("%s", (first, pace, probabilities) => {
    const { graph } = plain.explore(first, { timing: "markov" });
    expect(graph.pace(0)).toMatchObject(pace);
    expect([...graph.successors(0)].map(({ probability }) => probability).sort()).toEqual(probabilities);
  });
});

describe("the order of statements", () => {
  test("steps go before any delay, the more urgent first, and each is a state", () => {
    const { run, explore } = setUp(`
      rl a log(L) => log(L 1) [metadata "step"] .  rl b log(L) => log(L 2) [metadata "step"] .
      rl c log(L) => log(L 3) [metadata "step 1"] .`);
    const first = "log(nil) a b c job(4, 0 then done)";
    expect(explore(first).ends).toEqual(["log(3 1 2 4)", "log(3 2 1 4)"]);
    expect(run(first).steps).toBe(4);
  });

  test("instant rules that compete for a message are alternatives, also when a partner comes late", () => {
    const { run, explore } = setUp("rl a c => log(1) c .  rl a c => log(2) c .");
    for (const first of ["a c", "a after(1, c)"]) {
      expect(explore(first).ends).toEqual(["c log(1)", "c log(2)"]);
      expect(new Set(Array.from({ length: 30 }, (_, i) => run(first, i).end)).size).toBe(2);
    }
  });

  test("a rule can wait for the absence of a message", () => {
    const { run } = setUp(`op busy : Configuration -> Bool .
      eq busy(after(D, ended(N, P)) C) = true .  eq busy(C) = false [owise] .
      crl a C => at(now) C if not busy(C) .`);
    expect(run("a log(nil) job(1, 1/2 then 1 then done)").end).toBe("log(1 1) at(exactly(3/2))");
  });

  test("each copy of an element is a way for a step to happen", () => {
    const { run } = setUp(`rl a c => log(1) [metadata "step"] .  rl b c => log(2) [metadata "step"] .`);
    const wins = Array.from({ length: 400 }, (_, i) => run("a a a b c", i).end).filter((end) => end.includes("log(1)"));
    // Four standard deviations of a binomial(400, 3/4).
    expect(Math.abs(wins.length - 300)).toBeLessThan(35);
  });

  test("an urgent delay wins a tie, and a deadline is exact after a random time", () => {
    const { run, explore } = setUp(
      `op alarm : -> Msg [special (id-hook urgent-message)] .
       rl alarm log(L) => log(L 0) .  rl a => job(1, until(exactly(5)) then done) .`,
      { readsClock: true },
    );
    const first = (start: string) => `log(nil) after(${start}, a) after(5, alarm)`;
    for (let i = 0; i < 20; i++) expect(run(first("Unif(0, 4)"), i)).toMatchObject({ end: "log(0 1)", time: 5 });
    expect(explore(first("1/3")).ends).toEqual(["log(0 1)"]);
  });

  test("a rule that could never apply is refused", () => {
    expect(() => setUp("rl D then P => P .").run("a")).toThrow(InputError);
  });

  test("instant rules that never end are inconclusive", () => {
    expect(() => setUp("rl a => b .  rl b => a .").run("a")).toThrow(Inconclusive);
  });
});

test("the clock is in the state only where it is known", () => {
  const { explore } = setUp("rl a => at(now) .", { readsClock: true });
  expect(explore("after(1/3, a)").ends).toEqual(["at(exactly(1/3))"]);
  expect(() => explore("after(Unif(1, 2), a)")).toThrow(/reads the clock/);
});
