// The elimination of elimination.ts, with its bound on the error, done in dense fronts (Duff and Reid, 1983).
import { ROUNDOFF, withRoom } from "./arrays.js";
import type { Component } from "./component.js";
import type { Dissection, Front, Metered } from "./dissection.js";
import { pivotError, summingError, type Factors } from "./elimination.js";

/** Pivots that update a row in one pass. */
const PANEL = 4;
const SLICE = 2_000_000;

export class FrontalElimination implements Factors {
  error = 0;
  private readonly fronts: readonly Front[];
  /** For each pivot in turn: its row's total, the rest of its row, and the shares that the later rows took of it. */
  private readonly factors: Float64Array;
  private stored = 0;
  private readonly exit: Float64Array;
  /** The present front, row by row, and each state's place in it. Its diagonal is never read. */
  private matrix = new Float64Array(0);
  private readonly place: Int32Array;
  /** What finished fronts add to later rows, as a stack of square blocks. */
  private updates = new Float64Array(0);
  private updatesUsed = 0;
  private readonly waiting: Front[] = [];
  private readonly firstOwned: Int32Array;
  private readonly owned: Int32Array;

  constructor(
    private readonly component: Component,
    policy: Int32Array,
    { fronts, bytes }: Dissection,
  ) {
    const { size, firstEntry, column, choices } = component;
    this.fronts = fronts;
    this.factors = new Float64Array(bytes / 8);
    this.exit = new Float64Array(size);
    const place = (this.place = new Int32Array(size));
    fronts.forEach(({ states, pivots }, index) => {
      for (let i = 0; i < pivots; i++) place[states[i]] = index;
    });
    // An entry belongs to the first front that has either of its ends as a pivot. Each has a list of (next, row) pairs.
    this.firstOwned = new Int32Array(fronts.length).fill(-1);
    this.owned = new Int32Array(2 * firstEntry[choices]);
    for (let state = 0; state < size; state++) {
      const choice = policy[state];
      this.exit[state] = component.exit[choice];
      this.error += summingError(component, choice);
      for (let entry = firstEntry[choice]; entry < firstEntry[choice + 1]; entry++) {
        const owner = Math.min(place[state], place[column[entry]]);
        this.owned[2 * entry] = this.firstOwned[owner];
        this.owned[2 * entry + 1] = state;
        this.firstOwned[owner] = entry;
      }
    }
  }

  /** Yields multiplications. */
  *factor(): Metered<void> {
    let work = 0;
    for (const [index, front] of this.fronts.entries()) {
      const width = front.states.length;
      this.assemble(front, index);
      for (let from = 0; from < front.pivots; from += PANEL) {
        this.eliminate(front.states, from, Math.min(from + PANEL, front.pivots));
        if ((work += PANEL * (width - from) ** 2) < SLICE) continue;
        yield work;
        work = 0;
      }
      this.store(front);
    }
  }

  solve(x: Float64Array): void {
    const { fronts, factors } = this;
    let at = 0;
    for (const { states, pivots } of fronts) {
      for (let k = 0; k < pivots; k++) {
        const later = states.length - k - 1;
        const gain = x[states[k]];
        at += 1 + later;
        for (let i = 1; i <= later; i++) x[states[k + i]] += factors[at++] * gain;
      }
    }
    for (let index = fronts.length - 1; index >= 0; index--) {
      const { states, pivots } = fronts[index];
      for (let k = pivots - 1; k >= 0; k--) {
        const later = states.length - k - 1;
        at -= 1 + 2 * later;
        let sum = x[states[k]];
        for (let j = 1; j <= later; j++) sum += factors[at + j] * x[states[k + j]];
        x[states[k]] = sum / factors[at];
      }
    }
  }

  private assemble({ states, children }: Front, index: number): void {
    const { place, owned, updates } = this;
    const { column, weight } = this.component;
    const width = states.length;
    const matrix = (this.matrix = withRoom(this.matrix, width * width).fill(0, 0, width * width));
    for (let i = 0; i < width; i++) place[states[i]] = i;
    for (let entry = this.firstOwned[index]; entry >= 0; entry = owned[2 * entry]) {
      matrix[place[owned[2 * entry + 1]] * width + place[column[entry]]] = weight[entry];
    }
    for (let count = 0; count < children; count++) {
      const { states: theirs, pivots } = this.waiting.pop()!;
      let at = (this.updatesUsed -= (theirs.length - pivots) ** 2);
      for (let i = pivots; i < theirs.length; i++) {
        const row = place[theirs[i]] * width;
        for (let j = pivots; j < theirs.length; j++) matrix[row + place[theirs[j]]] += updates[at++];
      }
      this.error += 2 * (theirs.length - pivots) * ROUNDOFF;
    }
  }

  /** Eliminates the pivots `from` up to `to`. A pivot's total goes on the diagonal, and each share where its entry was. */
  private eliminate(states: Int32Array, from: number, to: number): void {
    const { matrix, exit } = this;
    const width = states.length;
    // A row after the pivots waits for another, as two take their shares in little more time than one.
    let waiting = -1;
    for (let i = from; i < width; i++) {
      const row = i * width;
      const last = Math.min(i, to);
      const inOnePass = last - from === PANEL;
      let any = false;
      for (let k = from; k < last; k++) {
        if (matrix[row + k] === 0) continue;
        const share = (matrix[row + k] /= matrix[k * width + k]);
        any = true;
        exit[states[i]] += share * exit[states[k]];
        for (let j = k + 1, end = inOnePass ? to : width; j < end; j++)
          matrix[row + j] += share * matrix[k * width + j];
      }
      if (any && inOnePass && waiting < 0) {
        waiting = row;
      } else if (any && inOnePass) {
        addPanel(matrix, waiting, row, from, width);
        waiting = -1;
      }
      if (i >= to) continue;
      let sum = exit[states[i]];
      for (let j = i + 1, lost = 0; j < width; j++) {
        const term = matrix[row + j] - lost;
        const next = sum + term;
        lost = next - sum - term;
        sum = next;
      }
      matrix[row + i] = sum;
      this.error += pivotError(width - i - 1, width - i - 1);
    }
    if (waiting >= 0) addPanel(matrix, waiting, waiting, from, width);
  }

  private store(front: Front): void {
    const { matrix, factors } = this;
    const { pivots } = front;
    const width = front.states.length;
    let at = this.stored;
    for (let k = 0; k < pivots; k++) {
      for (let j = k; j < width; j++) factors[at++] = matrix[k * width + j];
      for (let i = k + 1; i < width; i++) factors[at++] = matrix[i * width + k];
    }
    this.stored = at;
    at = this.updatesUsed;
    const updates = (this.updates = withRoom(this.updates, (this.updatesUsed += (width - pivots) ** 2)));
    for (let i = pivots; i < width; i++) for (let j = pivots; j < width; j++) updates[at++] = matrix[i * width + j];
    this.waiting.push(front);
  }
}

/** Adds to two rows, which may be one, their shares of the four pivot rows that start at `from`, in the later columns. */
function addPanel(matrix: Float64Array, upper: number, lower: number, from: number, width: number): void {
  const first = from * width;
  const second = first + width;
  const third = second + width;
  const fourth = third + width;
  const a = matrix[upper + from];
  const b = matrix[upper + from + 1];
  const c = matrix[upper + from + 2];
  const d = matrix[upper + from + 3];
  const e = matrix[lower + from];
  const f = matrix[lower + from + 1];
  const g = matrix[lower + from + 2];
  const h = matrix[lower + from + 3];
  for (let j = from + PANEL; j < width; j++) {
    const w = matrix[(first + j) | 0];
    const x = matrix[(second + j) | 0];
    const y = matrix[(third + j) | 0];
    const z = matrix[(fourth + j) | 0];
    const below = matrix[(lower + j) | 0];
    matrix[(upper + j) | 0] += a * w + b * x + (c * y + d * z);
    matrix[(lower + j) | 0] = below + (e * w + f * x + (g * y + h * z));
  }
}
