// A robot on 10,000 spaces beside sampling, and two chains of a million states.
import { availableParallelism } from "node:os";
import { load, type ExactResult, type Model } from "../src/index.js";
import { figure, read, record, scratchFile, seconds, sscc } from "./harness.js";

function check({ min, error, reason }: ExactResult, truth: number): string {
  if (error === undefined || Math.abs(min! / truth - 1) > error + 1e-14)
    throw new Error(`${min} is not ${truth}: ${reason}`);
  return `${figure(min!)}, to a relative ${error}`;
}

/** A tree in which space `i` hangs under one of the 400 before it, and the mean number of moves to the last. */
function robotOn(size: number): { text: string; moves: number } {
  const parents = Array.from({ length: size }, (_, i) => Math.max(0, i - 1 - ((Math.imul(i, 0x9e3779b1) >>> 8) % 400)));
  const children = parents.map((): number[] => []);
  const below = parents.map(() => 1);
  for (let i = size - 1; i > 0; i--) {
    children[parents[i]].push(i);
    below[parents[i]] += below[i];
  }
  // A walk on a tree crosses an edge in twice the number of edges behind it, plus one, moves on average.
  let moves = 0;
  for (let i = size - 1; i > 0; i = parents[i]) moves += 2 * (size - below[i]) - 1;
  const block = (i: number): string =>
    `store Rudeness == ${i === size - 1 ? 9 : i % 7}\n${children[i].map((child) => `space ${child} {\n${block(child)}}\n`).join("")}`;
  const head = "var Rudeness : Int\nvar Warning : Bool\nduration tell 1, ask 1, in Exp(2), out Exp(2)\n";
  return { text: `${head}${block(0)}run watch Rudeness > 7 -> tell(Warning)\n`, moves };
}

/** Records the building, the solving with that as its target, and the most memory that this process has used so far. */
async function solveLarge(name: string, model: Model, query: string, truth: number): Promise<void> {
  const started = performance.now();
  let built = Infinity;
  const result = await model.exact(query, {
    onProgress({ phase }) {
      if (phase === "solving") built = Math.min(built, performance.now());
    },
  });
  const [building, solving] = [(built - started) / 1000, (performance.now() - built) / 1000];
  const title = `${figure(result.states)} states${name}`;
  record(`${title}, building the graph`, building, "s");
  record(`${title}, solving`, solving, "s", { atMost: building }, check(result, truth));
  record(`${title}, memory`, process.resourceUsage().maxRSS / 1024, "MB", { atMost: 2048 });
}

const RATES = [10, 11, 12, 13];
const RING = `mod RING is
  protecting NAT .
  sort Ring .
  op ring : Nat Nat Nat Nat -> Ring [ctor] .
  op first : Ring -> Nat .
  vars A B C D : Nat .
  eq first(ring(A, B, C, D)) = A .
  rl ring(s A, B, C, D) => ring(A, s B, C, D) [metadata "${RATES[0]}"] .
  rl ring(A, s B, C, D) => ring(A, B, s C, D) [metadata "${RATES[1]}"] .
  rl ring(A, B, s C, D) => ring(A, B, C, s D) [metadata "${RATES[2]}"] .
  rl ring(A, B, C, s D) => ring(s A, B, C, D) [metadata "${RATES[3]}"] .
endm`;

/** The mean length of the first queue of a closed ring, by mean value analysis (Reiser and Lavenberg, 1980). */
function meanLength(jobs: number): number {
  let lengths = RATES.map(() => 0);
  for (let present = 1; present <= jobs; present++) {
    const waits = lengths.map((length, queue) => (1 + length) / RATES[queue]);
    lengths = waits.map((wait) => (present * wait) / waits.reduce((a, b) => a + b));
  }
  return lengths[0];
}

const HALF = 500_000;
const ruin = await load(read("examples/chains/ruin.maude"), {
  language: "maude",
  init: `purse(${HALF}, ${2 * HALF}, 1/2)`,
});
await solveLarge("", ruin, "steps", HALF ** 2);

// 180 jobs among four queues make 1,004,731 states.
const JOBS = 180;
const ring = await load(RING, { language: "maude", init: `ring(${JOBS}, 0, 0, 0)`, assign: "ctmc-metadata" });
await solveLarge(" in a ring of four queues, the long run", ring, "longrun first(S:Ring)", meanLength(JOBS));

const { text, moves } = robotOn(10_000);
const solved = sscc(["exact", scratchFile("robot.sscc", text), "time", "--json"]);

// The whole estimate takes over a minute. This leaves out its start, and takes its threads to be perfect.
const deep = await load(read("examples/robot/depth-13.sscc"), { language: "sscc" });
const options = { samples: 500, seed: 1, workers: 1 };
const [{ mean, high }] = (await deep.estimate("time", options)).results;
const scale = ((high! - mean!) / (0.01 * mean!)) ** 2;
const sampling = (scale * (await seconds(() => deep.estimate("time", options)))) / availableParallelism();
record(
  "estimate to 1% on depth-13, all cores, projected",
  sampling,
  "s",
  undefined,
  `${figure(scale * options.samples)} runs`,
);
const detail = check(JSON.parse(solved.stdout) as ExactResult, moves / 2 + 1);
record("exact on a robot in 10,000 spaces", solved.seconds, "s", { atMost: sampling }, detail);
