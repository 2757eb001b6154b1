// How search and check grow: with the number of independent workers, and up to a million states.
import { type CheckResult, load, type SearchResult } from "../src/index.js";
import { figure, record, scratchFile, ssccWithMemory } from "./harness.js";
import { compileSpin, STATES } from "./peer/spin.js";

const WORKERS = `
param n = 60
var Ready, Done : Bool
run for i in 1..n { (tell(Ready) || ask Ready -> tell(Done)) in i }
`;

const EXCHANGES = `
param n = 20
message Request
message Reply
duration tell Exp(1), ask Exp(1), in Exp(1), out Exp(1)
for i in 1..n {
  space i {
    cell served = false
    run go /i/server -> send Request
    run take Reply -> set served := true
    space server { run take Request -> go /i -> send Reply }
  }
}
`;

/** The states that it takes to show that no run ends without `isDone`, for `n` parties and for half as many. */
async function compareEnds(parties: string, text: string, isDone: string, n: number): Promise<void> {
  const statesWith = async (n: number): Promise<number> => {
    const model = await load(text, { language: "sscc", params: { n } });
    const { outcome, states } = await model.search(`final and not (all i in 1..n: ${isDone})`);
    if (outcome !== "none") throw new Error(`the search of ${n} ${parties} gave ${outcome}`);
    return states;
  };
  const [half, whole] = [await statesWith(n / 2), await statesWith(n)];
  const name = `states at the end of ${n} ${parties}, against ${n / 2}`;
  record(name, whole / half, "times", { atMost: 2.2 }, `${whole} and ${half}`);
}

await compareEnds("workers", WORKERS, "knows(/i, Done)", 60);
await compareEnds("clients with a server each", EXCHANGES, "value(/i, served)", 20);

/** Six workers, each in one of `phases` phases, make phases^6 states. */
const PHASES = scratchFile(
  "phases.sscc",
  `
param phases = 10
var Step[] : Bool
proc Work(k) = if k < phases - 1 then (tell(Step[k]) || ask Step[k] -> Work(k + 2)) else 0
run for i in 1..6 { (if phases mod 2 == 0 then Work(1) else wait Exp(1) -> Work(2)) in i }
`,
);

interface Cost {
  readonly microseconds: number;
  readonly megabytes: number;
}

const QUESTIONS = {
  search: "knows(/1, Step[1]) and knows(/, Step[1])",
  check: "always (knows(/1, Step[1]) implies eventually final)",
};

function cost(command: keyof typeof QUESTIONS, phases: number): Cost {
  const run = (size: number): ReturnType<typeof ssccWithMemory> =>
    ssccWithMemory([command, PHASES, QUESTIONS[command], "--param", `phases=${size}`, "--no-reduction", "--json"], 1);
  const { seconds, megabytes, stdout } = run(phases);
  const result = JSON.parse(stdout) as SearchResult | CheckResult;
  const { states } = "results" in result ? result.results[0] : result;
  if (states !== phases ** 6) throw new Error(`${command} met ${states} states, not ${phases ** 6}`);
  return { microseconds: (1e6 * (seconds - run(2).seconds)) / states, megabytes };
}

const spin = compileSpin();
// The rounds alternate, so that other work on the machine weighs on both alike.
const rounds = Array.from({ length: 3 }, () => ({ theirs: spin().seconds, ours: cost("search", 10) }));
const [large] = rounds.map(({ ours }) => ours).sort((a, b) => a.microseconds - b.microseconds);
const small = cost("search", 7);
const times = `${figure(large.microseconds)} and ${figure(small.microseconds)} µs`;
record("memory of a search of a million states", large.megabytes, "MB", { atMost: 250 });
const ofSpin = (1e6 * Math.min(...rounds.map(({ theirs }) => theirs))) / STATES;
const beside = `${figure(large.microseconds)} µs against ${figure(ofSpin)} µs`;
record("time for a state among a million", large.microseconds / ofSpin, "× Spin", { atMost: 3 }, beside);
record(
  "time for a state among a million, against 117,649",
  large.microseconds / small.microseconds,
  "times",
  { atMost: 1.5 },
  times,
);

const checked = cost("check", 10);
record("memory of an LTL check of a million states", checked.megabytes, "MB", { atMost: 1024 });
record("time for a state in that check", checked.microseconds, "µs");
