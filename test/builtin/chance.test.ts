import { expect, test } from "vitest";
import { randomStream } from "../../src/analysis/random.js";
import { Inconclusive, InputError } from "../../src/diagnostic/errors.js";
import { Sampling } from "../../src/rewrite/chance.js";
import { toNumber } from "../../src/term/literal.js";
import { run, print, reduce } from "../solver/theory.js";

function branches(term: string): Record<string, number> {
  const found: Record<string, number> = {};
  for (const { result: value, probability } of run.branches(() => reduce(term))) {
    const result = typeof value === "boolean" ? String(value) : print(value);
    found[result] = (found[result] ?? 0) + probability;
  }
  return found;
}

test.each([
  ["flip(1/4)", { true: 0.25, false: 0.75 }],
  ["flip(1.0)", { true: 1 }],
  ["uniform(2) + uniform(2)", { 0: 0.25, 1: 0.5, 2: 0.25 }],
  ["sample(Discrete(1/4 : 1 | 3/4 : 5) plus 2)", { "3.0": 0.25, "7.0": 0.75 }],
  ["mean(Exp(1/2))", { "2.0": 1 }],
  ["count(noTickets) + count(ticket(1, 'a) ; ticket(1, 'a))", { 2: 1 }],
  ["any(ticket(1, 'a) ; ticket(3, 'b))", { "ticket(1, 'a)": 0.5, "ticket(3, 'b)": 0.5 }],
  ["draw(ticket(1, 'a) ; ticket(3, 'b) ; ticket(0, 'c))", { "ticket(1, 'a)": 0.25, "ticket(3, 'b)": 0.75 }],
  ["draw(noTickets)", { "draw(noTickets)": 1 }],
])("the branches of %s", (term, expected) => expect(branches(term)).toEqual(expected));

test.each([
  ["flip(3/2)", InputError],
  ["flip(1 + 1 / 10 ^ 30)", InputError],
  ["sample(10 ^ 400)", InputError],
  ["draw(ticket(-1, 'a) ; ticket(3, 'b))", InputError],
  ["sample(Exp(1))", Inconclusive],
  ["uniform(1.0)", Inconclusive],
])("%s cannot be branched on", (term, error) => expect(() => branches(term)).toThrow(error));

test.each([
  "flip(1 - 1 / 10 ^ 30)",
  "flip(1 / 10 ^ 400)",
  "draw(ticket(1 / 10 ^ 400, 'a) ; ticket(1, 'b))",
  "sample(Discrete(1 / 10 ^ 400 : 1 | 1 - 1 / 10 ^ 400 : 2))",
])("%s keeps its unlikely branch", (term) => expect(Object.keys(branches(term))).toHaveLength(2));

test("one seed gives one draw", () => {
  const draw = (seed: number): number | undefined => {
    const chance = new Sampling(randomStream(seed, 0));
    return toNumber(run.using({ chance }, () => reduce("sample(Norm(5, 1)) + sample(Poisson(50)) + uniform(1.0)")));
  };
  expect(draw(7)).toBe(draw(7));
  expect(draw(7)).not.toBe(draw(8));
});
