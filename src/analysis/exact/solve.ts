import { Inconclusive } from "../../diagnostic/errors.js";
import { largestOf, ROUNDOFF, type Work } from "./arrays.js";
import { Component, UNDERFLOW, type Bounds } from "./component.js";
import { components, isTerminal, Pruner, statesWhere } from "./graph.js";
import { hasChoices, stepRewards, type Direction, type Enclosure, type Mdp } from "./mdp.js";
import { PolicySolver } from "./policy.js";

const COMPONENTS_IN_A_SLICE = 4096;

export const TOO_STIFF =
  "runs go round a cycle so often, before they leave it, that double precision cannot bound the value";

/**
 * The least or greatest expected sum of the rewards and the payoff, from the start. Every run must end, however the
 * choices are made. Payoffs may be infinite, all with one sign. The least value is the greatest of the negated process.
 */
export function* solve(mdp: Mdp, sign: Direction, tolerance: number): Work<Enclosure> {
  const { low, high } = yield* solveAll(mdp, sign, tolerance);
  return sign === 1 ? { low: low[0], high: high[0] } : { low: -high[0], high: -low[0] };
}

/** For two processes that differ only in that the first has the lower rewards and payoffs. */
export function* solveBetween(lower: Mdp, upper: Mdp, sign: Direction, tolerance: number): Work<Enclosure> {
  return { low: (yield* solve(lower, sign, tolerance)).low, high: (yield* solve(upper, sign, tolerance)).high };
}

/** What a leak can change a value by, where no run takes over `steps` steps on average. */
export function leakError(leak: number, steps: number, reward: number, payoff: number): number {
  return leak * steps < 1 / 8 ? 8 * leak * steps * (steps * reward + payoff) : Infinity;
}

/** The greatest values of `sign` times the sum, from every state that the start leads to. */
export function* solveAll(mdp: Mdp, sign: Direction, tolerance: number): Work<Bounds> {
  const bounds = yield* solveAsGiven(mdp, sign, tolerance);
  const { low, high } = bounds;
  if (!mdp.leak || low.every((value, state) => value === high[state])) return bounds;
  const counting = { ...mdp, reward: stepRewards(mdp), payoff: new Float64Array(mdp.size) };
  const steps = largestOf((yield* solveAsGiven(counting, 1, 1e-3)).high);
  const payoff = largestOf(mdp.payoff.filter(Number.isFinite));
  const error = leakError(mdp.leak, steps, largestOf(mdp.reward), payoff);
  for (let state = 0; state < mdp.size; state++) {
    // A value without any error was decided on the graph, which no leak changes.
    if (low[state] === high[state]) continue;
    low[state] -= error;
    high[state] += error;
  }
  return bounds;
}

function* solveAsGiven(mdp: Mdp, sign: Direction, tolerance: number): Work<Bounds> {
  const bounds: Bounds = { low: new Float64Array(mdp.size), high: new Float64Array(mdp.size) };
  const open = decideOnTheGraph(mdp, sign, bounds);
  yield;
  if (open[0] === 1) {
    const { count, states, first } = components(mdp, open);
    const component = new Component(mdp, sign, bounds);
    const solver = new PolicySolver(component, tolerance);
    for (let k = 0; k < count; k++) {
      if (k % COMPONENTS_IN_A_SLICE === 0) yield;
      const members = states.subarray(first[k], first[k + 1]);
      component.load(members);
      if (members.length === 1) solveAlone(component, members[0], bounds);
      else yield* solveTogether(component, solver, members, bounds, tolerance);
    }
  }
  return bounds;
}

function* solveTogether(
  component: Component,
  solver: PolicySolver,
  members: Int32Array,
  { low, high }: Bounds,
  tolerance: number,
): Work<void> {
  let loose = false;
  yield* solver.solve();
  for (let i = 0; i < members.length; i++) {
    const state = members[i];
    low[state] = shifted(component.base, solver.low[i], -1);
    high[state] = shifted(component.base, solver.high[i], 1);
    loose ||= !((solver.high[i] - solver.low[i]) / (Math.abs(high[state]) + UNDERFLOW) <= 16 * tolerance);
  }
  if (!loose) return;
  // Choices whose values all round to the best one can be told apart by how far they fall short of it.
  if (component.choices > members.length && component.best !== component.base) {
    component.load(members, component.best);
    yield* solver.solve();
    members.forEach((state, i) => {
      low[state] = Math.max(low[state], shifted(component.base, solver.low[i], -1));
      high[state] = Math.min(high[state], shifted(component.base, solver.high[i], 1));
    });
  }
  if (!members.every((state) => Number.isFinite(high[state] - low[state])))
    throw new Inconclusive(TOO_STIFF, { kind: "precision" });
}

/** `base + offset`, rounded outwards. */
function shifted(base: number, offset: number, outwards: number): number {
  if (offset === 0) return base;
  const sum = base + (offset + outwards * 4 * ROUNDOFF * Math.abs(offset));
  return sum + outwards * 1.001 * ROUNDOFF * Math.abs(sum);
}

function solveAlone({ choices, gain, doubt, total, rounding, base }: Component, state: number, bounds: Bounds): void {
  let low = -Infinity;
  let high = -Infinity;
  for (let choice = 0; choice < choices; choice++) {
    const value = gain[choice] / total[choice];
    const error =
      doubt[choice] === 0 ? 0 : doubt[choice] / total[choice] + rounding[choice] * Math.abs(value) + UNDERFLOW;
    low = Math.max(low, value - error);
    high = Math.max(high, value + error);
  }
  bounds.low[state] = shifted(base, low, -1);
  bounds.high[state] = shifted(base, high, 1);
}

/** Fills in the values that need no arithmetic, such as probabilities 0 and 1, and returns the other states. */
function decideOnTheGraph(mdp: Mdp, sign: Direction, { low, high }: Bounds): Uint8Array {
  const open = statesWhere(mdp, (state) => !isTerminal(mdp, state));
  let [best, worst] = [-Infinity, Infinity];
  for (let state = 0; state < mdp.size; state++) {
    if (open[state] === 1) continue;
    low[state] = high[state] = sign * mdp.payoff[state];
    best = Math.max(best, low[state]);
    worst = Math.min(worst, low[state]);
  }
  const finite = Number.isFinite(best) && Number.isFinite(worst);
  // In a chain, a component whose exits are all worth the same gets that value with no arithmetic anyway.
  if (finite && (!hasChoices(mdp) || mdp.reward.some((reward) => reward !== 0))) return open;
  const pruner = new Pruner(mdp);
  const endingIn = (ways: "some" | "every", test: (value: number) => boolean): Uint8Array =>
    pruner.keep(
      statesWhere(mdp, (state) => !isTerminal(mdp, state) || test(low[state])),
      ways,
    );
  const decide = (set: Uint8Array, member: number, value: number): void => {
    for (let state = 0; state < mdp.size; state++) {
      if (open[state] === 0 || set[state] !== member) continue;
      low[state] = high[state] = value;
      open[state] = 0;
    }
  };
  if (finite) {
    decide(
      endingIn("some", (value) => value === best),
      1,
      best,
    );
    decide(
      endingIn("every", (value) => value === worst),
      1,
      worst,
    );
  } else {
    decide(endingIn(best === Infinity ? "every" : "some", Number.isFinite), 0, best === Infinity ? best : worst);
  }
  return open;
}
