// The clocks of one run. A time is a sum of continuous draws plus an exact fraction, kept apart so that constants add
// as decimals: 0.1 + 0.2 ties with 0.3, whatever random time came before them.
import type { Distribution, Outcome } from "../builtin/distribution.js";
import { roundingOf } from "../builtin/double-double.js";
import { greatestDivisor } from "../term/divisor.js";
import { denominatorOf, floatValue, isFloat, numeratorOf, toNumber } from "../term/literal.js";
import type { Node, Term } from "../term/term.js";

/** Times that differ by less than this share of their size may be out of order as doubles, even after many steps. */
const CLOSE = 2 ** -24;

const outcomeOf = (outcomes: readonly Outcome[], draw: number): Outcome | undefined =>
  outcomes.find(({ value }) => toNumber(value) === draw);

export class Timer {
  /** `drawn + numerator / denominator`. For a paused delay, it is the time that is left. */
  at = 0;
  /** What rounding has taken from `drawn`. Without it, a short delay would vanish when the clock is large. */
  lost = 0;
  live = true;
  /** Whether the delay is in the configuration. */
  stored = false;
  /** When the delay was drawn. NaN if it has been paused, or ends at a deadline. */
  began = NaN;

  constructor(
    public delay: Node,
    public drawn: number,
    public numerator: number,
    public denominator: number,
  ) {}

  /** Adds `sign` times another time. */
  move(other: Timer, sign: 1 | -1): void {
    this.addDrawn(sign * other.drawn);
    this.lost += sign * other.lost;
    this.addFraction(sign * other.numerator, other.denominator);
    this.fix();
  }

  addDraw(distribution: Distribution, random: () => number): void {
    if (distribution.shift !== 0) this.addExact(distribution.shift);
    if (distribution.constant) return;
    const draw = distribution.sample(random);
    const outcome = distribution.outcomes && outcomeOf(distribution.outcomes, draw);
    if (outcome !== undefined) this.addExact(outcome.value);
    else if (distribution.discrete && Number.isSafeInteger(draw)) this.addFraction(draw, 1);
    else this.addDrawn(draw);
  }

  /** Moves on to a time given as a rational or a float, unless that is past. */
  setAtLeast(time: Term): void {
    this.fix();
    if (toNumber(time)! <= this.at) return;
    [this.drawn, this.lost, this.numerator, this.denominator] = [isFloat(time) ? floatValue(time) : 0, 0, 0, 1];
    if (!isFloat(time)) this.addExact(time);
  }

  /** A timer that starts at this time. */
  copyFor(delay: Node): Timer {
    const timer = new Timer(delay, this.drawn, this.numerator, this.denominator);
    timer.lost = this.lost;
    return timer;
  }

  /** Whether this time is later than the other. */
  isAfter(other: Timer): boolean {
    const gap = this.at - other.at;
    if (Math.abs(gap) > this.at * CLOSE) return gap > 0;
    return this.drawn - other.drawn + this.fractionOver(other) + (this.lost - other.lost) > 0;
  }

  private fractionOver({ numerator, denominator }: Timer): number {
    if (denominator === this.denominator) return (this.numerator - numerator) / denominator;
    const [ours, theirs] = [this.numerator * denominator, numerator * this.denominator];
    const difference =
      Number.isSafeInteger(ours) && Number.isSafeInteger(theirs)
        ? ours - theirs
        : Number(BigInt(this.numerator) * BigInt(denominator) - BigInt(numerator) * BigInt(this.denominator));
    return difference / (denominator * this.denominator);
  }

  private addDrawn(time: number): void {
    const sum = this.drawn + time;
    if (sum < Infinity) this.lost += roundingOf(this.drawn, time, sum);
    this.drawn = sum;
  }

  private addExact(rational: Term): void {
    const numerator = numeratorOf(rational);
    const denominator = denominatorOf(rational);
    if (typeof numerator === "number" && typeof denominator === "number") this.addFraction(numerator, denominator);
    else this.addDrawn(toNumber(rational)!);
  }

  /** A fraction that outgrows safe integers is rounded. */
  private addFraction(numerator: number, denominator: number): void {
    const ours = this.denominator;
    const common = ours % denominator === 0 ? ours : (ours / greatestDivisor(ours, denominator)) * denominator;
    const sum = this.numerator * (common / ours) + numerator * (common / denominator);
    if (common <= Number.MAX_SAFE_INTEGER && Math.abs(sum) <= Number.MAX_SAFE_INTEGER) {
      this.numerator = sum;
      this.denominator = common;
    } else this.addDrawn(numerator / denominator);
  }

  fix(): void {
    this.at = this.drawn + this.numerator / this.denominator;
  }
}

/** A binary heap by deadline. Cancelled timers stay in it until they surface, or outnumber the others. */
export class TimerQueue {
  /** The number of live timers. */
  size = 0;
  private heap: Timer[] = [];
  /** Timers that all have the earliest deadline. */
  private due: Timer[] = [];
  /** How many of those, at the start, are urgent. */
  private urgent = 0;

  constructor(private readonly isUrgent: (timer: Timer) => boolean) {}

  clear(): void {
    this.size = this.urgent = 0;
    if (this.heap.length > 0) this.heap = [];
    if (this.due.length > 0) this.due = [];
  }

  add(timer: Timer): void {
    const { heap } = this;
    let place = heap.length;
    heap.push(timer);
    for (let parent; place > 0 && heap[(parent = (place - 1) >> 1)].isAfter(timer); place = parent) {
      heap[place] = heap[parent];
    }
    heap[place] = timer;
    this.size++;
  }

  cancel(timer: Timer): void {
    timer.live = false;
    this.size--;
    if (this.heap.length > 2 * this.size + 64)
      this.heap = this.heap.filter((each) => each.live).sort((a, b) => Number(a.isAfter(b)) - Number(b.isAfter(a)));
  }

  all(): Timer[] {
    return [...this.due, ...this.heap].filter((timer) => timer.live);
  }

  /** Takes one of the earliest timers, all equally likely, unless they are later than `until`. There is a live one. */
  take(until: number, random: () => number): Timer | undefined {
    const { heap, due } = this;
    for (;;) {
      if (due.length === 0) {
        while (!heap[0].live) this.pop();
        if (heap[0].at > until) return undefined;
        const first = this.pop();
        if (heap.length === 0 || heap[0].isAfter(first)) return this.taken(first);
        this.markDue(first);
      } else if (due[0].at > until) return undefined;
      while (heap.length > 0 && !heap[0].isAfter(due[0])) this.markDue(this.pop());
      const rivals = this.urgent || due.length;
      const index = rivals === 1 ? 0 : Math.floor(random() * rivals);
      const timer = due[index];
      due[index] = due[rivals - 1];
      due[rivals - 1] = due[due.length - 1];
      due.pop();
      if (this.urgent > 0) this.urgent--;
      if (timer.live) return this.taken(timer);
    }
  }

  private markDue(timer: Timer): void {
    if (this.isUrgent(timer)) this.due.splice(this.urgent++, 0, timer);
    else this.due.push(timer);
  }

  private taken(timer: Timer): Timer {
    timer.live = false;
    this.size--;
    return timer;
  }

  private pop(): Timer {
    const { heap } = this;
    const first = heap[0];
    const last = heap.pop()!;
    const { length } = heap;
    if (length === 0) return first;
    let place = 0;
    for (let child = 1; child < length; child = 2 * place + 1) {
      if (child + 1 < length && heap[child].isAfter(heap[child + 1])) child++;
      if (!last.isAfter(heap[child])) break;
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = last;
    return first;
  }
}
