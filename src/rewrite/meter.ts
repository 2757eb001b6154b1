const BETWEEN_POLLS = 4096;
/** Remembered results can stand for more rewrites than a number can count. */
const MOST_COUNTED = 1e15;

/** Counts rewrites, and polls now and then. Generated code only decrements, and calls when it passes zero. */
export class Meter {
  /** Goes down with each rewrite. */
  fuel = BETWEEN_POLLS;
  /** Goes down with each turn of a long match. */
  patience = BETWEEN_POLLS;
  private issued = BETWEEN_POLLS;
  private refuels = 1;

  constructor(private readonly onPoll: () => void) {}

  get rewrites(): number {
    return this.issued - this.fuel;
  }

  set rewrites(count: number) {
    this.issued = count + this.fuel;
  }

  /** The rewrites that have really been done. It only ever grows. */
  get executed(): number {
    return this.refuels * BETWEEN_POLLS - this.fuel;
  }

  refuel(): void {
    this.refuels++;
    this.fuel += BETWEEN_POLLS;
    this.issued += BETWEEN_POLLS;
    this.onPoll();
  }

  /** Counts the rewrites of work whose result was remembered. */
  charge(rewrites: number): void {
    this.issued = Math.min(this.issued + rewrites, MOST_COUNTED + this.fuel);
    this.tick();
  }

  tick(): void {
    if (--this.patience < 0) this.poll();
  }

  poll(): void {
    this.patience = BETWEEN_POLLS;
    this.onPoll();
  }
}
