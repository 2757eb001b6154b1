// Generated models with data, beside the interpreter of oracle.ts.
import fc from "fast-check";
import { expect, test } from "vitest";
import { randomStream } from "../../../../src/analysis/random.js";
import type { StateDescription } from "../../../../src/analysis/transition-system.js";
import { sscc } from "../../../../src/calculi/sscc/index.js";
import { shortcutsOf } from "../../../../src/diagnostic/shortcuts.js";
import { createHost } from "../../../../src/host/host.js";
import { load } from "../../../../src/index.js";
import { exactly } from "../../models.js";
import { SCORE, SPACES, type Tree, answersOf, textOf } from "./oracle.js";
import { trees } from "./trees.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);

/** Two copies of one process start at different times, so that equal races and equal actions must be kept apart. */
const programs = fc.oneof(
  fc.tuple(trees(4), trees(3), trees(2)),
  fc.tuple(trees(3), trees(3)).map(([twin, other]): Tree[] => {
    const next: Tree = { kind: "let", binds: "x", values: [1], next: twin };
    return [next, { kind: "wait", length: 1, next }, other];
  }),
);

function memoriesIn({ cells, mailboxes }: StateDescription): string {
  const box = (space: string): number[][] => (mailboxes![space] ?? []).map((text) => text.match(/\d+/g)!.map(Number));
  return JSON.stringify(Object.fromEntries(SPACES.map((space) => [space, { ...cells![space], box: box(space) }])));
}

const cases = fc.sample(fc.noBias(programs), { seed: 15, numRuns: 12 * ROUNDS }).flatMap((program, i) => {
  const timing = i % 2 === 0 ? "constant" : "exponential";
  const answers = answersOf(program, timing, 800);
  return answers === undefined ? [] : { i, timing, text: textOf(program, timing), answers };
});

test("most generated models are small enough to compare", () => expect(cases.length).toBeGreaterThan(7 * ROUNDS));

test.each(cases)("model $i, with $timing durations, agrees with the interpreter", async ({ i, text, answers }) => {
  const model = await load(text);
  expect(await exactly(model, SCORE), text).toBeCloseTo(answers.score, 7);
  expect(await exactly(model, "time + 100 * total(r)"), text).toBeCloseTo(answers.time + 100 * answers.recorded, 5);

  const found = new Set((await model.search("true", { all: true })).solutions.map(memoriesIn));
  expect([...found].sort(), text).toEqual([...answers.memories].sort());

  const { results } = await model.estimate(`${SCORE} + time + total(r)`, {
    seed: i,
    samples: 400,
    alpha: 1e-4,
    workers: 1,
  });
  const { mean, low, high } = results[0];
  // A rare ending that the runs have missed leaves an interval too narrow for it.
  const slack = 0.25;
  expect(Math.abs(mean! - answers.score - answers.time - answers.recorded), text).toBeLessThanOrEqual(
    (high! - low!) / 2 + slack,
  );
});

test("every state of a run is one that the interpreter reaches, with or without the shortcuts", async () => {
  const keptRules = new Map<string, unknown>();
  for (const { i, text, answers } of cases) {
    const shortcuts = shortcutsOf(["", "no-orders", "no-indexes,interpreted"][i % 3]);
    const system = await sscc({ name: "m.sscc", text }, { keptRules }, createHost({ shortcuts })).system([]);
    const simulator = system.simulator();
    for (let run = 0; run < 5; run++) {
      simulator.restart(randomStream(i, run));
      do expect(answers.memories, text).toContain(memoriesIn(system.describe(simulator)));
      while (simulator.advance(Infinity) === "moved");
    }
  }
});
