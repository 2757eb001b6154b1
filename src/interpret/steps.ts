// The interpreter runs a statement as a row of steps over registers, going back to the latest choice when one fails.
import { Scope } from "../match/scope.js";
import type { Term } from "../term/term.js";

/** The inputs, and then the value of each step. */
export type Registers = [readonly unknown[], ...unknown[]];
export type Read<T = Term> = (registers: Registers) => T;

type Step = { readonly test: Read<boolean> } | { readonly choices: Read<Iterable<unknown>> };

/** Hears of the work that is done, by which a statement earns its compiling. */
export interface Profile {
  work: number;
}

export const input =
  (index: number): Read =>
  (registers) =>
    registers[0][index] as Term;

export class Steps {
  /** What the steps so far have bound. */
  scope = new Scope<Read>();
  private readonly steps: Step[] = [];

  constructor(
    private readonly profile: Profile,
    private readonly meter: { tick(): void },
  ) {}

  get length(): number {
    return this.steps.length;
  }

  test(test: Read<boolean>): void {
    this.steps.push({ test });
  }

  /** Computes a value at this point, for later steps to read. */
  value<T>(compute: Read<T>): Read<T> {
    const index = this.steps.length + 1;
    this.test((registers) => ((registers[index] = compute(registers)), true));
    return (registers) => registers[index] as T;
  }

  /** The same, but only if and when a later step asks for it. */
  lazily<T>(compute: Read<T>): Read<T> {
    const cell = this.value((): { value?: T } => ({}));
    return (registers) => (cell(registers).value ??= compute(registers));
  }

  /** Later steps are run for each of the choices. */
  each<T>(choices: Read<Iterable<T>>): Read<T> {
    const index = this.steps.push({ choices });
    return (registers) => registers[index] as T;
  }

  /** The registers at each solution of the steps before `end`. They change when the next is sought. */
  *solutions(inputs: readonly unknown[], end = this.length): Generator<Registers> {
    const registers: Registers = [inputs];
    const open: Choice[] = [];
    for (let at = 0; this.advance(registers, open, at, end); at = -1) yield registers;
  }

  first(inputs: readonly unknown[]): Registers | undefined {
    const registers: Registers = [inputs];
    return this.finish(registers, 0) ? registers : undefined;
  }

  /** Finds the first solution of the steps from `start` on. */
  finish(registers: Registers, start: number): boolean {
    return this.advance(registers, [], start, this.length);
  }

  /** Runs from the step `at`, or if that is -1 from the latest choice, to `end`. */
  private advance(registers: Registers, open: Choice[], at: number, end: number): boolean {
    const { steps } = this;
    this.profile.work++;
    while (at < end) {
      if (at >= 0) {
        const step = steps[at++];
        if ("choices" in step) open.push({ at, choices: step.choices(registers)[Symbol.iterator]() });
        if ("choices" in step || !step.test(registers)) at = -1;
        continue;
      }
      const latest = open.at(-1);
      if (latest === undefined) return false;
      this.profile.work++;
      this.meter.tick();
      const next = latest.choices.next();
      if (next.done) open.pop();
      else registers[(at = latest.at)] = next.value;
    }
    return true;
  }
}

interface Choice {
  /** Its register, which is also the index of the step after it. */
  readonly at: number;
  readonly choices: Iterator<unknown>;
}
