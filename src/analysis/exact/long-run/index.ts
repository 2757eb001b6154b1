// Ratios in the limit. Almost every run stays in one end component, or ends, so the value is the mean over those fates.
import { Inconclusive } from "../../../diagnostic/errors.js";
import type { Work } from "../arrays.js";
import { ANYTHING, negated, quotient } from "../enclosure.js";
import { collapse, endComponents, isTerminal, membersOf } from "../graph.js";
import { type Direction, type Enclosure, hasChoices, MdpBuilder } from "../mdp.js";
import { solve, solveBetween } from "../solve.js";
import { greatestGain } from "./gain.js";
import { Parts, type Recurrent } from "./recurrent.js";

/** The mean limit of the rewards over the time, where a terminal state's is its payoff. `halted` is why none may exist. */
export function* meanLimit(process: Recurrent, sign: Direction, tolerance: number, halted: string): Work<Enclosure> {
  const { mdp, time } = process;
  const ends = yield* endComponents(mdp);
  const parts = new Parts(
    sign === 1 ? process : { mdp: { ...mdp, reward: mdp.reward.map((reward) => -reward) }, time },
  );
  const gains: Enclosure[] = [];
  for (let end = 0; end < ends.count; end++) {
    const part = parts.of(membersOf(ends, end), (choice) => ends.leaving[choice] === 0);
    if (!part.time.every(Number.isFinite))
      throw new Inconclusive("a delay with an infinite mean recurs, so there is no long run");
    const stands = (choice: number): boolean => part.time[choice] === 0;
    if (
      hasChoices(part.mdp)
        ? (yield* endComponents(part.mdp, undefined, stands)).count > 0
        : part.time.every((each) => each === 0)
    )
      throw new Inconclusive((hasChoices(mdp) ? "under some way of choosing, " : "") + halted);
    const gain = yield* greatestGain(part, tolerance);
    if (!Number.isFinite(gain.high - gain.low)) return ANYTHING;
    gains.push(sign === 1 ? gain : negated(gain));
  }
  if (gains.length === 1 && !mdp.payoff.some((_, state) => isTerminal(mdp, state))) return gains[0];
  const fates = { ...mdp, reward: new Float64Array(mdp.reward.length) };
  const [lower, upper] = (["low", "high"] as const).map((side) =>
    collapse(
      fates,
      ends,
      gains.map((gain) => gain[side]),
    ),
  );
  return yield* solveBetween(lower, upper, sign, tolerance);
}

/** The least or greatest ratio of the mean rewards to the mean time, where every run ends. */
export function* ratioOfMeans(
  { mdp, time }: Recurrent,
  sign: Direction,
  tolerance: number,
  halted: string,
): Work<Enclosure> {
  if (!hasChoices(mdp)) {
    const spent = yield* solve({ ...mdp, reward: time }, 1, tolerance);
    if (spent.high === 0) throw new Inconclusive(halted);
    return quotient(yield* solve(mdp, 1, tolerance), spent);
  }
  // It is the gain of the process that starts again whenever it ends.
  const builder = new MdpBuilder();
  const times: number[] = [];
  for (let state = 0; state < mdp.size; state++) {
    for (let choice = mdp.firstChoice[state]; choice < mdp.firstChoice[state + 1]; choice++) {
      builder.copy(mdp, choice);
      times.push(time[choice]);
    }
    if (isTerminal(mdp, state)) {
      builder.add(0, 1);
      builder.endChoice();
      times.push(0);
    }
    builder.endState();
  }
  return yield* meanLimit(
    { mdp: { ...mdp, ...builder.finish() }, time: Float64Array.from(times) },
    sign,
    tolerance,
    halted,
  );
}
