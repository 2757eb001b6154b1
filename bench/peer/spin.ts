// Spin's breadth-first search of the dining philosophers at 15 seats.
import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { read, scratchFile, whole } from "../harness.js";

export const STATES = 551_614;

const BUILD = "spin -a philosophers.pml && gcc -O2 -w -DBFS -DSAFETY -DNOREDUCE -o pan pan.c";

/** Node cannot ask how much memory a child has held. */
const MEASURE = `import os, sys, time
start = time.perf_counter()
usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)[2]
print(time.perf_counter() - start, usage.ru_maxrss / 1024, file=sys.stderr)`;

/** Compiles the search, and gives a function that measures one run of it. */
export function compileSpin(): () => { seconds: number; megabytes: number } {
  for (const program of ["spin", "gcc", "python3"]) {
    if (spawnSync(program, ["--version"]).error === undefined) continue;
    console.error(`This benchmark needs ${program}, which is not on the PATH. On Debian: apt-get install ${program}`);
    process.exit(2);
  }
  const folder = dirname(scratchFile("philosophers.pml", read("bench/peer/philosophers.pml")));
  whole("sh", ["-c", `cd "$0" && ${BUILD}`, folder]);
  return () => {
    const { stdout, stderr } = whole("python3", ["-c", MEASURE, join(folder, "pan"), "-w22"]);
    if (!stdout.includes(`${STATES} states, stored`)) throw new Error(`Spin did not store ${STATES} states`);
    const [seconds, megabytes] = stderr.trim().split(" ").map(Number);
    return { seconds, megabytes };
  };
}
