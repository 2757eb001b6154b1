import { expect, test } from "vitest";
import { sscc } from "../maude/command/harness.js";

test.each([
  ["X:Integer < Y:Integer", "sat"],
  ["X:Integer < X:Integer", "unsat"],
  ["A:Boolean and not B:Boolean", "sat"],
])("Maude's variables are told apart by name: %s is %s", async (formula, verdict) => {
  const { out } = await sscc(`load smt\ncheck in INTEGER : ${formula} .`);
  expect(out).toContain(`sat solver is: ${verdict}\n`);
});
