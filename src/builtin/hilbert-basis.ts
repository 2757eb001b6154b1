// The minimal solutions of linear equations over the natural numbers, by projecting and lifting (Hemmecke, "On the
// computation of Hilbert bases of cones", 2002).

type Vector = readonly bigint[];

const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);
const plus = (left: Vector, times: bigint, right: Vector): Vector => left.map((each, i) => each + times * right[i]);

/** Vectors that generate the same lattice, each with its first nonzero entry further right than the one before. */
function echelon(vectors: readonly Vector[], poll: () => void): Vector[] {
  const done: Vector[] = [];
  let open = [...vectors];
  for (let column = 0; open.length > 0 && column < open[0].length; column++) {
    const others = open.filter((vector) => vector[column] !== 0n);
    let pivot = others.shift();
    if (pivot === undefined) continue;
    open = open.filter((vector) => vector[column] === 0n);
    for (let other of others) {
      while (other[column] !== 0n) [pivot, other] = [other, plus(pivot, -(pivot[column] / other[column]), other)];
      open.push(other);
      poll();
    }
    done.push(pivot);
  }
  return done;
}

/** A basis of the integer solutions of A x = 0, in echelon form. */
function kernel(rows: readonly Vector[], width: number, poll: () => void): Vector[] {
  const columns = Array.from({ length: width }, (_, j) => [
    ...rows.map((row) => row[j]),
    ...Array.from({ length: width }, (_, i) => (i === j ? 1n : 0n)),
  ]);
  return echelon(columns, poll)
    .filter((column) => column.slice(0, rows.length).every((each) => each === 0n))
    .map((column) => column.slice(rows.length));
}

/** How often `part` can be taken from `whole`, up to the entry `last`, with no entry changing its sign. */
function timesIn(part: Vector, whole: Vector, last: number): bigint {
  let times: bigint | undefined;
  for (let i = 0; i <= last; i++) {
    if (part[i] === 0n) continue;
    if (part[i] > 0n ? whole[i] < part[i] : whole[i] > part[i]) return 0n;
    const quotient = whole[i] / part[i];
    if (times === undefined || quotient < times) times = quotient;
  }
  return times ?? 0n;
}

/** From the minimal vectors that are natural before `column` to those that are natural in it too. */
function lift(known: readonly Vector[], column: number, poll: () => void): Vector[] {
  const size = (vector: Vector): bigint => vector.slice(0, column + 1).reduce((sum, each) => sum + magnitude(each), 0n);
  const found: Vector[] = [];
  // The smallest sums go first, as they most often make the others needless.
  for (let open = [...known]; open.length > 0;) {
    const round = open.map((vector) => ({ vector, size: size(vector) })).sort((a, b) => Number(a.size - b.size));
    open = [];
    for (let { vector } of round) {
      poll();
      for (const other of found) {
        const times = timesIn(other, vector, column);
        if (times > 0n) vector = plus(vector, -times, other);
      }
      if (size(vector) === 0n) continue;
      // A first entry above 1 would stand for a multiple of the right side.
      for (const other of found)
        if (other[column] * vector[column] < 0n && other[0] + vector[0] <= 1n) open.push(plus(vector, 1n, other));
      found.push(vector);
    }
  }
  const natural = found.filter((vector) => vector[column] >= 0n);
  return natural.filter((vector) => !natural.some((other) => other !== vector && timesIn(other, vector, column) > 0n));
}

/** The minimal natural solutions of A x = b, and those of A x = 0 other than 0. */
export function solveOverNaturals(
  rows: readonly Vector[],
  right: Vector,
  poll: () => void,
): { particular: Vector[]; homogeneous: Vector[] } {
  const width = rows[0].length + 1;
  const extended = rows.map((row, i) => [-right[i], ...row]);
  const basis = kernel(extended, width, poll);
  let minimal: Vector[] = [];
  for (let column = 0; column < width; column++) {
    const pivot = basis.find((vector) => vector.findIndex((each) => each !== 0n) === column);
    minimal = lift(pivot === undefined ? minimal : [pivot, pivot.map((each) => -each), ...minimal], column, poll);
  }
  const having = (first: bigint): Vector[] => minimal.filter((each) => each[0] === first).map((each) => each.slice(1));
  return { particular: having(1n), homogeneous: having(0n) };
}
