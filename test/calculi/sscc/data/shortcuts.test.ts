// The index of a long mailbox, of a table, and of what guards have read, each at a size where it is used.
import { execFileSync } from "node:child_process";
import { describe, expect, test, vi } from "vitest";
import { randomStream } from "../../../../src/analysis/random.js";
import type { Simulator, TransitionSystem } from "../../../../src/analysis/transition-system.js";
import { sscc } from "../../../../src/calculi/sscc/index.js";
import { shortcutsOf } from "../../../../src/diagnostic/shortcuts.js";
import { type Host, createHost } from "../../../../src/host/host.js";
import type { StateView } from "../../../../src/property/query.js";
import { Decider } from "../../../../src/solver/decide.js";
import { built } from "../../../cli/harness.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);
const keptRules = new Map<string, unknown>();

async function started(text: string, host: Host, table = ""): Promise<[TransitionSystem, Simulator]> {
  const options = { keptRules, resolve: (name: string) => ({ name, text: table }) };
  const system = await sscc({ name: "m.sscc", text }, options, host).system([]);
  const simulator = system.simulator();
  simulator.restart(randomStream(1, 0));
  return [system, simulator];
}

const hostWith = (switches: string): Host => createHost({ shortcuts: shortcutsOf(switches) });

test("a model without constraint variables asks nothing of Z3", async () => {
  const ask = vi.spyOn(Decider.prototype, "follows");
  const text = `cell n = 0 duration tell 1, ask 1
    run ask n > 0 -> (tell(1 > 2) || ask false -> set n := 5) || set n := 1`;
  const [system, simulator] = await started(text, createHost());
  while (simulator.advance(Infinity) === "moved");
  expect(system.describe(simulator, [])).toMatchObject({
    cells: { "/": { n: 5 } },
    reasons: [{ kind: "inconsistent" }],
  });
  expect(ask).not.toHaveBeenCalled();
  // Z3 stays loaded in this process, so only a new one can show that it is not.
  const program = `import { createRequire } from "node:module";
    const { load } = await import(${JSON.stringify(built("index.js"))});
    for (const text of process.argv.slice(1)) {
      await (await load(text)).run();
      console.log(Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes("z3-built")));
    }`;
  const texts = [text, "var X : Int run tell(X > 1) || ask X > 0 -> 0"];
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", program, ...texts]).toString()).toBe(
    "false\ntrue\n",
  );
});

describe.each(["", "no-indexes"])("with the switches %j", (switches) => {
  test("a long mailbox is a queue, also in the states that a run has left behind", async () => {
    // A generator of numbers in a cell chooses each operation, so that an array can follow the same course.
    const text = `message M(key, tag, serial) cell x = 1, serial = 0, last = -1 duration tell 1, ask 1
      proc Step = set x := x * 75 mod 65537, serial := serial + 1 ->
        let k = x mod 13 -> let kind = x mod 11 ->
        if kind < (if serial mod 2400 < 1800 then 7 else 2) then send M(k, x mod 3, serial) -> Step
        else if kind == 7 then race { take M(?, ?, ?s) -> Got(s), wait 2 -> Step }
        else if kind == 8 then race { take M(k, x mod 3, ?s) -> Got(s), wait 2 -> Step }
        else if kind == 9 then race { take M(?key, 1, ?s) where key > k -> Got(s), wait 2 -> Step }
        else race { take M(k, ?, ?s) -> Got(s), wait 2 -> Step }
      proc Got(s) = set last := s -> Step
      run Step`;
    const [system, simulator] = await started(text, hostWith(switches));
    const queue: number[][] = [];
    const kept: [StateView, number, string[]][] = [];
    const advance = (): unknown => simulator.advance(Infinity);
    let [x, last, longest] = [1, -1, 0];
    for (let serial = 1; serial <= (switches === "" ? 5000 * ROUNDS : 500); serial++) {
      x = (x * 75) % 65537;
      const [k, kind] = [x % 13, x % 11];
      const fits = ([key, tag]: number[]): boolean =>
        kind === 7 || (kind === 9 ? tag === 1 && key > k : key === k && (kind !== 8 || tag === x % 3));
      const sends = kind < (serial % 2400 < 1800 ? 7 : 2);
      const place = sends ? -1 : queue.findIndex(fits);
      if (sends) queue.push([k, x % 3, serial]);
      if (place >= 0) last = queue.splice(place, 1)[0][2];
      for (let events = place >= 0 ? 3 : 2; events > 0; events--) advance();
      longest = Math.max(longest, queue.length);
      const { term, final, stuck, time, steps } = simulator;
      const texts = (): string[] => queue.map((fields) => `M(${fields.join(", ")})`);
      if (serial % 97 === 0) kept.push([{ term, final, stuck, time, steps, fired: () => 0 }, last, texts()]);
    }
    expect(longest).toBeGreaterThan(100);
    for (const [state, taken, letters] of kept) {
      const { cells, mailboxes } = system.describe(state);
      expect([cells!["/"].last, mailboxes!["/"] ?? []]).toEqual([taken, letters]);
    }
  });

  test("a filter finds the rows of a table", async () => {
    const rows = Array.from({ length: 200 }, (_, i) => [i % 7, i]);
    const text = `data T(key, size) = "t.csv" cell sum[0..8] = 0 duration tell 1
      for k in 0..3 { for r in T where r.key == k and r.size > 5 { run set sum[k] := sum[k] + r.size } }
      run for k in 4..8 { for r in T where k == r.key and r.size > 5 { set sum[k] := sum[k] + r.size } }`;
    const [system, simulator] = await started(text, hostWith(switches), ["key,size", ...rows].join("\n"));
    while (simulator.advance(Infinity) === "moved");
    const sumOf = (k: number): number => rows.reduce((sum, [key, size]) => sum + (key === k && size > 5 ? size : 0), 0);
    expect(Object.values(system.describe(simulator).cells!["/"])).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8].map(sumOf));
  });
});

test.each([
  ["set on[i] := 0 where on[i] > 0", ""],
  ["set hits := hits + 1 where on[at] == i", ""],
  ["take M(i, ?)", ""],
  ["take M(i mod 2, on[i] mod 3) where at != i", ""],
  ["take M(?key, ?tag) where key + tag == i", ""],
  ["race { take M(i, 1) -> Wait(i), ask on[i] > size(M) -> set on[i] := 0 -> Wait(i) }", ""],
  ["ask on[i] == 2 within 40.5 -> set on[i] := 0 -> Wait(i) else Wait(i)", ""],
  ["ask N[i] > on[i] -> set on[i] := on[i] + 50", "|| tell(N[x mod 40] > x mod 90)"],
])("an event wakes every guard that it enables or disables, among 80 of %s", async (action, more) => {
  const body = /Wait/.test(action) ? action : `${action} -> Wait(i)`;
  const text = `${more && "var N[] : Int"} message M(key, tag) cell on[0..79] = 0, at = 0, hits = 0, x = 1
    duration tell 2.5, ask 7.25
    proc Drive = set x := x * 75 mod 65537, on[x mod 80] := x mod 7, at := x mod 79 -> (
      wait 0.001 -> send M(x mod 83, x mod 3) -> Drive ${more})
    proc Wait(i) = wait (i + 1) / 100003 -> ${body}
    run Drive || for i in 0..79 { Wait(i) }`;
  const [system, simulator] = await started(text, hostWith(""));
  const [plain, twin] = await started(text, hostWith("no-indexes"));
  const count = (described: TransitionSystem, state: Simulator): unknown => {
    const { cells, mailboxes, pending, blocked } = described.describe(state);
    return [state.time, cells, mailboxes, pending, blocked.length];
  };
  for (let until = 0; until < (more ? 100 : 400) * ROUNDS; until += 50) {
    for (const each of [simulator, twin]) while (each.advance(until + 50) === "moved");
    expect(count(system, simulator)).toEqual(count(plain, twin));
  }
  expect(simulator.fired("recursion")).toBeGreaterThan(simulator.fired("send") + 81);
});
