import type { Simulator } from "../analysis/transition-system.js";
import { type Distribution, distributionsIn } from "../builtin/distribution.js";
import { runningSum } from "../property/arithmetic.js";
import type { StateView, Step } from "../property/query.js";
import { Sampling } from "../rewrite/chance.js";
import type { Handlers } from "../rewrite/run.js";
import type { Instance } from "../schedule/instance.js";
import { forEachElement, open, putElement, seal } from "../term/bag.js";
import { make } from "../term/build.js";
import { float, rational, toNumber } from "../term/literal.js";
import { equal, hashOf } from "../term/order.js";
import type { Op } from "../term/signature.js";
import { argument, type Node, type Term } from "../term/term.js";
import { deadlineOf, isUrgent, lawOf } from "../time/delay.js";
import { Machine, type Clocks } from "../schedule/machine.js";
import type { Openings } from "../schedule/opening.js";
import { type Presentation, stepOf } from "./presentation.js";
import type { TimedRules } from "../schedule/timed-rules.js";
import { Timer, TimerQueue } from "../time/timer-queue.js";
import { mayRememberEvents } from "./locality.js";
import type { Outside } from "../schedule/lesson.js";
import { Scripts } from "../schedule/scripts.js";

/** A paused delay that never ran has no clock yet. */
type Clock = Timer | null;

const MOST_REDRAWS = 16;
/** Scripts are tried after this many events, with this allowance of work. After a trial that failed, both grow. */
const FIRST_TRIAL = { after: 4000, allowance: 2000 };
const TRIAL_GROWTH = { after: 256, allowance: 10 };
const NO_STEPS: readonly Instance[] = [];

export class TimedSimulator implements Simulator, Clocks<Clock> {
  steps = 0;
  horizon: number | undefined = undefined;
  onRecord: ((name: string, value: number) => void) | undefined = undefined;
  integral: StateView["integral"] = undefined;
  private totals = new Map<string, Term>();
  private listener: ((step: Step) => void) | undefined = undefined;
  private readonly machine: Machine<unknown>;
  private readonly queue = new TimerQueue((timer) => isUrgent(timer.delay));
  private readonly sampling = new Sampling(Math.random);
  /** The clocks of the delays that are in the configuration, by the delay's hash. */
  private readonly stored = new Map<number, { delay: Node; clock: Clock }[]>();
  private vacated = 0;
  private readonly distributionOf: (duration: Term) => Distribution;
  private readonly origin: Timer;
  private now: Timer;
  private enabled: readonly Instance[] | undefined = undefined;
  private instants: Op[] | undefined = undefined;
  private snapshot: Term | undefined = undefined;
  /** While there are scripts, the machine's bag may be out of date. */
  private scripts: Scripts<Clock> | undefined = undefined;
  private trial = FIRST_TRIAL;
  private untilTrial: number;

  constructor(
    private readonly rules: TimedRules,
    private readonly opening: Openings,
    private readonly presentation: Presentation,
  ) {
    this.distributionOf = distributionsIn(rules.run.signature);
    this.machine = new Machine<unknown>(rules, this, rules.run.host.shortcuts.indexes);
    this.machine.onRecord = this.record;
    this.untilTrial = rules.steps.length === 0 && mayRememberEvents(rules, presentation) ? this.trial.after : Infinity;
    this.now = this.origin = new Timer(this.machine.bag, 0, 0, 1);
  }

  get time(): number {
    return this.horizon ?? this.now.at;
  }

  get term(): Term {
    return (this.snapshot ??= seal(this.copyOfBag()));
  }

  private copyOfBag(): Node {
    this.scripts?.flush();
    return open(this.rules.configuration, this.machine.bag);
  }

  get final(): boolean {
    return this.queue.size === 0 && this.enabledSteps().length === 0;
  }

  get stuck(): boolean {
    return this.final && this.presentation.stuck(this.term);
  }

  fired(label: string): number {
    return this.machine.counts[this.rules.labels.indexOf(label)] ?? 0;
  }

  total(name: string): Term {
    return this.totals.get(name) ?? 0;
  }

  get onStep(): ((step: Step) => void) | undefined {
    return this.listener;
  }

  set onStep(listener: ((step: Step) => void) | undefined) {
    this.listener = listener;
    if (listener !== undefined) this.dropScripts();
    this.machine.onFiring = listener && ((firing) => listener(stepOf(this.presentation, firing, this.time)));
  }

  /** The present state, with every running delay in its term. */
  withDelays(): StateView {
    const bag = this.copyOfBag();
    for (const timer of this.queue.all()) if (!timer.stored) putElement(bag, timer.delay, 1);
    const { final, stuck, time, steps } = this;
    return {
      term: seal(bag),
      final,
      stuck,
      time,
      steps,
      fired: (label) => this.fired(label),
      total: (name) => this.total(name),
      integral: this.integral,
      inRun: (compute) => this.inRun(compute),
    };
  }

  inRun<T>(compute: () => T): T {
    return this.rules.run.using(this.handlers, compute);
  }

  restart(random: () => number): void {
    const { machine } = this;
    this.sampling.random = random;
    this.steps = 0;
    this.horizon = undefined;
    this.now = this.origin;
    this.queue.clear();
    if (this.stored.size > 0) this.stored.clear();
    if (this.totals.size > 0) this.totals.clear();
    machine.counts.fill(0);
    const { opening, scripts } = this;
    if (scripts === undefined || opening.fixed === undefined) {
      scripts?.release();
      this.move(this.open);
    } else {
      this.snapshot = undefined;
      scripts.open(opening.fixed, this.open);
    }
  }

  advance(until: number): "moved" | "final" | "horizon" {
    const { machine, queue } = this;
    this.horizon = undefined;
    const enabled = this.enabledSteps();
    if (enabled.length > 0) {
      this.move(() => {
        enabled[machine.pick(enabled)].apply();
        machine.settle();
      });
    } else {
      if (queue.size === 0) return "final";
      const timer = queue.take(until, this.sampling.random);
      if (timer === undefined) {
        this.horizon = until;
        return "horizon";
      }
      // Rounding must not turn the clock back.
      if (timer.at < this.now.at) timer.at = this.now.at;
      this.now = timer;
      if (timer.stored) this.forget(timer.delay, timer);
      this.end(timer.delay);
    }
    this.steps++;
    return "moved";
  }

  private end(delay: Node): void {
    const { scripts } = this;
    if (scripts === undefined) {
      this.move(this.tick);
      if (--this.untilTrial <= 0 && this.listener === undefined)
        this.scripts = new Scripts(this.rules, this.machine, this.outside(), this.trial.allowance);
      return;
    }
    const { snapshot } = this;
    this.snapshot = undefined;
    if (!scripts.tick(delay, this.tick)) this.snapshot = snapshot;
    if (!scripts.isFutile) return;
    this.trial = {
      after: this.trial.after * TRIAL_GROWTH.after,
      allowance: this.trial.allowance * TRIAL_GROWTH.allowance,
    };
    this.dropScripts();
  }

  private dropScripts(): void {
    if (this.scripts === undefined) return;
    this.scripts.release();
    this.scripts = undefined;
    this.untilTrial = this.trial.after;
  }

  private outside(): Outside<Clock> {
    const starter: Outside<Clock>["starter"] = (delay) => {
      const isStored = this.isStored(delay);
      return (clock) => this.start(delay, clock, isStored);
    };
    return { ...this.handlers, starter, remove: (delay) => this.remove(delay), record: this.record };
  }

  private readonly record = (name: string, value: Term): void => {
    this.totals.set(name, runningSum(this.total(name), value));
    this.onRecord?.(name, toNumber(value)!);
  };

  save(): (random: () => number) => void {
    this.scripts?.flush();
    const { machine, queue, steps, now } = this;
    const [snapshot, counts, totals, timers] = [machine.save(), machine.counts.slice(), [...this.totals], queue.all()];
    const paused = [...this.stored.values()].flat().filter(({ delay }) => delay.op !== this.rules.running);
    return (random) => {
      this.sampling.random = random;
      this.scripts?.release();
      machine.load(snapshot.bag);
      machine.restore(snapshot);
      machine.counts.set(counts);
      this.steps = steps;
      this.now = now;
      this.horizon = this.enabled = this.snapshot = undefined;
      if (totals.length + this.totals.size > 0) this.totals = new Map(totals);
      queue.clear();
      if (this.stored.size > 0) this.stored.clear();
      for (const { delay, clock } of paused) this.remember(delay, clock);
      for (const old of timers) {
        const timer = this.redrawn(old) ?? old.copyFor(old.delay);
        timer.began = old.began;
        timer.stored = old.stored;
        timer.fix();
        queue.add(timer);
        if (timer.stored) this.remember(timer.delay, timer);
      }
    };
  }

  /**
   * Copies of a state would all share its next event, unless the delays are drawn anew. The past says only that a delay
   * has not ended, so any draw beyond its age has the law of the old one, which stays if none is found soon.
   */
  private redrawn({ delay, at, began }: Timer): Timer | undefined {
    const { now, sampling } = this;
    const law = lawOf(delay);
    if (law.constant || law.discrete || at <= now.at) return undefined;
    const start = law.rate === undefined ? began : now.at;
    for (let tries = 0; tries < MOST_REDRAWS && !Number.isNaN(start); tries++) {
      const left = toNumber(law.shift)! + law.sample(sampling.random) - (now.at - start);
      if (left <= 0) continue;
      const timer = now.copyFor(delay);
      timer.move(new Timer(delay, left, 0, 1), 1);
      return timer;
    }
    return undefined;
  }

  slowestDelay(): number {
    const { time } = this;
    let slowest = 0;
    for (const { delay, at, began } of this.queue.all()) {
      if (at === Infinity) continue;
      const scale = deadlineOf(delay) !== undefined || lawOf(delay).rate !== undefined ? at - time : 0;
      slowest = Math.max(slowest, scale, 2 * (time - began) || 0);
    }
    return slowest;
  }

  private enabledSteps(): readonly Instance[] {
    if (this.rules.steps.length === 0) return NO_STEPS;
    return (this.enabled ??= this.rules.run.using(this.handlers, () => this.machine.steps()));
  }

  private readonly open = (): void => {
    this.machine.open(this.opening());
    this.machine.settle();
  };

  /** Ends the delay whose time it is. */
  private readonly tick = (): void => {
    this.machine.tick(this.now.delay, this.now.stored);
    this.machine.settle();
  };

  /** `step` also lets the instant rules finish. */
  private move(step: () => void): void {
    this.enabled = this.snapshot = undefined;
    this.rules.run.using(this.handlers, step);
    const { names } = this.presentation;
    if (names === undefined) return;
    const elements: Term[] = [];
    forEachElement(this.machine.bag, (element) => elements.push(element));
    for (const timer of this.queue.all()) if (!timer.stored) elements.push(timer.delay);
    this.machine.replace(names.collect(elements));
  }

  private readonly readClock = (): Term => {
    const { drawn, numerator, denominator, at } = this.now;
    const [exactly, roughly] = (this.instants ??= ["exactly", "roughly"].map((name) =>
      this.rules.run.signature.op(name, "Instant")!,
    ));
    return drawn === 0 ? make(exactly, [rational(numerator, denominator)]) : make(roughly, [float(at)]);
  };

  private readonly handlers: Required<Handlers> = { chance: this.sampling, clock: this.readClock };

  add(delay: Node, clock: Clock | undefined): Node | undefined {
    return this.start(delay, clock, this.isStored(delay));
  }

  private isStored(delay: Node): boolean {
    return this.presentation.readsDelays === true || this.rules.isWatched(delay);
  }

  private start(delay: Node, clock: Clock | undefined, isStored: boolean): Node | undefined {
    const { now, rules } = this;
    if (delay.op !== rules.running) return this.remember(delay, clock ?? null);
    const timer = now.copyFor(delay);
    const deadline = deadlineOf(delay);
    if (clock) timer.move(clock, 1);
    else if (deadline === undefined) timer.addDraw(this.distributionOf(argument(delay, 0)), this.sampling.random);
    else timer.setAtLeast(deadline);
    if (!clock && deadline === undefined) timer.began = now.at;
    timer.fix();
    this.queue.add(timer);
    timer.stored = isStored;
    return timer.stored ? this.remember(delay, timer) : undefined;
  }

  /** Gives the time that the delay has left. */
  remove(delay: Node): Clock {
    const timer = this.forget(delay);
    if (timer === null || delay.op !== this.rules.running) return timer;
    this.queue.cancel(timer);
    const left = timer.copyFor(delay);
    left.move(this.now, -1);
    return left;
  }

  private remember(delay: Node, clock: Clock): Node {
    const hash = hashOf(delay);
    if (!this.stored.get(hash)?.push({ delay, clock })) this.stored.set(hash, [{ delay, clock }]);
    return delay;
  }

  private forget(delay: Node, timer?: Timer): Clock {
    const hash = hashOf(delay);
    const entries = this.stored.get(hash)!;
    const index = timer ? entries.findLastIndex(({ clock }) => clock === timer) : this.anyCopy(entries, delay);
    const { clock } = entries[index];
    entries.splice(index, 1);
    if (entries.length === 0) this.vacate(hash);
    return clock;
  }

  /** A large Map is slow to find a key that was often deleted and set again, so there the empty ones go together. */
  private vacate(hash: number): void {
    const { stored } = this;
    if (stored.size < 64) return void stored.delete(hash);
    if (2 * ++this.vacated < stored.size) return;
    for (const [key, entries] of stored) if (entries.length === 0) stored.delete(key);
    this.vacated = 0;
  }

  /** A rule that takes one of several equal delays takes each with the same chance. */
  private anyCopy(entries: readonly { delay: Node }[], delay: Node): number {
    for (;;) {
      const index = this.sampling.uniform(entries.length);
      if (equal(entries[index].delay, delay)) return index;
    }
  }
}
