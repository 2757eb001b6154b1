import fc from "fast-check";
import { expect, test } from "vitest";
import { monitorOf } from "../../../src/analysis/estimate/monitor.js";
import { trackerOf } from "../../../src/analysis/estimate/progression.js";
import type { Formula, StateView } from "../../../src/property/query.js";
import { atom, eventually, is, not, queryOf, within } from "../explicit-model.js";

const bits = [1, 2, 4].map((bit) => is(atom(`bit ${bit}`, (state) => (state & bit) !== 0)));
const view = (term: number, time: number): StateView => ({ term, time }) as never;

/** The textbook meaning, on a run whose last state repeats. */
function holds(formula: Formula, run: readonly StateView[], now: number): boolean {
  const later = [...run.keys()].slice(now);
  switch (formula.kind) {
    case "atom":
      return formula.atom.value(run[now]) === true;
    case "not":
      return !holds(formula.operand, run, now);
    case "and":
      return holds(formula.left, run, now) && holds(formula.right, run, now);
    case "or":
      return holds(formula.left, run, now) || holds(formula.right, run, now);
    case "next":
      return holds(formula.operand, run, Math.min(now + 1, run.length - 1));
    case "always":
      return later.every((i) => holds(formula.operand, run, i));
    case "eventually":
      return later.some((i) => holds(formula.operand, run, i));
    case "within":
      return later.some((i) => run[i].time <= run[now].time + formula.deadline && holds(formula.operand, run, i));
    case "until":
      return later.some(
        (i) => holds(formula.right, run, i) && later.every((j) => j >= i || holds(formula.left, run, j)),
      );
  }
}

const { formula } = fc.letrec<{ formula: Formula }>((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4, depthSize: "max" },
    fc.constantFrom(...bits),
    fc.record({ kind: fc.constantFrom("not", "next", "always", "eventually"), operand: tie("formula") }),
    fc.record({ kind: fc.constantFrom("and", "or", "until"), left: tie("formula"), right: tie("formula") }),
    fc.record({ kind: fc.constant("within" as const), deadline: fc.nat(4), operand: tie("formula") }),
  ),
}));

test("progression agrees with the meaning of formulas", () => {
  const runs = fc.array(fc.array(fc.tuple(fc.nat(7), fc.nat(2)), { minLength: 1, maxLength: 8 }), { maxLength: 5 });
  fc.assert(
    fc.property(formula, runs, (asked, all) => {
      const tracker = trackerOf(asked);
      for (const moves of all) {
        let time = 0;
        const run = moves.map(([state, delay], index) => view(state, (time += index === 0 ? 0 : delay)));
        tracker.start();
        const early = run.reduce<boolean | undefined>((value, state) => value ?? tracker.see(state), undefined);
        expect(early ?? tracker.end(run[run.length - 1])).toBe(holds(asked, run, 0));
      }
    }),
    { seed: 3, numRuns: 2000 },
  );
});

test("a value at a horizon is that of the whole run, if every operator has a deadline", () => {
  const { bounded } = fc.letrec<{ bounded: Formula }>((tie) => ({
    bounded: fc.oneof(
      { maxDepth: 4, depthSize: "max" },
      fc.constantFrom(...bits),
      fc.record({ kind: fc.constant("not" as const), operand: tie("bounded") }),
      fc.record({ kind: fc.constantFrom("and", "or"), left: tie("bounded"), right: tie("bounded") }),
      fc.record({ kind: fc.constant("within" as const), deadline: fc.nat(4), operand: tie("bounded") }),
    ),
  }));
  const moves = fc.array(fc.tuple(fc.nat(7), fc.nat(2)), { minLength: 1, maxLength: 12 });
  const seen = { open: 0, decided: 0 };
  fc.assert(
    fc.property(bounded, moves, fc.nat(6), (asked, all, horizon) => {
      let time = 0;
      const run = all.map(([state, delay], index) => view(state, (time += index === 0 ? 0 : delay)));
      const before = run.filter((state) => state.time <= horizon);
      const monitor = monitorOf(queryOf(asked));
      fc.pre(asked.kind !== "atom" && before.length < run.length);
      monitor.start();
      let value = before.reduce<number | null | undefined>((found, state) => found ?? monitor.see(state), undefined);
      try {
        value ??= monitor.end({ ...before.at(-1)!, time: horizon, horizon });
      } catch (error) {
        seen.open++;
        return void expect(Number(/raise --until to (\d+)/.exec(String(error))![1])).toBeGreaterThan(horizon);
      }
      seen.decided++;
      expect(value).toBe(+holds(asked, run, 0));
    }),
    { seed: 3, numRuns: 2000 },
  );
  expect(Math.min(seen.open, seen.decided)).toBeGreaterThan(30);
});

test.each([eventually(bits[1]), within(1e9, bits[1])])(
  "what a run owes does not grow with its length: %#",
  (response) => {
    let looks = 0;
    const counted: Formula = { ...response, operand: is(atom("counted", () => ++looks < 0)) } as Formula;
    const tracker = trackerOf({ kind: "always", operand: { kind: "or", left: not(bits[0]), right: counted } });
    tracker.start();
    for (let time = 0; time < 1000; time++) expect(tracker.see(view(1, time))).toBeUndefined();
    expect(looks).toBeLessThanOrEqual(2000);
  },
);
