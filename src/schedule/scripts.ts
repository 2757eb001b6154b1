// What an event does in a run, worked out once by the machine and then replayed. The machine is deterministic but for
// the registers that it reads and the answers that it gets from outside: random choices, and the clocks of delays.
// So the end of each delay has a tree of lines, each of which reads a register or asks the outside, and branches on
// what it learns. The last line writes the registers. A replay asks the outside just what the machine would, in the
// same order, so a seed gives the same run either way.
import { sizeOfBag } from "../term/bag.js";
import type { Node } from "../term/term.js";
import { Lesson, Line, type Outside } from "./lesson.js";
import type { Machine } from "./machine.js";
import type { Opening } from "./opening.js";
import { type Content, type Register, Registers } from "./registers.js";
import type { TimedRules } from "./timed-rules.js";

/** Work is counted in active elements, and this many steps of hashing count as one. */
const HASHED_PER_WORK = 25;
/** Listening to work costs about five times as much as a replay saves. But most of it comes first, and the savings later. */
const LEARNT_PER_REPLAYED = 2;
/** It bounds the loss, and the memory at about 50 MB. */
const MOST_LEARNT = 60_000;

const newRoot = (): Line => new Line(undefined, undefined, "deed", undefined);

export class Scripts<Clock> {
  private readonly registers: Registers;
  private readonly roots = new Map<number, Line>();
  private opening: Line | undefined = undefined;
  /** Whether the registers have the state. Otherwise only the machine has. */
  private isCurrent = false;
  private isOverfull = false;
  /** Of the acts of the present event. */
  private readonly results: unknown[] = [];
  /** The work that was listened to. */
  private learnt = 0;
  private replayed = 0;
  /** The elements that were read into the registers again, after something else had moved the machine. */
  private reread = 0;

  /** It listens to `allowance` of work before it expects any replay. */
  constructor(
    private readonly rules: TimedRules,
    private readonly machine: Machine<unknown>,
    private readonly outside: Outside<Clock>,
    private readonly allowance: number,
  ) {
    this.registers = new Registers(rules, machine);
  }

  /** Whether the situations repeat too seldom. */
  get isFutile(): boolean {
    const { allowance, replayed } = this;
    const mostLearnt = Math.min(MOST_LEARNT, allowance + LEARNT_PER_REPLAYED * replayed);
    return this.isOverfull || this.learnt > mostLearnt || this.reread > allowance + replayed;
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
    const number = this.registers.numberOf(delay);
    if (number < 0 || (!this.isCurrent && !this.read(false))) {
      this.isOverfull = true;
      this.release();
      this.rules.run.using(this.outside, perform);
      return true;
    }
    let root = this.roots.get(number);
    if (root === undefined) this.roots.set(number, (root = newRoot()));
    return this.play(root, perform);
  }

  private read(isFirst: boolean): boolean {
    // Reading the first bag is paid for once, however large it is.
    if (this.learnt > 0) this.reread += sizeOfBag(this.machine.bag);
    this.isCurrent = this.registers.read(isFirst);
    this.isOverfull = !this.isCurrent;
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
    const { hashed } = registers;
    const lesson = new Lesson(registers, this.outside, this.results, done);
    const [{ clocks, onRecord }, counts] = [machine, machine.counts.slice()];
    Object.assign(machine, lesson.hooks);
    try {
      this.rules.run.using(lesson.handlers, perform);
    } finally {
      Object.assign(machine, { clocks, onRecord, onActive: undefined, onEdit: undefined });
    }
    this.learnt += lesson.work + Math.floor((registers.hashed - hashed) / HASHED_PER_WORK);
    const writes = [...lesson.written].map(([register, numbers]) => ({
      register,
      content: registers.contentOf(numbers)!,
    }));
    this.isOverfull = lesson.isTooLarge || writes.some(({ content }) => content === undefined);
    if (this.isOverfull) return;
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
      this.replayed += work;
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
