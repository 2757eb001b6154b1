// A proof of a gain (Odoni, 1969). For any number g and any vector h, the residual of a choice is
//
//     reward - g × time + Σ probability × (h[target] - h[state]).
//
// The terms in h cancel in the long run, so the gain differs from g by the mean residual over the mean time. Nothing has
// to be known of how g and h were found.
import { largestOf, ROUNDOFF, type Work } from "../arrays.js";
import { UNDERFLOW } from "../component.js";
import { rounded } from "../enclosure.js";
import { type Enclosure, stepRewards } from "../mdp.js";
import { type Recurrent, roundingOf } from "./recurrent.js";

export class Bias {
  gain = 0;
  /** By choice. The true residual is within `doubt` of it. */
  readonly residual: Float64Array;
  readonly doubt: Float64Array;
  readonly total: Float64Array;
  /** Each h is the sum of these two. It can be far larger than the differences, which need all their digits. */
  private readonly coarse: Float64Array;
  private readonly fine: Float64Array;

  constructor(private readonly process: Recurrent) {
    const { mdp } = process;
    this.residual = mdp.reward.slice();
    this.doubt = new Float64Array(mdp.reward.length);
    this.total = stepRewards(mdp);
    this.coarse = new Float64Array(mdp.size);
    this.fine = new Float64Array(mdp.size);
  }

  /** Adds to h and to g, and brings the residuals up to date. */
  correct(correction: Float64Array, gain: number): void {
    const { coarse, fine } = this;
    for (let state = 0; state < coarse.length; state++) {
      const added = fine[state] + correction[state];
      const sum = coarse[state] + added;
      const part = sum - coarse[state];
      fine[state] = coarse[state] - (sum - part) + (added - part);
      coarse[state] = sum;
    }
    this.gain += gain;
    this.measure();
  }

  /**
   * The greatest gain is no more than `high`, and that of the policy no less than `low`. Without a policy, `low` holds for
   * all. `pace` is a lower bound on the mean time of a step in the long run.
   */
  bounds(pace: number, policy?: Int32Array): Enclosure {
    const { residual, doubt, total, gain } = this;
    const { time } = this.process;
    const excess = (sign: number, count: number, choices?: Int32Array): number => {
      let [byTime, byStep] = [0, 0];
      for (let i = 0; i < count; i++) {
        const choice = choices ? choices[i] : i;
        const most = sign * residual[choice] + doubt[choice];
        if (most <= 0) continue;
        byTime = Math.max(byTime, most / time[choice]);
        byStep = Math.max(byStep, most / total[choice]);
      }
      return byStep === 0 ? 0 : 1.001 * Math.min(byTime, byStep / pace);
    };
    return rounded(gain - excess(-1, (policy ?? time).length, policy), gain + excess(1, time.length));
  }

  private measure(): void {
    const { coarse, fine, gain, residual, doubt } = this;
    const { mdp, time } = this.process;
    const { size, firstChoice, firstEntry, target, probability, reward, leak } = mdp;
    const span = largestOf(coarse);
    const leaked = leak ? 8 * leak * (2 * span + largestOf(reward) + Math.abs(gain) * largestOf(time)) : 0;
    const floor = 8 * ROUNDOFF * ROUNDOFF * span + leaked + UNDERFLOW;
    for (let state = 0; state < size; state++) {
      for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
        let sum = reward[choice] - gain * time[choice];
        let magnitude = Math.abs(reward[choice]) + Math.abs(gain * time[choice]);
        for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) {
          const next = target[entry];
          const term = probability[entry] * (coarse[next] - coarse[state] + (fine[next] - fine[state]));
          sum += term;
          magnitude += Math.abs(term);
        }
        residual[choice] = sum;
        doubt[choice] = 2 * roundingOf(mdp, choice) * magnitude + floor;
      }
    }
  }
}

/** A lower bound on the mean time of a step, under any way of choosing: the least mean of some steps in a row. */
export function* leastPace({ mdp, time }: Recurrent, mostSteps: number): Work<number> {
  const { size, firstChoice, firstEntry, target, probability } = mdp;
  let [sums, next] = [new Float64Array(size), new Float64Array(size)];
  let best = 0;
  for (let steps = 1; steps <= mostSteps; steps++) {
    let least = Infinity;
    for (let state = 0; state < size; state++) {
      let own = Infinity;
      for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
        let [sum, total] = [time[choice], 0];
        for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) {
          sum += probability[entry] * sums[target[entry]];
          total += probability[entry];
        }
        own = Math.min(own, sum / total);
      }
      least = Math.min(least, (next[state] = own));
    }
    [sums, next] = [next, sums];
    yield;
    if ((steps & (steps - 1)) !== 0) continue;
    if (best > 0 && least / steps <= 2 * best) break;
    best = Math.max(best, least / steps);
  }
  return 0.99 * best;
}
