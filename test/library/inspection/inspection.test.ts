import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Inconclusive } from "../../../src/diagnostic/errors.js";
import type { Model, Text } from "../../../src/index.js";
import { diagramOf } from "../../../src/library/inspection/diagram.js";
import { Camera, type Film, type Part } from "../../../src/library/inspection/film.js";
import { recordRoute, recordRun } from "../../../src/library/inspection/replay.js";
import { Stepper } from "../../../src/library/inspection/stepper.js";
import { Watcher } from "../../../src/library/inspection/watcher.js";
import { loadWith } from "../../../src/library/load.js";
import { sceneAt } from "../../../src/report/player/scene.js";
import { example } from "../../cli/harness.js";

const WHOLE = { share: 1 };

async function watched(text: Text, mostStates = 100): Promise<[Model, Watcher]> {
  const watcher = new Watcher(mostStates);
  return [await loadWith(text, {}, { adapt: watcher.adapt }), watcher];
}

function partAt(film: Film, frame: number, part: Part): Record<string, string[]> {
  const places = [...sceneAt(film, frame).places].filter(([, place]) => place[part]);
  return Object.fromEntries(
    places.map(([path, place]) => [path, place[part]!.entries.map(({ line }) => line[0]).sort()]),
  );
}

test("a frame of a run is the state at which a run with that many steps stops", async () => {
  const [model, watcher] = await watched(readFileSync(example("tasks.sscc"), "utf8"));
  const result = await model.run({ seed: 5 });
  const { film } = await recordRun(watcher, result, WHOLE);
  expect(film.frames.map(({ event }) => event)).toEqual([...Array(result.steps + 1).keys()]);
  for (const { event, time } of film.frames.filter(({ event }) => event % 3 === 1)) {
    const cut = await model.run({ seed: 5, maxSteps: event });
    expect(time).toBe(cut.time);
    expect(partAt(film, event, "store")).toEqual(
      Object.fromEntries(Object.entries(cut.spaces!).map(([path, store]) => [path, store.toSorted()])),
    );
    expect(
      Object.values(partAt(film, event, "pending"))
        .flat()
        .sort(),
    ).toEqual(cut.pending!.map(({ process }) => process).sort());
    expect(
      Object.values(partAt(film, event, "blocked"))
        .flat()
        .sort(),
    ).toEqual(cut.blocked.map(({ process }) => process).sort());
  }
});

test.each(["decay.stcc", "token-ring.vpspa", "lost-update.rtpa", "choices.stopa"])(
  "filming %s does not disturb its run",
  async (name) => {
    const [model, watcher] = await watched({ name, text: readFileSync(example(name), "utf8") });
    const result = await model.run({ seed: 5, maxSteps: 60, trace: true });
    const { film } = await recordRun(watcher, result, WHOLE);
    const filmed = film.frames.flatMap(({ steps, time }) => steps.map((step) => [...film.lines[step], time].join()));
    const traced = result.trace!.map(({ rule, space, process, time }) => [rule, space, process, time].join());
    expect(traced).toEqual(expect.arrayContaining(filmed));
    expect([film.frames.length, filmed.at(-1)]).toEqual([result.steps + 1, traced.at(-1)]);
  },
);

test("a frame marks what its event changed, and nothing else", async () => {
  const [model, watcher] = await watched(
    "var A, B : Bool duration tell 1 space 1 { store A run tell(B) } space 2 { store A }",
  );
  const { film } = await recordRun(watcher, await model.run(), WHOLE);
  const { places } = sceneAt(film, 1);
  expect([...places].filter(([, { changed }]) => changed).map(([path]) => path)).toEqual(["/1"]);
  expect(places.get("/1")!.store!.entries).toEqual([
    { line: ["A"], fresh: false },
    { line: ["B"], fresh: true },
  ]);
});

test("a trace follows the branch that was found, though the other has the same steps", async () => {
  const [model, watcher] = await watched("var A, B : Bool run wait 1 -> exc { 1/2: tell(A), 1/2: tell(B) }");
  const [state] = (await model.search("knows(/, B)")).solutions;
  const { film } = await recordRoute(watcher, { prefix: state.trace, cycle: [], state }, WHOLE);
  expect([0, 1, 2].map((frame) => partAt(film, frame, "store"))).toEqual([{ "/": [] }, { "/": [] }, { "/": ["B"] }]);
  expect(partAt(film, 1, "pending")).toEqual({ "/": ["tell(B)"] });
});

test("the film of a lasso ends in the state where its loop began", async () => {
  const [model, watcher] = await watched("var A : Bool proc Q = (Q out 1) in 1 run wait Exp(1) -> Q");
  const { counterexample } = (await model.check("eventually final")).results[0];
  const { film } = await recordRoute(watcher, counterexample!, WHOLE);
  const last = film.frames.length - 1;
  expect(last - film.loopsFrom!).toBe(2);
  expect(partAt(film, last, "pending")).toEqual(partAt(film, film.loopsFrom!, "pending"));
  expect(partAt(film, last - 1, "pending")).not.toEqual(partAt(film, last, "pending"));
});

test("an aborted film still ends in the run's last state, and says what it lacks", async () => {
  const [model, watcher] = await watched("proc P(i) = wait 1 -> P(i + 1) run P(0)");
  const { film } = await recordRun(watcher, await model.run({ maxSteps: 1000 }), {
    share: 1,
    signal: AbortSignal.abort(),
  });
  expect(partAt(film, film.frames.length - 1, "pending")).toEqual({ "/": ["wait 1 -> P(1001)"] });
  expect(film.omissions).toEqual([expect.stringMatching(/to 999 are left out/)]);
});

test("one frame of a huge state takes bounded room", () => {
  const store = Array.from({ length: 200 }, (_, i) => `${i} ${"<".repeat(1000)}`);
  const spaces = Object.fromEntries(
    Array.from({ length: 5000 }, (_, i) => [`/${i}`, i < 10 ? store.map((text) => `${i} ${text}`) : []]),
  );
  const camera = new Camera();
  camera.shoot({ event: 0, steps: [], state: { spaces, blocked: [], observed: {} }, origins: true });
  expect(JSON.stringify(camera.film()).replaceAll("<", "\\u003c").length).toBeLessThan(
    Math.min(camera.bytes * 1.05, 2e6),
  );
  expect(camera.film().omissions).toEqual([
    expect.stringMatching(/600 spaces/),
    expect.stringMatching(/cut short/),
    expect.stringMatching(/long texts/),
  ]);
});

const RACE =
  "var A, B, C : Bool space 1 { duration tell Exp(1) run tell(A) } space 2 { duration tell Exp(3) run tell(B) }";

test("a diagram has the states and probabilities of a race", async () => {
  const [model, watcher] = await watched(RACE);
  await model.exact("time");
  const { states, edges } = diagramOf(watcher, watcher.graphs[0], []);
  expect(states.map(({ kind }) => kind).sort()).toEqual(["final", "inner", "inner", "inner"]);
  const fromFirst = edges.filter(({ from }) => from === 0).map(({ process, probability }) => [process, probability]);
  expect(Object.fromEntries(fromFirst)).toEqual({ "tell(A)": 1 / 4, "tell(B)": 3 / 4 });
});

test("a diagram marks a solution and the way to it", async () => {
  const [model, watcher] = await watched(RACE);
  const [state] = (await model.search("knows(/2, B) and not knows(/1, A)")).solutions;
  const { states, edges } = diagramOf(watcher, watcher.graphs[0], [{ prefix: state.trace, cycle: [], state }]);
  expect(states.filter(({ marked }) => marked)).toMatchObject([
    { kind: "open", lines: ["/2: B", "pending: /1 tell(A)"] },
  ]);
  expect(edges.filter(({ onRoute, from }) => onRoute && from >= 0).map(({ process }) => process)).toEqual(["tell(B)"]);
});

test("a graph that outgrows the watcher changes no result, and its diagram says that it is a part", async () => {
  const [model, watcher] = await watched("var A[] : Bool duration tell Exp(1) run for i in 1..5 { tell(A[i]) }", 10);
  expect((await model.exact("time")).min).toBeCloseTo(1 + 1 / 2 + 1 / 3 + 1 / 4 + 1 / 5, 8);
  const { states, edges, size } = diagramOf(watcher, watcher.graphs[0], []);
  expect([states.length, size, edges.every(({ to }) => to < 10)]).toEqual([10, 2 ** 5, true]);
});

test("stepping offers each branch with its probability, and only the events that can come next", async () => {
  const [, watcher] = await watched(
    "var A, B, C : Bool duration tell 1 run exc { 0.25: tell(A), 0.75: tell(B) } || wait 5 -> 0",
  );
  const stepper = await Stepper.open(watcher);
  const { options } = await stepper.at([]);
  expect(options.map(({ probability, effects }) => [probability, ...effects])).toEqual([
    [0.25, "pending: / tell(A)", "pending: / wait 5 -> 0"],
    [0.75, "pending: / tell(B)", "pending: / wait 5 -> 0"],
  ]);
  const next = await stepper.at([options[1].index]);
  expect(next.options.map(({ step }) => step!.process)).toEqual(["tell(B)"]);
  const end = await stepper.at([...next.path, 0, 0]);
  expect([end.ending, end.options, partAt(end.recording!.film, 2, "store")]).toEqual(["final", [], { "/": ["B"] }]);
});

test("a transition whose steps meet a limit is drawn without its label", async () => {
  const [model, watcher] = await watched("run wait 1 -> wait 2 -> 0");
  await model.search("stuck");
  const [graph] = watcher.graphs;
  const labelled = diagramOf(watcher, graph, []).edges;
  graph.inner.steps = () => {
    throw new Inconclusive("too many regions");
  };
  expect(labelled.some(({ rule }) => rule !== "")).toBe(true);
  expect(diagramOf(watcher, graph, []).edges).toEqual(
    labelled.map((edge) => ({ ...edge, rule: "", space: "", process: "" })),
  );
});
