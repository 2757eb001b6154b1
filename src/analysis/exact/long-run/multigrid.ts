// The gain of a large chain: multigrid finds a bias, and its residuals prove the gain. So the method itself needs no
// analysis, and where it does not converge the bounds merely stay wide.
//
// It is the K-cycle of Notay and Vassilevski (2008): Gauss-Seidel around a correction from the next level, with the
// generalised conjugate residual method on each level. A vector of unknowns has the gain as its last entry.
import type { Work } from "../arrays.js";
import { ANYTHING, isTight, narrower } from "../enclosure.js";
import { type Enclosure, stepRewards } from "../mdp.js";
import { balance, coarsen, finestLevel, type Level } from "./aggregation.js";
import { Bias, leastPace } from "./bias.js";
import type { Recurrent } from "./recurrent.js";

const COARSEST = 80;
/** The directions that the finest level keeps before it starts again. They grow in number while it gains too little. */
const [FEWEST_OUTER, MOST_OUTER] = [8, 24];
const GOOD_GAIN = 50;
/** The most directions that another level takes. */
const INNER = 4;
/** A coarse level stops once it has shrunk its residual to this share. */
const ENOUGH = 0.25;
/** It gives up when so many starts in a row have not halved the bounds. */
const PATIENCE = 4;
const PACE_STEPS = 16;

interface Solver {
  /** Roughly solves the level's equations. It may change `right`. */
  solve(right: Float64Array, x: Float64Array): void;
}

/** Gaussian elimination with pivoting. The bias of state 0 is taken as 0, and its column holds the gain. */
class Dense implements Solver {
  private readonly rows: Float64Array[];
  private readonly order: number[];

  constructor({ size, first, column, flow, outflow, time }: Level) {
    const rows = Array.from({ length: size }, (_, state) => {
      const row = new Float64Array(size);
      for (let entry = first[state]; entry < first[state + 1]; entry++) row[column[entry]] -= flow[entry];
      row[state] = outflow[state];
      row[0] = time[state];
      return row;
    });
    const order = rows.map((_, state) => state);
    for (let k = 0; k < size; k++) {
      let pivot = k;
      for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
      [rows[k], rows[pivot], order[k], order[pivot]] = [rows[pivot], rows[k], order[pivot], order[k]];
      for (let i = k + 1; i < size; i++) {
        const share = (rows[i][k] /= rows[k][k]);
        if (share !== 0) for (let j = k + 1; j < size; j++) rows[i][j] -= share * rows[k][j];
      }
    }
    [this.rows, this.order] = [rows, order];
  }

  solve(right: Float64Array, x: Float64Array): void {
    const { rows, order } = this;
    const size = rows.length;
    for (let i = 0; i < size; i++) x[i] = right[order[i]] - dot(rows[i], x, 0, i);
    for (let i = size - 1; i >= 0; i--) x[i] = (x[i] - dot(rows[i], x, i + 1, size)) / rows[i][i];
    x[size] = x[0];
    x[0] = 0;
  }
}

class Cycle implements Solver {
  private readonly parent: Int32Array;
  private readonly coarse: Solver;
  private readonly coarseMass: Float64Array;
  private readonly coarseRight: Float64Array;
  private readonly coarseX: Float64Array;
  /** The directions so far, and their left sides, which are orthogonal. */
  private readonly directions: Float64Array[] = [];
  private readonly images: Float64Array[] = [];
  private readonly squares: number[] = [];
  private readonly inverse: Float64Array;
  private readonly middle: Int32Array;

  constructor(
    private readonly level: Level,
    private readonly steps: number,
  ) {
    const { coarser, parent } = coarsen(level);
    const isLast = coarser.size <= COARSEST;
    this.parent = parent;
    this.coarseMass = isLast ? coarser.time.map(() => 1) : balance(coarser);
    // Many steps on a level that has most of the entries of this one would make the work grow from level to level.
    const affordable = Math.min(INNER, Math.ceil((1.2 * level.column.length) / coarser.column.length));
    this.coarse = isLast ? new Dense(coarser) : new Cycle(coarser, affordable);
    this.coarseRight = new Float64Array(coarser.size);
    this.coarseX = new Float64Array(coarser.size + 1);
    this.middle = partition(level);
    this.inverse = level.outflow.map((outflow) => 1 / outflow);
  }

  solve(right: Float64Array, x: Float64Array): void {
    x.fill(0);
    let left = dot(right, right, 0, right.length);
    const enough = ENOUGH ** 2 * left;
    for (let step = 0; step < this.steps && left > enough; step++) left -= this.step(step, right, x);
  }

  /** Adds a direction to `x`, and leaves in `right` what is still to solve. Returns by how much its square has shrunk. */
  step(step: number, right: Float64Array, x: Float64Array): number {
    const { directions, images, squares } = this;
    const { size } = this.level;
    const direction = (directions[step] ??= new Float64Array(size + 1));
    const image = (images[step] ??= new Float64Array(size));
    this.precondition(right, direction, image);
    for (let i = 0; i < step; i++) {
      if (!(squares[i] > 0)) continue;
      const share = dot(image, images[i], 0, size) / squares[i];
      addTo(image, -share, images[i]);
      addTo(direction, -share, directions[i]);
    }
    squares[step] = dot(image, image, 0, size);
    if (!(squares[step] > 0)) return 0;
    const share = dot(right, image, 0, size) / squares[step];
    addTo(x, share, direction);
    addTo(right, -share, image);
    return share * share * squares[step];
  }

  /** Roughly solves for `x`, and gives its left side as `image`. */
  private precondition(right: Float64Array, x: Float64Array, image: Float64Array): void {
    const { parent, coarseRight, coarseX, coarseMass, inverse, middle } = this;
    const { size, first, column, flow, time } = this.level;
    // From x = 0, a sweep forwards reads only the earlier states, and leaves a residual only from the later ones.
    for (let state = 0; state < size; state++) {
      let sum = right[state];
      for (let entry = first[state], end = middle[state]; entry < end; entry++) sum += flow[entry] * x[column[entry]];
      x[state] = sum * inverse[state];
    }
    coarseRight.fill(0);
    for (let state = 0; state < size; state++) {
      let sum = 0;
      for (let entry = middle[state], end = first[state + 1]; entry < end; entry++)
        sum += flow[entry] * x[column[entry]];
      coarseRight[parent[state]] += sum;
    }
    for (let state = 0; state < coarseRight.length; state++) coarseRight[state] *= coarseMass[state];
    this.coarse.solve(coarseRight, coarseX);
    for (let state = 0; state < size; state++) x[state] += coarseX[parent[state]];
    const gain = (x[size] = coarseX[coarseRight.length]);
    // After a sweep backwards, an equation is off only by what the earlier states changed, which `image` holds meanwhile.
    for (let state = size - 1; state >= 0; state--) {
      let sum = right[state] - gain * time[state];
      for (let entry = first[state], end = first[state + 1]; entry < end; entry++)
        sum += flow[entry] * x[column[entry]];
      sum *= inverse[state];
      image[state] = sum - x[state];
      x[state] = sum;
    }
    for (let state = size - 1; state >= 0; state--) {
      let sum = right[state];
      for (let entry = first[state], end = middle[state]; entry < end; entry++)
        sum -= flow[entry] * image[column[entry]];
      image[state] = sum;
    }
  }
}

/** Puts the earlier states first in each row, and returns where the later ones begin. */
function partition({ size, first, column, flow }: Level): Int32Array {
  const middle = first.slice(0, size);
  for (let state = 0; state < size; state++) {
    for (let entry = first[state]; entry < first[state + 1]; entry++) {
      const [to, weight] = [column[entry], flow[entry]];
      if (to > state) continue;
      const place = middle[state]++;
      column[entry] = column[place];
      flow[entry] = flow[place];
      column[place] = to;
      flow[place] = weight;
    }
  }
  return middle;
}

function dot(a: Float64Array, b: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let i = from; i < to; i++) sum += a[i] * b[i];
  return sum;
}

function addTo(sum: Float64Array, factor: number, term: Float64Array): void {
  for (let i = 0; i < term.length; i++) sum[i] += factor * term[i];
}

/** Bounds within the relative `tolerance`, or as near as it gets. In the chain, state `s` has the choice `s`. */
export function* gainByMultigrid(chain: Recurrent, tolerance: number): Work<Enclosure> {
  const { mdp, time } = chain;
  let pace = yield* leastPace(chain, PACE_STEPS);
  if (pace === 0)
    pace = Math.max(0, (yield* gainByMultigrid({ mdp: { ...mdp, reward: time }, time: stepRewards(mdp) }, 1)).low);
  const bias = new Bias(chain);
  const level = finestLevel(chain);
  const mass = balance(level);
  yield;
  const cycle = new Cycle(level, MOST_OUTER);
  const [right, x] = [new Float64Array(mdp.size), new Float64Array(mdp.size + 1)];
  let [gain, width, steps] = [ANYTHING, Infinity, FEWEST_OUTER];
  for (let idle = 0; idle < PATIENCE && !isTight(gain, tolerance); idle++) {
    for (let state = 0; state < mdp.size; state++) right[state] = mass[state] * bias.residual[state];
    x.fill(0);
    // The bounds shrink about as the residual does, so the last start need not be taken to its end.
    const first = dot(right, right, 0, mdp.size);
    const needed = width < Infinity ? (tolerance * Math.abs(bias.gain)) / (2 * width) : 0;
    let left = first;
    for (let step = 0; step < steps && (step < 2 || left > first * needed ** 2); step++) {
      left -= cycle.step(step, right, x);
      yield;
    }
    if (left * GOOD_GAIN ** 2 > first) steps = Math.min(steps + 8, MOST_OUTER);
    bias.correct(x, x[mdp.size]);
    gain = narrower(gain, bias.bounds(pace));
    if (gain.high - gain.low < width / 2) [width, idle] = [gain.high - gain.low, -1];
    else if (bias.residual.every((residual, state) => Math.abs(residual) <= 4 * bias.doubt[state])) break;
  }
  return gain;
}
