// The greatest values of a component in which every way of choosing leaves in the end.
//
// Policy iteration finds a good policy, whose values are lower bounds. That it stopped proves nothing, as a gain too small
// to see may be collected very often. So the upper bounds are checked on their own: a vector that no choice can improve
// lies above the greatest values.

import { withRoom, type Work } from "./arrays.js";
import { UNDERFLOW, type Component } from "./component.js";
import { LinearSolver } from "./linear.js";

const MOST_ROUNDS_OF_PROOF = 60;

export class PolicySolver {
  /** After `solve`: bounds on each state's value, less the component's base. They are infinite where doubles fall short. */
  low = new Float64Array(0);
  high = new Float64Array(0);
  private policy = new Int32Array(0);
  private readonly linear: LinearSolver;
  private readonly pair = new Float64Array(2);

  constructor(
    private readonly component: Component,
    tolerance: number,
  ) {
    this.linear = new LinearSolver(component, tolerance);
  }

  *solve(): Work<void> {
    const { component, linear } = this;
    const { size, choices, gain, doubt, firstChoice } = component;
    const low = (this.low = withRoom(this.low, size).fill(0, 0, size));
    const high = (this.high = withRoom(this.high, size).fill(0, 0, size));
    let idle = true;
    for (let choice = 0; choice < choices && idle; choice++) idle = gain[choice] === 0 && doubt[choice] === 0;
    if (idle) return;
    const policy = (this.policy = withRoom(this.policy, size));
    for (let state = 0; state < size; state++) policy[state] = firstChoice[state];
    if (choices > size) this.headForExits();
    do {
      linear.load(policy);
      yield* linear.enclose(gain);
      if (choices > size) yield;
    } while (choices > size && this.improve());
    yield* linear.widen();
    const { value, error } = linear;
    for (let state = 0; state < size; state++) {
      const known = Number.isFinite(error[state]);
      low[state] = known ? value[state] - error[state] : -Infinity;
      high[state] = known ? value[state] + error[state] : Infinity;
    }
    if (choices === size || this.othersAreWorse()) return;
    high.fill(component.ceiling(), 0, size);
    // A proof sees gains that policy iteration could not. If it leaves a better policy, the next starts closer.
    for (let proofs = 0; proofs < 2; proofs++) {
      const before = policy.slice(0, size);
      if (!(yield* this.proveUpperBounds()) || before.every((choice, state) => choice === policy[state])) return;
      yield* linear.enclose(gain);
      yield* linear.widen();
      for (let state = 0; state < size; state++) {
        if (value[state] - error[state] > low[state]) low[state] = value[state] - error[state];
      }
    }
  }

  /** A first policy that leaves soon, as one that lingers is hard to evaluate. */
  private headForExits(): void {
    const { component, policy } = this;
    const { size, firstChoice, exit, total } = component;
    const nearness = new Float64Array(size);
    for (let turn = 0; turn < 4 * size; turn++) {
      const state = Math.floor(turn / size) % 2 === 0 ? turn % size : size - 1 - (turn % size);
      for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
        const chance = (exit[choice] + component.inner(choice, nearness)) / total[choice];
        // A lead within rounding might close a cycle that is never left.
        if (chance <= nearness[state] * (1 + 1e-9)) continue;
        nearness[state] = chance;
        policy[state] = choice;
      }
    }
  }

  /** One pass each way, in which a switch is seen by the states after it. It returns whether there was any. */
  private improve(): boolean {
    const { component, policy } = this;
    const { size, firstChoice, gain, total, rounding } = component;
    const { value, error } = this.linear;
    const raised = value.slice(0, size);
    let switched = false;
    for (let turn = 0; turn < 2 * size; turn++) {
      const state = turn < size ? turn : 2 * size - 1 - turn;
      for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
        const worth = (gain[choice] + component.inner(choice, raised)) / total[choice];
        if (!(worth > raised[state])) continue;
        const noise =
          error[state] + (component.inner(choice, error) + rounding[choice] * Math.abs(gain[choice])) / total[choice];
        if (worth - raised[state] <= 4 * noise + UNDERFLOW) continue;
        raised[state] = worth;
        switched ||= choice !== policy[state];
        policy[state] = choice;
      }
    }
    return switched;
  }

  /** If every other choice is surely worse, the policy is the best. */
  private othersAreWorse(): boolean {
    const { component, policy, pair, low, high } = this;
    const { size, firstChoice, gain, doubt, total } = component;
    for (let state = 0; state < size; state++) {
      for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
        if (choice === policy[state]) continue;
        component.residual(state, choice, gain[choice] + doubt[choice], high, pair);
        if (!(pair[0] + 2 * pair[1] + 2 * total[choice] * (high[state] - low[state]) <= 0)) return false;
      }
    }
    return true;
  }

  /**
   * Finds a correction to the policy's values that no choice can improve. It solves the process whose gains are the
   * residuals, each with a small bonus that outweighs the noise of solving. Held apart, the two have twice the digits.
   * It fails where some policy lingers for so long that the bonuses add up to too much.
   */
  private *proveUpperBounds(): Work<boolean> {
    const { component, linear, policy, pair, high } = this;
    const { size, choices, firstChoice, gain, doubt, total, rounding } = component;
    const base = linear.value.slice(0, size);
    const residuals = new Float64Array(choices);
    const raised = new Float64Array(choices);
    const bonus = new Float64Array(size).fill(UNDERFLOW);
    for (let state = 0; state < size; state++) {
      for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
        component.residual(state, choice, gain[choice], base, pair);
        residuals[choice] = pair[0] + pair[1] + doubt[choice] + rounding[choice] * Math.abs(pair[0]);
      }
    }
    for (let round = 0, caution = 4; round < MOST_ROUNDS_OF_PROOF; round++) {
      for (let state = 0; state < size; state++)
        raised[policy[state]] = residuals[policy[state]] + bonus[state] * total[policy[state]];
      yield* linear.enclose(raised);
      yield;
      const { value, magnitude } = linear;

      let [noisy, switched] = [false, false];
      for (let state = 0; state < size; state++) {
        const own = policy[state];
        const noise = rounding[own] * (magnitude[state] + component.inner(own, magnitude) / total[own]);
        if (!Number.isFinite(noise)) return false;
        const excessOf = (choice: number): number => {
          component.residual(state, choice, residuals[choice], value, pair);
          return (pair[0] + pair[1]) / total[choice];
        };
        // The policy's own choice can exceed the values only by noise, which the bonus must then outgrow.
        const spurious = Math.max(excessOf(own), 0);
        noisy ||= spurious !== 0;
        bonus[state] = Math.max(bonus[state] + 2 * spurious, caution * noise);
        let excess = spurious > 0 ? bonus[state] : 0;
        for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
          const over = choice === own ? 0 : excessOf(choice);
          if (over <= excess) continue;
          excess = over;
          policy[state] = choice;
          switched = true;
        }
      }
      if (!noisy && !switched) {
        for (let state = 0; state < size; state++) high[state] = Math.min(high[state], base[state] + value[state]);
        return true;
      }
      if (switched) linear.load(policy);
      if (noisy) caution *= 2;
    }
    return false;
  }
}
