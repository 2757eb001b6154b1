// The operators that draw at random. Each goes through `run.chance`, which samples or branches as the analysis needs.
import { Inconclusive, InputError } from "../diagnostic/errors.js";
import type { Builtin, Builtins, Run } from "../rewrite/run.js";
import { showNumber } from "../solver/show.js";
import { countOf, elementAt, elementsOf } from "../term/build.js";
import { float, floatValue, isFloat, isRational, toNumber } from "../term/literal.js";
import type { Op, Sort } from "../term/signature.js";
import { fits } from "../term/sorts.js";
import { type Node, type Term, argument } from "../term/term.js";
import { weightOf } from "./distribution-check.js";
import { distributionOf } from "./distribution.js";
import { subtract } from "./rational.js";

const show = (value: Term): string => (isRational(value) ? showNumber(value) : String(toNumber(value)));

function randomOf(run: Run, what: string): () => number {
  const { random } = run.chance;
  if (random !== undefined) return random;
  throw new Inconclusive(`${what} has infinitely many outcomes, so they cannot all be followed; use run or estimate`);
}

const flip: Builtin = (run) => (weight) => {
  const probability = weightOf(weight);
  if (probability === undefined) return undefined;
  if (!(probability >= 0 && probability <= 1)) {
    throw new InputError(`a probability must be from 0 to 1, not ${show(weight)}`);
  }
  const { chance } = run;
  const isWeighed = chance.random === undefined && isRational(weight);
  return chance.flip(probability, isWeighed ? weightOf(subtract(1, weight)) : undefined);
};

const uniform: Builtin = (run) => (bound) => {
  if (typeof bound === "number") return bound > 0 ? run.chance.uniform(bound) : undefined;
  return isFloat(bound) ? float(floatValue(bound) * randomOf(run, `uniform(${show(bound)})`)()) : undefined;
};

const domainOf = (op: Op): Sort => op.declarations[0].domain[0];

const sample: Builtin = (run, op) => (duration) => {
  if (!fits(duration, domainOf(op), run)) return undefined;
  const { outcomes, shift, text, sample } = distributionOf(duration);
  if (outcomes === undefined) return float(toNumber(shift)! + sample(randomOf(run, text)));
  const weights = outcomes.map(({ probability }) => probability);
  return float(toNumber(shift)! + toNumber(outcomes[run.chance.weighted(weights, 1)].value)!);
};

const mean: Builtin = (run, op) => (duration) =>
  fits(duration, domainOf(op), run) ? float(distributionOf(duration).mean) : undefined;

/** The associative operator that makes collections of the sort that `op` takes. */
function collectionFor(op: Op): Op {
  const sort = domainOf(op);
  const makers = op.signature.ops.filter((each) => each.attributes.assoc && each.kind === sort.kind);
  const maker = makers.find((each) => each.declarations.some(({ range }) => range === sort));
  if (maker === undefined) throw new InputError(`${op.name} needs an associative operator that makes ${sort.name}`);
  return maker;
}

const elementCount: Builtin = (_, op) => {
  const collection = collectionFor(op);
  return (elements) => countOf(collection, elements);
};

const anyElement: Builtin = (run, op) => {
  const collection = collectionFor(op);
  return (elements) => {
    const count = countOf(collection, elements);
    return count === 0 ? undefined : elementAt(collection, elements, run.chance.uniform(count));
  };
};

interface Lottery {
  readonly elements: readonly Term[];
  readonly weights: readonly number[];
  readonly total: number;
}

/** An element's weight is its first argument. */
function lotteryOf(elements: readonly Term[]): Lottery | undefined {
  const weights: number[] = [];
  for (const element of elements) {
    const first = typeof element === "object" && element.op.shape === "free" ? argument(element, 0) : undefined;
    const weight = first === undefined ? undefined : weightOf(first);
    if (weight === undefined) return undefined;
    if (!(weight >= 0)) throw new InputError(`a weight must be 0 or more, not ${show(first!)}`);
    weights.push(weight);
  }
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return total > 0 ? { elements, weights, total } : undefined;
}

const weightedElement: Builtin = (run, op) => {
  const collection = collectionFor(op);
  const lotteries = new WeakMap<Node, Lottery | undefined>();
  return (elements) => {
    if (typeof elements !== "object") return undefined;
    let lottery = lotteries.get(elements);
    if (lottery === undefined) lotteries.set(elements, (lottery = lotteryOf(elementsOf(collection, elements))));
    return lottery?.elements[run.chance.weighted(lottery.weights, lottery.total)];
  };
};

const effect = (builtin: Builtin): Builtin => Object.assign(builtin, { effect: true });

export const chanceBuiltins: Builtins = {
  flip: effect(flip),
  uniform: effect(uniform),
  sample: effect(sample),
  mean,
  "element-count": elementCount,
  "any-element": effect(anyElement),
  "weighted-element": effect(weightedElement),
};
