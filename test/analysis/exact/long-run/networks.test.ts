// Closed networks of queues, whose long run has a product form (Gordon and Newell, 1967).
import { expect, test } from "vitest";
import type { Work } from "../../../../src/analysis/exact/arrays.js";
import { exact } from "../../../../src/analysis/exact/index.js";
import { gainByMultigrid } from "../../../../src/analysis/exact/long-run/multigrid.js";
import { gainByRounds } from "../../../../src/analysis/exact/long-run/renewal.js";
import { MdpBuilder } from "../../../../src/analysis/exact/mdp.js";
import { randomStream } from "../../../../src/analysis/random.js";
import { atom, type Choice, type Explicit, explicit, exponential, immediate } from "../../explicit-model.js";
import { expectBounds } from "../oracle.js";

function finish<Result>(work: Work<Result>): Result {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
}

const longRun = (model: Explicit, value: (state: number) => number): ReturnType<typeof exact> =>
  exact(explicit(model), { kind: "longrun", text: "Q", value: atom("E", value, "number") });

/** A state's digits are the lengths of all queues but the last. With `detours`, each move passes a state that takes no time. */
function ring(jobs: number, rates: readonly number[], detours: boolean): Explicit {
  const base = jobs + 1;
  const moves = (state: number): (readonly [number, number])[] => {
    const lengths = rates.slice(1).map((_, queue) => Math.floor(state / base ** queue) % base);
    lengths.push(lengths.reduce((left, length) => left - length, jobs));
    const unit = (queue: number): number => (queue === rates.length - 1 ? 0 : base ** (queue % rates.length));
    return rates.flatMap((rate, queue) =>
      lengths[queue] === 0 ? [] : [[rate, state - unit(queue) + unit(queue + 1)] as const],
    );
  };
  const rate = (state: number): number => moves(state).reduce((sum, [each]) => sum + each, 0);
  return {
    choices: (state) => [
      state < 0 ? [[1, ~state]] : moves(state).map(([each, next]) => [each / rate(state), detours ? ~next : next]),
    ],
    pace: (state) => (state < 0 ? immediate : exponential(rate(state))),
  };
}

/** The chance of each length of the first queue, by Buzen's convolution. */
function firstLengths(jobs: number, [first, ...others]: readonly number[]): number[] {
  const weights = Array.from({ length: jobs + 1 }, (_, count) => Number(count === 0));
  for (const rate of others)
    for (let count = 1; count <= jobs; count++) weights[count] += (first / rate) * weights[count - 1];
  const total = weights.reduce((a, b) => a + b);
  return weights.reverse().map((weight) => weight / total);
}

test.each([
  [40, [4, 5, 6, 7], false],
  [14, [1, 1, 1, 1, 1, 1], false],
  [30, [9, 1, 300, 2], true],
])("%i jobs among queues with the rates %j, which takes multigrid", async (jobs, rates, detours) => {
  const mean = firstLengths(jobs, rates).reduce((sum, chance, length) => sum + chance * length, 0);
  expectBounds(await longRun(ring(jobs, rates, detours), (state) => state % (jobs + 1)), mean, mean, 1e-13);
});

test("a chance of 1e-100 keeps its digits, also where multigrid goes first", async () => {
  const [jobs, rates] = [230, [3, 1, 2]];
  const result = await longRun(ring(jobs, rates, false), (state) => Number(state === jobs));
  expect(result.error).toBeDefined();
  expectBounds(result, firstLengths(jobs, rates)[jobs], undefined, 1e-13);
});

test("a queue that is empty once in 10^1000 rounds", async () =>
  expectBounds(await longRun(ring(4000, [1, 2], false), (state) => Number(state === 4000)), 0.5, 0.5, 1e-13));

test("the best and the worst speed of a server", async () => {
  const room = 60;
  const choices = (jobs: number): Choice[] =>
    [0.5, 0.75].map((down) => [
      [down, Math.max(jobs - 1, 0)],
      [1 - down, Math.min(jobs + 1, room)],
    ]);
  expectBounds(await longRun({ choices }, (jobs) => jobs), 0.5, room / 2, 1e-13);
});

test.each([1, 2, 3, 4])("multigrid and elimination agree on tangled chain %i, in which few steps take time", (seed) => {
  const [size, random, builder] = [600, randomStream(seed, 0), new MdpBuilder()];
  for (let state = 0; state < size; state++) {
    builder.add((state + 1) % size, 1);
    if (state % 50 === 0) builder.add(Math.floor(random() * size), 10 ** (-3 * random()));
    builder.add((state + size - Math.floor(4 * random())) % size, random());
    builder.endChoice(random() - 0.25);
    builder.endState();
  }
  const chain = { mdp: builder.finish(), time: new Float64Array(size).map((_, state) => Number(state % 100 === 0)) };
  const [quick, plain] = [finish(gainByMultigrid(chain, 1e-10)), finish(gainByRounds(chain, 1e-12))];
  expect(Math.max(quick.low, plain.low)).toBeLessThanOrEqual(Math.min(quick.high, plain.high));
  for (const { low, high } of [quick, plain]) expect(high - low).toBeLessThan(1e-9 * low);
});
