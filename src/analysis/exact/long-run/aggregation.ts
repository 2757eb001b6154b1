// The levels of a multigrid method: each merges strongly coupled states of the one before, in pairs and then in pairs of
// pairs (Notay, "Aggregation-based algebraic multigrid for convection-diffusion equations", 2012).
import type { Recurrent } from "./recurrent.js";

/** The equations  Σ flow × (h[state] - h[column]) + time × g = right side,  one for each state. */
export interface Level {
  readonly size: number;
  readonly first: Int32Array;
  readonly column: Int32Array;
  readonly flow: Float64Array;
  /** The sum of a row's flows. */
  readonly outflow: Float64Array;
  readonly time: Float64Array;
}

const BALANCING_SWEEPS = 32;
/** A pair is coupled at least this strongly, as a share of the strongest coupling of its first state. */
const STRONG = 0.5;

export function finestLevel({ mdp, time }: Recurrent): Level {
  const { size, firstEntry, target, probability } = mdp;
  const first = new Int32Array(size + 1);
  const [column, flow] = [new Int32Array(target.length), new Float64Array(target.length)];
  const outflow = new Float64Array(size);
  for (let state = 0, at = 0; state < size; state++) {
    for (let entry = firstEntry[state]; entry < firstEntry[state + 1]; entry++) {
      if (target[entry] === state) continue;
      column[at] = target[entry];
      outflow[state] += flow[at++] = probability[entry];
    }
    first[state + 1] = at;
  }
  return { size, first, column, flow, outflow, time: time.slice() };
}

/**
 * Scales each equation by a guess at how often its state is visited, compared to its neighbours, and returns those
 * factors. Runs crowd along the walls of a network of queues, and a merged state must move as they do.
 */
export function balance({ size, first, column, flow, outflow, time }: Level): Float64Array {
  const [mass, inflow] = [new Float64Array(size).fill(1), new Float64Array(size)];
  for (let sweep = 0; sweep < BALANCING_SWEEPS; sweep++) {
    inflow.fill(0);
    for (let state = 0; state < size; state++)
      for (let entry = first[state]; entry < first[state + 1]; entry++)
        inflow[column[entry]] += mass[state] * flow[entry];
    for (let state = 0; state < size; state++) mass[state] = mass[state] / 4 + (0.75 * inflow[state]) / outflow[state];
  }
  for (let state = 0; state < size; state++) {
    for (let entry = first[state]; entry < first[state + 1]; entry++) flow[entry] *= mass[state];
    outflow[state] *= mass[state];
    time[state] *= mass[state];
  }
  return mass;
}

/** The next level, and the state there of each state here. */
export function coarsen(level: Level): { coarser: Level; parent: Int32Array } {
  const pairs = pairsOf(level);
  const halved = merged(level, pairs);
  if (halved.size < 16) return { coarser: halved, parent: pairs.parent };
  const fours = pairsOf(halved);
  return { coarser: merged(halved, fours), parent: pairs.parent.map((pair) => fours.parent[pair]) };
}

interface Grouping {
  readonly count: number;
  readonly parent: Int32Array;
}

/** A state whose strong neighbours are all taken joins the strongest of them. */
function pairsOf({ size, first, column, flow, outflow }: Level): Grouping {
  const firstIn = new Int32Array(size + 1);
  for (let entry = 0; entry < first[size]; entry++) firstIn[column[entry]]++;
  for (let state = 0; state < size; state++) firstIn[state + 1] += firstIn[state];
  const [source, inflow] = [new Int32Array(first[size]), new Float32Array(first[size])];
  for (let state = 0; state < size; state++) {
    for (let entry = first[state]; entry < first[state + 1]; entry++) {
      const at = --firstIn[column[entry]];
      source[at] = state;
      inflow[at] = flow[entry];
    }
  }
  const parent = new Int32Array(size).fill(-1);
  const coupling = new Float64Array(size);
  let [count, state, strongest, most, free, mostFree] = [0, 0, 0, 0, 0, 0];
  const consider = (other: number): void => {
    const strength = coupling[other] / outflow[state] + coupling[other] / outflow[other];
    coupling[other] = 0;
    if (strength > most) {
      strongest = other;
      most = strength;
    }
    if (parent[other] < 0 && strength > 1.001 * mostFree) {
      free = other;
      mostFree = strength;
    }
  };
  for (; state < size; state++) {
    if (parent[state] >= 0) continue;
    most = mostFree = 0;
    for (let entry = first[state]; entry < first[state + 1]; entry++) coupling[column[entry]] += flow[entry];
    for (let at = firstIn[state]; at < firstIn[state + 1]; at++) coupling[source[at]] += inflow[at];
    for (let entry = first[state]; entry < first[state + 1]; entry++) consider(column[entry]);
    for (let at = firstIn[state]; at < firstIn[state + 1]; at++) consider(source[at]);
    // Flows that are too small for a double leave no neighbour, and the level must shrink all the same.
    if (most === 0) parent[state] = state > 0 ? parent[state - 1] : count++;
    else if (mostFree >= STRONG * most) parent[state] = parent[free] = count++;
    else parent[state] = parent[strongest];
  }
  return { count, parent };
}

function merged(fine: Level, { count: size, parent }: Grouping): Level {
  const [head, next] = [new Int32Array(size).fill(-1), new Int32Array(fine.size)];
  for (let state = fine.size - 1; state >= 0; state--) {
    next[state] = head[parent[state]];
    head[parent[state]] = state;
  }
  const first = new Int32Array(size + 1);
  const [column, flow] = [new Int32Array(fine.first[fine.size]), new Float64Array(fine.first[fine.size])];
  const [outflow, time] = [0, 1].map(() => new Float64Array(size));
  const place = new Int32Array(size).fill(-1);
  for (let group = 0, end = 0; group < size; group++) {
    for (let state = head[group]; state >= 0; state = next[state]) {
      time[group] += fine.time[state];
      for (let entry = fine.first[state]; entry < fine.first[state + 1]; entry++) {
        const to = parent[fine.column[entry]];
        if (to === group) continue;
        if (place[to] < first[group]) column[(place[to] = end++)] = to;
        flow[place[to]] += fine.flow[entry];
        outflow[group] += fine.flow[entry];
      }
    }
    first[group + 1] = end;
  }
  return { size, first, column: column.slice(0, first[size]), flow: flow.slice(0, first[size]), outflow, time };
}
