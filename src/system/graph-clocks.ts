// The clocks of a state graph: the variables of a zone, while one transition edits it.
import { add, isLess, subtract } from "../builtin/rational.js";
import { Inconclusive } from "../diagnostic/errors.js";
import { multiplicity } from "../term/bag.js";
import { make } from "../term/build.js";
import { isRational, rational } from "../term/literal.js";
import { TermTable } from "../term/table.js";
import { argument, isOp, type Node, type Term } from "../term/term.js";
import { deadlineOf, lawOf, unshifted } from "../time/delay.js";
import { type Clocks, Machine, type Replacement } from "../schedule/machine.js";
import type { TimedRules } from "../schedule/timed-rules.js";
import { copiesAmong, type Taken, Zone } from "../time/zone.js";

/**
 * A delay that was taken out. Which of several equal delays that was is left open for as long as can be, so that
 * cancelling them all is one branch, and not one for each order.
 */
interface Removal {
  readonly event: number;
  /** Once that is settled: its variable, or `free` if it had none. */
  taken?: Taken | "free";
}

export interface Reading {
  /** Whether a cost that was added to a duration may be left out of a delay, where no rule reads it. */
  readonly dropsCosts: boolean;
  /** Whether a duration with finitely many values is followed value by value. */
  readonly byValue: boolean;
}

export class GraphClocks implements Clocks<Removal> {
  readonly machine: Machine<Removal>;
  /** Numbers the delays. */
  readonly events = new TermTable();
  zone = new Zone(1, [], [], undefined);
  /** The events that the transition has cancelled or paused. */
  cancelled: number[] | undefined = undefined;
  /** The least of the events that it has started or resumed. */
  leastStarted = Infinity;
  /** How many of the events `noneWatched` has looked at. */
  private examined = 0;
  private someWatched = false;
  private readonly unsettled = new Map<number, Removal[]>();

  constructor(
    private readonly rules: TimedRules,
    private readonly reading: Reading,
  ) {
    this.machine = new Machine(rules, this);
  }

  get noneWatched(): boolean {
    const { events, rules } = this;
    while (!this.someWatched && this.examined < events.size)
      this.someWatched = rules.isWatched(events.termAt(this.examined++));
    return !this.someWatched;
  }

  begin(zone: Zone): void {
    this.zone = zone;
    this.cancelled = undefined;
    this.leastStarted = Infinity;
    if (this.unsettled.size > 0) this.unsettled.clear();
  }

  finish(): Zone {
    if (this.unsettled.size > 0) for (const event of this.unsettled.keys()) this.settle(event);
    return this.zone;
  }

  /** What the transition has done to the clocks so far. Equal keys mean the same. */
  save(): { key: string; restore(): void } {
    const [zone, cancelled, leastStarted] = [this.finish().copy(), this.cancelled?.toSorted(), this.leastStarted];
    const variables = zone.variables.map((x) => `${x.event} ${x.low} ${x.high} ${x.row} ${x.origin}`).sort();
    return {
      key: [zone.scale, zone.time, variables, zone.halted?.toSorted(), cancelled].join(";"),
      restore: () => {
        this.begin(zone.copy());
        [this.cancelled, this.leastStarted] = [cancelled?.slice(), leastStarted];
      },
    };
  }

  readonly now = (): Term => {
    const { time, scale } = this.zone;
    if (time !== undefined) return make(this.rules.run.signature.op("exactly", "Instant")!, [rational(time, scale)]);
    throw new Inconclusive(
      "the model reads the clock after a random delay, so it has no finite state graph; use estimate",
    );
  };

  add(written: Node, clock: Removal | undefined): Node {
    const running = written.op === this.rules.running;
    const event = this.events.intern(running && this.reading.dropsCosts ? this.withoutCost(written) : written);
    if (event < this.leastStarted) this.leastStarted = event;
    this.settle(event);
    if (clock === undefined) this.zone.start(event, running, ...this.range(written));
    else {
      this.settle(clock.event, clock);
      if (clock.taken !== "free") this.zone.continueAs(event, running, clock.taken!);
    }
    return this.events.termAt(event) as Node;
  }

  remove(delay: Node): Removal {
    const event = this.events.intern(delay);
    (this.cancelled ??= []).push(event);
    if (!this.zone.variables.some((each) => each.event === event)) return { event, taken: "free" };
    const removal = { event };
    if (!this.unsettled.get(event)?.push(removal)) this.unsettled.set(event, [removal]);
    return removal;
  }

  /** Each delay that is replaced keeps its clock. */
  replace(replacements: readonly Replacement[]): void {
    this.machine.replace(replacements);
    const { events, zone, rules } = this;
    const delays = replacements.filter(([old]) => isOp(old, rules.running) || isOp(old, rules.paused));
    const renamed = new Map(delays.map(([old, delay]) => [events.intern(old), events.intern(delay)]));
    zone.variables = zone.variables.map((each) => ({ ...each, event: renamed.get(each.event) ?? each.event }));
  }

  /** Each removal takes one of the event's copies, all equally likely. `continued` is one that goes on as another delay. */
  private settle(event: number, continued?: Removal): void {
    const removals = this.unsettled.get(event);
    if (removals === undefined) return;
    this.unsettled.delete(event);
    const staying = multiplicity(this.machine.bag, this.events.termAt(event));
    const isOpen = staying > 0 || continued !== undefined;
    removals.forEach((removal, i) => {
      const total = staying + removals.length - i;
      const groups = copiesAmong(
        this.zone.variables.filter((each) => each.event === event),
        total,
      );
      const counts = groups.map(({ count }) => count);
      const { variable } = groups[isOpen && groups.length > 1 ? this.rules.run.chance.weighted(counts, total) : 0];
      removal.taken = variable === undefined ? "free" : this.zone.take(variable);
    });
  }

  private withoutCost(delay: Node): Node {
    const bare = unshifted(delay);
    return bare === delay || this.rules.isWatched(delay) || this.rules.isWatched(bare) ? delay : bare;
  }

  private range(delay: Node): [Term, Term | undefined] {
    const deadline = deadlineOf(delay);
    if (deadline !== undefined) {
      if (!isRational(deadline)) throw new Inconclusive("a deadline is not a rational number; use estimate");
      const now = argument(this.now() as Node, 0);
      const left = isLess(now, deadline) ? subtract(deadline, now) : 0;
      return [left, left];
    }
    const { low, high, outcomes, shift, constant } = lawOf(delay);
    if (!this.reading.byValue || constant || outcomes === undefined) return [low, high];
    const weights = outcomes.map(({ probability }) => probability);
    const value = add(shift, outcomes[this.rules.run.chance.weighted(weights, 1)].value);
    return [value, value];
  }
}
