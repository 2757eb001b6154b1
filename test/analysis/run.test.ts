import { expect, test } from "vitest";
import { run } from "../../src/analysis/run.js";
import type { Specification } from "../../src/analysis/specification.js";
import type { Simulator, TransitionSystem } from "../../src/analysis/transition-system.js";
import { Inconclusive } from "../../src/diagnostic/errors.js";

/** Counts up to `end`, one step for each unit of time. It starts with the conjunct A, and step `tellsAt` tells B. */
function counter({ end = Infinity, tellsAt = Infinity, failsAt = Infinity } = {}) {
  const spent = { advances: 0, evidence: 0 };
  const system: TransitionSystem = {
    simulator: () => {
      const self = {
        time: 0,
        steps: 0,
        stuck: false,
        onStep: undefined as Simulator["onStep"],
        get final() {
          return self.steps === end;
        },
        restart: () => void (self.time = self.steps = 0),
        advance(until: number) {
          spent.advances++;
          if (self.final) return "final";
          if (self.time + 1 > until) return "horizon";
          if (self.steps + 1 === failsAt) throw new Inconclusive("undecided");
          self.time = ++self.steps;
          self.onStep?.({ rule: "tell", space: "/", process: self.steps === tellsAt ? "B" : "C", time: self.time });
          return "moved";
        },
      };
      return self as unknown as Simulator;
    },
    graph: () => expect.unreachable(),
    explains: () => true,
    describe: (state, trace) => {
      const store = state.steps >= tellsAt ? ["A", "B"] : ["A"];
      const description = { spaces: { "/": store }, blocked: [], observed: {} };
      if (trace === undefined) return description;
      spent.evidence = trace.length;
      const conjuncts = store.map((text) => {
        const step = trace.findIndex(({ process }) => process === text);
        return step < 0 ? { text } : { text, step, toldBy: trace[step] };
      });
      return { ...description, reasons: [{ kind: "inconsistent", space: "/", conjuncts }] };
    },
  };
  return {
    spent,
    specification: { system: async () => system, observation: () => undefined } as unknown as Specification,
  };
}

test.each([
  [{}, { outcome: "final", steps: 5, time: 5 }],
  [{ maxSteps: 5 }, { outcome: "final", steps: 5 }],
  [{ maxSteps: 4 }, { outcome: "limit", limit: "max-steps", steps: 4 }],
  [{ maxSteps: 0 }, { outcome: "limit", limit: "max-steps", steps: 0 }],
  [{ until: 3 }, { outcome: "limit", limit: "until", steps: 3 }],
  [{ until: 5 }, { outcome: "final", steps: 5 }],
])("a run of five steps with %j is conclusive: %j", async (options, expected) => {
  const result = await run(counter({ end: 5 }).specification, options);
  expect(result).toMatchObject(expected);
  expect(result.reason).toBeUndefined();
});

test("the default limit is inconclusive, names its flag, and is reached with nothing kept for each step", async () => {
  const { specification, spent } = counter();
  const result = await run(specification);
  expect(result).toMatchObject({ outcome: "limit", steps: 1e7, reason: expect.stringContaining("--max-steps") });
  expect(spent).toEqual({ advances: 1e7, evidence: 1 });
});

test.each([3, 25_000])(
  "a conjunct told at step %i is traced to that step, with or without a trace",
  async (tellsAt) => {
    const { specification } = counter({ end: 30_000, tellsAt });
    const toldBy = { rule: "tell", space: "/", process: "B", time: tellsAt };
    const cited = async (trace: boolean) => (await run(specification, { trace })).reasons![0];
    expect(await cited(false)).toHaveProperty("conjuncts", [{ text: "A" }, { text: "B", toldBy }]);
    expect(await cited(true)).toHaveProperty("conjuncts", [{ text: "A" }, { text: "B", toldBy, step: tellsAt - 1 }]);
  },
);

test("an undecided step ends the run with the state so far", async () => {
  const result = await run(counter({ tellsAt: 1, failsAt: 3 }).specification);
  expect(result).toMatchObject({ outcome: "limit", reason: "undecided", steps: 2, spaces: { "/": ["A", "B"] } });
});

test("an abort from the event loop stops a run that never ends", async () => {
  const result = await run(counter().specification, { maxSteps: Infinity, signal: AbortSignal.timeout(1) });
  expect(result).toMatchObject({ outcome: "limit", reason: "interrupted" });
});

test.each([{ seed: 0.5 }, { until: -1 }, { until: NaN }, { maxSteps: 1.5 }])("%j is refused", (options) =>
  expect(run(counter().specification, options)).rejects.toMatchObject({ name: "InputError" }),
);
