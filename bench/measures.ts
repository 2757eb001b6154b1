// A rare event beside plain runs, and the long run beside a single run.
import { type EstimateResult, load } from "../src/index.js";
import { figure, read, record, seconds, ssccWithMemory } from "./harness.js";

const FOLDER = "test/analysis/estimate/measures";
const ONE_THREAD = { seed: 1, workers: 1 };
const PLAIN_RUNS = 100_000;

const overflow = await load(read(`${FOLDER}/overflow.sscc`));
const FILLS = "eventually n == top";
await overflow.estimate(FILLS, { ...ONE_THREAD, samples: PLAIN_RUNS / 5 });
const plain = await seconds(() => overflow.estimate(FILLS, { ...ONE_THREAD, samples: PLAIN_RUNS }));
let found = "";
const split = await seconds(async () => {
  const [{ mean, low, high }] = (await overflow.estimate(FILLS, { ...ONE_THREAD, split: "n", delta: "10%" })).results;
  found = `${mean!.toExponential(2)} in [${low!.toExponential(2)}, ${high!.toExponential(2)}]`;
});
record(
  "overflow (5.16e-9) to 10%, in plain runs",
  (split / plain) * PLAIN_RUNS,
  "runs",
  { atMost: 1e6 },
  `${figure(split)} s, ${found}`,
);

for (const [name, query, delta] of [
  ["queue", "longrun jobs", "2%"],
  ["latency", "quantile(0.99, latency)", "5%"],
] as const) {
  const model = await load(read(`${FOLDER}/${name}.sscc`));
  await model.run({ seed: 1, maxSteps: 100_000 });
  const steps = 500_000;
  const single = steps / (await seconds(() => model.run({ seed: 1, maxSteps: steps })));
  let events = 0;
  const time = await seconds(async () => {
    events = (await model.estimate(query, { ...ONE_THREAD, delta })).results[0].longRun!.events;
  });
  const detail = `${figure(events / time)} beside ${figure(single)} events a second`;
  record(`${query}: events a second, over run's`, (100 * events) / time / single, "%", { atLeast: 80 }, detail);
}

const [few, many] = [200, 2500].map((samples) => {
  const args = ["estimate", `${FOLDER}/queue.sscc`, "longrun jobs", "--seed", "1", "--workers", "1", "--json"];
  const { stdout, megabytes } = ssccWithMemory([
    ...args,
    "--samples",
    `${samples}`,
    "--max-steps",
    `${4000 * samples}`,
  ]);
  return { megabytes, events: (JSON.parse(stdout) as EstimateResult).results[0].longRun!.events };
});
const growth = `${figure(few.megabytes)} MB for ${figure(few.events)} events, ${figure(many.megabytes)} MB for ${figure(many.events)}`;
record(
  "the long run: memory for many events, over that for few",
  many.megabytes / few.megabytes,
  "times",
  { atMost: 1.25 },
  growth,
);
