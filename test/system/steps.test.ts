import { expect, test } from "vitest";
import { load } from "../../src/index.js";

test("a step of a run or of a trace carries its term, which is in no JSON", async () => {
  const text = "mod M is pr NAT . var N : Nat . sort S . op at : Nat -> S . rl [down] : at(s N) => at(N) . endm";
  const model = await load(text, { language: "maude", init: "at(2)" });
  const { trace } = await model.run({ trace: true });
  const [solution] = (await model.search("final")).solutions;
  for (const steps of [trace!, solution.trace]) {
    expect(steps.map(({ subject }) => subject)).toMatchObject([{ a: 2 }, { a: 1 }]);
    expect(JSON.stringify(steps)).not.toContain("subject");
  }
});
