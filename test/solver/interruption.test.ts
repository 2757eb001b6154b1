import { afterEach, expect, test } from "vitest";
import { Interrupted, watchInterrupts } from "../../src/diagnostic/interrupt.js";
import { loadSolver } from "../../src/solver/index.js";
import { reduce } from "./theory.js";

afterEach(() => watchInterrupts(() => false));

test("a check that is interrupted leaves no answer behind, and the solver goes on", async () => {
  await loadSolver();
  // Eight different sums cannot all lie among seven numbers.
  const sums = ["W", "X", "Y", "Z", "W + X - Y", "X + Y - Z", "Y + Z - W", "Z + W - X"];
  const crowded = sums
    .flatMap((each, i) => [`${each} > 0`, `${each} < 8`, ...sums.slice(0, i).map((other) => `${each} =/== ${other}`)])
    .join(" and ");
  watchInterrupts(() => new Error().stack!.includes("pulse"));
  expect(() => reduce(`check-sat(${crowded})`)).toThrow(Interrupted);
  watchInterrupts(() => false);
  expect([reduce(`check-sat(${crowded})`), reduce("check-sat(X > 0)")]).toEqual([false, true]);
});
