// What an event does in a run, worked out once by the machine and then replayed. The machine is deterministic but for
// the registers that it reads and the answers that it gets from outside: random choices, and the clocks of delays.
// So the end of each delay has a tree of lines, each of which reads a register or asks the outside, and branches on
// what it learns. The last line writes the registers. A replay asks the outside just what the machine would, in the
// same order, so a seed gives the same run either way.
import type { Chance } from "../rewrite/chance.js";
import type { Handlers } from "../rewrite/run.js";
import { sizeOfBag } from "../term/bag.js";
import { TermMap } from "../term/table.js";
import type { Node, Term } from "../term/term.js";
import type { Clocks, Machine } from "./machine.js";
import type { Opening } from "./opening.js";
import { type Content, type Register, Registers } from "./registers.js";
import type { TimedRules } from "./timed-rules.js";

/** Work is counted in active elements. Listening to it costs about this many times as much as a replay saves. */
const LISTENING = 5;
/** It bounds the memory. */
const MOST_LEARNT = 500_000;

/** What the machine asks while it runs, but for the time. */
export interface Outside<Clock> extends Required<Handlers> {
  /** Gives a function that does what `Clocks.add` does, for one delay. */
  starter(delay: Node): (clock: Clock | undefined) => Node | undefined;
  remove(delay: Node): Clock;
  record(name: string, value: Term): void;
}

class Line {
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

const newRoot = (): Line => new Line(undefined, undefined, "deed", undefined);

export class Scripts<Clock> {
  private readonly registers: Registers;
  private readonly roots = new TermMap<Line>();
  private opening: Line | undefined = undefined;
  /** Whether the registers have the state. Otherwise only the machine has. */
  private isCurrent = false;
  private isCrowded = false;
  /** Of the acts of the present event. */
  private readonly results: unknown[] = [];
  /** The work that was listened to. */
  private learnt = 0;
  /** The work that may still be lost. Replays raise it, but not far, so that a change in the run is soon noticed. */
  private credit: number;

  /** It gives up once it has lost `allowance` of work. */
  constructor(
    private readonly rules: TimedRules,
    private readonly machine: Machine<unknown>,
    private readonly outside: Outside<Clock>,
    private readonly allowance: number,
  ) {
    this.registers = new Registers(rules, machine);
    this.credit = allowance;
  }

  /** Whether the situations repeat too seldom. */
  get isFutile(): boolean {
    return this.credit < 0 || this.isCrowded || this.learnt > MOST_LEARNT;
  }

  /** Brings the machine's bag up to date. */
  flush(): void {
    if (this.isCurrent) this.registers.flush();
  }

  /** Call it before the machine is moved in any other way. */
  release(): void {
    this.flush();
    this.isCurrent = false;
  }

  /** Does what `perform` would, which opens a run. The opening is the same each time. */
  open(opening: Opening, perform: () => void): void {
    if (this.opening !== undefined && this.isCurrent) this.registers.rewind();
    else {
      this.release();
      this.machine.load(opening.stored);
      if (!this.read(true)) return this.rules.run.using(this.outside, perform);
    }
    this.play((this.opening ??= newRoot()), perform);
  }

  /** Does what `perform` would, which ends this delay. False only if the configuration is as it was. */
  tick(delay: Node, perform: () => void): boolean {
    if (!this.isCurrent && !this.read(false)) {
      this.rules.run.using(this.outside, perform);
      return true;
    }
    let root = this.roots.get(delay);
    if (root === undefined) this.roots.set(this.registers.shared(delay), (root = newRoot()));
    return this.play(root, perform);
  }

  private read(isFirst: boolean): boolean {
    // Reading the first bag is paid for once, however large it is.
    if (this.learnt > 0) this.credit -= sizeOfBag(this.machine.bag);
    this.isCurrent = this.registers.read(isFirst);
    this.isCrowded = !this.isCurrent;
    return this.isCurrent;
  }

  private play(root: Line, perform: () => void): boolean {
    const { results } = this;
    let done = 0;
    for (let line = root.next; line !== undefined;) {
      if (line.register !== undefined) line = line.after(line.register.content);
      else {
        const result = (results[done++] = line.act!());
        if (line.kind === "last") return result as boolean;
        line = line.kind === "choice" ? line.after(result) : line.next;
      }
    }
    this.learn(root, perform, done);
    return true;
  }

  /** The first `done` acts of the event have been done already. */
  private learn(root: Line, perform: () => void, done: number): void {
    const { machine, registers } = this;
    // If the event fails, the machine is left half-way.
    this.release();
    const lesson = new Lesson(registers, this.outside, this.results, done);
    const [{ clocks, onRecord }, counts] = [machine, machine.counts.slice()];
    Object.assign(machine, lesson.hooks);
    try {
      this.rules.run.using(lesson.handlers, perform);
    } finally {
      Object.assign(machine, { clocks, onRecord, onActive: undefined, onEdit: undefined });
    }
    this.credit -= LISTENING * lesson.work;
    this.learnt += lesson.work;
    const writes = [...lesson.written].map(([register, numbers]) => ({
      register,
      content: registers.contentOf(numbers)!,
    }));
    this.isCrowded = writes.some(({ content }) => content === undefined);
    if (this.isCrowded) return;
    const changes = writes.filter(({ register, content }) => content !== register.content);
    for (const { register, content } of changes) registers.write(register, (register.held = content));
    this.isCurrent = true;
    if (lesson.isOpaque) return;
    const firings = [...counts.keys()]
      .map((label) => ({ label, count: machine.counts[label] - counts[label] }))
      .filter(({ count }) => count > 0);
    this.graft(root, [
      ...lesson.lines,
      new Line(undefined, this.ending(changes, firings, lesson.work), "last", undefined),
    ]);
  }

  private ending(
    changes: readonly { register: Register; content: Content }[],
    firings: readonly { label: number; count: number }[],
    work: number,
  ): () => boolean {
    const { registers } = this;
    const { meter } = this.rules.run;
    const { counts } = this.machine;
    return () => {
      for (let i = 0; i < changes.length; i++) registers.write(changes[i].register, changes[i].content);
      for (let i = 0; i < firings.length; i++) counts[firings[i].label] += firings[i].count;
      if (this.credit < 4 * this.allowance) this.credit += work;
      meter.tick();
      return changes.length > 0;
    };
  }

  /** Each line has the answer that it got. */
  private graft(root: Line, lines: readonly Line[]): void {
    let [before, answer]: [Line, unknown] = [root, undefined];
    for (const line of lines) {
      let known = before.after(answer);
      if (known === undefined) {
        if (answer === before.answer) before.next = line;
        else (before.others ??= new Map()).set(answer, line);
        known = line;
      }
      [before, answer] = [known, line.answer];
    }
  }
}

/** Listens while the machine works one event out. */
class Lesson<Clock> {
  readonly lines: Line[] = [];
  /** The elements that each edited register has now. */
  readonly written = new Map<Register, number[]>();
  /** Whether the event read the time or took a raw draw, whose values do not repeat. */
  isOpaque = false;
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
        const start = outside.starter(registers.shared(delay));
        return this.ask("deed", () => start(place === undefined ? undefined : (results[place] as Clock)));
      },
      remove: (delay) => (this.ask("deed", () => outside.remove(delay)), this.asked - 1),
    };
    return {
      clocks,
      onRecord: (name, value) => this.ask("deed", () => outside.record(name, value)),
      onActive: (element, isStored) => {
        this.work++;
        registers.around(element).forEach(this.see);
        if (isStored) this.see(registers.of(element));
      },
      onEdit: (element, change) => this.edit(registers.of(element), registers.numberOf(element), change),
    };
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
