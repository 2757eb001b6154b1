// Linear programs over variables that are not negative, in exact integers: the simplex method on a dictionary
// (Chvátal, "Linear Programming", 1983), with Bland's rule against cycling and Edmonds's pivots without fractions.

/** `[b, a1, …, an]` is the function `b + a1 x1 + … + an xn`. As a constraint, it says that the function is at least 0. */
export type Affine = readonly bigint[];

/** A numerator, and a denominator above 0. */
export type Ratio = readonly [bigint, bigint];

export class Simplex {
  readonly feasible: boolean;
  /** Each gives `divisor` times its basic variable, as a function of the others. */
  private readonly rows: bigint[][];
  /** The variable of each row, and that of each column but the first. Those past `dimension` are slacks. */
  private readonly basic: number[];
  private readonly free: number[];
  private divisor = 1n;

  constructor(
    private readonly dimension: number,
    constraints: readonly Affine[],
  ) {
    this.rows = constraints.map((each) => [...each]);
    this.basic = constraints.map((_, i) => dimension + 1 + i);
    this.free = Array.from({ length: dimension + 1 }, (_, i) => i);
    this.feasible = this.findCorner();
  }

  /** The greatest value of the function, or undefined if it has none. The constraints are feasible. */
  maximum(objective: Affine): Ratio | undefined {
    const { rows, basic, free, dimension } = this;
    const goal = free.map((variable) => (variable <= dimension ? objective[variable] * this.divisor : 0n));
    rows.forEach((row, i) => {
      if (basic[i] <= dimension) row.forEach((entry, k) => (goal[k] += objective[basic[i]] * entry));
    });
    for (;;) {
      const column = this.raising(goal);
      if (column < 0) return [goal[0], this.divisor];
      let tightest = -1;
      rows.forEach((row, i) => {
        if (row[column] >= 0n) return;
        const lead = tightest < 0 ? 1n : row[0] * rows[tightest][column] - rows[tightest][0] * row[column];
        if (lead > 0n || (lead === 0n && basic[i] < basic[tightest])) tightest = i;
      });
      if (tightest < 0) return undefined;
      this.pivot(tightest, column, [...rows, goal]);
    }
  }

  /** Whether the constraint holds wherever the others do. They are feasible. */
  implies(constraint: Affine): boolean {
    const shortfall = this.maximum(negated(constraint));
    return shortfall !== undefined && shortfall[0] <= 0n;
  }

  /** The dual method, with no objective. */
  private findCorner(): boolean {
    for (;;) {
      const broken = leastWhere(this.basic, (i) => this.rows[i][0] < 0n);
      if (broken < 0) return true;
      const column = this.raising(this.rows[broken]);
      if (column < 0) return false;
      this.pivot(broken, column, this.rows);
    }
  }

  private raising(row: Affine): number {
    return leastWhere(this.free, (k) => k > 0 && row[k] > 0n);
  }

  private pivot(index: number, column: number, all: readonly bigint[][]): void {
    const { basic, free, divisor } = this;
    const leaving = this.rows[index];
    const sign = leaving[column] < 0n ? -1n : 1n;
    this.divisor = sign * leaving[column];
    for (let k = 0; k < leaving.length; k++) leaving[k] = k === column ? sign * divisor : -sign * leaving[k];
    for (const row of all) {
      if (row === leaving) continue;
      const factor = row[column];
      row[column] = 0n;
      for (let k = 0; k < row.length; k++) row[k] = (row[k] * this.divisor + factor * leaving[k]) / divisor;
    }
    [basic[index], free[column]] = [free[column], basic[index]];
  }
}

export const negated = (affine: Affine): Affine => affine.map((each) => -each);

/** The place of the least variable that passes the test, or -1. */
function leastWhere(variables: readonly number[], test: (place: number) => boolean): number {
  let found = -1;
  for (let i = 0; i < variables.length; i++) if ((found < 0 || variables[i] < variables[found]) && test(i)) found = i;
  return found;
}
