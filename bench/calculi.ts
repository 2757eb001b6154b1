// The cost of a step in each companion calculus, beside a step of sscc, and in the token ring as it grows.
import { randomStream } from "../src/analysis/random.js";
import { languages } from "../src/calculi/index.js";
import { withoutReplays, figure, read, record } from "./harness.js";

const STEPS = 50_000;
const ROUNDS = 7;

interface Workload {
  readonly file: string;
  readonly params?: Record<string, number>;
}

/** Gives a function that takes so many steps, starting new runs as needed, and says what each cost in CPU time. */
async function stepper({ file, params }: Workload): Promise<() => number> {
  const language = await languages[file.split(".").at(-1)!]();
  const simulator = (
    await language({ name: file, text: read(file) }, { params }, withoutReplays()).system([])
  ).simulator();
  let index = 0;
  simulator.restart(randomStream(1, index));
  return () => {
    const start = process.cpuUsage();
    for (let left = STEPS; left > 0;) {
      if (simulator.advance(Infinity) === "moved") left--;
      else simulator.restart(randomStream(1, ++index));
    }
    const { user, system } = process.cpuUsage(start);
    return ((user + system) * 1000) / STEPS;
  };
}

/** The rounds alternate, so that other work on the machine weighs on both alike. */
async function compare(name: string, workload: Workload, base: Workload, atMost: number): Promise<void> {
  const steppers = [await stepper(workload), await stepper(base)];
  const least = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) steppers.forEach((step, i) => (least[i] = Math.min(least[i], step())));
  record(name, least[0] / least[1], "×", { atMost }, `${figure(least[0])} ns against ${figure(least[1])} ns`);
}

const SSCC = { file: "examples/robot/depth-05.sscc" };
const ring = (n: number): Workload => ({
  file: "examples/token-ring.vpspa",
  params: { n, msgs: 1_000_000, lambda: 20 * n * n },
});

const WORKLOADS: Workload[] = [
  { file: "examples/decay.stcc" },
  { file: "examples/watchdog.stcc" },
  ring(10),
  { file: "examples/timer.vpspa" },
  { file: "examples/control.rtpa" },
  { file: "examples/compose.rtpa" },
  { file: "examples/dispatch.rtpa" },
  { file: "examples/meet.stopa" },
  { file: "examples/rehearse.stopa" },
  { file: "examples/three-ways.stopa", params: { form: 3 } },
];
for (const workload of WORKLOADS)
  await compare(`a step of ${workload.file.split("/")[1]}, against sscc`, workload, SSCC, 5);

await compare("a step of the token ring, 100 stations against 10", ring(100), ring(10), 3);
// At the example's own rate of messages, a large ring is congested: most stations wait to send.
const congested = (n: number): Workload => ({ ...ring(n), params: { n, msgs: 1_000_000 } });
await compare("the same, congested", congested(100), congested(10), 3);
