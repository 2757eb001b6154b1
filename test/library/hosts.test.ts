// What each loaded model has to itself: its warnings, its solver and its memory.
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { afterEach, expect, test, vi } from "vitest";
import { InputError, load, type Source } from "../../src/index.js";
import { loadWith } from "../../src/library/load.js";
import type { Hooks } from "../../src/library/model.js";
import { loadedZ3 } from "../../src/solver/loader.js";

afterEach(() => void vi.restoreAllMocks());

const BOUNDS = "var X, Y : Int\nparam n = 1\nrun tell(X + Y > n and Y < 0)\nobserve ok = knows(/, X > n)";

test("an unknown option is ignored, with a warning that names the likely one", async () => {
  const logged = vi.spyOn(console, "warn").mockImplementation(() => {});
  const model = await load("param n = 1\nrun wait n -> 0", { param: { n: 2 } } as object);
  const ofLoading = { message: "load has no option param, and ignores it", hint: "Did you mean params?" };
  expect(model.warnings).toEqual([ofLoading]);
  expect(await model.exact("time", { params: { n: 3 } } as object)).toMatchObject({
    min: 1,
    warnings: [ofLoading, { message: "exact has no option params, and ignores it", hint: "It is an option of load." }],
  });
  expect((await model.run()).warnings).toEqual([ofLoading]);
  expect(logged).toHaveBeenCalledTimes(2);
  expect(await (await load("run 0")).run({ seed: 1, until: undefined })).not.toHaveProperty("warnings");
});

test("a warning is heard once, and is in the result of each call that meets it", async () => {
  const adapt: Hooks["adapt"] = (read) => (source, options, host) => {
    const warn = (about: Source, message: string) =>
      host.warn(new InputError(message, { source: about, start: 2, end: 3 }, "Mend it."));
    const specification = read(source, options, host);
    warn(source, "at load");
    return { ...specification, parseQuery: (query) => (warn(query, "in a query"), specification.parseQuery(query)) };
  };
  const heard: string[] = [];
  const model = await loadWith("param n = 1 run 0", { onWarning: ({ message }) => heard.push(message) }, { adapt });
  const [atLoad, inQuery] = [
    { file: "<model>", line: 1, column: 3, message: "at load", hint: "Mend it." },
    { file: "<query>", line: 1, column: 3, message: "in a query", hint: "Mend it." },
  ];
  const sweep = { name: "n", values: [1, 2] };
  const results = await Promise.all([model.search("true"), model.run(), model.exact("time", { sweep })]);
  expect(results.map(({ warnings }) => warnings)).toEqual([[atLoad, inQuery], [atLoad], [atLoad, inQuery]]);
  expect(heard).toEqual(["at load", "in a query"]);
});

test("overlapping calls each keep their own solver limit", async () => {
  const text = "var X, Y, Z : Int\nrun tell(X < Y and Y < Z and Z < X + 3)";
  const models = await Promise.all([5, 1_000_000, 6].map((solverLimit) => load(text, { solverLimit })));
  const checks = await Promise.all(models.map((model) => model.check("eventually knows(/, Y == X + 1)")));
  expect(checks.map(({ results }) => results[0])).toMatchObject([
    { outcome: "unknown", reason: expect.stringMatching(/which is 5$/) },
    { outcome: "holds" },
    { outcome: "unknown", reason: expect.stringMatching(/which is 6$/) },
  ]);
});

test("models that are done with leave nothing behind, in JavaScript's heap or in Z3's", async () => {
  setFlagsFromString("--expose-gc");
  const solvers: WeakRef<object>[] = [];
  const adapt: Hooks["adapt"] = (read) => (source, options, host) => {
    solvers.push(new WeakRef(host.solver));
    return read(source, options, host);
  };
  const use = async (from: number, to: number): Promise<number> => {
    for (let n = from; n < to; n++) {
      expect((await (await loadWith(BOUNDS, { params: { n } }, { adapt })).exact("ok")).min).toBe(1);
    }
    const z3 = loadedZ3().module as unknown as { _Z3_get_estimated_alloc_size(): bigint };
    return Number(z3._Z3_get_estimated_alloc_size());
  };
  const [early, late] = [await use(0, 4), await use(4, 16)];
  expect(early).toBeGreaterThan(0);
  expect(late).toBeLessThan(1.2 * early);
  await setImmediate();
  runInNewContext("gc")();
  expect(solvers.slice(0, 12).filter((solver) => solver.deref() !== undefined)).toEqual([]);
});
