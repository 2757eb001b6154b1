// The distribution of the outcome of a run, where the payoffs of a decision process are the numbers of outcomes.
import { ROUNDOFF, type Work } from "./arrays.js";
import { components, endComponents, isTerminal } from "./graph.js";
import type { Enclosure, Mdp } from "./mdp.js";
import { solve } from "./solve.js";

const STATES_IN_A_SLICE = 64;
const FINEST_TOLERANCE = 1e-14;

/** The least and the greatest chance of each outcome that a state can reach. */
type Chances = ReadonlyMap<number, Enclosure>;

const NEVER: Enclosure = { low: 0, high: 0 };

/**
 * For each of `count` outcomes, bounds on its chance under every way of choosing. `outcomeOf` is by payoff. Undefined
 * if runs may never end.
 */
export function* chancesOfPayoffs(
  mdp: Mdp,
  outcomeOf: readonly number[],
  count: number,
  tolerance: number,
): Work<Enclosure[] | undefined> {
  if ((yield* endComponents(mdp)).count > 0) return undefined;
  const { count: parts, states } = components(mdp, new Uint8Array(mdp.size).fill(1));
  const loops = (state: number): boolean => entriesOf(mdp, state).includes(state);
  if (parts === mdp.size && !states.some(loops)) {
    const chances = yield* backwards(mdp, states, outcomeOf);
    return Array.from({ length: count }, (_, outcome) => chances.get(outcome) ?? NEVER);
  }
  const chooses = states.some((state) => mdp.firstChoice[state + 1] - mdp.firstChoice[state] > 1);
  const chances: Enclosure[] = [];
  for (let outcome = 0; outcome < count; outcome++) {
    const payoff = mdp.payoff.map((each, state) => Number(isTerminal(mdp, state) && outcomeOf[each] === outcome));
    const most = yield* solve({ ...mdp, payoff }, 1, Math.max(tolerance, FINEST_TOLERANCE));
    const least = chooses ? yield* solve({ ...mdp, payoff }, -1, Math.max(tolerance, FINEST_TOLERANCE)) : most;
    chances.push({ low: least.low, high: most.high });
  }
  return chances;
}

function entriesOf({ firstChoice, firstEntry, target }: Mdp, state: number): Int32Array {
  return target.subarray(firstEntry[firstChoice[state]], firstEntry[firstChoice[state + 1]]);
}

/** Without cycles, one pass gives all the outcomes. In `order`, each state comes after all that it can reach. */
function* backwards(mdp: Mdp, order: Int32Array, outcomeOf: readonly number[]): Work<Chances> {
  const { firstChoice, target, payoff } = mdp;
  const chances = new Array<Chances | undefined>(mdp.size);
  const certain: Chances[] = [];
  const readers = new Int32Array(mdp.size);
  for (const state of target) readers[state]++;
  for (const [place, state] of order.entries()) {
    if (place % STATES_IN_A_SLICE === 0) yield;
    if (isTerminal(mdp, state)) {
      const outcome = outcomeOf[payoff[state]];
      chances[state] = certain[outcome] ??= new Map([[outcome, { low: 1, high: 1 }]]);
    }
    for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
      const own = mixture(mdp, choice, chances as Chances[]);
      chances[state] = chances[state] === undefined ? own : hull(chances[state], own);
    }
    for (const next of entriesOf(mdp, state)) if (--readers[next] === 0) chances[next] = undefined;
  }
  return chances[0]!;
}

function mixture({ firstEntry, target, probability }: Mdp, choice: number, chances: readonly Chances[]): Chances {
  const [from, to] = [firstEntry[choice], firstEntry[choice + 1]];
  if (target.subarray(from, to).every((next) => chances[next] === chances[target[from]])) return chances[target[from]];
  const total = probability.subarray(from, to).reduce((a, b) => a + b);
  const rounding = (2 * (to - from) + 8) * ROUNDOFF;
  const mixed = new Map<number, Enclosure>();
  for (let entry = from; entry < to; entry++) {
    const share = probability[entry] / total;
    for (const [outcome, { low, high }] of chances[target[entry]]) {
      const before = mixed.get(outcome) ?? NEVER;
      mixed.set(outcome, {
        low: before.low + share * low * (1 - rounding),
        high: before.high + share * high * (1 + rounding),
      });
    }
  }
  return mixed;
}

function hull(one: Chances, other: Chances): Chances {
  if (one === other) return one;
  const wide = new Map<number, Enclosure>();
  for (const outcome of new Set([...one.keys(), ...other.keys()])) {
    const [a, b] = [one.get(outcome) ?? NEVER, other.get(outcome) ?? NEVER];
    wide.set(outcome, { low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) });
  }
  return wide;
}
