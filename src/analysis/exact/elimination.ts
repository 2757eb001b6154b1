// State elimination without subtraction (Grassmann, Taksar and Heyman, 1985), in Markowitz's order.
//
// The bound on its error follows O'Cinneide (1993). By the Markov chain tree theorem, each value is a ratio of two sums of
// products that take one entry from each row. So to change one row by a relative ε changes every value by at most 2ε,
// however ill-conditioned the chain is, and the roundings add up row by row.
import { Heap, ROUNDOFF, withRoom } from "./arrays.js";
import type { Component } from "./component.js";

export interface Factors {
  /** The sum of the relative errors that `solve` may make, in every state. */
  readonly error: number;
  /** Turns gains, none of them negative, into values. */
  solve(x: Float64Array): void;
}

/** Twice the rounding in adding up a choice's entries with one target, and its exits. */
export function summingError({ rounding, firstEntry }: Component, choice: number): number {
  return 2 * (rounding[choice] - (firstEntry[choice + 1] - firstEntry[choice] + 3) * ROUNDOFF);
}

/** Each row that takes a share of the pivot's changes by five roundings, and substituting back adds its own. */
export function pivotError(rows: number, length: number): number {
  return (10 * rows + length + 4) * ROUNDOFF;
}

/** Lists that grow, in one array: list `i` has `length[i]` entries from `start[i]`. A full one moves to the end. */
class Lists {
  start = new Int32Array(0);
  length = new Int32Array(0);
  index = new Int32Array(0);
  value = new Float64Array(0);
  used = 0;
  private room = new Int32Array(0);

  constructor(private readonly valued: boolean) {}

  reset(count: number, entries: number): void {
    this.used = 0;
    this.index = withRoom(this.index, entries);
    if (this.valued) this.value = withRoom(this.value, entries);
    this.start = withRoom(this.start, count);
    this.length = withRoom(this.length, count).fill(0, 0, count);
    this.room = withRoom(this.room, count).fill(0, 0, count);
  }

  /** Gives an empty list some of the entries that `reset` made room for, and returns where they start. */
  append(list: number, room: number): number {
    this.start[list] = this.used;
    this.used += this.room[list] = room;
    return this.start[list];
  }

  reserve(list: number, wanted: number): void {
    if (wanted <= this.room[list]) return;
    const room = Math.max(wanted, 2 * this.room[list]);
    const from = this.start[list];
    const to = this.used;
    this.used += room;
    const index = (this.index = withRoom(this.index, this.used));
    for (let i = 0; i < this.length[list]; i++) index[to + i] = index[from + i];
    if (this.valued) {
      const value = (this.value = withRoom(this.value, this.used));
      for (let i = 0; i < this.length[list]; i++) value[to + i] = value[from + i];
    }
    this.start[list] = to;
    this.room[list] = room;
  }

  push(list: number, index: number, value: number): void {
    this.reserve(list, this.length[list] + 1);
    const place = this.start[list] + this.length[list]++;
    this.index[place] = index;
    if (this.valued) this.value[place] = value;
  }
}

export class Elimination implements Factors {
  error = 0;
  private size = 0;
  private eliminated = 0;
  /** The row of a state that is eliminated stays as it then was. */
  private readonly rows = new Lists(true);
  /** The rows that have a column. Some may be eliminated. */
  private readonly sources = new Lists(false);
  /** By step: the rows that took a share of the pivot's. */
  private readonly shares = new Lists(true);
  private readonly queue = new Heap();
  private order = new Int32Array(0);
  private inDegree = new Int32Array(0);
  /** Its key in the queue, or -1 once it is eliminated. */
  private cost = new Float64Array(0);
  private exit = new Float64Array(0);
  private pivot = new Float64Array(0);
  /** By column: its weight in the pivot's row, or -1; and the last update that met it. */
  private scattered = new Float64Array(0);
  private met = new Int32Array(0);
  private updates = 0;

  get done(): boolean {
    return this.eliminated === this.size;
  }

  /** A guess at the least work left, as states seldom grow cheaper to eliminate. */
  get outlook(): number {
    return (this.size - this.eliminated) * this.queue.leastKey;
  }

  get bytes(): number {
    return 12 * (this.rows.used + this.shares.used) + 4 * this.sources.used;
  }

  load(component: Component, policy: Int32Array): void {
    const { size, firstEntry, column, weight } = component;
    const { rows, sources } = this;
    this.size = size;
    this.eliminated = this.updates = this.queue.size = 0;
    let entries = 0;
    for (let state = 0; state < size; state++) entries += firstEntry[policy[state] + 1] - firstEntry[policy[state]];
    rows.reset(size, entries);
    sources.reset(size, entries + 2 * size);
    this.shares.reset(size, entries);
    this.order = withRoom(this.order, size);
    this.cost = withRoom(this.cost, size).fill(Infinity, 0, size);
    this.exit = withRoom(this.exit, size);
    this.pivot = withRoom(this.pivot, size);
    this.scattered = withRoom(this.scattered, size).fill(-1, 0, size);
    this.met = withRoom(this.met, size).fill(0, 0, size);
    const inDegree = (this.inDegree = withRoom(this.inDegree, size).fill(0, 0, size));
    let error = 0;
    for (let state = 0; state < size; state++) {
      const choice = policy[state];
      let place = rows.append(state, firstEntry[choice + 1] - firstEntry[choice]);
      for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) {
        inDegree[(rows.index[place] = column[entry])]++;
        rows.value[place++] = weight[entry];
      }
      rows.length[state] = firstEntry[choice + 1] - firstEntry[choice];
      this.exit[state] = component.exit[choice];
      error += summingError(component, choice);
    }
    this.error = error;
    for (let state = 0; state < size; state++) sources.append(state, inDegree[state] + 2);
    for (let state = 0; state < size; state++) {
      for (let i = rows.start[state], end = i + rows.length[state]; i < end; i++) {
        const to = rows.index[i];
        sources.index[sources.start[to] + sources.length[to]++] = state;
      }
      this.requeue(state);
    }
  }

  /** Eliminates states for about `budget` operations, and returns how many it took. */
  advance(budget: number): number {
    const { queue, cost } = this;
    let work = 0;
    while (work < budget && !this.done) {
      const key = queue.leastKey;
      const state = queue.pop();
      if (key === cost[state]) work += this.eliminate(state);
    }
    return work;
  }

  solve(x: Float64Array): void {
    const { order, size, pivot, shares, rows } = this;
    for (let step = 0; step < size; step++) {
      const gain = x[order[step]];
      const end = shares.start[step] + shares.length[step];
      if (gain !== 0) for (let i = shares.start[step]; i < end; i++) x[shares.index[i]] += shares.value[i] * gain;
    }
    for (let step = size - 1; step >= 0; step--) {
      const state = order[step];
      const end = rows.start[state] + rows.length[state];
      let sum = x[state];
      for (let i = rows.start[state]; i < end; i++) sum += rows.value[i] * x[rows.index[i]];
      x[state] = sum / pivot[state];
    }
  }

  private requeue(state: number): void {
    const cost = this.inDegree[state] * this.rows.length[state];
    if (cost !== this.cost[state]) this.queue.push((this.cost[state] = cost), state);
  }

  private eliminate(state: number): number {
    const { rows, sources, scattered, cost } = this;
    const start = rows.start[state];
    const length = rows.length[state];
    // Kahan's sum, so that the pivot errs by two roundings whatever the length of the row.
    let sum = this.exit[state];
    let lost = 0;
    for (let i = start; i < start + length; i++) {
      const term = (scattered[rows.index[i]] = rows.value[i]) - lost;
      const next = sum + term;
      lost = next - sum - term;
      sum = next;
    }
    this.pivot[state] = sum;
    cost[state] = -1;
    const step = this.eliminated++;
    this.order[step] = state;
    this.error += pivotError(this.inDegree[state], length);
    this.shares.reserve(step, this.inDegree[state]);
    let work = 1;
    for (let i = 0; i < sources.length[state]; i++) {
      const source = sources.index[sources.start[state] + i];
      if (cost[source] < 0) continue;
      work += length + rows.length[source];
      this.shares.push(step, source, this.bypass(source, state));
      this.requeue(source);
    }
    for (let i = start; i < start + length; i++) {
      const column = rows.index[i];
      scattered[column] = -1;
      this.inDegree[column]--;
      this.requeue(column);
    }
    return work;
  }

  /** Replaces the entry of `source` for `state` by a share of the row of `state`, and returns that share. */
  private bypass(source: number, state: number): number {
    const { rows, scattered, met } = this;
    const { index, value } = rows;
    const start = rows.start[source];
    const last = start + --rows.length[source];
    let place = start;
    while (index[place] !== state) place++;
    const share = value[place] / this.pivot[state];
    index[place] = index[last];
    value[place] = value[last];
    this.exit[source] += share * this.exit[state];
    const update = (met[source] = ++this.updates);
    let missing = rows.length[state] - (scattered[source] >= 0 ? 1 : 0);
    for (let i = start; i < last; i++) {
      const column = index[i];
      if (scattered[column] < 0) continue;
      value[i] += share * scattered[column];
      met[column] = update;
      missing--;
    }
    for (let i = rows.start[state]; missing > 0; i++) {
      const column = index[i];
      if (met[column] === update) continue;
      rows.push(source, column, share * scattered[column]);
      this.sources.push(column, source, 0);
      this.inDegree[column]++;
      missing--;
    }
    return share;
  }
}
