// A seed gives the same runs whether events are replayed from scripts or worked out by the machine.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { beforeEach, expect, test, vi } from "vitest";
import { randomStream } from "../../src/analysis/random.js";
import type { Simulator, TransitionSystem } from "../../src/analysis/transition-system.js";
import { sscc } from "../../src/calculi/sscc/index.js";
import { shortcutsOf } from "../../src/diagnostic/shortcuts.js";
import { createHost } from "../../src/host/host.js";
import { Machine } from "../../src/schedule/machine.js";
import { timedSystem } from "../../src/system/index.js";
import { argumentsOf } from "../../src/term/build.js";
import { hashOf } from "../../src/term/order.js";
import type { Node, Term } from "../../src/term/term.js";
import { textOf } from "../calculi/sscc/data/oracle.js";
import { trees } from "../calculi/sscc/data/trees.js";
import { example } from "../cli/harness.js";
import { loadRun } from "../rewrite/load.js";
import { message, moduleOf, theory } from "../schedule/theories.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);
const MOVES = 10_000;

/** The delays that the machine has ended, and how many more of them it has ended without scripts. */
let [ticks, replayed] = [0, 0];
const { tick } = Machine.prototype;
const counting = vi.spyOn(Machine.prototype, "tick").mockImplementation(function (this: Machine<unknown>, ...args) {
  counting.mockClear();
  ticks++;
  tick.apply(this, args);
});
beforeEach(() => void (replayed = 0));

/** Runs as the analyses do: it cuts runs off, looks at some states, goes back to saved ones, and traces a few events. */
function courseOf(simulator: Simulator, labels: readonly string[], longest: number): unknown[] {
  const course: unknown[] = [];
  const dice = randomStream(9, 0);
  let runs = 0;
  let restore: ((random: () => number) => void) | undefined;
  simulator.onRecord = (name, value) => course.push(name, value, simulator.time);
  simulator.restart(randomStream(1, runs));
  for (let move = 0; move < MOVES; move++) {
    if (move === MOVES - 20) simulator.onStep = ({ rule }) => course.push(rule);
    const outcome = simulator.advance(dice() < 0.1 ? simulator.time + 0.1 : Infinity);
    const ends = outcome === "final" || simulator.steps >= longest;
    course.push(simulator.time);
    if (dice() < (ends ? 0.5 : 0.2))
      course.push(hashOf(simulator.term), simulator.total("r"), ...labels.map((each) => simulator.fired(each)));
    if (dice() < 0.01) restore = simulator.save!();
    if (ends && restore !== undefined && dice() < 0.02) restore(randomStream(2, ++runs));
    else if (ends) simulator.restart(randomStream(1, ++runs));
  }
  return course;
}

async function expectSameRuns(
  systemWith: (switches: string) => TransitionSystem | Promise<TransitionSystem>,
  labels: readonly string[],
  about: string,
  longest = 60,
): Promise<void> {
  const [scripted, plain] = [await systemWith(""), await systemWith("no-moves")].map((system) => {
    ticks = 0;
    return { course: courseOf(system.simulator(), labels, longest), ticks };
  });
  expect(
    scripted.course.findIndex((each, i) => JSON.stringify(each, brief) !== JSON.stringify(plain.course[i], brief)),
    about,
  ).toBe(-1);
  expect(scripted.course.length).toBe(plain.course.length);
  replayed += plain.ticks - scripted.ticks;
}

const brief = (_: string, value: unknown): unknown => (typeof value === "object" ? hashOf(value as never) : value);

/** Rules that start, cancel, pause and resume delays, and that draw. */
const TIMED = [
  "rl d => after(Exp(1), a) .",
  "rl r(N) => if flip(1/2) then after(1, p(uniform(2))) else none fi .",
  "rl b after(D:Duration, c) => none .",
  "rl a after(D:Duration, q(N)) => paused(D:Duration, q(N)) .",
  "rl c paused(D:Duration, G:Msg) => after(D:Duration, G:Msg) .",
];

test("on generated rules", { timeout: 0 }, async () => {
  const delay = fc.tuple(fc.constantFrom("Exp(1)", "Exp(2)", "1", "2", "Unif(1, 2)"), message);
  const cases = fc.tuple(theory, fc.subarray(TIMED), fc.array(delay, { minLength: 3, maxLength: 5 }));
  const sample = fc.sample(fc.noBias(cases), { seed: 4, numRuns: 16 * ROUNDS });
  for (const [i, [rules, timed, delays]] of sample.entries()) {
    const first = `${rules.first} ${rules.spare} ${delays.map((each) => `after(${each.join(", ")})`).join(" ")}`;
    const text = `load scheduler\nload chance\n${moduleOf({ ...rules, rules: [...rules.rules, ...timed] }, "SCHEDULER + CHANCE")}`;
    const systemWith = (switches: string): TransitionSystem => {
      const { run, term } = loadRun(text, { shortcuts: shortcutsOf(`${switches} ${i % 4 === 3 ? "no-orders" : ""}`) });
      const presentation = { stuck: () => false, step: () => ({}), readsDelays: i % 5 === 4 } as never;
      return timedSystem(run, i % 7 === 6 ? () => term(first) : term(first), presentation);
    };
    await expectSameRuns(systemWith, ["tick"], `${text}\n${first}`, 12);
  }
  expect(replayed).toBeGreaterThan(20_000 * ROUNDS);
});

test("on delays that are paused and resumed, and keep their clocks", async () => {
  const text = `load scheduler
    mod T is inc SCHEDULER . ops work done halt resume : -> Msg [ctor] . var D : Duration .
      rl done => after(Unif(1, 3), work) .  rl work => done .
      rl halt after(D, work) => paused(D, work) after(Exp(2), resume) .
      rl resume paused(D, work) => after(D, work) after(Exp(1), halt) .
    endm`;
  const systemWith = (switches: string): TransitionSystem => {
    const { run, term } = loadRun(text, { shortcuts: shortcutsOf(switches) });
    return timedSystem(run, term("done done after(1, halt)"), { stuck: () => false, step: () => ({}) } as never);
  };
  await expectSameRuns(systemWith, ["tick"], text);
  expect(replayed).toBeGreaterThan(1000);
});

const keptRules = new Map<string, unknown>();

function expectSameModel(text: string, longest?: number): Promise<void> {
  const systemWith = (switches: string) =>
    sscc({ name: "m.sscc", text }, { keptRules }, createHost({ shortcuts: shortcutsOf(switches) })).system([]);
  return expectSameRuns(systemWith, ["tell", "ask", "set", "take", "parallel", "timeout"], text, longest);
}

test("on generated models with cells, mailboxes and races", { timeout: 0 }, async () => {
  const programs = fc.sample(fc.noBias(fc.array(trees(3), { minLength: 2, maxLength: 3 })), {
    seed: 6,
    numRuns: 10 * ROUNDS,
  });
  for (const [i, program] of programs.entries())
    await expectSameModel(textOf(program, i % 2 ? "exponential" : "constant"));
  expect(replayed).toBeGreaterThan(10_000 * ROUNDS);
});

test.each(["tasks.sscc", "retry.sscc", "robot/depth-05.sscc", "chains/tandem.sscc"])("on %s", async (name) => {
  await expectSameModel(readFileSync(example(name), "utf8"), 500);
  expect(replayed).toBeGreaterThan(1000);
});

test("on a store and a space's children that are large", async () => {
  const text = `var A[] : Bool duration tell 1, in 1, out 1 for i in 1..60 { store A[i] space i { } }
    proc P = exc { 0.5: (tell(A[61]) || (P out 1) in 1), 0.5: ask A[7] -> P } run P`;
  await expectSameModel(text);
  expect(replayed).toBeGreaterThan(1000);
});

test("a trial leaves no hash that later events must keep up, which for a long mailbox would take its length", async () => {
  const text = "message M(k) duration tell 1 proc P(k) = send M(k) -> P(k + 1) run P(0)";
  const simulator = (await sscc({ name: "m.sscc", text }, { keptRules }, createHost()).system([])).simulator();
  simulator.restart(randomStream(1, 0));
  while (simulator.steps < MOVES) simulator.advance(Infinity);
  const bagsIn = (term: Term): Node[] =>
    typeof term !== "object" || term.op.shape === "literal" || term.op.shape === "sequence"
      ? []
      : [...(term.op.shape === "bag" ? [term] : []), ...argumentsOf(term).flatMap(bagsIn)];
  const attributes = bagsIn(simulator.term).filter(({ op }) => op.name === "_,_");
  expect(attributes.length).toBeGreaterThan(0);
  expect(attributes.map(({ c }) => c)).toEqual(attributes.map(() => undefined));
});

test.each([
  ["the clock is read", "proc P = wait Exp(1) -> exc { 0.98: P, 0.02: (P || record r = now) } run P"],
  ["a value is drawn", "proc P = wait 1 -> exc { 0.98: P, 0.02: let x = Exp(1) -> (P || record r = x) } run P"],
  [
    "a space gets crowded",
    `var A : Bool duration tell 1, ask 1
    proc P = wait 1 -> exc { 0.9995: P, 0.0005: (for i in 1..40 { ask A -> record r = i } || tell(A) || P) } run P`,
  ],
])("where now and then %s", async (_, text) => {
  await expectSameModel(text, 500);
  expect(replayed).toBeGreaterThan(200);
});
