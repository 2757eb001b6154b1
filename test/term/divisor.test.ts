import fc from "fast-check";
import { expect, test } from "vitest";
import { greatestBigDivisor } from "../../src/term/divisor.js";

const euclid = (a: bigint, b: bigint): bigint => (b === 0n ? a : euclid(b, a % b));

test("Lehmer's algorithm agrees with Euclid's, on numbers of very different sizes too", () => {
  const number = fc.nat(700).chain((bits) => fc.noBias(fc.bigInt(0n, 2n ** BigInt(bits))));
  const agrees = fc.property(number, number, number, (a, b, factor) => {
    expect(greatestBigDivisor(a * factor, b * factor)).toBe(euclid(a * factor, b * factor));
  });
  fc.assert(agrees, { seed: 1, numRuns: 1000 });
});

test.each([
  [600n, 450n, 150n],
  [1000n, 999n, 1n],
  [51n, 51n, 51n],
])("2^%i - 1 and 2^%i - 1 share 2^%i - 1", (m, n, common) => {
  expect(greatestBigDivisor(2n ** m - 1n, 2n ** n - 1n)).toBe(2n ** common - 1n);
});
