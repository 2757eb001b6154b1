import fc from "fast-check";
import { expect, test } from "vitest";
import { Polyhedron } from "../../src/time/polyhedron.js";

const of = (dimension: number, rows: number[][]) =>
  new Polyhedron(
    dimension,
    rows.map((row) => row.map(BigInt)),
  );

/** The greatest value at a corner of a polygon in the first quadrant, by crossing every two of its lines. */
function greatestAtCorners(rows: number[][], [, p, q]: number[]): number {
  const lines = [...rows, [0, 1, 0], [0, 0, 1]];
  const values = lines.flatMap(([c, a, b]) =>
    lines.flatMap(([f, d, e]) => {
      const det = a * e - b * d;
      const [x, y] = [b * f - c * e, c * d - a * f];
      const isCorner = det > 0 && lines.every(([k, u, v]) => k * det + u * x + v * y >= 0);
      return isCorner ? [(p * x + q * y) / det] : [];
    }),
  );
  return Math.max(...values);
}

test("the greatest value of a function is that at the best corner", () => {
  const small = fc.integer({ min: -4, max: 4 });
  const row = fc.tuple(fc.integer({ min: -4, max: 12 }), small, small);
  const agrees = fc.property(fc.array(row, { maxLength: 5 }), small, small, (some, p, q) => {
    const rows = [...some, [9, -1, -1]];
    const { simplex } = of(2, rows);
    const ratio = simplex.feasible ? simplex.maximum([0n, BigInt(p), BigInt(q)])! : undefined;
    expect(ratio ? Number(ratio[0]) / Number(ratio[1]) : -Infinity).toBe(greatestAtCorners(rows, [0, p, q]) + 0);
  });
  fc.assert(agrees, { seed: 1, numRuns: 500 });
});

test.each([
  // x + y = 2, said outright, and as x + y + z <= 2 <= x + y, seen from above.
  [
    of(2, [
      [4, -2, -2],
      [-2, 1, 1],
      [5, -1, 0],
    ]),
    of(3, [
      [2, -1, -1, -1],
      [-2, 1, 1, 0],
    ]),
  ],
  // x <= z <= 3 - 2 y.
  [
    of(2, [[3, -1, -2]]),
    of(3, [
      [0, -1, 0, 1],
      [3, 0, -2, -1],
    ]),
  ],
  // The point (1, 0).
  [
    of(2, [
      [1, -1, -1],
      [-1, 1, -1],
    ]),
    of(2, [
      [-1, 1, 0],
      [1, -1, 0],
      [0, 0, -1],
    ]),
  ],
])("equal polyhedra have one form (%#)", (one, other) => {
  expect(other.projected(2).canonical().constraints).toEqual(one.canonical().constraints);
});
