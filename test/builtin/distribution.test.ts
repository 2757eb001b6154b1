import { expect, test, vi } from "vitest";
import { randomStream } from "../../src/analysis/random.js";
import { checkDistribution, distributionOf, distributionTerm } from "../../src/builtin/distribution.js";
import { InputError } from "../../src/diagnostic/errors.js";
import { toNumber } from "../../src/term/literal.js";
import { equal } from "../../src/term/order.js";
import { reduce, theory } from "../solver/theory.js";

const { E, PI, sqrt } = Math;
const DRAWS = 40_000;

test.each([
  ["Norm(10, 1/2)", 10, 1 / 4],
  ["Norm(0, 2)", 2 / sqrt(2 * PI), 2 - 2 / PI], // half of the draws are cut to 0
  ["Norm(10.0, 0.5) plus 3", 13, 1 / 4],
  ["Exp(4)", 1 / 4, 1 / 16],
  ["Unif(1, 4)", 2.5, 9 / 12],
  ["Unif(-1, 1)", 1 / 4, 1 / 6 - 1 / 16],
  ["Gam(3, 2)", 6, 12],
  ["Gam(1/2, 3)", 1.5, 4.5],
  ["Weib(3, 2)", (3 * sqrt(PI)) / 2, 9 * (1 - PI / 4)],
  ["Chi(5)", 5, 10],
  ["Log(1, 1/2)", E ** 1.125, (E ** 0.25 - 1) * E ** 2.25],
  ["Erlang(3, 2)", 3 / 2, 3 / 4],
  ["F(5, 20)", 20 / 18, (2 * 400 * 23) / (5 * 18 ** 2 * 16)],
  ["Geom(1/4)", 3, 12],
  ["Pascal(3, 1/4)", 9, 36],
  ["Pascal(200, 1/2)", 200, 400],
  ["Pareto(2, 9)", 18 / 8, (4 * 9) / (64 * 7)],
  ["Poisson(3)", 3, 3],
  ["Poisson(40)", 40, 40],
  ["Poisson(1000000)", 1e6, 1e6],
  ["Discrete(1/4 : 1 | 1/2 : 5 | 1/4 : 1)", 3, 4],
])("%s has the mean %f and the variance %f", (text, mean, variance) => {
  const unseeded = vi.spyOn(Math, "random");
  const distribution = distributionOf(reduce(text));
  const random = randomStream(1, 0);
  const draws = Array.from({ length: DRAWS }, () => distribution.sample(random) + toNumber(distribution.shift)!);
  const moment = (power: number): number => draws.reduce((sum, x) => sum + (x - mean) ** power, 0) / DRAWS;
  expect(distribution.mean / mean).toBeCloseTo(1, 12);
  expect(Math.abs(moment(1))).toBeLessThan(4 * sqrt(variance / DRAWS));
  expect(Math.abs(moment(2) - variance)).toBeLessThanOrEqual(4 * sqrt((moment(4) - moment(2) ** 2) / DRAWS));
  const [low, high] = [toNumber(distribution.low)!, toNumber(distribution.high ?? Infinity)!];
  expect(draws.every((x) => x >= low && x <= high)).toBe(true);
  expect(draws.every(Number.isInteger)).toBe(distribution.discrete);
  expect(unseeded).not.toHaveBeenCalled();
  unseeded.mockRestore();
});

test.each([
  ["3/2", { constant: true, mean: 1.5, text: "1.5" }],
  ["Unif(2, 2) plus 1", { constant: true, shift: 3, low: 3, high: 3 }],
  ["Norm(2, 0)", { constant: true, shift: 2 }],
  ["Geom(1)", { constant: true, shift: 0 }],
  ["Discrete(0 : 9 | 1 : 4)", { constant: true, shift: 4 }],
  ["Unif(1, 2) plus 3", { constant: false, shift: 3, low: 4, high: 5, text: "Unif(1, 2) + 3" }],
  ["Unif(1.0e21, 2.0e21)", { low: 10n ** 21n }],
  ["Pareto(2, 1)", { low: 2, high: undefined, mean: Infinity }],
  ["Exp(2) plus 0", { rate: 2 }],
  ["Exp(2) plus 1", { rate: undefined, low: 1 }],
  ["Norm(1/2, 1/5)", { low: 0, high: undefined, mean: expect.closeTo(0.50040083, 8) }],
])("%s is %o", (text, expected) => expect(distributionOf(reduce(text))).toMatchObject(expected));

// φ(z) - z erfc(z / √2) / 2, with the C library's erfc, which keeps its relative precision in the tail.
test.each([
  [1, 0.08331547058768629],
  [2, 0.008490702616829625],
  [6, 1.5635697959707935e-10],
  [10, 7.47456025458266e-25],
])("a normal draw %i deviations below 0, cut there, has the mean %d", (z, mean) => {
  expect(distributionOf(reduce(`Norm(-${3 * z}, 3)`)).mean / (3 * mean)).toBeCloseTo(1, 10);
});

test.each([
  ["Norm", [1, -1], 1, "the standard deviation of Norm must be 0 or more, not -1"],
  ["Norm", [1], undefined, "Norm takes 2 parameters, not 1"],
  ["Exp", [0], 0, "the rate of Exp must be above 0, not 0"],
  ["Exp", [10n ** 400n], 0, "the rate of Exp is too large to sample"],
  ["Unif", [2, 1], 0, "the lower bound of Unif, 2, is above its upper bound, 1"],
  ["Erlang", [reduce("3/2"), 1], 0, "the number of stages of Erlang must be a whole number from 1 up, not 1.5"],
  ["Geom", [2], 0, "the probability of Geom must be above 0 and at most 1, not 2"],
  ["Discrete", [reduce("9/10"), 1], undefined, "the probabilities of this Discrete add up to 0.9, not 1"],
  ["Discrete", [2, 1, -1, 1], 2, "a probability of Discrete must be 0 or more, not -1"],
  ["", [-1], 0, "a duration must be 0 or more, not -1"],
  ["", [10n ** 400n], 0, "a duration must be at most 1e+100"],
  ["Normal", [1, 1], undefined, "there is no distribution named Normal"],
])("bad parameters of %s (%#)", (name, args, argument, message) => {
  const problem = checkDistribution(name, args)!;
  expect([problem.argument, problem.message]).toEqual([argument, message]);
});

test("a bad parameter that is met while running is bad input", () => {
  expect(() => reduce("sample(Exp(1 - 2))")).toThrow(InputError);
});

test("the builder makes the terms that the parser does", () => {
  expect(equal(distributionTerm(theory.signature, "Gam", [1, 2]), reduce("Gam(1, 2)"))).toBe(true);
  expect(equal(distributionTerm(theory.signature, "Discrete", [1, 2, 0, 3]), reduce("Discrete(1 : 2 | 0 : 3)"))).toBe(
    true,
  );
});
