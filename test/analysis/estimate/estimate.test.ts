import { describe, expect, test } from "vitest";
import type { Executor } from "../../../src/analysis/estimate/batch.js";
import { estimate, type EstimateOptions, type QueryEstimate } from "../../../src/analysis/estimate/index.js";
import { Sampler } from "../../../src/analysis/estimate/sampler.js";
import type { Specification } from "../../../src/analysis/specification.js";
import { InputError } from "../../../src/diagnostic/errors.js";
import { at, atom, eventually, explicit, steps, time, within, type Explicit } from "../explicit-model.js";

const named = {
  time,
  steps,
  one: at(1),
  centred: atom("centred", (_, view) => view.time - 1, "number"),
  five: eventually(at(5)),
  soon: within(3, at(5)),
  broken: atom("broken", (state) => 1 / (state - 1), "number"),
  bad: atom("bad", () => {
    throw new InputError("a bad value");
  }),
  when: { kind: "when", text: "when", value: time, condition: atom("at(5)", (state) => state === 5) } as const,
};

const coin = (p: number): Explicit => ({
  choices: (state) =>
    state === 0
      ? [
          [
            [p, 1],
            [1 - p, 2],
          ],
        ]
      : [],
});
const delay = (draw: (random: () => number) => number): Explicit => ({
  choices: (state) => (state === 0 ? [[[1, 1]]] : []),
  draw: (_, random) => draw(random),
});
const exponential = (random: () => number): number => -Math.log(1 - random());
const pareto = (shape: number): Explicit => delay((random) => (1 - random()) ** (-1 / shape));
const endless: Explicit = { choices: (state) => [[[1, state + 1]]], draw: (_, random) => exponential(random) };

async function ask(model: Explicit, texts: string, options: EstimateOptions = {}): Promise<QueryEstimate[]> {
  const queries = texts.split(" ").map((text) => ({ name: "query", text }));
  return (await estimate(explicit(model, named), { queries }, { seed: 1, ...options })).results;
}

const holdsTruth = ({ low, high }: QueryEstimate, truth: number): boolean => low! <= truth && truth <= high!;

describe("1,000 estimates that stop on the width hold the truth 95% of the time", () => {
  test.each<[string, Explicit, string, number, number | undefined]>([
    ["a common event", coin(0.3), "one", 0.3, 0.05],
    ["a rare event", coin(0.002), "one", 0.002, undefined],
    ["an event near a stopping boundary", coin(0.03), "one", 0.03, 0.02],
    ["an exponential time", delay(exponential), "time", 1, 0.1],
    ["a skewed time", delay((random) => exponential(random) ** 1.5), "time", 0.75 * Math.sqrt(Math.PI), 0.2],
    ["a time with a rare spike", delay((random) => (random() < 0.05 ? 20 : 0) + random()), "time", 1.5, 1],
  ])("%s", async (_, model, query, truth, delta) => {
    let covered = 0;
    for (let seed = 0; seed < 1000; seed++) {
      const [result] = await ask(model, query, { seed, delta });
      if (holdsTruth(result, truth)) covered++;
      expect(result.outcome === "estimated" && result.high! - result.low! <= 2 * (delta ?? 0.01)).toBe(true);
    }
    // Two standard errors below 950.
    expect(covered).toBeGreaterThan(936);
  });
});

describe("intervals", () => {
  test("the default width is 1% of a mean, and 0.01 for a probability", async () => {
    const [mean] = await ask(
      delay((random) => 50 * exponential(random)),
      "time",
    );
    expect((mean.high! - mean.low!) / 2 / mean.mean!).toSatisfy((share: number) => share > 0.009 && share <= 0.01);
    const [probability] = await ask(coin(0.5), "one");
    expect((probability.high! - probability.low!) / 2).toSatisfy((width: number) => width > 0.0099 && width <= 0.01);
  });

  test("a width that no count of runs reaches samples until it is interrupted", async () => {
    const controller = new AbortController();
    const options = { delta: 1e-200, signal: controller.signal, onProgress: () => controller.abort() };
    expect(await ask(coin(0.5), "one", options)).toMatchObject([{ outcome: "unknown", reason: "interrupted" }]);
  });

  test("a fixed count gives Student's interval", async () => {
    const drawn: number[] = [];
    const [result] = await ask(
      delay((random) => drawn[drawn.push(random()) - 1]),
      "time",
      { samples: 31 },
    );
    const mean = drawn.reduce((a, b) => a + b) / 31;
    const deviation = Math.sqrt(drawn.reduce((sum, x) => sum + (x - mean) ** 2, 0) / 30);
    expect(result).toMatchObject({
      samples: 31,
      high: expect.closeTo(mean + (2.042272 * deviation) / Math.sqrt(31), 6),
    });
  });

  test("samples that are all alike leave a width, unless nothing is random", async () => {
    expect(await ask(coin(1e-9), "one")).toMatchObject([
      { mean: 0, low: 0, high: expect.toSatisfy((high: number) => high > 0) },
    ]);
    expect(await ask(coin(0.5), "steps")).toMatchObject([
      { mean: 1, low: expect.toSatisfy((low: number) => low < 1), outcome: "estimated" },
    ]);
    expect(
      await ask(
        delay(() => 2.6),
        "time",
      ),
    ).toMatchObject([{ mean: 2.6, low: 2.6, high: 2.6, outcome: "estimated" }]);
  });

  test("a rare large value is waited for", async () => {
    const [result] = await ask(
      delay((random) => (random() < 0.001 ? 1001 : 1)),
      "time",
      { delta: 0.5 },
    );
    expect(holdsTruth(result, 2)).toBe(true);
  });

  test.each<[string, Explicit, string, number | undefined, RegExp]>([
    ["no mean", pareto(0.8), "time", undefined, /heavy tail/],
    ["no variance", pareto(1.5), "time", 0.5, /heavy tail/],
    ["a mean of 0", delay(exponential), "centred", undefined, /--delta/],
    ["always 0", delay((random) => (random() < 2 ? 1 : 0)), "centred", undefined, /--delta/],
    ["a division by 0", coin(0.5), "broken", undefined, /Infinity/],
  ])("%s is inconclusive", async (_, model, query, delta, reason) => {
    expect(await ask(model, query, { delta })).toMatchObject([
      { outcome: "unknown", reason: expect.stringMatching(reason) },
    ]);
  });

  test("the histogram and the narrowing stay small", async () => {
    const [{ histogram, narrowing, mean, low, high }] = await ask(delay(exponential), "time", { samples: 200_000 });
    expect(histogram.counts.reduce((a, b) => a + b)).toBe(200_000);
    expect(histogram.counts[0] / 200_000).toBeCloseTo(1 - Math.exp(-histogram.width), 2);
    expect(narrowing.length).toBeLessThan(40);
    expect(narrowing.at(-1)).toEqual({ mean, low, high, samples: 200_000 });
  });
});

describe("runs", () => {
  test("stop once every query is settled", async () => {
    const [five, soon, when] = await ask(endless, "five soon when", { maxSteps: 5, delta: 0.02 });
    expect(five.mean).toBe(1);
    expect(holdsTruth(soon, 1 - Math.exp(-3) * (1 + 3 + 4.5 + 4.5 + 3.375))).toBe(true);
    expect(holdsTruth(when, 5)).toBe(true);
  });

  test("that are cut off count for no query that still waits", async () => {
    const [five, total] = await ask(endless, "five time", { maxSteps: 100 });
    expect(five.outcome).toBe("estimated");
    expect(total).toMatchObject({
      outcome: "unknown",
      mean: null,
      samples: 0,
      reason: expect.stringMatching(/--max-steps/),
    });
  });

  test("end at the user's horizon", async () => {
    const [count, when] = await ask(endless, "steps when", { until: 4, samples: 4000 });
    expect(count).toMatchObject({ outcome: "estimated", atHorizon: 4000 });
    expect(holdsTruth(count, 4)).toBe(true);
    expect(when.reason).toMatch(/raise --until/);
  });

  test("that never meet a `when` are inconclusive", async () =>
    expect((await ask(coin(0.5), "when"))[0].reason).toMatch(/never held/));
  test("may find bad input", () => expect(ask(coin(0.5), "bad")).rejects.toThrow("a bad value"));

  test("are broken off by an abort, which keeps what is known", async () => {
    const controller = new AbortController();
    const onProgress = (): void => controller.abort();
    const [result] = await ask(delay(exponential), "time", { delta: 1e-9, signal: controller.signal, onProgress });
    expect(result).toMatchObject({ outcome: "unknown", reason: "interrupted", mean: expect.closeTo(1, 0) });
  });

  test.each([{ alpha: 1 }, { delta: 0 }, { samples: 1.5 }, { until: NaN }])("refuse %o", (options) =>
    expect(ask(coin(0.5), "one", options)).rejects.toThrow(InputError),
  );
});

describe("the same digits", () => {
  const model: Explicit = {
    ...endless,
    choices: (state) =>
      state < 0
        ? []
        : [
            [
              [0.8, state + 1],
              [0.2, -1],
            ],
          ],
  };

  /** A pool that answers late and out of order, and may break down. */
  function erratic(specification: Specification, breaks: boolean): Executor {
    return {
      helpsCaller: false,
      async start(experiment) {
        let calls = 0;
        return {
          capacity: 7,
          batchMilliseconds: 0.3,
          close: async () => undefined,
          async run(batch) {
            if (breaks && ++calls > 20) throw new Error("broke down");
            const samples = await (await Sampler.open(specification, experiment)).sample(batch, () => false);
            await new Promise((resolve) => setTimeout(resolve, batch.first % 5));
            return samples!;
          },
        };
      },
    };
  }

  test("whichever queries go together", async () => {
    const together = await ask(model, "time five soon", { maxSteps: 30 });
    for (const result of together) expect(await ask(model, result.query, { maxSteps: 30 })).toEqual([result]);
  });

  test("however the batches are run", async () => {
    const executor = erratic(explicit(model, named), false);
    for (const options of [{}, { samples: 5000 }, { maxSteps: 30 }]) {
      expect(await ask(model, "time five soon", { ...options, executor })).toEqual(
        await ask(model, "time five soon", options),
      );
    }
  });

  test("and a pool's failure is not taken for a result", () =>
    expect(ask(model, "time", { executor: erratic(explicit(model, named), true) })).rejects.toThrow("broke down"));
});
