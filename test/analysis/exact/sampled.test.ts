// Generated models with a constant delay beside exponential ones, whose measures exact computes and estimate samples.
import fc from "fast-check";
import { expect, test } from "vitest";
import { load } from "../../../src/index.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);

const change = fc.constantFrom("(n + 1) mod 3", "min(n + 1, 2)", "max(n - 1, 0)", "0");
const rate = fc.constantFrom("Exp(1)", "Exp(3)");

/** One process changes a cell at random times. The other has the delay, which is a timeout, a guard or a plain wait. */
function models(delay: string, ends: boolean): fc.Arbitrary<string> {
  const waits = fc.constantFrom(
    `wait ${delay} -> Act`,
    `race { wait ${delay} -> Act, wait Exp(2) -> set n := 2 -> Act }`,
    `race { wait ${delay} -> Act, set n := 0 where n == 1 -> wait Exp(2) -> Act }`,
  );
  return fc.tuple(rate, change, waits, change).map(
    ([pace, noise, waiting, action]) => `cell n = 0
      cell over = false
      duration tell 0
      proc Noise = wait ${pace} -> if over then 0 else set n := ${noise} -> Noise
      proc Wait = ${waiting}
      proc Act = record r = n || set n := ${action} -> ${ends ? "exc { 0.5: Wait, 0.5: set over := true }" : "Wait"}
      run Noise || Wait`,
  );
}

const ENDING = [
  "time",
  "integral(n)",
  "n given eventually n == 1",
  "integral(n) given not eventually (n == 1 and next n == 2)",
];
/** The long run, and what comes close to it by a horizon. */
const ENDLESS = [
  ["longrun n", "integral(n) / time"],
  ["rate(total(r) - fired(set))", "(total(r) - fired(set)) / time"],
];

test.each([true, false])("the exact value lies in estimate's interval, where it is %s that runs end", (ends) =>
  fc.assert(
    fc.asyncProperty(models("0.7", ends), async (text) => {
      const model = await load(text, { language: "sscc" });
      const all = (await model.exact(ends ? ENDING : ENDLESS.map(([limit]) => limit))).results;
      const known = all.filter(({ reason }) => !reason?.includes("has probability 0"));
      const queries = ends ? known.map(({ query }) => query) : ENDLESS.map(([, near]) => near);
      const effort = ends ? { samples: 600 } : { samples: 10, until: 100 };
      const { results } = await model.estimate(queries, { seed: 1, alpha: 1e-4, workers: 1, ...effort });
      const slack = ends ? 1e-9 : 0.03;
      results.forEach(({ query, low, high }, i) => {
        const { min, kind, reason } = known[i];
        expect({ query, kind, reason }).toEqual({ query, kind: "chain" });
        expect(low! - slack <= min! && min! <= high! + slack, `${query}: ${min} in [${low}, ${high}]`).toBe(true);
      });
    }),
    { seed: 3, numRuns: 2 * ROUNDS, endOnFailure: true },
  ),
);
