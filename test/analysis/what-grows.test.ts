import { expect, test } from "vitest";
import { load } from "../../src/index.js";

const maxStates = 400;

test.each([
  ["var X : Int proc P(i) = tell(X > i) || wait 2 -> P(i + 1) duration tell 1 space a { run P(0) }", "the store in /a"],
  ["proc P(i) = (wait 1 -> P(i + 1)) || (0 out i) run P(0)", "the number of processes like `0 out _` in /"],
  ["proc P(i) = wait 2 -> (P(i + 1) || 0 in i) duration in 1 run P(0)", "the number of spaces"],
])("each analysis says what grows in %s", async (text, part) => {
  const model = await load(text);
  const results = [
    await model.search("final", { maxStates }),
    (await model.check("always not final", { maxStates })).results[0],
    (await model.check("always eventually not final", { maxStates })).results[0],
    await model.exact("time", { maxStates }),
  ];
  for (const { reason } of results) expect(reason).toContain(`raise --max-states. What grows: ${part} (to `);
});

test.each([
  ["cell n = 0 duration tell 1 run mu X . set n := n + 1 -> X", "the cell n in / (to "],
  ["message M duration tell 1 run mu X . send M -> X", "the mailbox in / (to "],
])("and in %s", async (text, part) => {
  expect((await (await load(text)).search("final", { maxStates })).reason).toContain(`What grows: ${part}`);
});
