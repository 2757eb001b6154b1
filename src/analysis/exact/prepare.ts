// All that `exact` needs of a model for one query. Once that is gathered, the states themselves can be dropped.
import { Inconclusive } from "../../diagnostic/errors.js";
import { START } from "../transition-system.js";
import type { Work } from "./arrays.js";
import { type Exploration, type Explored, Explorer, unknownTime } from "./explore.js";
import { isTerminal, Pruner, statesWhere } from "./graph.js";
import type { Condition, Objective } from "./objective.js";
import { choosesIn, withOpenTimers } from "./regeneration.js";
import type { Source } from "./source.js";
import { Product } from "./temporal/product.js";

export interface Prepared {
  readonly objective: Objective;
  readonly explored: Explored;
  /** For `given`: the process whose mean payoff is the chance of the condition. */
  readonly condition?: Explored;
  /** By state of `explored`: its state in `condition`, or -1 if the condition was proved on the way there. */
  readonly places?: Int32Array;
}

function explorationOf({ goal, stop, end, sums }: Objective, source: Source): Exploration {
  const deadline =
    goal.kind === "quantile" ? Infinity : "deadline" in goal && goal.deadline < Infinity ? goal.deadline : undefined;
  return {
    stop: stop && ((state) => stop(source.view(state))),
    end: (state) => end(source.view(state)),
    cutsOff: goal.kind === "at",
    sums,
    deadline,
    late: goal.kind === "chance" ? goal.forEver : 0,
  };
}

function* explore(source: Source, exploration: Exploration, maxStates: number): Work<Explored> {
  const explored = withOpenTimers(yield* new Explorer(source, exploration, maxStates).explore());
  if (explored.openCause !== undefined && explored.earnings.some(({ flow }) => flow))
    throw unknownTime(explored.openCause);
  return explored;
}

function checkChain(explored: Explored): void {
  const chooses = choosesIn(explored);
  if (!explored.mdp.payoff.some((_, state) => chooses(state))) return;
  const { openCause } = explored;
  throw new Inconclusive(
    `given needs a chain, but ${openCause ? `the durations make none: ${openCause}` : "the model leaves choices open"}`,
  );
}

function* prepareGiven(
  source: Source,
  objective: Objective,
  { text, formula, stopping }: Condition,
  maxStates: number,
): Work<Prepared> {
  const product = new Product(source, formula);
  const undecided =
    stopping === undefined
      ? undefined
      : new Inconclusive(`runs may never ${stopping}, and for those ${text} has no value`);
  const condition = yield* product.explore(maxStates, true, undecided);
  checkChain(condition);
  const { mdp, origin } = condition;
  const possible = new Pruner(mdp).attract(
    statesWhere(mdp, (state) => isTerminal(mdp, state) && mdp.payoff[state] === 1),
  );
  if (possible[0] === 0) throw new Inconclusive(`${text} has probability 0, so no runs are left`);
  const { goal } = objective;
  if (goal.kind === "formula") {
    const both = yield* new Product(source, { kind: "and", left: goal.formula, right: formula }).explore(maxStates);
    checkChain(both);
    return { objective, explored: both, condition };
  }
  const placeOf = new Int32Array(product.size);
  for (let state = 1; state < mdp.size; state++) placeOf[origin[state]] = state;
  const own = explorationOf(objective, product);
  const stop = (pair: number): number | undefined =>
    placeOf[pair] > 0 && possible[placeOf[pair]] === 0 ? 0 : own.stop?.(pair);
  const explored = yield* explore(product, { ...own, stop, timesAll: own.deadline === undefined }, maxStates);
  checkChain(explored);
  const places = explored.origin
    .slice(0, explored.mdp.size)
    .map((pair, state) => (state === 0 ? 0 : pair === START ? -1 : placeOf[pair] || -1));
  return { objective, explored, condition, places };
}

export function* prepare(source: Source, objective: Objective, maxStates: number): Work<Prepared> {
  const { goal, given } = objective;
  if (given) return yield* prepareGiven(source, objective, given, maxStates);
  if (goal.kind === "formula")
    return { objective, explored: yield* new Product(source, goal.formula).explore(maxStates) };
  return { objective, explored: yield* explore(source, explorationOf(objective, source), maxStates) };
}
