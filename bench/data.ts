// Cells, mailboxes and tables: an event beside the robot's, against the size of what it touches, and over a long time.
import { randomStream } from "../src/analysis/random.js";
import { sscc as language } from "../src/calculi/sscc/index.js";
import { withoutReplays, figure, read, record, scratchFile, ssccWithMemory } from "./harness.js";

/** The nanoseconds of processor time for an event, in the fastest of several rounds after `warmUp` events. */
async function cost(text: string, warmUp = 0, events = 100_000): Promise<number> {
  const system = await language({ name: "bench.sscc", text }, {}, withoutReplays()).system([]);
  const simulator = system.simulator();
  let index = 0;
  const perform = (count: number): void => {
    for (let left = count; left > 0;) {
      if (simulator.advance(Infinity) === "moved") left--;
      else simulator.restart(randomStream(1, ++index));
    }
  };
  simulator.restart(randomStream(1, index));
  perform(warmUp);
  let best = Infinity;
  for (let round = 0; round < 6; round++) {
    const start = process.cpuUsage();
    perform(events);
    best = Math.min(best, (1000 * process.cpuUsage(start).user) / events);
  }
  return best;
}

function compare(what: string, large: number, small: number): void {
  record(what, large / small, "×", { atMost: 2 }, `${figure(large)} ns against ${figure(small)} ns`);
}

const LATENCY = `message Job(born)
duration tell 0, ask 0
proc Source = wait Exp(1) -> (Source || send Job(now))
proc Server = take Job(?born) -> wait Exp(2) -> (Server || record latency = now - born)
run Source || Server`;

compare(
  "an event of an M/M/1 queue, against the robot's",
  await cost(LATENCY),
  await cost(read("examples/robot/depth-05.sscc")),
);

/** Fills a mailbox with `n` messages. Then it takes one by the pattern and sends it again, for ever. */
const mailbox = (pattern: string) => (n: number) =>
  `message Job(id)
  cell k = 0
  duration tell 1, ask 1
  proc Fill = if k < ${n} then send Job(k) -> set k := k + 1 -> Fill else set k := 0 -> Loop
  proc Loop = take Job(${pattern}) -> send Job(${pattern === "k" ? "k" : "id"}) -> set k := (k + 7919) mod ${n} -> Loop
  run Fill`;

/** `n` processes wait, each for something of its own, while one of them is served again and again. */
const waiting = (declarations: string, wait: string, serve: string) => (n: number) =>
  `param n = ${n} ${declarations}
  duration tell 1, ask 1
  proc Wait(i) = ${wait}
  proc Serve = ${serve} -> wait 2 -> Serve
  run Serve || for i in 1..n { Wait(i) }`;

const SIZES: [what: string, large: number, model: (n: number) => string][] = [
  ["send and take the oldest of 100,000 messages, against 10", 100_000, mailbox("?id")],
  ["send and take by a field among 100,000 messages, against 10", 100_000, mailbox("k")],
  [
    "a set among 10,000 readers of other cells, against 10",
    10_000,
    waiting("cell on[1..n] = false", "set on[i] := false where on[i] -> Wait(i)", "set on[1] := true"),
  ],
  [
    "a send among 10,000 takers of other messages, against 10",
    10_000,
    waiting("message Reply(id)", "take Reply(i) -> Wait(i)", "send Reply(1)"),
  ],
  [
    "a race among 10,000 others, against 10",
    10_000,
    waiting("message Reply(id)", "race { take Reply(i) -> Wait(i), wait 1e9 -> 0 }", "send Reply(1)"),
  ],
];
for (const [what, large, model] of SIZES) compare(what, await cost(model(large), 2 * large), await cost(model(10)));

const ENDLESS = { "the M/M/1 queue": LATENCY, "a mailbox that is never empty": mailbox("?id")(10) };
for (const [what, text] of Object.entries(ENDLESS)) {
  const file = scratchFile("endless.sscc", text);
  const [short, long] = [2_000_000, 10_000_000].map(
    (steps) => ssccWithMemory(["run", file, "--seed", "1", "--max-steps", String(steps)]).megabytes,
  );
  const detail = `${figure(long)} MB against ${figure(short)} MB`;
  record(`memory of ${what}, 10 million events against 2`, long / short, "×", { atMost: 1.15 }, detail);
}

const NETWORK = `data Links(from, to, delay) = "links.csv"
message Packet
duration tell 0, ask 0, in 0, out 0
for l in Links { space (l.from) { run take Packet -> wait (l.delay) -> go /(l.to) -> send Packet } }`;
const network = scratchFile("network.sscc", NETWORK);
const [none, few, many] = [1, 25_000, 100_000].map((links) => {
  const rows = Array.from({ length: links }, (_, i) => `n${i >> 2},n${((i * 7919) % links) >> 2},${1 + (i % 7) / 4}`);
  const table = scratchFile("links.csv", ["from,to,delay", ...rows].join("\n"));
  return ssccWithMemory(["estimate", network, "steps", "--samples", "2", "--workers", "1", "--data", `Links=${table}`]);
});
for (const [what, unit] of [
  ["seconds", "s"],
  ["megabytes", "MB"],
] as const) {
  const ratio = (many[what] - none[what]) / (few[what] - none[what]);
  const detail = `${figure(many[what])} ${unit} against ${figure(few[what])} ${unit}, and ${figure(none[what])} ${unit} for one`;
  record(`${what} for a table of 100,000 links, against 25,000`, ratio, "×", { atMost: 5 }, detail);
}
