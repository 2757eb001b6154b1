// The mean payoff of the runs that stop by a deadline, where the others are worth `late`.
import { Inconclusive } from "../../diagnostic/errors.js";
import type { Work } from "./arrays.js";
import type { Timing } from "./explore.js";
import { collapse, endComponents } from "./graph.js";
import { Jumps } from "./jumps.js";
import { type Direction, type Enclosure, hasChoices, type Mdp } from "./mdp.js";
import { solve } from "./solve.js";
import { unfold } from "./unfold.js";
import { followBestChoices, uniformise, ValuesByJumps } from "./uniformisation.js";

/** The value for any deadline. What deadlines have in common is worked out once. */
export type ByDeadline = (deadline: number) => Work<Enclosure>;

export interface Effort {
  /** The relative error to aim for. */
  readonly tolerance: number;
  readonly maxStates: number;
}

/** The process in which a run that never stops is worth `forEver`. */
export function* ending(mdp: Mdp, forEver: number, allowed?: (state: number) => boolean): Work<Mdp> {
  return collapse(mdp, yield* endComponents(mdp, allowed), forEver);
}

export const hasExponentials = ({ rate }: Timing): boolean => rate.some((each) => each > 0);

export const hasConstants = ({ constants }: Timing): boolean => constants.length > 1;

export function checkUnfoldable(mdp: Mdp, timing: Timing): void {
  if (hasExponentials(timing) && hasChoices(mdp))
    throw new Inconclusive(
      "a deadline cannot be computed with open choices and both exponential and constant durations",
    );
}

export function* byDeadline(
  mdp: Mdp,
  timing: Timing,
  late: number,
  sign: Direction,
  { tolerance, maxStates }: Effort,
): Work<ByDeadline> {
  if (hasConstants(timing)) {
    checkUnfoldable(mdp, timing);
    return function* (deadline) {
      const { mdp: pairs, relativeError, absoluteError } = yield* unfold(mdp, timing, deadline, late, maxStates);
      const { low, high } = yield* solve(yield* ending(pairs, late), sign, tolerance);
      return { low: low * (1 - relativeError) - absoluteError, high: high * (1 + relativeError) + absoluteError };
    };
  }
  const limit = yield* solve(yield* ending(mdp, late), sign, tolerance);
  const isSettled = !hasExponentials(timing) || (limit.low === late && limit.high === late);
  const timed = isSettled ? undefined : yield* ending(mdp, late, (state) => timing.rate[state] === 0);
  const values = timed && new ValuesByJumps(new Jumps(timed, timing.rate), late);
  return function* (time) {
    if (values === undefined) return limit;
    const { jumps } = values;
    if (jumps.choosing.length === 0) return yield* uniformise(values, { time, limit }, tolerance);
    return yield* followBestChoices(timed!, jumps, jumps.atTheDeadline(late), { time, limit }, sign, tolerance);
  };
}
