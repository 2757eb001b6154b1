import { ROUNDOFF, withRoom } from "../arrays.js";
import { type Enclosure, type Mdp, MdpBuilder } from "../mdp.js";

/**
 * A process that is never left, and in which every state can reach every other. Its gain is the ratio, in the limit, of
 * the rewards to the `time`, which is by choice too and is never negative. No way of choosing may stop the time.
 */
export interface Recurrent {
  readonly mdp: Mdp;
  readonly time: Float64Array;
}

/** Cuts closed parts out of one process. */
export class Parts {
  private readonly local: Int32Array;

  constructor(private readonly whole: Recurrent) {
    this.local = new Int32Array(whole.mdp.size);
  }

  /** The states in their present order, with the choices that are `kept`. */
  of(members: Int32Array, kept: (choice: number, state: number) => boolean = () => true): Recurrent {
    const { local } = this;
    const { mdp, time } = this.whole;
    const states = members.toSorted();
    states.forEach((state, place) => (local[state] = place));
    const placeOf = (state: number): number => local[state];
    const builder = new MdpBuilder();
    let times = new Float64Array(states.length);
    for (const state of states) {
      for (let choice = mdp.firstChoice[state]; choice < mdp.firstChoice[state + 1]; choice++) {
        if (!kept(choice, state)) continue;
        (times = withRoom(times, builder.choices + 1))[builder.choices] = time[choice];
        builder.copy(mdp, choice, placeOf);
      }
      builder.endState();
    }
    return { mdp: { ...mdp, ...builder.finish() }, time: times.subarray(0, builder.choices) };
  }
}

/** Bounds the relative rounding of a sum over the choice, and what the process's own blur adds. */
export function roundingOf({ firstEntry, blur = 0 }: Mdp, choice: number): number {
  return (firstEntry[choice + 1] - firstEntry[choice] + 6) * ROUNDOFF + 2 * blur;
}

/** The gain lies between the least and the greatest ratio of any one choice. */
export function plainBounds({ mdp, time }: Recurrent): Enclosure {
  let [low, high] = [Infinity, -Infinity];
  for (let choice = 0; choice < time.length; choice++) {
    if (mdp.reward[choice] === 0 && time[choice] === 0) continue;
    const ratio = mdp.reward[choice] / time[choice];
    const error = Number.isFinite(ratio) ? 2 * roundingOf(mdp, choice) * Math.abs(ratio) : 0;
    low = Math.min(low, ratio - error);
    high = Math.max(high, ratio + error);
  }
  return { low, high };
}
