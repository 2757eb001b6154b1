// What the benchmarks share. They run with the repository's root as their working directory.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { shortcutsOf } from "../src/diagnostic/shortcuts.js";
import { createHost, type Host } from "../src/host/host.js";

export type Target = { atLeast: number } | { atMost: number };

export const figure = (value: number): string =>
  value.toLocaleString(
    "en-US",
    Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );

/** Prints a measurement, and fails the benchmark if it misses its target. */
export function record(name: string, value: number, unit: string, target?: Target, detail = ""): void {
  const met = target === undefined || ("atLeast" in target ? value >= target.atLeast : value <= target.atMost);
  const bound = target && ("atLeast" in target ? `≥ ${figure(target.atLeast)}` : `≤ ${figure(target.atMost)}`);
  const verdict = bound === undefined ? "" : `${met ? "meets" : "MISSES"} ${bound}`;
  console.log(
    `${name.padEnd(58)} ${`${figure(value)} ${unit}`.padStart(20)}  ${verdict.padEnd(14)} ${detail}`.trimEnd(),
  );
  if (!met) process.exitCode = 1;
}

export async function seconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** The least of several measurements: other work on the machine only ever adds time. */
export async function least(times: number, measure: () => number | Promise<number>): Promise<number> {
  let best = Infinity;
  for (let i = 0; i < times; i++) best = Math.min(best, await measure());
  return best;
}

export interface Finished {
  readonly seconds: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** A whole process, from its start to its end. Exit codes above `worstExit` are failures. */
export function whole(program: string, args: readonly string[], worstExit = 0, env = process.env): Finished {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: "utf8", input: "", maxBuffer: 2 ** 30, env });
  if (status === null || status > worstExit) throw new Error(`${program} ${args.join(" ")} failed:\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

const COMMAND = "dist/sscc.cjs";

/** The built command. */
export const sscc = (args: readonly string[], worstExit = 0): Finished =>
  whole(process.execPath, [COMMAND, ...args], worstExit);

const REPORT_MEMORY = `data:text/javascript,import { isMainThread } from "node:worker_threads"; import { writeSync } from "node:fs";
if (isMainThread) process.on("exit", () => writeSync(2, "\\npeak " + process.resourceUsage().maxRSS));`;

/** The built command, with the most memory that it held. */
export function ssccWithMemory(args: readonly string[], worstExit = 0): Finished & { megabytes: number } {
  const finished = whole(process.execPath, ["--import", REPORT_MEMORY, COMMAND, ...args], worstExit);
  return { ...finished, megabytes: Number(/peak (\d+)$/.exec(finished.stderr)![1]) / 1024 };
}

export interface PeerResult {
  readonly mean: number;
  /** Maude's own CPU time for the rewriting, without start-up or parsing. */
  readonly seconds: number;
  readonly runsPerSecond: number;
  /** For a robot. */
  readonly movesPerSecond: number;
}

/** Runs of a robot model, containers.sscc or tasks.sscc on Maude. See peer/README.md. */
export function peer(model: string, samples: number): PeerResult {
  return JSON.parse(whole(process.execPath, ["bench/peer/run.mjs", model, String(samples)]).stdout) as PeerResult;
}

/** For comparing the work of events. Replays would favour whichever model repeats itself, such as the smaller one. */
export const withoutReplays = (): Host => createHost({ shortcuts: shortcutsOf("no-moves") });

export const read = (path: string): string => readFileSync(path, "utf8");

const scratch = mkdtempSync(join(tmpdir(), "sscc-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** Writes a file that lasts until the benchmark ends, and gives its path. */
export function scratchFile(name: string, text: string): string {
  const folder = mkdtempSync(join(scratch, "file-"));
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

export const FLAGS = ["-no-banner", "-no-advise", "-no-wrap", "-batch"];

/** The counts of rewrites and the times differ. */
const results = (output: string): string => output.replace(/rewrites: .*/g, "");

/** No file may take longer than Maude does and this many seconds. */
export const FLOOR = { withinSeconds: 0.3 };

export type RaceTarget = Target | typeof FLOOR | undefined;

/** Maude's time over ours. */
export interface Ratios {
  readonly usual: number;
  /** Without remembered calls, which shows how much a program gains only by repeating its work. */
  readonly plain: number;
}

/** Each time is the least of `count` runs. */
export function raceOn(name: string, path: string, count: number, target: RaceTarget): Ratios {
  const args = [...FLAGS, path];
  const env = { ...process.env, SSCC_ENGINE: "no-calls" };
  const contestants = [() => maude(args), () => sscc(args), () => whole(process.execPath, [COMMAND, ...args], 0, env)];
  const rounds = Array.from({ length: count }, () => contestants.map((run) => run()));
  if (new Set(rounds[0].map(({ stdout }) => results(stdout))).size > 1) throw new Error(`${name}: the results differ`);
  const [theirs, ours, plain] = contestants.map((_, i) => Math.min(...rounds.map((round) => round[i].seconds)));
  const bound = target && "withinSeconds" in target ? { atLeast: theirs / (theirs + target.withinSeconds) } : target;
  const detail = `${figure(ours)} s against ${figure(theirs)} s; ${figure(plain)} s with no-calls`;
  record(name, theirs / ours, "× Maude", bound, detail);
  return { usual: theirs / ours, plain: theirs / plain };
}

/** Races on each Maude file of the folder, and records the geometric mean of the ratios. */
export function race(folder: string, count: number, targetOf: (file: string) => RaceTarget, ofMean?: Target): void {
  const files = readdirSync(folder).filter((file) => file.endsWith(".maude"));
  const ratios = files.map((file) => raceOn(file, `${folder}/${file}`, count, targetOf(file)));
  const mean = (key: keyof Ratios): number =>
    Math.exp(ratios.reduce((sum, each) => sum + Math.log(each[key]), 0) / ratios.length);
  record(`geometric mean of ${folder}`, mean("usual"), "× Maude", ofMean, `${figure(mean("plain"))} with no-calls`);
}

/** Some of the files recurse deeper than Maude's usual stack allows. */
function maude(args: readonly string[]): ReturnType<typeof whole> {
  return whole("sh", ["-c", 'ulimit -s "$(ulimit -Hs)" && exec maude "$@"', "sh", ...args]);
}
