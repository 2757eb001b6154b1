// How often 95% intervals hold the truth. SSCC_ROUNDS=50 makes some hundreds of estimates for each row, and prints the counts.
import { expect, test } from "vitest";
import { estimate, type EstimateOptions } from "../../../src/analysis/estimate/index.js";
import { clopperPearson } from "../../../src/analysis/estimate/quantiles.js";
import { type Queue, queueModel } from "./queue-model.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);

const steady = (load: number): Queue => ({ load: () => load });
const TWO_FATES: Queue = { load: (random) => (random() < 0.2 ? 0.6 : 0.2) };
const RUIN: Queue = { load: () => 1 / 3, first: 1, top: 19 };
const ONE_JUMP: Queue = { load: () => 1, first: 1, top: 2 };
const SHORT: EstimateOptions = { delta: "10%", maxSteps: 500_000 };

test.each<[string, Queue, string, EstimateOptions, number, number]>([
  ["a mean at load 0.9", steady(0.9), "longrun jobs", { delta: "10%", maxSteps: 2e6 }, 0.9 / 0.1, 4],
  ["two fates", TWO_FATES, "longrun jobs", SHORT, 0.2 * (0.6 / 0.4) + 0.8 * (0.2 / 0.8), 6],
  ["an average", steady(0.5), "average(latency)", { ...SHORT, delta: "3%" }, 1 / 0.5, 6],
  ["a 0.99 quantile of records", steady(0.5), "quantile(0.99, latency)", SHORT, Math.log(100) / 0.5, 6],
  ["a 0.99 quantile of runs", ONE_JUMP, "quantile(0.99, time)", SHORT, Math.log(100) / 2, 8],
  ["a relative width of a probability", { ...RUIN, top: 3 }, "eventually full", { delta: "20%" }, 2 / 26, 8],
  ["splitting", RUIN, "eventually full", { split: "jobs", delta: "20%" }, 2 / (3 ** 19 - 1), 6],
])("%s", { timeout: 60_000 * ROUNDS }, async (name, queue, text, options, truth, inARound) => {
  const count = inARound * ROUNDS;
  const started = process.cpuUsage();
  let covered = 0;
  for (let seed = 0; seed < count; seed++) {
    const { results } = await estimate(queueModel(queue), { queries: [{ name: "q", text }] }, { ...options, seed });
    const [{ mean, low, high, reason }] = results;
    expect(reason).toBeUndefined();
    expect(high! - low!).toBeLessThanOrEqual(0.0201 * parseFloat(String(options.delta)) * mean!);
    if (low! <= truth && truth <= high!) covered++;
  }
  if (ROUNDS > 1)
    console.log(`${name}: ${covered} of ${count}, in ${Math.round(process.cpuUsage(started).user / 1e6)} s`);
  expect(clopperPearson(covered, count, 0.01)[1]).toBeGreaterThan(0.95);
});
