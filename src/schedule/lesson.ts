// Writes down the lines of a script while the machine works one event out.
import type { Chance } from "../rewrite/chance.js";
import type { Handlers } from "../rewrite/run.js";
import type { Node, Term } from "../term/term.js";
import type { Clocks, Machine } from "./machine.js";
import type { Register, Registers } from "./registers.js";

/** What the machine asks while it runs, but for the time. */
export interface Outside<Clock> extends Required<Handlers> {
  /** Gives a function that does what `Clocks.add` does, for one delay. */
  starter(delay: Node): (clock: Clock | undefined) => Node | undefined;
  remove(delay: Node): Clock;
  record(name: string, value: Term): void;
}

export class Line {
  /** The line after the first answer that was met. */
  next: Line | undefined = undefined;
  others: Map<unknown, Line> | undefined = undefined;

  /** It either reads or acts. Unless it is a choice, the result of an act is not its answer. */
  constructor(
    readonly register: Register | undefined,
    readonly act: (() => unknown) | undefined,
    readonly kind: "choice" | "deed" | "last",
    public answer: unknown,
  ) {}

  after(answer: unknown): Line | undefined {
    return answer === this.answer ? this.next : this.others?.get(answer);
  }
}

export class Lesson<Clock> {
  readonly lines: Line[] = [];
  /** The elements that each edited register has now. */
  readonly written = new Map<Register, number[]>();
  /** Whether the event read the time or took a raw draw, whose values do not repeat. */
  isOpaque = false;
  /** Whether it met an element that has no number. */
  isTooLarge = false;
  /** The elements that were active. */
  work = 0;
  private readonly seen = new Set<Register>();
  private asked = 0;

  constructor(
    private readonly registers: Registers,
    private readonly outside: Outside<Clock>,
    private readonly results: unknown[],
    private readonly done: number,
  ) {
    registers.external.forEach(this.see);
  }

  get handlers(): Handlers {
    const { chance: real, clock } = this.outside;
    const chance: Chance = {
      random: () => ((this.isOpaque = true), real.random!()),
      uniform: (count) => (count === 1 ? 0 : this.ask("choice", () => real.uniform(count))),
      flip: (probability, against) => this.ask("choice", () => real.flip(probability, against)),
      weighted: (given, total) => {
        const weights = given.slice();
        return this.ask("choice", () => real.weighted(weights, total));
      },
    };
    return { chance, clock: () => ((this.isOpaque = true), clock()) };
  }

  /** The machine only hands clocks back, so it is given their places among the results. */
  get hooks(): Pick<Machine<number>, "clocks" | "onRecord" | "onActive" | "onEdit"> {
    const { registers, outside, results } = this;
    const clocks: Clocks<number> = {
      add: (delay, place) => {
        // Equal delays become one object, which is quick to find again.
        const number = this.numberOf(delay);
        const start = outside.starter(number < 0 ? delay : (registers.elementAt(number) as Node));
        return this.ask("deed", () => start(place === undefined ? undefined : (results[place] as Clock)));
      },
      remove: (delay) => (this.ask("deed", () => outside.remove(delay)), this.asked - 1),
    };
    return {
      clocks,
      onRecord: (name, value) => this.ask("deed", () => outside.record(name, value)),
      onActive: (element, isStored) => {
        this.work++;
        const number = this.numberOf(element);
        if (number >= 0) registers.around(number).forEach(this.see);
        if (isStored) this.see(registers.of(element));
      },
      onEdit: (element, change) => this.edit(registers.of(element), this.numberOf(element), change),
    };
  }

  private numberOf(element: Term): number {
    const number = this.isTooLarge ? -1 : this.registers.numberOf(element);
    this.isTooLarge = number < 0;
    return number;
  }

  private readonly see = (register: Register): void => {
    if (this.seen.has(register)) return;
    this.seen.add(register);
    this.lines.push(new Line(register, undefined, "choice", register.content));
  };

  private edit(register: Register, element: number, change: number): void {
    this.see(register);
    if (!this.written.has(register)) this.written.set(register, [...register.content]);
    const numbers = this.written.get(register)!;
    for (let i = 0; i < change; i++) numbers.push(element);
    for (let i = 0; i > change; i--) numbers.splice(numbers.indexOf(element), 1);
  }

  private ask<T>(kind: "choice" | "deed", act: () => T): T {
    const place = this.asked++;
    const result = (place < this.done ? this.results[place] : (this.results[place] = act())) as T;
    this.lines.push(new Line(undefined, act, kind, kind === "choice" ? result : undefined));
    return result;
  }
}
