// Convex polyhedra in the orthant where no coordinate is negative. Coordinates count from 1, as in `Affine`.
import { type Affine, negated, Simplex } from "./simplex.js";

export class Polyhedron {
  private solved: Simplex | undefined = undefined;

  constructor(
    readonly dimension: number,
    readonly constraints: readonly Affine[],
  ) {}

  get simplex(): Simplex {
    return (this.solved ??= new Simplex(this.dimension, this.constraints));
  }

  meet(more: readonly Affine[]): Polyhedron {
    return new Polyhedron(this.dimension, [...this.constraints, ...more]);
  }

  /** The points of a space of that dimension which the functions, one for each coordinate, take into this one. */
  preimage(dimension: number, functions: readonly Affine[]): Polyhedron {
    const substituted = (constraint: Affine): Affine =>
      Array.from({ length: dimension + 1 }, (_, k) =>
        functions.reduce((sum, each, i) => sum + constraint[i + 1] * each[k], k === 0 ? constraint[0] : 0n),
      );
    return new Polyhedron(dimension, [...this.constraints.map(substituted), ...functions]);
  }

  /** The shadow on the first coordinates, by Fourier and Motzkin's elimination. It is not empty. */
  projected(dimension: number): Polyhedron {
    if (dimension === this.dimension) return this;
    const last = this.dimension;
    const all = [...this.constraints, coordinate(last, last)];
    const [lower, upper] = [all.filter((each) => each[last] > 0n), all.filter((each) => each[last] < 0n)];
    const combined = lower.flatMap((one) => upper.map((other) => without(last, other, one)));
    const kept = [...all.filter((each) => each[last] === 0n), ...combined].map((each) => each.slice(0, last));
    return new Polyhedron(last - 1, irredundant(last - 1, [], kept)).projected(dimension);
  }

  /** Equal polyhedra get equal constraints: equations in reduced echelon form, then facets. It is not empty. */
  canonical(): Polyhedron {
    const { dimension, simplex } = this;
    const axes = Array.from({ length: dimension }, (_, i) => coordinate(dimension, i + 1));
    const all = [...this.constraints, ...axes];
    const isEquation = all.map((each) => simplex.implies(negated(each)));
    let [open, facets] = [all.filter((_, i) => isEquation[i]), all.filter((_, i) => !isEquation[i])];
    let equations: Affine[] = [];
    for (let k = 1; k <= dimension; k++) {
      const found = open.find((each) => each[k] !== 0n);
      if (found === undefined) continue;
      const leading = reduced(found[k] > 0n ? found : negated(found));
      [open, facets, equations] = [open, facets, equations].map((rows) => rows.map((row) => without(k, row, leading)));
      equations.push(leading);
    }
    const flat = equations.flatMap((each) => [each, negated(each)]);
    return new Polyhedron(dimension, [...flat, ...irredundant(dimension, flat, facets)]);
  }

  /** Whether this one holds every point of the other, which is not empty. */
  includes({ simplex }: Polyhedron): boolean {
    return this.constraints.every((each) => simplex.implies(each));
  }
}

/** The function that gives coordinate `k`. That of 0 is the constant 1. */
export const coordinate = (dimension: number, k: number): Affine =>
  Array.from({ length: dimension + 1 }, (_, i) => (i === k ? 1n : 0n));

/** The sum of `one` and a multiple of `other`. */
export const plus = (one: Affine, factor: bigint, other: Affine): Affine =>
  one.map((each, i) => each + factor * other[i]);

/** A positive multiple of the row, plus a multiple of `by`, in which coordinate `k` cancels. `by[k]` is above 0. */
const without = (k: number, row: Affine, by: Affine): Affine =>
  reduced(row.map((each, i) => each * by[k] - by[i] * row[k]));

function reduced(row: Affine): Affine {
  let divisor = 0n;
  for (const each of row) {
    for (let rest = each < 0n ? -each : each; rest !== 0n;) [divisor, rest] = [rest, divisor % rest];
  }
  return divisor > 1n ? row.map((each) => each / divisor) : row;
}

/** Those of the rows that the given ones and the rest do not imply, in a fixed order. */
function irredundant(dimension: number, given: readonly Affine[], rows: readonly Affine[]): Affine[] {
  const binding = rows.filter((row) => row.some((each) => each < 0n)).map(reduced);
  const distinct = new Map(binding.map((row) => [row.join(), row]));
  const kept = [...distinct.keys()].sort().map((key) => distinct.get(key)!);
  for (let i = kept.length - 1; i >= 0; i--) {
    if (new Simplex(dimension, [...given, ...kept.toSpliced(i, 1)]).implies(kept[i])) kept.splice(i, 1);
  }
  return kept;
}
