// Table 1 of the sscc paper, the rate of runs beside the Maude peer, threads, and memory.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { load, type EstimateResult } from "../src/index.js";
import { figure, least, peer, read, record, seconds, sscc, ssccWithMemory } from "./harness.js";

/** Depth, samples, the exact mean time, and the paper's cost on 256 cores. */
const TABLE_1 = [
  ["05", 2400, 33.0257, "175 s, 6.6 GB"],
  ["06", 1800, 91.5725, "770 s, 22.6 GB"],
  ["07", 300, 209.1667, "282 s, 6.0 GB"],
  ["08", 1800, 141.6126, "606 s, 12.9 GB"],
  ["09", 300, 413.3303, "895 s, 12.2 GB"],
  ["10", 600, 319.7553, "1,025 s, 10.6 GB"],
  ["11", 300, 719.5756, "1,542 s, 12.5 GB"],
  ["12", 300, 1011.3093, "11,608 s, 57.5 GB"],
  ["13", 300, 1315.0526, "out of memory at 120 GB"],
] as const;
const TASKS = "examples/tasks.sscc";
/** A second thread spends some seconds on loading and compiling, which a shorter job would mostly measure. */
const LONG_JOB_SECONDS = 60;

const robot = (depth: string): string => `examples/robot/depth-${depth}.sscc`;
const timeOf = (file: string, samples: number, ...flags: string[]): string[] => [
  "estimate",
  file,
  "time",
  "--samples",
  `${samples}`,
  "--seed",
  "1",
  "--json",
  ...flags,
];

const rows = TABLE_1.map(([depth, samples, truth, cost]) => {
  const row = ssccWithMemory(timeOf(robot(depth), samples));
  const [{ mean, low, high }] = (JSON.parse(row.stdout) as EstimateResult).results;
  const found = `${figure(mean!)} in [${figure(low!)}, ${figure(high!)}]`;
  record(
    `Table 1, depth ${depth}, ${samples} samples`,
    row.seconds,
    "s",
    undefined,
    `${found}; exact ${truth}; the paper: ${cost}`,
  );
  return row;
});
// The row is 300 runs of 416 moves on average, which would take the peer over a minute.
const thirdRow = (300 * 416) / peer(robot("07"), 20).movesPerSecond;
const total = rows.reduce((sum, row) => sum + row.seconds, 0);
record(
  "Table 1, nine whole commands",
  total,
  "s",
  { atMost: thirdRow },
  "the bound is the peer's third row, from its rate",
);
record("Table 1, most memory", Math.max(...rows.map((row) => row.megabytes)), "MB", { atMost: 600 });

async function runsPerSecond(file: string, name: string, peerSamples: number): Promise<number> {
  const model = await load(read(file), { language: "sscc" });
  const timed = (samples: number): Promise<number> =>
    seconds(() => model.estimate("time", { samples, seed: 1, workers: 1 }));
  await timed(5000);
  const rate = 10_000 / (await least(3, () => timed(10_000)));
  const theirs = 1 / (await least(2, () => 1 / peer(file, peerSamples).runsPerSecond));
  record(
    `${name}, one thread, over the peer`,
    rate / theirs,
    "times",
    { atLeast: 50 },
    `${figure(rate)} runs/s against ${figure(theirs)}`,
  );
  return rate;
}

await runsPerSecond(robot("05"), "depth-05", 150);
const samples = Math.round(LONG_JOB_SECONDS * (await runsPerSecond(TASKS, "tasks", 150)));
const one = ssccWithMemory(timeOf(TASKS, samples, "--workers", "1"));
const two = sscc(timeOf(TASKS, samples, "--workers", "2"));
if (one.stdout !== two.stdout) throw new Error("two threads gave another result than one");
record("tasks, two threads over one", one.seconds / two.seconds, "times", { atLeast: 1.7 }, `${figure(samples)} runs`);

// Two cores may be two threads of one, so two processes that share nothing show what the machine allows.
const half = (): Promise<unknown> =>
  promisify(execFile)(process.execPath, ["dist/sscc.cjs", ...timeOf(TASKS, Math.round(samples / 2), "--workers", "1")]);
record(
  "the same in two separate processes",
  one.seconds / (await seconds(() => Promise.all([half(), half()]))),
  "times",
);

const tenth = ssccWithMemory(timeOf(TASKS, Math.round(samples / 10), "--workers", "1"));
record(
  "memory at ten times the samples",
  one.megabytes / tenth.megabytes,
  "times",
  { atMost: 1.15 },
  `${figure(one.megabytes)} MB`,
);
