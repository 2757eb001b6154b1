// The mean of the rewards up to a stop, and of the payoff there.
import { Inconclusive } from "../../diagnostic/errors.js";
import type { Work } from "./arrays.js";
import { exactly } from "./enclosure.js";
import { bottoms, collapse, endComponents, isTerminal, Pruner, statesWhere, stopAtInfinity } from "./graph.js";
import { type Direction, type Enclosure, hasChoices, type Mdp, MdpBuilder } from "./mdp.js";
import { MISSED, type Stopping } from "./objective.js";
import { solve } from "./solve.js";

/** Why some runs have no value, if any has none. `openCause` says that the choices are orders of events. */
export function* whyNoValue(
  mdp: Mdp,
  { stopping, missing, instead = "" }: Stopping,
  openCause?: string,
): Work<Inconclusive | undefined> {
  if (mdp.payoff.includes(MISSED)) return new Inconclusive(missing!);
  if ((yield* endComponents(mdp)).count === 0) return undefined;
  const under = !hasChoices(mdp) ? "" : openCause ? "in some order of events, " : "under some way of choosing, ";
  const kind = bottoms(mdp).length > 0 ? "horizon" : "unsupported";
  return new Inconclusive(`${under}runs may never ${stopping}, and those have no value${instead}`, { kind });
}

/** Where every run stops. */
export function meanTotal(mdp: Mdp, sign: Direction, tolerance: number): Work<Enclosure> {
  if (mdp.reward.includes(Infinity) && mdp.reward.includes(-Infinity))
    throw new Inconclusive("the sum has infinite means of both signs, and so has no mean");
  return solve(stopAtInfinity(mdp), sign, tolerance);
}

/**
 * The least mean, where no reward is negative and a run that misses the stop counts as infinite (Bertsekas and Tsitsiklis,
 * 1991). Once the cycles that cost nothing are collapsed, a way of choosing that never stops costs more than any other.
 */
export function* leastTotal(given: Mdp, tolerance: number): Work<Enclosure> {
  const finite = stopAtInfinity(given);
  const mdp = collapse(finite, yield* endComponents(finite, undefined, (choice) => finite.reward[choice] === 0));
  const { size, firstChoice, firstEntry, target } = mdp;
  const pruner = new Pruner(mdp);
  const isStop = (state: number): boolean => isTerminal(finite, state) && mdp.payoff[state] !== MISSED;
  // The states from which some way of choosing is sure to stop, and such a way.
  const policy = new Int32Array(size);
  const dropped = new Uint8Array(firstChoice[size]);
  for (let sure = new Uint8Array(size).fill(1); ;) {
    const reached = pruner.attract(
      statesWhere(mdp, isStop),
      (choice, state) => sure[state] === 1 && dropped[choice] === 0,
      policy,
    );
    if (reached[0] === 0) return exactly(Infinity);
    if (reached.every((member, state) => member === sure[state])) break;
    sure = pruner.keep(reached, "some", dropped) as typeof sure;
    yield;
    if (sure[0] === 0) return exactly(Infinity);
    for (let state = 0; state < size; state++)
      if (sure[state] === 0) dropped.fill(1, firstChoice[state], firstChoice[state + 1]);
  }
  const builder = new MdpBuilder();
  for (let state = 0; state < size; state++) {
    const kept: number[] = [];
    for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
      const moves = target.subarray(firstEntry[choice], firstEntry[choice + 1]).some((next) => next !== state);
      // The solver starts from each state's first choice, so those must stop.
      if (dropped[choice] === 0 && moves) kept[choice === policy[state] ? "unshift" : "push"](choice);
    }
    for (const choice of kept) builder.copy(mdp, choice);
    builder.endState(isStop(state) ? mdp.payoff[state] : 0);
  }
  return yield* solve({ ...mdp, ...builder.finish() }, -1, tolerance);
}
