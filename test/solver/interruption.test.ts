import { expect, test } from "vitest";
import { Interrupted } from "../../src/diagnostic/interrupt.js";
import { Solver } from "../../src/solver/index.js";
import { reduce } from "./theory.js";

test("a check that is interrupted leaves no answer behind, and the solver goes on", () => {
  // Eight different sums cannot all lie among seven numbers.
  const sums = ["W", "X", "Y", "Z", "W + X - Y", "X + Y - Z", "Y + Z - W", "Z + W - X"];
  const crowded = sums
    .flatMap((each, i) => [`${each} > 0`, `${each} < 8`, ...sums.slice(0, i).map((other) => `${each} =/== ${other}`)])
    .join(" and ");
  let interrupting = true;
  const solver = new Solver({
    poll() {
      if (interrupting && new Error().stack!.includes("onPulse")) throw new Interrupted();
    },
  });
  expect(() => solver.satisfiable(reduce(crowded))).toThrow(Interrupted);
  interrupting = false;
  expect([solver.satisfiable(reduce(crowded)), solver.satisfiable(reduce("X > 0"))]).toEqual([false, true]);
});
