// `Q given F` is the mean of Q, counted as 0 where F fails, over the chance of F. Whatever a run earns is weighted by the
// chance of F from where it then stands. So the probabilities stay as they are, and so does the bound on the error.
import type { Bounds } from "./component.js";
import type { Explored } from "./explore.js";

/** The chance of the condition in each pair of the query's process. `first` and `firstThere` are as `Clocks.expand` gives. */
export function weightsOf(chances: Bounds, places: Int32Array, first: Int32Array, firstThere: Int32Array): Bounds {
  const [low, high] = [0, 1].map(() => new Float64Array(first[places.length]).fill(1));
  places.forEach((place, state) => {
    for (let pair = first[state]; place >= 0 && pair < first[state + 1]; pair++) {
      const there = Math.min(firstThere[place] + pair - first[state], firstThere[place + 1] - 1);
      low[pair] = Math.max(chances.low[there], 0);
      high[pair] = Math.min(chances.high[there], 1);
    }
  });
  return { low, high };
}

/** The process whose earnings are surely below the weighted ones, for `side` -1, or above them. */
export function weighted(explored: Explored, { low, high }: Bounds, side: 1 | -1): Explored {
  const { mdp, earnings } = explored;
  const times = (value: number, state: number): number => {
    const weight = side * value > 0 ? high[state] : low[state];
    if (value === 0 || weight === 1 || !Number.isFinite(value)) return high[state] === 0 ? 0 : value;
    return value * weight + side * Number.EPSILON * Math.abs(value * weight);
  };
  return {
    ...explored,
    mdp: { ...mdp, payoff: mdp.payoff.map(times) },
    earnings: earnings.map(({ flow, gain }) => ({
      flow: flow?.map((value, state) => (state < mdp.size ? times(value, state) : 0)),
      gain: gain?.subarray(0, mdp.target.length).map((value, entry) => times(value, mdp.target[entry])),
    })),
  };
}
