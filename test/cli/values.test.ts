import { expect, test } from "vitest";
import { describeInputError } from "../../src/cli/failure.js";
import { splitLimits } from "../../src/cli/launch.js";
import { count, positive } from "../../src/cli/values.js";
import type { InputError } from "../../src/index.js";
import { parseParameters } from "../../src/library/parameters.js";

test.each([
  ["n=4", "4"],
  ["n = -0.10", "-0.1"],
  ["n=2/6", "1/3"],
  ["n=1e-3", "0.001"],
  ["n=.5", "0.5"],
  ["n=−2", "-2"],
  ["n=1e-20", "1/100000000000000000000"],
  ["n=9007199254740993", "9007199254740993"],
])("--param %s is exactly %s", (text, n) => expect(parseParameters([text], false).params).toEqual({ n }));

test.each([
  ["1..4", ["1", "2", "3", "4"]],
  ["0.1..0.9:0.2", ["0.1", "0.3", "0.5", "0.7", "0.9"]],
  ["0..1:0.4", ["0", "0.4", "0.8"]],
  ["0..1:1/3", ["0", "1/3", "2/3", "1"]],
  ["1..-1:-1", ["1", "0", "-1"]],
  ["2..2", ["2"]],
  ["2,3,5", ["2", "3", "5"]],
  ["0,1", ["0", "1"]],
  ["0, 5", ["0", "5"]],
  ["10,100,1/3", ["10", "100", "1/3"]],
])("the sweep %s has the values %j", (range, values) => {
  expect(parseParameters([`p=${range}`], true)).toEqual({ params: { p: values[0] }, sweep: [{ name: "p", values }] });
});

test.each([
  [["n"], "takes name=value"],
  [["n="], "a number is missing for n"],
  [["n=four"], "four is not a number"],
  [["n=1/0"], "1/0 is not a number"],
  [["p=0,5"], "Write a decimal point, not a comma: 0.5"],
  [["n=1,000"], "1000, or 1.000 if that is a decimal comma"],
  [["n=1", "n=2"], "n is given twice"],
  [["n=5..1"], "this range is empty"],
  [["n=1...5"], "this is not a range"],
  [["n=1..5:0"], "cannot be 0"],
  [["p=0.1..0.9"], "only its first value"],
  [["n=1..1e9"], "at most 10000 values"],
  [["n=1,,2"], "a number is missing"],
])("--param %j is refused: %s", (texts, message) => {
  let said = "";
  try {
    parseParameters(texts, true);
  } catch (error) {
    said = describeInputError(error as InputError);
  }
  expect(said).toContain(message);
});

test("counts take exponents and underscores, and nothing that only JavaScript calls a number", () => {
  expect(["1e6", "1_000", " 7 "].map(count)).toEqual([1e6, 1000, 7]);
  for (const text of ["", "0", "1.5", "0x10", "Infinity", "1e99"]) expect(() => count(text)).toThrow(/whole number/);
  expect(() => positive("0,05")).toThrow(/not a comma: 0.05/);
});

test("the limits of the worker are taken out of the arguments", () => {
  const args = ["run", "--max-memory", "2G", "a.sscc", "--max-stack=16", "--max-steps", "5"];
  expect(splitLimits(args)).toEqual({ args: ["run", "a.sscc", "--max-steps", "5"], memory: 2048, stack: 16 });
  expect(splitLimits(["--max-memory", "lots"])).toMatch(/takes megabytes/);
});
