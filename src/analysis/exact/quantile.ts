// The least time by which a share of the runs have stopped, by bisection on the chance of stopping in time.
import { Inconclusive } from "../../diagnostic/errors.js";
import { largestOf, ROUNDOFF, type Work } from "./arrays.js";
import { byDeadline, type Effort, ending, hasConstants, hasExponentials } from "./deadline.js";
import { around, complement, exactly, negated, sum } from "./enclosure.js";
import type { Timing } from "./explore.js";
import { isTerminal } from "./graph.js";
import type { Direction, Enclosure, Mdp } from "./mdp.js";
import { solve } from "./solve.js";
import { unitOf } from "./unfold.js";

/** By how much the chance of stopping by a time exceeds the share. Infinity stands for no deadline. */
export type Surplus = (time: number) => Work<Enclosure>;

/** In `mdp` the runs that stop have the payoff 1. `sign` is that of the chance, and not of the quantile. */
export function* surplusOf(
  mdp: Mdp,
  timing: Timing,
  share: number,
  sign: Direction,
  effort: Effort,
  isWeighted: boolean,
): Work<Surplus> {
  // Near 1 the chance of being late has more digits.
  const late = share > 0.5 && !isWeighted ? 1 : 0;
  const asked =
    late === 0 ? mdp : { ...mdp, payoff: mdp.payoff.map((payoff, state) => (isTerminal(mdp, state) ? 1 - payoff : 0)) };
  const direction = (late === 0 ? sign : -sign) as Direction;
  const chanceBy = yield* byDeadline(asked, timing, late, direction, effort);
  return function* (time) {
    const chance =
      time === Infinity ? yield* solve(yield* ending(asked, late), direction, effort.tolerance) : yield* chanceBy(time);
    return isWeighted
      ? chance
      : late === 0
        ? sum(chance, exactly(-share))
        : sum(complement(exactly(share)), negated(chance));
  };
}

const HIDDEN = "rounding hides when the probability reaches the share";
/** A tie is this near to the share, after a jump that is far larger. */
const TIE_WIDTH = 1e-12;

export const TIE =
  "At this time the probability equals the share as far as rounding can tell, and counts as reaching it.";

/**
 * Where the chance jumps to the share itself, as with a fair coin and the share 1/2, no arithmetic in doubles can say which
 * side it is on. That is taken as the tie that it looks like, and `onTie` hears of it.
 */
export function* quantileOf(surplus: Surplus, timing: Timing, precision: number, onTie: () => void): Work<Enclosure> {
  const mayReach = ({ high }: Enclosure): boolean => high >= -2 * ROUNDOFF;
  const limit = yield* surplus(Infinity);
  if (!mayReach(limit)) return exactly(Infinity);
  let found = yield* surplus(0);
  let before = exactly(-Infinity);
  const isTie = (): boolean => found.low > -TIE_WIDTH && before.high < -1000 * TIE_WIDTH;
  const jumpAt = (time: Enclosure): Enclosure => {
    if (found.low >= 0) return time;
    if (!isTie()) throw new Inconclusive(HIDDEN, { kind: "precision" });
    onTie();
    return time;
  };
  if (mayReach(found)) return jumpAt(exactly(0));
  before = found;
  if (limit.low <= 0 && hasExponentials(timing))
    throw new Inconclusive("the share is too near the chance of ever getting there", { kind: "precision" });
  const unit = hasConstants(timing) ? unitOf(timing.constants) : undefined;
  const isDiscrete = unit !== undefined && !hasExponentials(timing);
  // With constants alone, these count ticks.
  const timeOf = (point: number): number => (isDiscrete ? unit.mul(point).valueOf() : point);
  let [early, enough] = [0, isDiscrete ? 1 : 1 / largestOf(timing.rate)];
  while (!mayReach((found = yield* surplus(timeOf(enough))))) [early, enough, before] = [enough, 2 * enough, found];
  while (isDiscrete ? enough - early > 1 : enough - early > (precision / 64) * enough) {
    const middle = isDiscrete ? Math.floor((early + enough) / 2) : (early + enough) / 2;
    const there = yield* surplus(timeOf(middle));
    if (mayReach(there)) [enough, found] = [middle, there];
    else [early, before] = [middle, there];
  }
  if (isDiscrete) {
    const time = timeOf(enough);
    return jumpAt(around(time, Number.isInteger(time) ? 0 : ROUNDOFF * time));
  }
  // A deadline is read to within some roundings.
  const upTo = (time: number): Enclosure => ({ low: early * (1 - 32 * ROUNDOFF), high: time * (1 + 32 * ROUNDOFF) });
  if (unit !== undefined && before.high < -precision && isTie()) return jumpAt(upTo(enough));
  let sure = enough;
  for (let step = enough - early; found.low < 0 && step < enough; step *= 2)
    found = yield* surplus((sure = enough + step));
  if (found.low < 0) throw new Inconclusive(HIDDEN, { kind: "precision" });
  return upTo(sure);
}
