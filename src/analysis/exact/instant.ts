// The mean at one time: the payoff of the state that a run is then in, and the rewards and flows up to then.
import { Inconclusive } from "../../diagnostic/errors.js";
import { largestOf, ROUNDOFF, type Work } from "./arrays.js";
import { checkUnfoldable, type Effort, hasConstants } from "./deadline.js";
import { ANYTHING, around, exactly, sum } from "./enclosure.js";
import type { Timing } from "./explore.js";
import { endComponents, isTerminal } from "./graph.js";
import { Jumps } from "./jumps.js";
import { type Direction, type Enclosure, type Mdp, totalOf } from "./mdp.js";
import { fewestEvents, NEGLIGIBLE, Poisson } from "./poisson.js";
import { solveBetween } from "./solve.js";
import { HOPELESS, unfold } from "./unfold.js";
import { followBestChoices } from "./uniformisation.js";

/** With this, no chain of jumps is periodic, so its values come together and a far time ends the work early. */
const HEADROOM = 33 / 32;

export function* meanAt(
  mdp: Mdp,
  timing: Timing,
  flow: Float64Array,
  time: number,
  sign: Direction,
  effort: Effort,
): Work<Enclosure> {
  if ((yield* endComponents(mdp, (state) => timing.mean[state] === 0)).count > 0)
    throw new Inconclusive("runs may take endless steps with no time passing, and those have no state at a later time");
  if (hasConstants(timing)) return yield* overPairs(mdp, timing, flow, time, sign, effort);
  const jumps = new Jumps(mdp, timing.rate, HEADROOM);
  if (jumps.choosing.length > 0) return yield* withChoices(mdp, jumps, timing, flow, time, sign, effort.tolerance);
  // A jump is worth the same whenever it comes, so what it earns is one more value of a state, summed over the jumps.
  const [atOnce, perJump] = [0, 1].map(() => new Float64Array(mdp.size));
  const earned = jumps.mostEarned() + largestOf(flow) / jumps.rate;
  const isSigned = [mdp.reward, flow].some((values) => values.some((value) => value < 0));
  jumps.flow = flow;
  jumps.close(atOnce);
  jumps.jump(atOnce, perJump);
  jumps.flow = undefined;
  const first = around(atOnce[0], jumps.relativeRounding * (isSigned ? earned : atOnce[0]) + jumps.truncation * earned);
  const last = yield* overJumps(jumps, mdp.payoff.slice(), 0, time, effort.tolerance, "last");
  return sum(sum(first, last), yield* overJumps(jumps, perJump, isSigned ? earned : 0, time, effort.tolerance, "all"));
}

/**
 * The mean of the values in the `last` state before the time, or their sum over `all` the states that jump before it.
 * Where terms have cancelled in the values, `magnitude` bounds them.
 */
function* overJumps(
  jumps: Jumps,
  values: Float64Array,
  magnitude: number,
  time: number,
  tolerance: number,
  which: "last" | "all",
): Work<Enclosure> {
  jumps.close(values);
  const isSigned = magnitude > 0 || values.some((value) => value < 0);
  const mean = jumps.rate * time;
  const scale = Math.max(largestOf(values), magnitude) * (which === "last" ? 1 : mean);
  if (scale === 0) return exactly(0);
  const fewest = fewestEvents(mean);
  let spare: Float64Array = values.slice();
  let poisson: Poisson | undefined;
  for (let count = 0, total = 0; ; count++) {
    if (count + 1 >= fewest) poisson ??= new Poisson(mean);
    const rest = which === "last" ? (poisson?.atLeast(count) ?? 1) : (poisson?.excess(count) ?? mean - count);
    // Each later value is a mean of the present ones.
    let [least, greatest] = [Infinity, -Infinity];
    for (let state = 0; state < values.length; state++) {
      if (values[state] < least) least = values[state];
      if (values[state] > greatest) greatest = values[state];
    }
    const [low, high] = [total + rest * least, total + rest * greatest];
    const size = isSigned ? scale : high;
    const perJump = Math.min(jumps.relativeRounding * size, jumps.absoluteRounding * scale) + jumps.truncation * scale;
    const error =
      (count + 2) * (1.01 * perJump + 2 * ROUNDOFF * size) +
      2 * (Math.min((poisson?.error ?? 0) * size, (poisson?.meanError ?? 0) * scale) + NEGLIGIBLE * scale);
    if (high - low <= Math.max(error, tolerance * Math.min(Math.abs(low), Math.abs(high))))
      return { low: low - error, high: high + error };
    total += (which === "last" ? (poisson?.exactly(count) ?? 0) : (poisson?.atLeast(count + 1) ?? 1)) * values[0];
    jumps.jump(values, spare);
    [values, spare] = [spare, values];
    yield;
  }
}

function* withChoices(
  mdp: Mdp,
  unscaled: Jumps,
  timing: Timing,
  flow: Float64Array,
  time: number,
  sign: Direction,
  tolerance: number,
): Work<Enclosure> {
  const perJump = unscaled.mostEarned() + largestOf(flow) / unscaled.rate;
  // A stretch looks further ahead than this, but with weights that fall faster than its terms grow.
  const most = largestOf(mdp.payoff) + (unscaled.rate * time + 4) * perJump;
  if (most === 0) return exactly(0);
  const scale = 2 ** Math.ceil(Math.log2(most));
  const scaled = (values: Float64Array): Float64Array => values.map((value) => value / scale);
  const small = { ...mdp, reward: scaled(mdp.reward) };
  const jumps = new Jumps(small, timing.rate, HEADROOM);
  jumps.flow = scaled(flow);
  const { low, high } = yield* followBestChoices(
    small,
    jumps,
    scaled(mdp.payoff),
    { time, limit: ANYTHING },
    sign,
    tolerance,
  );
  return { low: low * scale, high: high * scale };
}

/**
 * With constants, each pair of `unfold` earns its state's payoff times the chance of being in it at the time, its flow
 * times the mean time in it before then, and its rewards times the chance of having left it.
 */
function* overPairs(
  mdp: Mdp,
  timing: Timing,
  flow: Float64Array,
  time: number,
  sign: Direction,
  { tolerance, maxStates }: Effort,
): Work<Enclosure> {
  checkUnfoldable(mdp, timing);
  const { mdp: unfolded, pairs, clock, uniform, relativeError } = yield* unfold(mdp, timing, time, 0, maxStates);
  const poissons = new Map<number, Poisson>();
  const poissonAt = (ticks: number): Poisson => {
    if (!poissons.has(ticks)) poissons.set(ticks, new Poisson(uniform * clock.left(ticks)));
    return poissons.get(ticks)!;
  };
  /** The chance that this many ticks and jumps are over by the time, and the mean time that is then left. */
  const reach = (ticks: number, jumps: number): [number, number] => {
    if (ticks > clock.last) return [0, 0];
    return uniform === 0
      ? [1, clock.left(ticks)]
      : [poissonAt(ticks).atLeast(jumps), poissonAt(ticks).excess(jumps) / uniform];
  };
  const [lower, upper] = [0, 1].map(() => ({
    ...unfolded,
    reward: unfolded.reward.map(() => 0),
    payoff: new Float64Array(unfolded.size),
  }));
  const rounding = 2 * relativeError + 8 * ROUNDOFF;
  for (let pair = 0; pair < unfolded.size - 1; pair++) {
    const [state, ticks, jumps] = [pairs.state[pair], pairs.time[pair], pairs.jumps[pair]];
    if (pair > 0 && pairs.time[pair - 1] !== ticks) poissons.delete(pairs.time[pair - 1]);
    const [rate, delay] = [timing.rate[state], clock.ticks[timing.delay[state]]];
    const [entered, timeLeft] = reach(ticks, jumps);
    const [exited, timeAfter] = isTerminal(unfolded, pair) ? [0, 0] : reach(ticks + delay, jumps + (rate > 0 ? 1 : 0));
    // Only a difference of two Poisson sums loses digits.
    let [present, spent, cancelled, cancelledTime] = [entered - exited, timeLeft - timeAfter, exited, timeAfter];
    if (rate > 0)
      [present, spent, cancelled, cancelledTime] = [poissonAt(ticks).exactly(jumps), exited / uniform, 0, 0];
    else if (exited > 0 && (uniform === 0 || delay === 0 || jumps === 0))
      [spent, cancelled, cancelledTime] = [timing.mean[state], 0, 0];
    const [payoff, ownFlow] = [mdp.payoff[state], flow[state]];
    const value = payoff * present + ownFlow * spent;
    const lastBits = exited === 0 ? 16 * Number.EPSILON * time * entered : 0;
    const error =
      rounding * (Math.abs(payoff) * (present + 2 * cancelled) + Math.abs(ownFlow) * (spent + 2 * cancelledTime)) +
      Math.abs(ownFlow) * lastBits;
    if (isTerminal(unfolded, pair)) [lower.payoff[pair], upper.payoff[pair]] = [value - error, value + error];
    for (let choice = unfolded.firstChoice[pair]; choice < unfolded.firstChoice[pair + 1]; choice++) {
      const own = mdp.firstChoice[state] + choice - unfolded.firstChoice[pair];
      const gain = (mdp.reward[own] / totalOf(mdp, own)) * exited * (rate > 0 ? rate / uniform : 1);
      const [total, doubt] = [totalOf(unfolded, choice), error + rounding * Math.abs(gain)];
      lower.reward[choice] = total * (value + gain - doubt);
      upper.reward[choice] = total * (value + gain + doubt);
    }
    if (pair % 1024 === 0) yield;
  }
  const cutOff =
    uniform === 0 ? 0 : HOPELESS * (largestOf(mdp.payoff) + time * largestOf(flow) + maxStates * largestOf(mdp.reward));
  return sum(yield* solveBetween(lower, upper, sign, tolerance), around(0, cutOff));
}
