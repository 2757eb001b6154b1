// What can be told from the graph of a decision process, without its probabilities.
import type { Work } from "./arrays.js";
import { MdpBuilder, type Mdp } from "./mdp.js";

/** Component `k` is `states[first[k]]` up to `states[first[k + 1]]`. Each comes after all that it can reach. */
export interface Components {
  readonly count: number;
  readonly states: Int32Array;
  readonly first: Int32Array;
  /** By state: its component, or -1 if it was left out. */
  readonly of: Int32Array;
}

/** Tarjan's algorithm without recursion, on the states that are `inside` and the choices that are not `dropped`. */
export function components(mdp: Mdp, inside: Uint8Array, dropped?: Uint8Array): Components {
  const { size, firstChoice, firstEntry, target } = mdp;
  const [states, number, link, waiting, path, cursor, choice] = Array.from({ length: 7 }, () => new Int32Array(size));
  const of = new Int32Array(size).fill(-1);
  const first = new Int32Array(size + 1);
  let [count, placed, numbered, waitingCount, depth] = [0, 0, 0, 0, 0];
  const enter = (state: number): void => {
    number[state] = link[state] = ++numbered;
    waiting[waitingCount++] = path[depth++] = state;
    cursor[state] = firstEntry[(choice[state] = firstChoice[state])];
  };
  for (let root = 0; root < size; root++) {
    if (inside[root] === 1 && number[root] === 0) enter(root);
    while (depth > 0) {
      const state = path[depth - 1];
      if (cursor[state] < firstEntry[firstChoice[state + 1]]) {
        const entry = cursor[state]++;
        if (entry === firstEntry[choice[state] + 1]) choice[state]++;
        const next = target[entry];
        if (inside[next] === 0 || dropped?.[choice[state]] === 1) continue;
        if (number[next] === 0) enter(next);
        else if (of[next] < 0 && number[next] < link[state]) link[state] = number[next];
        continue;
      }
      if (--depth > 0 && link[state] < link[path[depth - 1]]) link[path[depth - 1]] = link[state];
      if (link[state] < number[state]) continue;
      do of[(states[placed++] = waiting[--waitingCount])] = count;
      while (waiting[waitingCount] !== state);
      first[++count] = placed;
    }
  }
  return { count, states, first, of };
}

/** Shrinks sets of states, along the edges backwards. */
export class Pruner {
  private readonly owner: Int32Array;
  private readonly firstSource: Int32Array;
  /** The choices that lead to each state. */
  private readonly source: Int32Array;

  constructor(private readonly mdp: Mdp) {
    const { size, firstChoice, firstEntry, target } = mdp;
    const owner = (this.owner = new Int32Array(firstChoice[size]));
    const first = (this.firstSource = new Int32Array(size + 1));
    const source = (this.source = new Int32Array(target.length));
    for (let entry = 0; entry < target.length; entry++) first[target[entry]]++;
    for (let state = 0; state < size; state++) first[state + 1] += first[state];
    for (let state = 0; state < size; state++) {
      for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
        owner[choice] = state;
        for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++)
          source[--first[target[entry]]] = choice;
      }
    }
  }

  /**
   * Leaves in `inside` the states from which `some`, or `every`, way of choosing stays inside for ever.
   * It marks as `dropped` each choice that may leave, and never takes one that was marked before.
   */
  keep(inside: Uint8Array, ways: "some" | "every", dropped = new Uint8Array(this.owner.length)): Uint8Array {
    const { owner, firstSource, source } = this;
    const { size, firstChoice } = this.mdp;
    const spare = new Int32Array(size);
    const gone = new Int32Array(size);
    let count = 0;
    for (let state = 0; state < size; state++) {
      for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++)
        spare[state] += 1 - dropped[choice];
      if (spare[state] === 0 && firstChoice[state] < firstChoice[state + 1]) inside[state] = 0;
      if (inside[state] === 0) gone[count++] = state;
    }
    while (count > 0) {
      const state = gone[--count];
      for (let edge = firstSource[state]; edge < firstSource[state + 1]; edge++) {
        const choice = source[edge];
        const from = owner[choice];
        if (inside[from] === 0 || dropped[choice] === 1) continue;
        dropped[choice] = 1;
        if (--spare[from] > 0 && ways === "some") continue;
        inside[from] = 0;
        gone[count++] = from;
      }
    }
    return inside;
  }

  /**
   * Adds to `reached` the states that can get there by `usable` choices. For each that it adds, it puts into `policy` a
   * choice that may lead nearer.
   */
  attract(
    reached: Uint8Array,
    usable: (choice: number, state: number) => boolean = () => true,
    policy?: Int32Array,
  ): Uint8Array {
    const { owner, firstSource, source } = this;
    const queue = new Int32Array(reached.length);
    let count = 0;
    for (let state = 0; state < reached.length; state++) if (reached[state] === 1) queue[count++] = state;
    for (let head = 0; head < count; head++) {
      for (let edge = firstSource[queue[head]]; edge < firstSource[queue[head] + 1]; edge++) {
        const from = owner[source[edge]];
        if (reached[from] === 1 || !usable(source[edge], from)) continue;
        reached[(queue[count++] = from)] = 1;
        if (policy) policy[from] = source[edge];
      }
    }
    return reached;
  }
}

export function statesWhere({ size }: Mdp, test: (state: number) => boolean): Uint8Array {
  const set = new Uint8Array(size);
  for (let state = 0; state < size; state++) if (test(state)) set[state] = 1;
  return set;
}

export function isTerminal({ firstChoice }: Mdp, state: number): boolean {
  return firstChoice[state] === firstChoice[state + 1];
}

/** The largest sets of states in which some way of choosing stays for ever, and the choices that may leave them. */
export interface EndComponents extends Components {
  readonly leaving: Uint8Array;
}

/** De Alfaro's algorithm, on the states that are `allowed` and the choices that are `usable`. */
export function* endComponents(
  mdp: Mdp,
  allowed: (state: number) => boolean = () => true,
  usable?: (choice: number) => boolean,
): Work<EndComponents> {
  const { size, firstChoice, firstEntry, target } = mdp;
  const pruner = new Pruner(mdp);
  const inside = statesWhere(mdp, (state) => !isTerminal(mdp, state) && allowed(state));
  const leaving = new Uint8Array(firstChoice[size]);
  if (usable) for (let choice = 0; choice < leaving.length; choice++) if (!usable(choice)) leaving[choice] = 1;
  for (;;) {
    yield;
    const found = components(mdp, pruner.keep(inside, "some", leaving), leaving);
    let changed = false;
    for (const state of found.states.subarray(0, found.first[found.count])) {
      for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++) {
        for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1] && leaving[choice] === 0; entry++) {
          if (found.of[target[entry]] === found.of[state]) continue;
          leaving[choice] = 1;
          changed = true;
        }
      }
    }
    if (!changed) return { ...found, leaving };
  }
}

/** The states of one of the components. */
export function membersOf({ states, first }: Components, component: number): Int32Array {
  return states.subarray(first[component], first[component + 1]);
}

/** The components that no entry leaves, other than terminal states. */
export function bottoms(mdp: Mdp): Int32Array[] {
  const { size, firstChoice, firstEntry, target } = mdp;
  const found = components(mdp, new Uint8Array(size).fill(1));
  const isLeft = new Uint8Array(found.count);
  for (let state = 0; state < size; state++) {
    if (isTerminal(mdp, state)) isLeft[found.of[state]] = 1;
    for (let entry = firstEntry[firstChoice[state]]; entry < firstEntry[firstChoice[state + 1]]; entry++)
      if (found.of[target[entry]] !== found.of[state]) isLeft[found.of[state]] = 1;
  }
  const all: Int32Array[] = [];
  for (let k = 0; k < found.count; k++) if (isLeft[k] === 0) all.push(membersOf(found, k));
  return all;
}

/**
 * The same process, in which one state of each end component takes the choices that leave it. With `forEver`, which is
 * the worth of staying in each, it has one more choice for that, and so every run ends. States keep their numbers.
 */
export function collapse(mdp: Mdp, ends: EndComponents, forEver?: number | readonly number[]): Mdp {
  if (ends.count === 0) return mdp;
  const { size, firstChoice, payoff } = mdp;
  const leader = (state: number): number => (ends.of[state] < 0 ? state : ends.states[ends.first[ends.of[state]]]);
  const builder = new MdpBuilder();
  const copyChoices = (state: number): void => {
    for (let choice = firstChoice[state]; choice < firstChoice[state + 1]; choice++)
      if (ends.of[state] < 0 || ends.leaving[choice] === 1) builder.copy(mdp, choice, leader);
  };
  for (let state = 0; state < size; state++) {
    const end = ends.of[state];
    const leads = leader(state) === state;
    if (end < 0) copyChoices(state);
    else if (leads) membersOf(ends, end).forEach(copyChoices);
    if (end >= 0 && (!leads || forEver !== undefined)) {
      builder.add(leads ? size + (typeof forEver === "number" ? 0 : end) : leader(state), 1);
      builder.endChoice();
    }
    builder.endState(payoff[state]);
  }
  for (const worth of [forEver ?? []].flat()) builder.endState(worth);
  return { ...mdp, ...builder.finish() };
}

/** Ends runs at a state that lasts for an infinite mean time, with that as their payoff. */
export function stopAtInfinity(mdp: Mdp): Mdp {
  if (mdp.reward.every(Number.isFinite)) return mdp;
  const { size, firstChoice, reward, payoff } = mdp;
  const builder = new MdpBuilder();
  for (let state = 0; state < size; state++) {
    const infinite = firstChoice[state] < firstChoice[state + 1] && !Number.isFinite(reward[firstChoice[state]]);
    for (let choice = firstChoice[state]; choice < firstChoice[state + 1] && !infinite; choice++)
      builder.copy(mdp, choice);
    builder.endState(infinite ? reward[firstChoice[state]] : payoff[state]);
  }
  return { ...mdp, ...builder.finish() };
}
