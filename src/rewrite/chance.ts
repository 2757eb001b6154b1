import { Inconclusive } from "../diagnostic/errors.js";

/** How the engine resolves a random choice: by sampling it, or by going through its branches one after another. */
export interface Chance {
  /** Uniform on [0, 1). Absent while branches are enumerated, when a continuous draw is inconclusive. */
  readonly random: (() => number) | undefined;
  /** An index into `weights`, which are not negative and add up to `total`, above 0. */
  weighted(weights: readonly number[], total: number): number;
  /** One of 0 to `count - 1`, all equally likely. */
  uniform(count: number): number;
  /** Near 1, a double keeps few digits of `1 - probability`, so a caller that knows them gives `against`. */
  flip(probability: number, against?: number): boolean;
}

/** Makes every choice inconclusive, for this reason. */
export function refusing(reason: string): Chance {
  const refuse = (): never => {
    throw new Inconclusive(reason);
  };
  return { random: undefined, weighted: refuse, uniform: refuse, flip: refuse };
}

export const NO_CHANCE = refusing("a random choice was met where it can be neither sampled nor followed");

export class Sampling implements Chance {
  constructor(public random: () => number) {}

  weighted(weights: readonly number[], total: number): number {
    let left = this.random() * total;
    let last = 0;
    for (let i = 0; i < weights.length; i++) {
      if (weights[i] === 0) continue;
      left -= weights[i];
      if (left < 0) return i;
      last = i;
    }
    return last;
  }

  uniform(count: number): number {
    return count === 1 ? 0 : Math.floor(this.random() * count);
  }

  flip(probability: number): boolean {
    return this.random() < probability;
  }
}

const MOST_CHOICES_IN_A_STEP = 10_000;

/**
 * Enumerates the branches of a computation by running it again for each one:
 *
 *     do { const result = compute(); use(result, branching.probability); } while (branching.next());
 *
 * The computation must be deterministic apart from its choices. Branches of probability 0 are left out.
 */
export class Branching implements Chance {
  readonly random = undefined;
  /** Of the choices made so far in this pass. */
  probability = 1;
  private readonly taken: number[] = [];
  private readonly widths: number[] = [];
  private depth = 0;

  weighted(weights: readonly number[], total: number): number {
    const possible = weights.flatMap((weight, index) => (weight > 0 ? [index] : []));
    const index = possible[this.pick(possible.length)];
    this.probability *= weights[index] / total;
    return index;
  }

  uniform(count: number): number {
    this.probability /= count;
    return this.pick(count);
  }

  flip(probability: number, against = 1 - probability): boolean {
    if (probability <= 0 || probability >= 1) return probability >= 1;
    const heads = this.pick(2) === 0;
    this.probability *= heads ? probability : against;
    return heads;
  }

  /** A choice that carries no probability. */
  pick(count: number): number {
    if (count === 1) return 0;
    if (this.depth === this.taken.length) {
      if (this.depth === MOST_CHOICES_IN_A_STEP) {
        throw new Inconclusive(`one step makes over ${MOST_CHOICES_IN_A_STEP} random choices, and may never end`, {
          kind: "work",
        });
      }
      this.taken.push(0);
      this.widths.push(count);
    }
    return this.taken[this.depth++];
  }

  /** Moves on to the next branch. After the last, it returns false and is ready for another computation. */
  next(): boolean {
    const { taken, widths } = this;
    this.depth = 0;
    this.probability = 1;
    while (taken.length > 0 && ++taken[taken.length - 1] === widths[taken.length - 1]) {
      taken.pop();
      widths.pop();
    }
    return taken.length > 0;
  }
}
