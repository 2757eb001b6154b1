// The distributions of `sample`.
import { DISTRIBUTIONS } from "../../../builtin/distribution.js";
import { Inconclusive, InputError } from "../../../diagnostic/errors.js";
import type { Chance } from "../../../rewrite/chance.js";
import { float, toNumber } from "../../../term/literal.js";
import type { Sort } from "../../../term/signature.js";
import { fits } from "../../../term/sorts.js";
import type { Term } from "../../../term/term.js";
import type { DistributionName } from "../../syntax/strategy-tree.js";

export interface Lottery {
  /** The number of values that can be drawn; infinite for a continuous distribution. */
  readonly size: number;
  /** For a discrete one: each value, with its weight. */
  outcomes(): [weight: number, value: Term][];
  draw(chance: Chance): Term;
}

const REQUIREMENTS: Record<DistributionName, readonly [string, (x: number, y: number) => boolean]> = {
  bernoulli: ["a probability between 0 and 1", (p) => p >= 0 && p <= 1],
  uniform: ["a lower bound that is at most the upper one", (low, high) => low <= high],
  exp: ["a rate above 0", (rate) => rate > 0],
  norm: ["a standard deviation of 0 or more", (_, deviation) => deviation >= 0],
  gamma: ["a shape and a scale above 0", (shape, scale) => shape > 0 && scale > 0],
};

const LAWS = { uniform: "Unif", exp: "Exp", norm: "Norm", gamma: "Gam" } as const;

/** `uniform` draws an integer if its variable is no float. */
export function lotteryOf(
  name: DistributionName,
  args: readonly Term[],
  sort: Sort,
  print: (term: Term) => string,
): Lottery {
  const [x, y = 0] = args.map((arg) => toNumber(arg) ?? NaN);
  const call = (): string => `${name}(${args.map((arg) => print(arg)).join(", ")})`;
  const [wanted, isMet] = REQUIREMENTS[name];
  if (!Number.isFinite(x) || !Number.isFinite(y)) throw new InputError(`${call()} needs finite numbers`);
  if (!isMet(x, y)) throw new InputError(`${call()} needs ${wanted}`);
  const isFloat = sort.kind === sort.signature.literals.float?.kind;
  const valueOf = (number: number): Term => {
    const value = isFloat ? float(number) : number + 0;
    if (fits(value, sort, sort.signature)) return value;
    throw new InputError(`${call()} can give ${print(value)}, which is not of the sort ${sort.name} of its variable`);
  };
  if (name === "bernoulli") {
    return {
      size: 2,
      outcomes: () => [1, 0].flatMap((bit) => ((bit ? x : 1 - x) > 0 ? [[bit ? x : 1 - x, valueOf(bit)]] : [])),
      draw: (chance) => valueOf(Number(chance.flip(x))),
    };
  }
  if (!isFloat) {
    if (name !== "uniform" || !args.every((arg) => typeof arg === "number"))
      throw new InputError(`${call()} gives a Float, and its variable has the sort ${sort.name}`);
    const size = y - x + 1;
    return {
      size,
      outcomes: () => Array.from({ length: size }, (_, i) => [1, valueOf(x + i)]),
      draw: (chance) => valueOf(x + chance.uniform(size)),
    };
  }
  const refuse = (): never => {
    throw new Inconclusive(`${call()} is continuous, so its outcomes cannot be listed`);
  };
  return {
    size: Infinity,
    outcomes: refuse,
    draw: ({ random }) => (random ? valueOf(DISTRIBUTIONS.get(LAWS[name])!.sample(random, x, y)) : refuse()),
  };
}
