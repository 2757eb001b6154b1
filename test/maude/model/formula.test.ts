import { expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { hasMaude, maude, results } from "../command/harness.js";

const lamp = `load model-checker
  mod LAMP is inc MODEL-CHECKER . pr NAT . ops off on broken : -> State . ops lit dead : -> Prop . op odd : -> Formula .
    rl off => on . rl on => off . rl on => broken .
    eq on |= lit = true . eq broken |= dead = true .
    op dark : State -> Bool . eq dark(S:State) = not S:State |= lit .
  endm\n`;

const model = await load(lamp, { language: "maude", init: "off" });
const holds = async (query: string): Promise<boolean> => (await model.check(query)).results[0].outcome === "holds";

test.each([
  ["eventually S:State |= lit", true],
  ["always S:State |= lit", false],
  ["always not (S:State |= lit and S:State |= dead)", true],
  ["(S:State |= lit) == false", true],
  ["always (if S:State |= lit then 1 else 0 fi) <= 1", true],
  ["dark(S:State) and next not dark(S:State)", true],
  ["always (dead implies [] ~ lit)", true],
])("a proposition is false unless it is true: %s", async (query, expected) => {
  expect(await holds(query)).toBe(expected);
});

test.skipIf(!hasMaude)("a formula has the verdict of Maude's modelCheck", async () => {
  const parts = ["lit", "~ dead", "O lit", "<> dead", "True", "False"];
  const formulas = [
    ...["", "~", "O", "<>", "[]", "[] <>", "<> []"].flatMap((prefix) => parts.map((part) => `${prefix} (${part})`)),
    ...["U", "R", "W", "/\\", "\\/", "->", "<->", "|->", "=>"].flatMap((infix) =>
      parts.flatMap((left, i) => [1, 4].map((step) => `(${left}) ${infix} (${parts[(i + step) % parts.length]})`)),
    ),
  ];
  const theirs = results(maude(lamp + formulas.map((each) => `red modelCheck(off, ${each}) == true .\n`).join("")));
  const ours = [];
  for (const formula of formulas) ours.push(`${formula} Bool: ${await holds(formula)}`);
  expect(ours).toEqual(formulas.map((formula, i) => `${formula} ${theirs[i]}`));
});

test("a formula has a probability", async () => {
  expect((await model.exact("<> dead")).min).toBeCloseTo(1, 9);
  expect((await model.exact("~ lit U dead")).max).toBe(0);
});

test.each([
  ["S:State |= (<> lit)", /is not a proposition/],
  ["[] odd", /`odd` is not a proposition/],
  ["[] P:Prop", /no variables/],
])("%s is refused", (query, message) => expect(model.check(query)).rejects.toThrow(message));
