import { expect, test } from "vitest";
import { createHost } from "../../../src/host/host.js";
import { load } from "../../../src/index.js";
import { maude } from "../../../src/maude/model/index.js";

const race = (metadata: string, imports = "pr NAT ."): string => `mod RACE is ${imports}
  sort S . op at : Nat -> S . ops win lose : -> S . var I : Nat .
  ops speed top-speed vague : -> Nat . eq speed = 9 . eq top-speed = 20 .
  rl at(I) => win [metadata "${metadata}"] .
  rl at(I) => lose .
  endm`;

async function chance(text: string): Promise<number | undefined> {
  return (await (await load(text, { language: "maude", init: "at(8)" })).exact("S:S == win")).min;
}

function warningsOf(text: string) {
  const warnings: Error[] = [];
  maude({ name: "race", text }, { init: "at(8)" }, createHost({ warn: (each) => warnings.push(each) }));
  return warnings;
}

test.each([
  ["0.5 * I", 4],
  ["0.5*I", 4],
  ["1e-1 * I + 1/5", 1],
  ["I / 16", 0.5],
  ["I - 2 - 1", 5],
  ["2*top-speed-I", 32],
  ["2*speed", 18],
  ["1.5 * (I rem 3 + speed)", 16.5],
  ["0.5 ^ (I - 6) * -2 * - I", 4],
  ["exp(-0.5 * I)", Math.exp(-4)],
  ["max(0.5, min(I, 2.5))", 2.5],
  ["2 * if I + 1 > 8 then 0.25 else vague fi", 0.5],
])("at I = 8, the weight %j is %d", async (metadata, weight) => {
  expect(await chance(race(metadata))).toBeCloseTo(weight / (weight + 1), 9);
  expect(await chance(race(metadata, "pr CONVERSION ."))).toBeCloseTo(weight / (weight + 1), 9);
  expect(warningsOf(race(metadata))).toEqual([]);
});

test.each([
  ["2 * sped", "Did you mean speed?"],
  ["sped", "Did you mean speed?"],
  ["rate(I)", undefined],
  ["alpha * beta", undefined],
  ["2 *", undefined],
  ["2 I", undefined],
  ["0,5", undefined],
  ["50%", undefined],
  ["2-3", undefined],
])("the metadata %j gets a warning", (metadata, hint) => {
  expect(warningsOf(race(metadata))).toMatchObject([{ line: 4, column: 29, hint }]);
});

test.each(["goes up", "rule-1", "step 2", "see section 3.1 of the paper", "send/receive a message", "win"])(
  "the metadata %j is prose",
  (metadata) => expect(warningsOf(race(metadata))).toEqual([]),
);

test.each([
  ["0.5 * vague", /weight is `vague`/],
  ["0.5 - I", /weight is `-7.5`/],
  ["0.5 / (I - 8)", /weight is `Infinity`/],
])("the weight %j has no value", (metadata, message) => expect(chance(race(metadata))).rejects.toThrow(message));

test("the warnings of a model's modules are passed on", () => {
  expect(warningsOf(race("1").replace("lose .", "lose [owise] ."))).toMatchObject([{ line: 5 }]);
});

test("a weight that the reading ignores gets a warning", () => {
  const text = race("2", "pr RANDOM .").replace("=> lose", "=> at(random(I))");
  expect(warningsOf(text)).toMatchObject([{ line: 4, message: expect.stringContaining("read as pmaude") }]);
});
