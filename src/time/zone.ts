// What a state graph knows of the delays' remaining times: the state classes of Berthomieu and Diaz ("Modeling and
// verification of time dependent systems using time Petri nets", 1991), as a difference-bound matrix over integers.
//
// A delay that may end at any time has no variable. A paused delay keeps its own bounds and forgets how they relate to
// the others', which allows more orders, never fewer. region.ts keeps what is forgotten here.
import { Inconclusive } from "../diagnostic/errors.js";
import { greatestDivisor } from "../term/divisor.js";
import { denominatorOf, numeratorOf } from "../term/literal.js";
import type { Term } from "../term/term.js";

/** The remaining time of one delay, in units of `1 / scale`. */
export interface Remaining {
  readonly event: number;
  readonly running: boolean;
  readonly low: number;
  readonly high: number;
  /** Its row in the matrix, or -1 if its bounds say all. */
  readonly row: number;
  /** Its place among the variables of the state's zone, which edits keep. It is -1 for a delay that has just started. */
  readonly origin: number;
}

/** A variable that is out of its zone. It stays valid if the zone's scale changes. */
export interface Taken {
  readonly variable: Remaining;
  readonly scale: number;
}

/** Equal delays that are alike in their remaining time too. */
export interface Copies {
  readonly variable: Remaining | undefined;
  count: number;
}

const FREE: Remaining = { event: -1, running: true, low: 0, high: Infinity, row: -1, origin: -1 };

export class Zone {
  /** The origins of the variables that an edit has paused. */
  halted: readonly number[] | undefined = undefined;

  constructor(
    public scale: number,
    public variables: Remaining[],
    /** `matrix[i][k]` bounds the time of row `i` less that of row `k`. */
    private matrix: readonly (readonly number[])[],
    /** The present time, if it is part of the state and is known. */
    public time: number | undefined,
  ) {}

  /** A zone to edit. */
  copy(): Zone {
    const copy = new Zone(this.scale, this.variables.slice(), this.matrix, this.time);
    copy.halted = this.halted;
    return copy;
  }

  /** The most by which one remaining time can exceed another. */
  bound(x: Remaining, y: Remaining): number {
    if (x === y) return 0;
    return x.row >= 0 && y.row >= 0 ? Math.min(this.matrix[x.row][y.row], x.high - y.low) : x.high - y.low;
  }

  /** Whether the matrix says more of that difference than the two ranges do. */
  isTight(x: Remaining, y: Remaining): boolean {
    return x !== y && this.bound(x, y) < x.high - y.low;
  }

  /** Whether the time that this variable has left says anything of another's. */
  isRelated(origin: number): boolean {
    const x = this.variables.find((each) => each.origin === origin)!;
    return this.variables.some((y) => this.isTight(x, y) || this.isTight(y, x));
  }

  /** The running delays that can be the first to end. One without a variable always can. */
  canEndFirst(): Remaining[] {
    const running = this.variables.filter((each) => each.running);
    const deadline = running.reduce((least, each) => Math.min(least, each.high), Infinity);
    return running.filter((x) => x.low <= deadline && (x.row < 0 || running.every((y) => this.bound(y, x) >= 0)));
  }

  /** Whether one delay can have strictly more time left than another. */
  mayOutlast(one: Remaining = FREE, other: Remaining = { ...FREE }): boolean {
    return this.bound(one, other) > 0;
  }

  /** A zone to edit, after that delay, or one without a variable, has ended first. */
  after(first: Remaining | undefined): Zone {
    const ended = first ?? FREE;
    const others = this.variables.filter((each) => each.running && each !== ended);
    const paused = this.variables.filter((each) => !each.running);
    const longest = others.reduce((least, each) => Math.min(least, each.high), ended.high);
    const time = this.time !== undefined && ended.low === longest ? this.time + longest : undefined;
    if (ended.low === ended.high && others.every(isPoint)) {
      const moved = others.map((each) => ({ ...each, low: each.low - longest, high: each.high - longest, row: -1 }));
      return new Zone(this.scale, [...moved, ...paused], [], time);
    }
    // The most by which the ended delay can exceed each other one, given that it exceeds none.
    const lead = others.map((y) =>
      others.reduce((least, x) => Math.min(least, this.bound(x, y)), this.bound(ended, y)),
    );
    const moved = others.map((each, row) => ({ ...each, low: 0 - lead[row], high: this.bound(each, ended), row }));
    const matrix = others.map((x, i) => others.map((y, k) => Math.min(this.bound(x, y), moved[i].high + lead[k])));
    return new Zone(this.scale, [...moved, ...paused], matrix, time);
  }

  /** A fresh delay, whose bounds are rationals. */
  start(event: number, running: boolean, low: Term, high: Term | undefined): void {
    if (low === 0 && high === undefined) return;
    for (const bound of [low, high ?? 0]) this.refine(exact(denominatorOf(bound)));
    const units = (bound: Term): number =>
      exact(exact(numeratorOf(bound)) * (this.scale / exact(denominatorOf(bound))));
    this.variables.push({
      event,
      running,
      low: units(low),
      high: high === undefined ? Infinity : units(high),
      row: -1,
      origin: -1,
    });
  }

  take(variable: Remaining): Taken {
    this.variables.splice(this.variables.indexOf(variable), 1);
    return { variable, scale: this.scale };
  }

  /** Puts back what `take` gave, for a delay that was paused or resumed. */
  continueAs(event: number, running: boolean, { variable, scale }: Taken): void {
    const factor = this.scale / scale;
    const row = running && variable.running ? variable.row : -1;
    const [low, high] = [exact(variable.low * factor), exact(variable.high * factor)];
    if (variable.row >= 0 && !running) this.halted = [...(this.halted ?? []), variable.origin];
    this.variables.push({ event, running, low, high, row, origin: variable.origin });
  }

  private refine(denominator: number): void {
    const factor = denominator / greatestDivisor(this.scale, denominator);
    if (factor > 1) this.rescale((units) => exact(units * factor));
  }

  private rescale(change: (units: number) => number): void {
    this.scale = change(this.scale);
    this.variables = this.variables.map((each) => ({ ...each, low: change(each.low), high: change(each.high) }));
    this.matrix = this.matrix.map((row) => row.map(change));
    if (this.time !== undefined) this.time = change(this.time);
  }

  /**
   * Brings the zone to its one form, and gives a text that equal zones share. With `timePassesNext`, nothing can start
   * before some delay ends; if none has to end by any time, they may then end in any order, whatever their least times.
   */
  normalize(timePassesNext: boolean): string {
    const all = this.variables;
    const unbounded = timePassesNext && all.every((each) => each.running && each.high === Infinity);
    const related = all.filter((x) => x.row >= 0);
    const matters = (y: Remaining): boolean =>
      y.low > 0 || y.high < Infinity || (y.row >= 0 && related.some((x) => x !== y && this.bound(x, y) < x.high));
    const kept = unbounded ? [] : all.filter(matters).sort(inOrder);
    const rows = kept.filter((x) => x.row >= 0 && kept.some((y) => this.isTight(x, y) || this.isTight(y, x)));
    this.matrix = rows.map((x) => rows.map((y) => this.bound(x, y)));
    this.variables = kept.map((each, origin) => ({ ...each, row: each.row < 0 ? -1 : rows.indexOf(each), origin }));
    this.halted = undefined;
    if (kept.length === 0 && this.time === undefined) {
      this.scale = 1;
      return "";
    }
    const numbers = [this.time ?? 0, ...kept.flatMap(({ low, high }) => [low, high]), ...this.matrix.flat()];
    const divisor = numbers.reduce((d, n) => (Number.isFinite(n) ? greatestDivisor(d, Math.abs(n)) : d), this.scale);
    if (divisor > 1) this.rescale((units) => units / divisor);
    const variables = this.variables.map(({ event, low, high, row }) => `${event} ${low} ${high} ${row}`);
    return `${this.scale};${this.time};${variables.join()};${this.matrix.join()}`;
  }
}

export const isPoint = ({ low, high }: Remaining): boolean => low === high;

export const inOrder = (x: Remaining, y: Remaining): number =>
  x.event - y.event || x.low - y.low || x.high - y.high || 0;

/** Sorts `total` equal delays, of which some have these variables and the others none. */
export function copiesAmong(variables: readonly Remaining[], total: number): Copies[] {
  const groups: Copies[] = [];
  variables.forEach((x, i) => {
    const twin = i > 0 ? variables[i - 1] : undefined;
    const alike =
      twin?.low === x.low && twin.high === x.high && (isPoint(x) || (x.running && twin.row < 0 && x.row < 0));
    if (alike) groups[groups.length - 1].count++;
    else groups.push({ variable: x, count: 1 });
  });
  if (total > variables.length) groups.push({ variable: undefined, count: total - variables.length });
  return groups;
}

/** Sums of two bounds must stay exact too. */
function exact(units: number | bigint): number {
  if (typeof units === "number" && (Math.abs(units) <= 2 ** 51 || units === Infinity)) return units;
  throw new Inconclusive("the durations' bounds have too many digits to be compared exactly; round them", {
    kind: "precision",
  });
}
