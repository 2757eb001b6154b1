import fc from "fast-check";
import { expect, test } from "vitest";
import { Coalitions } from "../../src/solver/index.js";

const numRuns = 150 * Number(process.env.SSCC_ROUNDS ?? 1);

const membersOf = (bits: number): number[] => [...Array(12).keys()].filter((i) => bits & (1 << i));
const bitsOf = (members: readonly number[]): number => members.reduce((bits, i) => bits | (1 << i), 0);

function counting(size: number, suffices: (members: readonly number[]) => boolean) {
  const asked = { queries: 0 };
  return {
    asked,
    search: new Coalitions(
      size,
      (members) => (asked.queries++, suffices(members)),
      () => {},
    ),
  };
}

/** A set suffices if, for one of the rules, its weights reach the threshold. Any monotone test can be written so. */
const rules = fc.integer({ min: 0, max: 9 }).chain((size) => {
  const weights = fc.array(fc.constantFrom(0, 0, 1, 1, 2), { minLength: size, maxLength: size });
  return fc.tuple(fc.constant(size), fc.array(fc.tuple(weights, fc.integer({ min: 0, max: 6 })), { maxLength: 4 }));
});

test("the coalitions are those that trying every subset finds", () => {
  const agrees = fc.property(rules, ([size, all]) => {
    const suffices = (members: readonly number[]): boolean =>
      all.some(([weights, threshold]) => members.reduce((sum, i) => sum + weights[i], 0) >= threshold);
    const isMinimal = (bits: number): boolean =>
      suffices(membersOf(bits)) && membersOf(bits).every((i) => !suffices(membersOf(bits ^ (1 << i))));
    const minimal = [...Array(1 << size).keys()].filter(isMinimal);
    const { search } = counting(size, suffices);
    expect(search.smallest()?.length ?? Infinity).toBe(Math.min(...minimal.map((bits) => membersOf(bits).length)));
    const { coalitions, complete } = search.list(1000);
    expect([coalitions.map(bitsOf).sort((a, b) => a - b), complete]).toEqual([minimal, true]);
  });
  fc.assert(agrees, { seed: 16, numRuns });
});

const hasEach = (kinds: number, kindOf: (member: number) => number) => (members: readonly number[]) =>
  [...Array(kinds).keys()].every((kind) => members.some((member) => kindOf(member) === kind));

test.each([
  ["three certain members", 3, hasEach(3, (member) => [17, 48, 93].indexOf(member)), 60],
  ["one of each of three kinds", 3, hasEach(3, (member) => member % 3), 500],
  ["one of each of fifty pairs", 50, hasEach(50, (member) => member >> 1), 1000],
  // Each of the 4,950 pairs has to be ruled out by itself.
  ["any three", 3, (members: readonly number[]) => members.length >= 3, 9000],
])("of 100, %s are found without trying every subset", (_, least, suffices, most) => {
  const { asked, search } = counting(100, suffices);
  expect(search.smallest()).toHaveLength(least);
  expect(asked.queries).toBeLessThan(most);
});

test.each([
  [9, false],
  [10, true],
])("a list of at most %i of the 10 pairs is complete: %s", (most, isComplete) => {
  const { coalitions, complete } = counting(5, (members) => members.length >= 2).search.list(most);
  expect([coalitions.length, complete]).toEqual([most, isComplete]);
});
