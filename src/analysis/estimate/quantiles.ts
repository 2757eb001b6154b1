// jStat's incomplete beta function stops its continued fraction after 100 terms, too few for millions of samples.

/** Stirling's series, after moving the argument up to where it is good to double precision. */
function logGamma(x: number): number {
  let product = 1;
  for (; x < 15; x++) product *= x;
  const y = 1 / (x * x);
  const series = (1 / 12 - y * (1 / 360 - y * (1 / 1260 - y * (1 / 1680 - y / 1188)))) / x;
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series - Math.log(product);
}

function logBeta(a: number, b: number): number {
  const small = Math.min(a, b);
  const large = Math.max(a, b);
  if (large < 1e4) return logGamma(a) + logGamma(b) - logGamma(a + b);
  // The difference of two huge logarithms, taken inside Stirling's series, where nothing cancels.
  const rise =
    (large - 0.5) * Math.log1p(small / large) + small * (Math.log(a + b) - 1) - small / (12 * large * (a + b));
  return logGamma(small) - rise;
}

/** DLMF 8.17.22 by Lentz's method. It converges quickly for `x` below `(a + 1) / (a + b + 2)`. */
function betaFraction(x: number, a: number, b: number): number {
  let value = 1;
  let c = 1;
  let d = 0;
  for (let term = 1; ; term++) {
    const m = Math.floor(term / 2);
    const factor = term % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m);
    const numerator = (factor * x) / ((a + term - 1) * (a + term));
    d = 1 / (1 + numerator * d || 1e-300);
    c = 1 + numerator / c || 1e-300;
    value *= c * d;
    if (!(Math.abs(c * d - 1) > 1e-15)) return 1 / value;
  }
}

/** The `x` with a share `p` of Beta(a, b) below it: Newton's method on the logarithms, inside a bracket. */
function betaQuantile(p: number, a: number, b: number): number {
  const scale = logBeta(a, b);
  let below = 0;
  let above = 1;
  let x = a / (a + b);
  for (let round = 0; round < 200; round++) {
    const front = Math.exp(a * Math.log(x) + b * Math.log1p(-x) - scale);
    const share =
      x < (a + 1) / (a + b + 2) ? (front * betaFraction(x, a, b)) / a : 1 - (front * betaFraction(1 - x, b, a)) / b;
    if (share < p) below = x;
    else above = x;
    const newton = x * Math.exp((Math.log(p / share) * share * (1 - x)) / front);
    if (Math.abs(newton - x) <= 1e-13 * x) return newton;
    x = newton > below && newton < above ? newton : (below + above) / 2;
    if (above - below <= 1e-13 * x) break;
  }
  return x;
}

/** Clopper and Pearson's interval for `hits` out of `trials`. */
export function clopperPearson(hits: number, trials: number, alpha: number): [low: number, high: number] {
  const least = (count: number): number => (count === 0 ? 0 : betaQuantile(alpha / 2, count, trials - count + 1));
  return [least(hits), 1 - least(trials - hits)];
}

/** The `t` that a Student variable exceeds in size with probability `alpha`. */
export function studentQuantile(alpha: number, degrees: number): number {
  // Beyond this, t is within 1e-7 of the normal quantile, and 1 - x would lose its digits.
  const capped = Math.min(degrees, 1e7);
  const x = betaQuantile(alpha, capped / 2, 0.5);
  return Math.sqrt((capped * (1 - x)) / x);
}
