// How the random draws of rules, and those that cannot be listed, enter the steps of a strategy.
import { Inconclusive } from "../../../diagnostic/errors.js";
import { type Chance, Sampling, refusing } from "../../../rewrite/chance.js";
import type { Run } from "../../../rewrite/run.js";

export interface Draws {
  /** Whether draws are made, and not followed on each branch. */
  readonly areSampled: boolean;
  /** Runs what may draw. Only `outcomes` can follow the branches of a draw. */
  during<T>(compute: () => T): T;
  /** The results of `compute`: all that it can have, or the one that is drawn. */
  outcomes<T>(compute: () => T): { result: T; probability: number }[];
  /** The result of `compute`, or undefined if it depends on a draw that has yet to be made. */
  foresee<T>(compute: () => T): T | undefined;
}

const IN_CONDITION = refusing(
  "a random draw in a condition decides what a strategy does; move it to a rule's right side",
);

export const followedDraws = (run: Run): Draws => ({
  areSampled: false,
  during: (compute) => run.using({ chance: IN_CONDITION }, compute),
  outcomes: (compute) => [...run.branches(compute)],
  foresee: (compute) => compute(),
});

const UNFORESEEABLE = new Inconclusive("this depends on a random draw that has yet to be made");

export class SampledDraws implements Draws, Chance {
  readonly areSampled = true;
  /** How many have been made. */
  count = 0;
  /** Draws from this directly are not counted. */
  readonly sampling = new Sampling(Math.random);
  private foreseeing = 0;

  constructor(private readonly run: Run) {}

  during<T>(compute: () => T): T {
    return this.run.using({ chance: this }, compute);
  }

  outcomes<T>(compute: () => T): { result: T; probability: number }[] {
    return [{ result: compute(), probability: 1 }];
  }

  foresee<T>(compute: () => T): T | undefined {
    this.foreseeing++;
    try {
      return compute();
    } catch (error) {
      if (error === UNFORESEEABLE) return undefined;
      throw error;
    } finally {
      this.foreseeing--;
    }
  }

  readonly random = (): number => this.next().random();

  weighted(weights: readonly number[], total: number): number {
    return this.next().weighted(weights, total);
  }

  uniform(count: number): number {
    return this.next().uniform(count);
  }

  flip(probability: number): boolean {
    return this.next().flip(probability);
  }

  private next(): Sampling {
    if (this.foreseeing > 0) throw UNFORESEEABLE;
    this.count++;
    return this.sampling;
  }
}
