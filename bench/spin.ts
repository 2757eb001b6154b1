// The dining philosophers at 15 seats: a Maude search beside Spin's breadth-first search of the same states.
import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { FLAGS, figure, read, record, scratchFile, ssccWithMemory, whole } from "./harness.js";

const STATES = 551_614;
const ROUNDS = 3;

for (const program of ["spin", "gcc", "python3"]) {
  if (spawnSync(program, ["--version"]).error === undefined) continue;
  console.error(`This benchmark needs ${program}, which is not on the PATH. On Debian: apt-get install ${program}`);
  process.exit(2);
}

const folder = dirname(scratchFile("philosophers.pml", read("bench/peer/philosophers.pml")));
const BUILD = "spin -a philosophers.pml && gcc -O2 -w -DBFS -DSAFETY -DNOREDUCE -o pan pan.c";
whole("sh", ["-c", `cd "$0" && ${BUILD}`, folder]);

/** Node cannot ask how much memory a child has held. */
const MEASURE = `import os, sys, time
start = time.perf_counter()
usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)[2]
print(time.perf_counter() - start, usage.ru_maxrss / 1024, file=sys.stderr)`;

function spin(): { seconds: number; megabytes: number } {
  const { stdout, stderr } = whole("python3", ["-c", MEASURE, join(folder, "pan"), "-w22"]);
  if (!stdout.includes(`${STATES} states, stored`)) throw new Error(`Spin did not store ${STATES} states`);
  const [seconds, megabytes] = stderr.trim().split(" ").map(Number);
  return { seconds, megabytes };
}

const text = read("bench/peer/rewriting/philosophers.maude").replace("seats = 13", "seats = 15");
const file = scratchFile("philosophers.maude", text);

function search(): { seconds: number; megabytes: number } {
  const finished = ssccWithMemory([...FLAGS, file]);
  if (!finished.stdout.includes(`states: ${STATES} `)) throw new Error(`the search did not meet ${STATES} states`);
  return finished;
}

const rounds = Array.from({ length: ROUNDS }, () => ({ theirs: spin(), ours: search() }));
for (const [name, measure, unit, atMost] of [
  ["time", "seconds", "s", 1.5],
  ["memory", "megabytes", "MB", 2],
] as const) {
  const ours = Math.min(...rounds.map((round) => round.ours[measure]));
  const theirs = Math.min(...rounds.map((round) => round.theirs[measure]));
  const detail = `${figure(ours)} ${unit} against ${figure(theirs)} ${unit}`;
  record(`${name} of the philosophers at 15 seats`, ours / theirs, "× Spin", { atMost }, detail);
}
