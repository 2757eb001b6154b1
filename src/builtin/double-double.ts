// Numbers of about 106 bits, as unevaluated sums of two doubles (Dekker, 1971).

/** The first is the nearest double to the sum. */
export type Wide = readonly [number, number];

/** What rounding has taken from the sum of two doubles. */
export function roundingOf(left: number, right: number, sum: number): number {
  const part = sum - left;
  return left - (sum - part) + (right - part);
}

export function exactSum(left: number, right: number): Wide {
  const sum = left + right;
  return [sum, roundingOf(left, right, sum)];
}

/** The upper 26 bits of a double, by Veltkamp's split. */
function upperHalf(value: number): number {
  const scaled = value * (2 ** 27 + 1);
  return scaled - (scaled - value);
}

/** Exact unless a factor is past 2^996, or the product is near the least doubles. */
export function exactProduct(left: number, right: number): Wide {
  const product = left * right;
  const leftHigh = upperHalf(left);
  const rightHigh = upperHalf(right);
  const leftLow = left - leftHigh;
  const rightLow = right - rightHigh;
  return [product, leftHigh * rightHigh - product + leftHigh * rightLow + leftLow * rightHigh + leftLow * rightLow];
}

export function plus(left: Wide, right: Wide): Wide {
  const sum = exactSum(left[0], right[0]);
  return exactSum(sum[0], sum[1] + left[1] + right[1]);
}

export function times(left: Wide, right: Wide): Wide {
  const product = exactProduct(left[0], right[0]);
  return exactSum(product[0], product[1] + left[0] * right[1] + left[1] * right[0]);
}

export const negated = (value: Wide): Wide => [-value[0], -value[1]];

export function over(left: Wide, right: Wide): Wide {
  const quotient = left[0] / right[0];
  return exactSum(quotient, plus(left, times(right, [-quotient, 0]))[0] / right[0]);
}
