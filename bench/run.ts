// Single runs of sscc models: beside the Maude peer, against the size of the configuration, and over a long time.
import { randomStream } from "../src/analysis/random.js";
import { sscc as language } from "../src/calculi/sscc/index.js";
import { createHost } from "../src/host/host.js";
import {
  withoutReplays,
  figure,
  least,
  peer,
  read,
  record,
  scratchFile,
  seconds,
  sscc,
  ssccWithMemory,
  whole,
} from "./harness.js";

/** The fastest of several rounds, each of at least `events` events, in whole runs or in one that never ends. */
async function speed(text: string, events: number, host = createHost()): Promise<{ runs: number; events: number }> {
  const system = await language({ name: "bench.sscc", text }, {}, host).system([]);
  const simulator = system.simulator();
  let best = { runs: 0, events: 0 };
  let index = 0;
  simulator.restart(randomStream(1, index));
  for (let round = 0; round < 6; round++) {
    const first = index;
    const time = await seconds(() => {
      for (let left = events; left > 0;) {
        if (simulator.advance(Infinity) === "moved") left--;
        else simulator.restart(randomStream(1, ++index));
      }
    });
    if (events / time > best.events) best = { runs: (index - first) / time, events: events / time };
  }
  return best;
}

const fastestPeer = (model: string, samples: number, field: "movesPerSecond" | "runsPerSecond"): number =>
  Math.max(...[1, 2, 3].map(() => peer(model, samples)[field]));

const ROBOT = "examples/robot/depth-05.sscc";
const robot = await speed(read(ROBOT), 500_000);
// Every event of a run but the last is a move.
const moves = robot.events - robot.runs;
const peerMoves = fastestPeer(ROBOT, 150, "movesPerSecond");
record(
  "depth-05, moves a second",
  moves / peerMoves,
  "× peer",
  { atLeast: 150 },
  `${figure(moves)} against ${figure(peerMoves)}`,
);

const TASKS = "examples/tasks.sscc";
const { runs } = await speed(read(TASKS), 300_000);
const peerRuns = fastestPeer(TASKS, 150, "runsPerSecond");
record(
  "tasks, runs a second",
  runs / peerRuns,
  "× peer",
  { atLeast: 150 },
  `${figure(runs)} against ${figure(peerRuns)}`,
);

for (const file of [ROBOT, TASKS, "examples/service.sscc"]) {
  const [usual, plain] = [await speed(read(file), 200_000), await speed(read(file), 200_000, withoutReplays())];
  const detail = `${figure(1e9 / usual.events)} ns against ${figure(1e9 / plain.events)} ns`;
  record(`${file}, against no-moves`, usual.events / plain.events, "×", undefined, detail);
}

const header = (n: number): string =>
  `param n = ${n}\nvar A, B : Bool\nduration tell 1, ask Exp(1), in Exp(1), out Exp(1)\n`;
const SIZES: Record<string, (n: number) => string> = {
  spaces: (n) => `${header(n - 1)} for i in 1..n { space i { store A } } run watch B -> 0`,
  "pending actions": (n) => `${header(n)} proc Loop = ask true -> Loop run for i in 1..n { Loop }`,
  "asks blocked in its own space": (n) =>
    `${header(n)} var C[] : Bool run for i in 1..n { ask C[i] -> 0 } proc Loop = tell(A) || ask A -> Loop run Loop`,
  "asks blocked elsewhere": (n) =>
    `${header(n)} for i in 1..n { space i { run ask B -> 0 } } proc Loop = tell(A) || ask A -> Loop run Loop`,
};
for (const [what, model] of Object.entries(SIZES)) {
  const rate = async (n: number): Promise<number> => (await speed(model(n), 300_000, withoutReplays())).events;
  const [small, large] = [await rate(11), await rate(2000)];
  const detail = `${figure(1e9 / large)} ns against ${figure(1e9 / small)} ns`;
  record(`a step among 2,000 ${what}, against 11`, small / large, "×", { atMost: 2 }, detail);
}

const endless = scratchFile("endless.sscc", SIZES.spaces(11));
const [short, long] = [2_000_000, 10_000_000].map(
  (steps) => ssccWithMemory(["run", endless, "--seed", "1", "--max-steps", String(steps)]).megabytes,
);
record("memory over ten million steps, with Z3", long, "MB", { atMost: 400 }, `${figure(short)} MB over two million`);

const ONE_QUERY = `import { init } from "z3-solver";
const { Context } = await init();
const { Solver, Int } = new Context("main");
const solver = new Solver();
solver.add(Int.const("x").ge(11), Int.const("x").le(2));
console.log(await solver.check());
process.exit(0);`;
const z3 = await least(5, () => whole(process.execPath, ["--input-type=module", "-e", ONE_QUERY]).seconds);
const example = await least(5, () => sscc(["run", "examples/containers.sscc"]).seconds);
const detail = `${figure(example)} s against ${figure(z3)} s`;
record("Example 3, against loading Z3 and asking once", example / z3, "×", { atMost: 1.5 }, detail);
