// The named distributions: their parameters, samplers, ranges and means.
import jStat from "jstat/dist/jstat.js";

type Random = () => number;
type Requirement = "any" | "positive" | "not negative" | "whole" | "probability";

export interface Law {
  readonly special: string;
  readonly parameters: readonly string[];
  readonly requirements: readonly Requirement[];
  /** Draws are integers. */
  readonly discrete?: boolean;
  /** The parameters that are the least and the greatest draw. By default the range is from 0 up, without end. */
  readonly low?: number;
  readonly high?: number;
  /** For parameters that leave one possible draw: the parameter that it equals, or "zero". */
  degenerate?(x: number, y: number): number | "zero" | undefined;
  /** Before the cut at 0. */
  sample(random: Random, x: number, y: number): number;
  /** After the cut at 0. `excess` is a parameter less a whole number, taken before either is rounded. */
  mean(x: number, y: number, excess: (parameter: number, over: number) => number): number;
}

function normal(random: Random): number {
  jStat.setRandom(random);
  for (;;) {
    // jStat divides by a uniform draw, which may be 0.
    const draw = jStat.randn();
    if (Number.isFinite(draw)) return draw;
  }
}

function gamma(random: Random, shape: number): number {
  jStat.setRandom(random);
  return jStat.randg(shape);
}

const exponential = (random: Random): number => -Math.log(1 - random());

/** The logarithm of a gamma draw, which a small shape would round to 0. */
const logGamma = (random: Random, shape: number): number =>
  Math.log(gamma(random, shape + 1)) - exponential(random) / shape;

// jStat's Poisson sampler calls Math.random from a mean of 10 up, so it cannot be seeded. These two halve the problem
// with order statistics, as in Knuth's Seminumerical Algorithms, section 3.4.1 F.

function poisson(random: Random, mean: number): number {
  let count = 0;
  while (mean > 16) {
    const arrivals = Math.floor(mean * 0.875);
    const time = gamma(random, arrivals);
    if (time >= mean) return count + binomial(random, arrivals - 1, mean / time);
    count += arrivals;
    mean -= time;
  }
  const floor = Math.exp(-mean);
  for (let product = random(); product > floor; product *= random()) count++;
  return count;
}

function binomial(random: Random, trials: number, probability: number): number {
  let count = 0;
  while (trials > 16) {
    const rank = 1 + Math.floor(trials / 2);
    const below = gamma(random, rank);
    const median = below / (below + gamma(random, trials + 1 - rank));
    if (median >= probability) [trials, probability] = [rank - 1, probability / median];
    else [count, trials, probability] = [count + rank, trials - rank, (probability - median) / (1 - median)];
  }
  for (; trials > 0; trials--) if (random() < probability) count++;
  return count;
}

/** By Stirling's series, as jStat's is right to only eight digits. */
function gammaFunction(x: number): number {
  let divisor = 1;
  for (; x < 20; x++) divisor *= x;
  const square = x * x;
  const series = (1 / 12 - (1 / 360 - (1 / 1260 - 1 / 1680 / square) / square) / square) / x;
  return (Math.sqrt((2 * Math.PI) / x) * Math.exp(x * (Math.log(x) - 1) + series)) / divisor;
}

/** The mean of a standard normal draw plus `shift`, cut at 0. */
function cutNormalMean(shift: number): number {
  const density = jStat.normal.pdf(shift, 0, 1);
  if (shift > -2) return shift * 0.5 * jStat.erfc(-shift / Math.SQRT2) + density;
  // The two terms cancel in the tail, so their difference comes from Laplace's continued fraction for Mills's ratio.
  let fraction = 0;
  for (let depth = 200; depth > 0; depth--) fraction = depth / (fraction - shift);
  return (density * fraction) / (fraction - shift);
}

export const DISTRIBUTIONS: ReadonlyMap<string, Law> = new Map(
  Object.entries<Law>({
    Norm: {
      special: "distribution-normal",
      parameters: ["mean", "standard deviation"],
      requirements: ["any", "not negative"],
      degenerate: (_, sd) => (sd === 0 ? 0 : undefined),
      sample: (random, mean, sd) => mean + sd * normal(random),
      mean: (mean, sd) => sd * cutNormalMean(mean / sd),
    },
    Exp: {
      special: "distribution-exponential",
      parameters: ["rate"],
      requirements: ["positive"],
      sample: (random, rate) => exponential(random) / rate,
      mean: (rate) => 1 / rate,
    },
    Unif: {
      special: "distribution-uniform",
      parameters: ["lower bound", "upper bound"],
      requirements: ["any", "any"],
      low: 0,
      high: 1,
      sample: (random, a, b) => a + (b - a) * random(),
      mean: (a, b) => (a >= 0 ? (a + b) / 2 : (b * b) / (2 * (b - a))),
    },
    Gam: {
      special: "distribution-gamma",
      parameters: ["shape", "scale"],
      requirements: ["positive", "positive"],
      sample: (random, shape, scale) => gamma(random, shape) * scale,
      mean: (shape, scale) => shape * scale,
    },
    Weib: {
      special: "distribution-weibull",
      parameters: ["scale", "shape"],
      requirements: ["positive", "positive"],
      sample: (random, scale, shape) => scale * exponential(random) ** (1 / shape),
      mean: (scale, shape) => scale * gammaFunction(1 + 1 / shape),
    },
    Chi: {
      special: "distribution-chi-square",
      parameters: ["degrees of freedom"],
      requirements: ["positive"],
      sample: (random, freedom) => 2 * gamma(random, freedom / 2),
      mean: (freedom) => freedom,
    },
    Log: {
      special: "distribution-log-normal",
      parameters: ["mu", "sigma"],
      requirements: ["any", "positive"],
      sample: (random, mu, sigma) => Math.exp(mu + sigma * normal(random)),
      mean: (mu, sigma) => Math.exp(mu + (sigma * sigma) / 2),
    },
    Erlang: {
      special: "distribution-erlang",
      parameters: ["number of stages", "rate"],
      requirements: ["whole", "positive"],
      sample: (random, stages, rate) => gamma(random, stages) / rate,
      mean: (stages, rate) => stages / rate,
    },
    F: {
      special: "distribution-fisher",
      parameters: ["first degrees of freedom", "second degrees of freedom"],
      requirements: ["positive", "positive"],
      sample: (random, d1, d2) => (d2 / d1) * Math.exp(logGamma(random, d1 / 2) - logGamma(random, d2 / 2)),
      mean: (_, d2, excess) => (excess(1, 2) > 0 ? d2 / excess(1, 2) : Infinity),
    },
    Geom: {
      special: "distribution-geometric",
      parameters: ["probability"],
      requirements: ["probability"],
      discrete: true,
      degenerate: (p) => (p === 1 ? "zero" : undefined),
      sample: (random, p) => Math.floor(exponential(random) / -Math.log1p(-p)),
      mean: (p, _, excess) => -excess(0, 1) / p,
    },
    Pascal: {
      special: "distribution-pascal",
      parameters: ["number of successes", "probability"],
      requirements: ["whole", "probability"],
      discrete: true,
      degenerate: (_, p) => (p === 1 ? "zero" : undefined),
      sample: (random, successes, p) => poisson(random, (gamma(random, successes) * (1 - p)) / p),
      mean: (successes, p, excess) => (successes * -excess(1, 1)) / p,
    },
    Pareto: {
      special: "distribution-pareto",
      parameters: ["scale", "shape"],
      requirements: ["positive", "positive"],
      low: 0,
      sample: (random, scale, shape) => scale * Math.exp(exponential(random) / shape),
      mean: (scale, shape, excess) => (shape > 1 ? (scale * shape) / excess(1, 1) : Infinity),
    },
    Poisson: {
      special: "distribution-poisson",
      parameters: ["mean"],
      requirements: ["not negative"],
      discrete: true,
      degenerate: (mean) => (mean === 0 ? "zero" : undefined),
      sample: poisson,
      mean: (mean) => mean,
    },
  }),
);
