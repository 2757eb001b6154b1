import { expect, test } from "vitest";
import { Sketch } from "../../../src/analysis/estimate/sketch.js";
import { randomStream } from "../../../src/analysis/random.js";

test.each<[string, number, (u: number) => number]>([
  ["an exponential", 0.99, (u) => -Math.log(1 - u)],
  ["a narrow range far from 0", 0.5, (u) => 1e9 + u],
  ["a lump beside a spread", 0.3, (u) => (u < 0.5 ? -2 : u)],
])("the bins of %s are few, and bound the sorted values", (_, share, draw) => {
  const random = randomStream(1, 0);
  const values = Float64Array.from({ length: 200_000 }, () => draw(random()));
  const sketch = new Sketch(share, 2);
  values.forEach((value, i) => sketch.add(value, 1, i % 2));
  sketch.settle();
  const even = values.filter((_, i) => i % 2 === 0);
  values.sort();
  expect(sketch.least.length).toBeLessThan(4096);
  for (const rank of [1, 1000, share * values.length, 150_000, values.length]) {
    const bin = sketch.binAt(rank);
    expect(sketch.least[bin]).toBeLessThanOrEqual(values[rank - 1]);
    expect(sketch.greatest[bin]).toBeGreaterThanOrEqual(values[rank - 1]);
    expect(sketch.weightsUpTo(bin)[0]).toBe(even.filter((value) => value <= sketch.greatest[bin]).length);
  }
  // At the quantile a bin is far narrower than the sampling error, which is at least 44 ranks here.
  const rank = share * values.length;
  const bin = sketch.binAt(rank);
  expect(sketch.least[bin]).toBeGreaterThanOrEqual(values[rank - 30]);
  expect(sketch.greatest[bin]).toBeLessThanOrEqual(values[rank + 30]);
});
