import { Inconclusive } from "../../diagnostic/errors.js";
import type { Work } from "./arrays.js";
import type { Explored } from "./explore.js";
import { collapse, endComponents, hasTrap, stopAtInfinity } from "./graph.js";
import { Jumps } from "./jumps.js";
import { hasChoices, type Direction, type Enclosure, type Mdp } from "./mdp.js";
import type { Objective } from "./objective.js";
import { solve } from "./solve.js";
import { unfold } from "./unfold.js";
import { followBestChoices, uniformise } from "./uniformisation.js";

type Method = (sign: Direction, tolerance: number) => Work<Enclosure>;

const FINEST_TOLERANCE = 1e-14;

function* ending(mdp: Mdp, forEver: number, allowed?: (state: number) => boolean): Work<Mdp> {
  return collapse(mdp, yield* endComponents(mdp, allowed), forEver);
}

function* methodFor(explored: Explored, objective: Objective, maxStates: number): Work<Method> {
  const { mdp, timing, openCause } = explored;
  const { forEver, deadline, stopping, instead = "" } = objective;
  if (forEver === undefined) {
    if ((yield* endComponents(mdp)).count > 0) {
      const under = !hasChoices(mdp) ? "" : openCause ? "in some order of events, " : "under some way of choosing, ";
      const kind = hasTrap(mdp) ? "horizon" : "unsupported";
      throw new Inconclusive(`${under}runs may never ${stopping}, and those have no value${instead}`, { kind });
    }
    const finite = stopAtInfinity(mdp);
    return (sign, tolerance) => solve(finite, sign, tolerance);
  }
  const exponential = timing.rate.some((rate) => rate > 0);
  if (timing.constants.length > 1) {
    if (exponential && hasChoices(mdp)) {
      throw new Inconclusive(
        "a deadline cannot be computed with open choices and both exponential and constant durations",
      );
    }
    const { mdp: pairs, relativeError, absoluteError } = yield* unfold(mdp, timing, deadline, forEver, maxStates);
    const unfolded = yield* ending(pairs, forEver);
    return function* (sign, tolerance) {
      const { low, high } = yield* solve(unfolded, sign, tolerance);
      return { low: low * (1 - relativeError) - absoluteError, high: high * (1 + relativeError) + absoluteError };
    };
  }
  const untimed = yield* ending(mdp, forEver);
  if (!exponential) return (sign, tolerance) => solve(untimed, sign, tolerance);
  const timed = yield* ending(mdp, forEver, (state) => timing.rate[state] === 0);
  const jumps = new Jumps(timed, timing.rate);
  return function* (sign, tolerance) {
    const limit = yield* solve(untimed, sign, tolerance);
    if (limit.low === forEver && limit.high === forEver) return limit;
    const goal = { time: deadline, late: forEver, limit };
    if (jumps.choosing.length === 0) return yield* uniformise(jumps, goal, tolerance);
    return yield* followBestChoices(timed, jumps, goal, sign, tolerance);
  };
}

/** Bounds on the least and on the greatest value, within the relative `precision` where rounding allows. */
export function* answer(
  explored: Explored,
  objective: Objective,
  precision: number,
  maxStates: number,
): Work<Enclosure[]> {
  const method = yield* methodFor(explored, objective, maxStates);
  // Only an unfair order can miss a goal that stays true, so the order that reaches it most often stands for the real ones.
  const only = explored.confluent && objective.forEver === 1 ? -1 : 1;
  const signs: Direction[] = hasChoices(explored.mdp) && !explored.confluent ? [-1, 1] : [only];
  const tolerance = Math.max(precision / 256, FINEST_TOLERANCE);
  const enclosures = [];
  for (const sign of signs) {
    let { low, high } = yield* method(sign, tolerance);
    if (high - low > precision * Math.min(Math.abs(low), Math.abs(high)) && tolerance > FINEST_TOLERANCE) {
      ({ low, high } = yield* method(sign, FINEST_TOLERANCE));
    }
    const isProbability = objective.forEver !== undefined;
    enclosures.push(isProbability ? { low: Math.max(low, 0), high: Math.min(high, 1) } : { low, high });
  }
  return enclosures;
}
