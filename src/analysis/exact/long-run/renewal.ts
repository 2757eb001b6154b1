// The gain of a chain as the ratio of two means over one round from a state back to itself. Both are sums up to an exit,
// so the elimination without subtraction gives them, and a gain of 1e-100 has as many digits as any other.
import { randomStream } from "../../random.js";
import { largestOf, type Work } from "../arrays.js";
import { Component } from "../component.js";
import { ANYTHING, around, isTight, narrower, quotient } from "../enclosure.js";
import { LinearSolver } from "../linear.js";
import { type Enclosure, type Mdp, stepRewards, totalOf } from "../mdp.js";
import { leakError } from "../solve.js";
import { type Recurrent, roundingOf } from "./recurrent.js";

const STEPS_IN_A_SLICE = 1 << 18;
const WALKS = 4;

/** The rounds of a chain, in which state `s` has the choice `s`, and every state can reach `home`. */
export class Rounds {
  /** After `sum`: by state, the mean sum until home. */
  readonly untilHome: Float64Array;
  private readonly others: Int32Array;
  private readonly reward: Float64Array;
  private readonly component: Component;
  private readonly linear: LinearSolver;
  private loaded = false;

  constructor(
    private readonly chain: Mdp,
    private readonly home: number,
    tolerance: number,
  ) {
    const { size } = chain;
    const zeros = new Float64Array(size);
    this.untilHome = new Float64Array(size);
    this.others = new Int32Array(size - 1).map((_, i) => (i < home ? i : i + 1));
    this.reward = new Float64Array(size);
    this.component = new Component({ ...chain, reward: this.reward }, 1, { low: zeros, high: zeros });
    this.linear = new LinearSolver(this.component, tolerance);
  }

  /** The mean sum of these rewards over one round. */
  *sum(reward: Float64Array): Work<{ value: number; error: number }> {
    const { chain, home, others, component, linear, untilHome } = this;
    if (others.length > 0) {
      this.reward.set(reward);
      component.load(others);
      if (!this.loaded) linear.load(others.map((_, i) => i));
      this.loaded = true;
      yield* linear.enclose(component.gain);
      yield* linear.widen();
      others.forEach((state, i) => (untilHome[state] = linear.value[i]));
    }
    let [value, magnitude, error] = [reward[home], Math.abs(reward[home]), 0];
    for (let entry = chain.firstEntry[home]; entry < chain.firstEntry[home + 1]; entry++) {
      const next = chain.target[entry];
      if (next === home) continue;
      value += chain.probability[entry] * untilHome[next];
      magnitude += chain.probability[entry] * Math.abs(untilHome[next]);
      error += chain.probability[entry] * linear.error[next < home ? next : next - 1];
    }
    return { value, error: error + 2 * roundingOf(chain, home) * (magnitude + error) };
  }
}

/** The state that a walk, always the same, meets most in its second half. Rounds from a rare one overflow a double. */
export function* frequentState(chain: Mdp, from: number, steps: number): Work<number> {
  const { size, firstEntry, target, probability } = chain;
  const random = randomStream(0, steps);
  const visits = new Int32Array(size);
  let [state, best] = [from, from];
  for (let step = 1; step <= steps; step++) {
    let entry = firstEntry[state];
    let left = random() * totalOf(chain, state);
    while (entry < firstEntry[state + 1] - 1 && (left -= probability[entry]) >= 0) entry++;
    state = target[entry];
    if (2 * step > steps && ++visits[state] > visits[best]) best = state;
    if (step % STEPS_IN_A_SLICE === 0) yield;
  }
  return best;
}

export function* gainByRounds({ mdp, time }: Recurrent, tolerance: number): Work<Enclosure> {
  let [home, gain] = [0, ANYTHING];
  for (let walk = 0; walk < WALKS; walk++) {
    home = yield* frequentState(mdp, home, Math.min(8 ** walk * (4 * mdp.size + 32), 2 ** 28));
    const rounds = new Rounds(mdp, home, tolerance);
    let steps = 0;
    if (mdp.leak) steps = 2 * Math.max((yield* rounds.sum(stepRewards(mdp))).value, largestOf(rounds.untilHome));
    const [earned, spent] = [yield* rounds.sum(mdp.reward), yield* rounds.sum(time)].map(({ value, error }, i) =>
      around(value, error + (mdp.leak ? leakError(mdp.leak, steps, largestOf(i === 0 ? mdp.reward : time), 0) : 0)),
    );
    gain = narrower(gain, quotient(earned, spent));
    if (isTight(spent, 1e-6)) break;
  }
  return gain;
}
