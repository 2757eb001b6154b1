// Deadlines under exponential delays. As the deadline grows, the value moves steadily towards `limit`, the value with no
// deadline. That bounds whatever is cut off, and ends the work early when the deadline is far.
import { ROUNDOFF, type Work } from "./arrays.js";
import type { Jumps } from "./jumps.js";
import type { Direction, Enclosure, Mdp } from "./mdp.js";
import { fewestEvents, NEGLIGIBLE, Poisson } from "./poisson.js";

export interface Deadline {
  readonly time: number;
  readonly limit: Enclosure;
}

/** The value of the start of a chain with each number of jumps to go, kept so that many deadlines can share them. */
export class ValuesByJumps {
  private readonly known: number[];
  private values: Float64Array;
  private spare: Float64Array;

  constructor(
    readonly jumps: Jumps,
    late: number,
  ) {
    this.values = jumps.atTheDeadline(late);
    this.spare = this.values.slice();
    this.known = [this.values[0]];
  }

  /** They must be asked for in order. */
  at(count: number): number {
    if (count === this.known.length) {
      this.jumps.jump(this.values, this.spare);
      [this.values, this.spare] = [this.spare, this.values];
      this.known.push(this.values[0]);
    }
    return this.known[count];
  }
}

/** Jensen's method, for a chain: the values after each number of jumps, weighted by its chance. */
export function* uniformise(values: ValuesByJumps, { time, limit }: Deadline, tolerance: number): Work<Enclosure> {
  const { jumps } = values;
  const mean = jumps.rate * time;
  const fewest = fewestEvents(mean);
  let poisson: Poisson | undefined;
  let sum = 0;
  for (let count = 0; ; count++) {
    if (count >= fewest) poisson ??= new Poisson(mean);
    const rest = poisson?.atLeast(count) ?? 1;
    const value = values.at(count);
    const low = sum + rest * Math.min(value, limit.low);
    const high = sum + rest * Math.max(value, limit.high);
    const relative = (count + 2) * ROUNDOFF + (poisson?.error ?? 0);
    const allowed = Math.max(tolerance, relative + count * jumps.absoluteRounding);
    if (high - low <= allowed * low + rest * (limit.high - limit.low) + NEGLIGIBLE) {
      const rounding = Math.min(jumps.relativeRounding * high, jumps.absoluteRounding);
      const absolute = (count + 1) * (1.01 * rounding + jumps.truncation) + 2 * NEGLIGIBLE;
      return { low: low * (1 - relative) - absolute, high: high * (1 + relative) + absolute };
    }
    sum += (poisson?.exactly(count) ?? 0) * value;
    yield;
  }
}

/** Terms of the series in one stretch, in which one jump is expected at most. The rest is below 1 / 22!. */
const TERMS = 22;
const CUT_OFF = 1e-21;

/**
 * With open choices, the best one depends on the time left. Going back from the deadline, this keeps the policy that is
 * best at the start of a stretch, and ends the stretch before another choice can lead by more than a sliver. The result
 * is the value of a real policy, and the leads that were ignored, added up over the jumps, bound how much better any is.
 * `first` has the values when no time is left, and none ever exceeds 1 in size. `allowance` is the absolute error to aim for.
 */
export function* followBestChoices(
  mdp: Mdp,
  jumps: Jumps,
  first: Float64Array,
  { time, limit }: Deadline,
  sign: Direction,
  allowance: number,
): Work<Enclosure> {
  const terms = Array.from({ length: TERMS }, () => first.slice());
  const [values] = terms;
  const jumpError = jumps.absoluteRounding + jumps.truncation;
  // A lead is the difference of two values, each a few jumps from the start of the stretch.
  const noise = 4 * jumpError;
  const sliver = Math.max(allowance / (jumps.rate * time * jumps.decisions), 2 * noise);
  let [ignored, rounding] = [0, noise];
  const enclosure = (): Enclosure => ({
    low: values[0] - rounding - (sign < 0 ? ignored : 0),
    high: values[0] + rounding + (sign > 0 ? ignored : 0),
  });
  // Lengths are in expected jumps. Their sum is compensated, as there may be very many.
  for (let left = jumps.rate * time, lost = 0; left > 0;) {
    jumps.chooseAll(values, sign);
    if (Math.abs(values[0] - limit.low) <= allowance) {
      const { low, high } = enclosure();
      return { low: Math.min(low, limit.low), high: Math.max(high, limit.high) };
    }
    for (let k = 1; k < TERMS; k++) jumps.jump(terms[k - 1], terms[k]);
    const { length, lead } = stretchOf(mdp, jumps, terms, sign, Math.min(left, 1), sliver);
    ignored += length * jumps.decisions * (lead + noise + CUT_OFF);
    rounding += (length + 1) * jumpError + 3 * TERMS * ROUNDOFF + CUT_OFF;
    const scale = Math.exp(-length);
    for (let state = 0; state < mdp.size; state++) {
      if (jumps.flow === undefined && mdp.firstChoice[state] === mdp.firstChoice[state + 1]) continue;
      let sum = 0;
      for (let k = TERMS - 1; k >= 0; k--) sum = terms[k][state] + (sum * length) / (k + 1);
      values[state] = scale * sum;
    }
    const next = left - (length + lost);
    lost = length + lost - (left - next);
    left = length === left ? 0 : next;
    yield;
  }
  jumps.chooseAll(values, sign);
  return enclosure();
}

/** How long, up to `longest`, the policy is beaten by no more than `sliver`, and by how much it is. */
function stretchOf(
  { firstChoice }: Mdp,
  jumps: Jumps,
  terms: readonly Float64Array[],
  sign: Direction,
  longest: number,
  sliver: number,
): { length: number; lead: number } {
  const leads = new Float64Array(TERMS);
  // The lead at time t is e⁻ᵗ Σ leads[k] tᵏ / k!. Without its negative terms of degree 2 and more, the sum is convex.
  const most = (length: number): number => {
    let sum = 0;
    for (let k = TERMS - 1; k >= 0; k--) sum = (k < 2 ? leads[k] : Math.max(leads[k], 0)) + (sum * length) / (k + 1);
    return Math.max(leads[0], sum);
  };
  let [length, lead] = [longest, 0];
  for (const state of jumps.choosing) {
    const own = terms.map((term) => jumps.worth(jumps.policy[state], term));
    for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
      if (choice === jumps.policy[state]) continue;
      for (let k = 0; k < TERMS; k++) leads[k] = sign * (jumps.worth(choice, terms[k]) - own[k]);
      if (most(length) > sliver) {
        let safe = 0;
        for (let round = 0; round < 60; round++) {
          const middle = (safe + length) / 2;
          if (most(middle) > sliver) length = middle;
          else safe = middle;
        }
      }
      lead = Math.max(lead, most(length));
    }
  }
  return { length, lead };
}
