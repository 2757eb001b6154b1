import { afterEach, expect, test, vi } from "vitest";
import { Inconclusive } from "../../src/diagnostic/errors.js";
import { load } from "../../src/index.js";
import { Slowdown } from "../../src/system/slowdown.js";

afterEach(() => void vi.restoreAllMocks());

function useProcessorTime(milliseconds: () => number): void {
  vi.spyOn(process, "cpuUsage").mockImplementation(() => ({ user: 1000 * milliseconds(), system: 0 }));
}

/** Explores a chain on a clock of its own, and gives the seconds after which it was stopped, if it was. */
function stoppedAfter(states: number, cost: (state: number) => number, grows = true): number | undefined {
  let now = 0;
  vi.stubGlobal("performance", { now: () => now });
  useProcessorTime(() => now);
  const graph = { size: 0 };
  const slowdown = new Slowdown(graph);
  function* transitions(state: number) {
    now += cost(state);
    if (grows) graph.size++;
    yield { target: state + 1, choice: 0, probability: 1, event: -1 };
  }
  try {
    for (let state = 0; state < states; state++) Array.from(slowdown.watch(transitions(state)));
    return undefined;
  } catch (error) {
    if (error instanceof Inconclusive) return now / 1000;
    throw error;
  } finally {
    vi.unstubAllGlobals();
  }
}

test.each<[string, (state: number) => number]>([
  ["in proportion to their number", (state) => state / 1000],
  ["as its square", (state) => state ** 2 / 1000],
])("states whose cost grows %s are given up within a minute", (_, cost) => {
  const seconds = stoppedAfter(100_000, cost);
  expect(seconds).toBeGreaterThan(30);
  expect(seconds).toBeLessThan(60);
});

test.each<[string, number, (state: number) => number, boolean]>([
  ["are slow, but all alike", 10_000, () => 50, true],
  ["grow, but come to an end soon", 7000, (state) => state / 1000, true],
  ["grow, but stay quick", 200_000, (state) => 0.05 + state / 600_000, true],
  ["were held up once", 100_000, (state) => (state === 90_000 ? 1e7 : 0.1), true],
  ["are all known", 20_000, (state) => state / 1000, false],
])("states that %s are not", (_, states, cost, grows) => {
  expect(stoppedAfter(states, cost, grows)).toBeUndefined();
});

test("search, check and exact are then inconclusive", async () => {
  const model = await load("run !tell[1](true)", { language: "stcc" });
  let [now, step] = [0, 0];
  vi.spyOn(performance, "now").mockImplementation(() => (now += step += 2));
  useProcessorTime(() => now);
  const stopped = { outcome: "unknown", reason: expect.stringContaining("the states keep growing") };
  expect(await model.search("final")).toMatchObject(stopped);
  step = 0;
  expect((await model.check("always not final")).results[0]).toMatchObject(stopped);
  step = 0;
  expect(await model.exact("time")).toMatchObject(stopped);
  step = 0;
  const { states, reason } = await model.search("final", { maxStates: 200 });
  expect([states, reason]).toEqual([200, expect.stringContaining("raise --max-states")]);
});
