// On generated chains, the value that exact computes lies in the interval of estimate, for each kind of query.
import { expect, test } from "vitest";
import { randomStream } from "../../../src/analysis/random.js";
import { type EstimateOptions, load } from "../../../src/index.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);
const STATES = 4;

/** A race of exponential delays in each state. A ring keeps them all reachable, and with `ends` the last is final. */
function chain(seed: number, ends: boolean): string {
  const random = randomStream(seed, Number(ends));
  const upTo = (most: number): number => 1 + Math.floor(random() * most);
  const move = (target: number): string =>
    `wait Exp(${upTo(4)}) -> set s := ${target} -> (S${target}${random() < 0.5 ? "" : ` || record r = ${upTo(5)}`})`;
  const states = Array.from({ length: STATES }, (_, i) => {
    const rivals = [move((i + 1) % STATES), move(i === 0 ? 2 : upTo(STATES) - 1)];
    return `proc S${i} = record r = ${i} -> ${ends && i === STATES - 1 ? "0" : `race { ${rivals.join(", ")} }`}`;
  });
  return ["cell s = 0", "duration tell 0", ...states, "run S0"].join("\n");
}

const OF_ALL = [
  "s at 0.7",
  "integral(s) at 1.5",
  "integral(s > 0) when s == 3",
  "longrun s",
  "longrun s == 1",
  "average(r)",
];
const OF_ENDLESS = ["rate(total(r))", "rate(2 * integral(s) - steps)", "quantile(0.8, time when s == 3)"];
const OF_ENDING = [
  "quantile(0.5, time)",
  "time given eventually s == 1",
  "total(r) given always s != 1",
  "integral(s)",
];

const cases = Array.from({ length: 2 * ROUNDS }, (_, i) => [i >> 1, i % 2 === 1] as const);

test.each(cases)("chain %i, which ends: %s", async (seed, ends) => {
  const text = chain(seed, ends);
  const model = await load(text);
  const options = { seed, alpha: 1e-4 / ROUNDS, workers: 1, maxSteps: 20_000 };
  const compare = async (queries: string[], more: EstimateOptions): Promise<void> => {
    for (const { query, low, high, reason } of (await model.estimate(queries, { ...options, ...more })).results) {
      const { min, reason: unknown } = await model.exact(query);
      const about = `${query} on\n${text}`;
      expect([reason, unknown], about).toEqual([undefined, undefined]);
      expect(low, about).toBeLessThanOrEqual(min! + 1e-8);
      expect(high, about).toBeGreaterThanOrEqual(min! - 1e-8);
    }
  };
  const queries = [...OF_ALL, ...(ends ? OF_ENDING : OF_ENDLESS)];
  const isLong = (query: string): boolean => !ends && /^(longrun|rate|average)/.test(query);
  await compare(
    queries.filter((query) => !isLong(query)),
    { samples: 600 },
  );
  if (!ends) await compare(queries.filter(isLong), { samples: 30 });
  await compare(["eventually within 0.2 s == 3"], { split: "s", samples: 20 });
});
