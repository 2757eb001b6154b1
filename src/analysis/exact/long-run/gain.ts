// The gain of a recurrent process: of a chain, and the greatest over every way of choosing.
import type { Work } from "../arrays.js";
import { ANYTHING, isTight, narrower } from "../enclosure.js";
import { bottoms, Pruner, statesWhere } from "../graph.js";
import { type Enclosure, hasChoices, type Mdp } from "../mdp.js";
import { Bias, leastPace } from "./bias.js";
import { gainByMultigrid } from "./multigrid.js";
import { Parts, plainBounds, type Recurrent } from "./recurrent.js";
import { frequentState, gainByRounds, Rounds } from "./renewal.js";

/** Elimination goes first up to this many operations, were it done in a band. */
const QUICK_ELIMINATION = 3e8;
/** Past this many states, elimination is not worth trying just to turn an absolute bound into a relative one. */
const LARGE = 50_000;
/** `tolerance` leaves room for the errors of many components in a row. A gain is one number, and needs less. */
const SLACK = 64;

/** The mean number of states at one distance from the first. */
function widthOf({ size, firstEntry, target }: Mdp): number {
  const [queue, distance] = [new Int32Array(size), new Int32Array(size)];
  distance[0] = 1;
  for (let head = 0, length = 1; head < length; head++) {
    for (let entry = firstEntry[queue[head]]; entry < firstEntry[queue[head] + 1]; entry++) {
      if (distance[target[entry]] === 0) distance[(queue[length++] = target[entry])] = distance[queue[head]] + 1;
    }
  }
  return size / distance[queue[size - 1]];
}

function* chainGain(chain: Recurrent, tolerance: number): Work<Enclosure> {
  const { size } = chain.mdp;
  let gain = plainBounds(chain);
  if (isTight(gain, tolerance)) return gain;
  if (size * widthOf(chain.mdp) ** 2 > QUICK_ELIMINATION) {
    gain = narrower(gain, yield* gainByMultigrid(chain, SLACK * tolerance));
    if (isTight(gain, 4 * SLACK * tolerance, size > LARGE ? 1e-3 : 0)) return gain;
  }
  return narrower(gain, yield* gainByRounds(chain, tolerance));
}

/** Policy iteration (Howard, 1960). Its result is proved by the residuals of all the choices, and not by its stopping. */
export function* greatestGain(process: Recurrent, tolerance: number): Work<Enclosure> {
  const { mdp } = process;
  if (!hasChoices(mdp)) return yield* chainGain(process, tolerance);
  const { size, firstChoice } = mdp;
  const all = new Int32Array(size).map((_, state) => state);
  const policy = firstChoice.slice(0, size);
  const [parts, pruner] = [new Parts(process), new Pruner(mdp)];
  const chainOf = (members: Int32Array): Recurrent => parts.of(members, (choice, state) => choice === policy[state]);
  const pace = yield* leastPace(process, 4 * size + 64);
  let gain = narrower(ANYTHING, plainBounds(process));
  for (let round = 0; round < 100 + 2 * size && !isTight(gain, tolerance); round++) {
    // Every state can reach the best of the policy's bottom components, and is sent there.
    let best: { members: Int32Array; low: number } | undefined;
    for (const members of bottoms(chainOf(all).mdp)) {
      const { low } = yield* chainGain(chainOf(members), tolerance);
      if (best === undefined || low > best.low) best = { members, low };
    }
    gain = narrower(gain, { low: best!.low, high: Infinity });
    const inside = new Set(best!.members);
    const led = pruner.attract(
      statesWhere(mdp, (state) => inside.has(state)),
      (choice, state) => choice === policy[state],
    );
    pruner.attract(led, undefined, policy);
    const bias = yield* biasOf(process, chainOf(all), policy, best!.members[0], tolerance);
    gain = narrower(gain, bias.bounds(pace, policy));
    if (!improve(mdp, bias, policy)) break;
  }
  return gain;
}

/** The bias of a policy whose chain has one bottom component, with `member` in it. A second pass mends the first's roundings. */
function* biasOf(
  process: Recurrent,
  chain: Recurrent,
  policy: Int32Array,
  member: number,
  tolerance: number,
): Work<Bias> {
  const rounds = new Rounds(chain.mdp, yield* frequentState(chain.mdp, member, 16 * policy.length + 32), tolerance);
  const { value: time } = yield* rounds.sum(chain.time);
  const timeUntilHome = rounds.untilHome.slice();
  const bias = new Bias(process);
  for (let pass = 0; pass < 2; pass++) {
    const gain = (yield* rounds.sum(Float64Array.from(policy, (choice) => bias.residual[choice]))).value / time;
    bias.correct(
      rounds.untilHome.map((sum, state) => sum - gain * timeUntilHome[state]),
      gain,
    );
  }
  return bias;
}

/** Takes each choice that beats the policy's by more than rounding could explain. Returns whether there was any. */
function improve({ size, firstChoice }: Mdp, { residual, doubt, total }: Bias, policy: Int32Array): boolean {
  let switched = false;
  for (let state = 0; state < size; state++) {
    const own = policy[state];
    let best = (4 * (Math.abs(residual[own]) + doubt[own])) / total[own];
    for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
      const lead = (residual[choice] - 4 * doubt[choice]) / total[choice];
      if (!(lead > best)) continue;
      best = lead;
      policy[state] = choice;
      switched = true;
    }
  }
  return switched;
}
