// The dining philosophers at 15 seats: a Maude search beside Spin's breadth-first search of the same states.
import { FLAGS, figure, read, record, scratchFile, ssccWithMemory } from "./harness.js";
import { compileSpin, STATES } from "./peer/spin.js";

const ROUNDS = 5;
const spin = compileSpin();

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
