// The interpreter runs a statement as a row of steps over registers, going back to the latest choice when one fails.
import { Scope } from "../match/scope.js";
import type { Term } from "../term/term.js";

/** The inputs, and then the value of each step. */
export type Registers = [readonly unknown[], ...unknown[]];
export type Read<T = Term> = (registers: Registers) => T;

interface Step {
  readonly kind: "test" | "value" | "choice";
  readonly compute: Read<unknown>;
}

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
  private end = 2 ** 30;
  private deferred: (() => void) | undefined = undefined;

  constructor(
    private readonly profile: Profile,
    private readonly meter: { tick(): void },
  ) {}

  test(test: Read<boolean>): void {
    this.steps.push({ kind: "test", compute: test });
  }

  /** Computes a value at this point, for later steps to read. */
  value<T>(compute: Read<T>): Read<T> {
    const index = this.steps.push({ kind: "value", compute });
    return (registers) => registers[index] as T;
  }

  /** `addSteps` is called when the steps so far first succeed. */
  defer(addSteps: () => void): void {
    this.deferred = addSteps;
  }

  /** As `value`, but only if and when a later step asks for it. */
  lazily<T>(compute: Read<T>): Read<T> {
    const cell = this.value((): { value?: T } => ({}));
    return (registers) => (cell(registers).value ??= compute(registers));
  }

  /** Later steps are run for each of the choices. */
  each<T>(choices: Read<Iterable<T>>): Read<T> {
    const index = this.steps.push({ kind: "choice", compute: choices });
    return (registers) => registers[index] as T;
  }

  /** The registers at each solution. They change when the next is sought. */
  *solutions(inputs: readonly unknown[]): Generator<Registers> {
    const registers: Registers = [inputs];
    const open: Choice[] = [];
    for (let at = 0; this.advance(registers, open, at); at = -1) yield registers;
  }

  first(inputs: readonly unknown[]): Registers | undefined {
    const registers: Registers = [inputs];
    return this.advance(registers, [], 0) ? registers : undefined;
  }

  /** Keeps the steps that `addSteps` adds out of the solutions. Gives a function that finds their first, after one. */
  apart(addSteps: () => void): (registers: Registers) => boolean {
    const start = (this.end = this.steps.length);
    addSteps();
    return (registers) => this.advance(registers, [], start, this.steps.length);
  }

  /** Runs from the step `at`, or if that is -1 from the latest choice, to `end`. */
  private advance(registers: Registers, open: Choice[], at: number, end?: number): boolean {
    const { steps } = this;
    this.profile.work++;
    for (;;) {
      if (at >= (end ?? this.end)) return true;
      if (at === steps.length) {
        const { deferred } = this;
        if (deferred === undefined) return true;
        this.deferred = undefined;
        deferred();
        continue;
      }
      if (at >= 0) {
        const { kind, compute } = steps[at++];
        const value = compute(registers);
        if (kind === "value") registers[at] = value;
        else if (kind === "choice") open.push({ at, choices: (value as Iterable<unknown>)[Symbol.iterator]() });
        if (kind === "choice" || (kind === "test" && !value)) at = -1;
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
  }
}

interface Choice {
  /** Its register, which is also the index of the step after it. */
  readonly at: number;
  readonly choices: Iterator<unknown>;
}

/**
 * Each `function*` that is evaluated gets a hidden class of its own, which is dear where modules are built by the
 * thousand. So the interpreter's generators stand at the top of their files, and most are this one.
 */
export function* mapped<From, To>(items: Iterable<From>, convert: (item: From) => To): Generator<To> {
  for (const item of items) yield convert(item);
}
