import { expect, test } from "vitest";
import { Watcher } from "../../src/library/inspection/watcher.js";
import { loadWith } from "../../src/library/load.js";
import { reportDataOf } from "../../src/report/data.js";
import { sceneAt } from "../../src/report/player/scene.js";

async function watched(text: string) {
  const watcher = new Watcher(0);
  return { watcher, model: await loadWith(text, {}, { adapt: watcher.adapt }) };
}

test("a playback has the cells and the mailbox of each space, and their values over the run", async () => {
  const { watcher, model } = await watched(`message M(x) duration tell 1, ask 2
    space a { cell n = 0, fixed = 1 run send M(5) -> take M(?x) -> set n := x }`);
  const [playback] = (await reportDataOf({ analysis: "run", result: await model.run() }, watcher)).playbacks;
  const { cells, mailbox } = sceneAt(playback!.film, 1).places.get("/a")!;
  expect([cells, mailbox].map((part) => part!.entries.map(({ line }) => line[0]))).toEqual([
    ["fixed = 1", "n = 0"],
    ["M(5)"],
  ]);
  expect(
    playback!.series!.map(({ cell, points }) => [cell, points.map(({ time, value }) => `${time}: ${value}`)]),
  ).toEqual([
    ["n", ["0: 0", "4: 5"]],
    [undefined, ["0: 0", "1: 1", "3: 0"]],
  ]);
});

test("a condition on two inputs is a region", async () => {
  const { watcher, model } = await watched("input A, B : Int where A >= 0 cell c = A + B");
  const result = await model.search("c < 7", { weakest: true });
  const { regions } = await reportDataOf({ analysis: "search", query: "c < 7", result }, watcher);
  const { x, y, cells } = regions!.get(result.condition!)!;
  expect(cells).toEqual(
    y.values.map((b) => x.values.map((a) => (a < 0 ? "excluded" : a + b < 7 ? "inside" : "outside"))),
  );
  expect(new Set(cells.flat()).size).toBe(3);
});
