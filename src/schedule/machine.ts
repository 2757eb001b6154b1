// Keeps a configuration in normal form while elements are added to it, as the refined semantics of Constraint Handling
// Rules does (Duck, Stuckey, García de la Banda and Holzbaur, 2004). Each new element is active once: it tries the
// statements in which it can take part, against partners from the bag's index, and is stored only if none applies.
// The rules whose order may matter are deferred until no element is active, and then one of their instances is chosen.
import { Inconclusive, InputError } from "../diagnostic/errors.js";
import { drop, elementsWith, forEachElement, isUnit, multiplicity, open, putElement, sizeOfBag } from "../term/bag.js";
import { equal } from "../term/order.js";
import { argument, isOp, type Node, type Term } from "../term/term.js";
import { conflictSet, everyInstance } from "./conflict-set.js";
import type { Footprint, Instance, Reactor } from "./instance.js";
import type { Opening } from "./opening.js";
import type { Attempt } from "./plan.js";
import type { Reaction } from "./reaction.js";
import { isCrowded, Suspensions } from "./suspensions.js";
import type { Policy, TimedRules } from "./timed-rules.js";

/** An application of a labelled rule. */
export interface Firing {
  readonly label: string;
  /** The message that the rule consumed; for `tick`, the delay; in a plain system, the redex. */
  readonly subject: Term;
}

export type Replacement = readonly [old: Term, replacement: Term];

/** A machine in which no element is active. */
export interface Snapshot {
  readonly bag: Node;
  readonly recent: readonly Term[];
  readonly externals: number;
}

/** Keeps a clock beside each delay, running or paused. What a clock is, is the analysis's business. */
export interface Clocks<Clock> {
  /** `clock` is given when the delay continues one that `remove` took. Returns the delay to store, if any. */
  add(delay: Node, clock: Clock | undefined): Node | undefined;
  remove(delay: Node): Clock;
  /** Set while no delay that was ever added can match a statement other than `tick`. */
  readonly noneWatched?: boolean;
}

interface Loose<Clock> {
  readonly delay: Node;
  readonly clock: Clock;
}

const MOST_INSTANT_RULES = 1_000_000;
const MOST_INSTANT_EQUATIONS = 20_000_000;

/** A configuration under a theory's timed rules. Runs and state graphs both move it, each with clocks of its own. */
export class Machine<Clock> implements Reactor {
  bag: Node;
  /** How often each label has fired. */
  readonly counts: Float64Array;
  onFiring: ((firing: Firing) => void) | undefined = undefined;
  /** Hears each message `recorded(name, value)` of theories/record.maude, which is never stored. */
  onRecord: ((name: string, value: Term) => void) | undefined = undefined;
  /** Hears of each element whose partners are about to be sought. One that `isStored` has its copies counted too. */
  onActive: ((element: Term, isStored: boolean) => void) | undefined = undefined;
  /** Hears of the copies of an element that are stored, or with a negative `change` taken out. */
  onEdit: ((element: Term, change: number) => void) | undefined = undefined;
  private readonly empty: Node;
  private readonly agenda: Term[] = [];
  private offered: Instance[] = [];
  /** Stored elements, of which each instance of a deferred rule has at least one. */
  private recent: Term[] = [];
  /** By an operator's id: 1 if it is among the rules' `external`. */
  private readonly isExternal: Uint8Array;
  private readonly isRecord: Uint8Array;
  /** How many such messages are stored, active or on the agenda. */
  private externals = 0;
  private readonly suspensions = new Map<Attempt, Suspensions>();
  /** The elements stored since the suspensions were made. */
  private storedSince = 0;
  /** Clocks of the delays that the present statement has taken out, which it may pause or resume. */
  private released: Loose<Clock>[] = [];
  /** Clocks of the delays on the agenda that continue earlier ones. */
  private carried: Loose<Clock>[] = [];
  private active: Loose<Clock> | undefined = undefined;
  private rulesApplied = 0;
  private equationsApplied = 0;

  /** `suspends` is for a machine that is seldom loaded, as loading drops the index of what waits. */
  constructor(
    private readonly rules: TimedRules,
    public clocks: Clocks<Clock>,
    private readonly suspends = false,
  ) {
    [this.bag, this.empty] = [open(rules.configuration), open(rules.configuration)];
    this.counts = new Float64Array(rules.labels.length);
    this.isExternal = Uint8Array.from(rules.run.signature.ops, (op) => Number(rules.external.includes(op)));
    this.isRecord = Uint8Array.from(rules.run.signature.ops, (op) => Number(op.attributes.special === "recorded"));
  }

  /** Starts from a configuration to which no instant statement applies. */
  load(configuration: Term | undefined): void {
    const { configuration: op, external } = this.rules;
    this.bag = open(op, configuration);
    this.externals = this.storedSince = 0;
    for (const top of external) this.externals += elementsWith(op, this.bag, top).length;
    if (this.recent.length > 0) this.recent = [];
    if (this.suspensions.size > 0) this.suspensions.clear();
    if (this.agenda.length + this.offered.length + this.carried.length + this.released.length === 0) return;
    this.agenda.length = 0;
    [this.offered, this.carried, this.released] = [[], [], []];
  }

  open({ stored, active }: Opening): void {
    this.load(stored);
    for (const element of active) this.push(element);
  }

  save(): Snapshot {
    return { bag: open(this.bag.op, this.bag), recent: this.recent.slice(), externals: this.externals };
  }

  restore({ bag, recent, externals }: Snapshot): void {
    [this.bag, this.recent, this.externals] = [open(bag.op, bag), recent.slice(), externals];
    this.rulesApplied = this.equationsApplied = 0;
  }

  /** Applies instant statements until none is left. */
  settle(): void {
    let instances = this.advance();
    while (instances.length > 0 && this.proceed(instances)) instances = this.nextChoice();
  }

  /** Applies instant statements up to the first choice among deferred rules, and gives its instances, if it comes to one. */
  advance(): readonly Instance[] {
    this.rulesApplied = this.equationsApplied = 0;
    this.react();
    return this.recent.length === 0 && this.rules.scans === undefined ? NONE : this.nextChoice();
  }

  private nextChoice(): readonly Instance[] {
    for (;;) {
      const instances = this.conflictSet();
      if (instances.length > 1) return instances;
      if (!this.proceed(instances)) return NONE;
    }
  }

  conflictSet(): readonly Instance[] {
    const { clusters } = this.policy;
    if (clusters !== undefined) return conflictSet(this.recent, this.list, clusters, this.bag);
    const instances = everyInstance(this.recent, this.list);
    this.rules.scans?.rules(this);
    return instances.concat(this.offered.splice(0));
  }

  /** Applies one of a conflict set, and all that follows without a choice. False if nothing applies. */
  proceed(instances: readonly Instance[]): boolean {
    // An instance may read the bag in which it was found, and may be applied again to another copy.
    this.bag = open(this.bag.op, this.bag);
    if (instances.length > 0) instances[this.pick(instances)].apply();
    else if (!this.rules.scans?.last(this) && !this.choose()) return false;
    this.react();
    return true;
  }

  private get policy(): Policy {
    return this.externals > 0 ? this.rules.general : this.rules.internal;
  }

  private readonly list = (element: Term): Instance[] => {
    this.onActive?.(element, true);
    if (multiplicity(this.bag, element) > 0) this.rules.deferred(element)(this, element);
    return this.offered.splice(0);
  };

  private react(): void {
    const { agenda } = this;
    do while (agenda.length > 0) this.activate(agenda.pop()!);
    while (this.rules.scans?.equations(this));
    if (this.carried.length > 0) this.carried = [];
  }

  /** The visible steps that can be taken. Each can be taken from any copy of the present configuration. */
  steps(): readonly Instance[] {
    for (const scan of this.rules.steps) {
      scan(this);
      const { offered } = this;
      if (offered.length === 0) continue;
      this.offered = [];
      return offered;
    }
    return NONE;
  }

  /** Ends a delay whose clock the caller has dealt with. */
  tick(delay: Node, stored: boolean): void {
    if (stored) this.unstore(delay, 1);
    this.onActive?.(delay, false);
    if (!this.rules.tick(delay)(this, delay)) throw new InputError("no rule [tick] takes the delay that ends next");
  }

  private isDelay(term: Term): term is Node {
    return typeof term === "object" && (term.op === this.rules.running || term.op === this.rules.paused);
  }

  private countAsExternal(element: Term): number {
    return typeof element === "object" && this.isExternal[element.op.id] === 1 ? 1 : 0;
  }

  begin(reaction: Reaction, subject: Term): void {
    const { counter } = reaction;
    if (this.released.length > 0) this.released = [];
    if (this.active !== undefined) this.released.push(this.active);
    const endless =
      reaction.kind === "rule"
        ? ++this.rulesApplied > MOST_INSTANT_RULES
        : ++this.equationsApplied > MOST_INSTANT_EQUATIONS;
    if (endless)
      throw new Inconclusive("a million steps in a row took no time and led to no event; the model may loop", {
        kind: "work",
      });
    if (counter < 0) return;
    this.counts[counter]++;
    this.onFiring?.({ label: this.rules.labels[counter], subject });
  }

  drop(element: Term, count: number): void {
    this.unstore(element, count);
    this.externals -= count * this.countAsExternal(element);
    if (!this.isDelay(element)) return;
    for (let i = 0; i < count; i++) this.released.push({ delay: element, clock: this.clocks.remove(element) });
  }

  wake(element: Term): void {
    this.released = this.active === undefined ? [] : [this.active];
    this.unstore(element, 1);
    this.agenda.push(element);
    if (this.isDelay(element)) this.carried.push({ delay: element, clock: this.clocks.remove(element) });
  }

  push(term: Term): void {
    const { op } = this.bag;
    if (isOp(term, op)) {
      forEachElement(term, (element, count) => {
        for (let i = 0; i < count; i++) this.enlist(element);
      });
    } else if (!isUnit(op, term)) this.enlist(term);
  }

  /** Replaces stored elements, all at once. No statement may come to apply by that. The clocks are not told. */
  replace(replacements: readonly Replacement[]): void {
    const copies = replacements.map(([element]) => multiplicity(this.bag, element));
    replacements.forEach(([element], i) => this.unstore(element, copies[i]));
    replacements.forEach(([, element], i) => putElement(this.bag, element, copies[i]));
  }

  /** Stores or takes out one element, on the way to another configuration at rest. The clocks are not told. */
  edit(element: Term, change: 1 | -1): void {
    if (change > 0) putElement(this.bag, element, 1);
    else drop(this.bag, element, 1);
    this.externals += change * this.countAsExternal(element);
    if (this.suspensions.size > 0) this.suspensions.clear();
  }

  private enlist(element: Term): void {
    if (typeof element === "object" && this.isRecord[element.op.id] === 1) {
      return this.onRecord?.(argument(element, 0) as string, argument(element, 1));
    }
    this.externals += this.countAsExternal(element);
    this.agenda.push(element);
    if (this.released.length > 0 && this.isDelay(element)) this.carry(element);
  }

  /** A delay continues one of the same duration that the statement paused or resumed, or itself if it was kept. */
  private carry(delay: Node): void {
    const { released } = this;
    const continues = (loose: Loose<Clock>): boolean =>
      loose.delay.op === delay.op
        ? loose === this.active && loose.delay === delay
        : equal(argument(loose.delay, 0), argument(delay, 0));
    let index = released.findIndex((loose) => continues(loose) && equal(argument(loose.delay, 1), argument(delay, 1)));
    if (index < 0) index = released.findIndex(continues);
    if (index >= 0) this.carried.push({ delay, clock: released.splice(index, 1)[0].clock });
  }

  private activate(element: Term): void {
    if (this.carried.length === 0) return this.attempt(element);
    const index = this.carried.findLastIndex(({ delay }) => delay === element);
    this.active = index < 0 ? undefined : this.carried.splice(index, 1)[0];
    try {
      this.attempt(element);
    } finally {
      this.active = undefined;
    }
  }

  private attempt(element: Term): void {
    this.onActive?.(element, false);
    const external = this.countAsExternal(element);
    const isSole = external === 1 && this.externals === 1 && this.agenda.length + this.recent.length === 0;
    if ((isSole ? this.rules.sole : this.policy.eager)(element)(this, element)) this.externals -= external;
    else this.store(element);
  }

  private store(element: Term): void {
    const stored = this.isDelay(element) ? this.clocks.add(element, this.active?.clock) : element;
    if (stored === undefined) return;
    putElement(this.bag, stored, 1);
    this.onEdit?.(stored, 1);
    if (this.policy.defers) this.recent.push(stored);
    if (this.suspensions.size === 0) return;
    for (const each of this.suspensions.values()) each.stored(stored);
    // They remember what has left the bag, so a long run makes them anew now and then.
    if (++this.storedSince < 10_000 + 8 * sizeOfBag(this.bag)) return;
    this.suspensions.clear();
    this.storedSince = 0;
  }

  private unstore(element: Term, count: number): void {
    drop(this.bag, element, count);
    this.onEdit?.(element, -count);
    if (this.suspensions.size > 0) for (const each of this.suspensions.values()) each.dropped(element);
  }

  partners(attempt: Attempt, active: Term): Node {
    const { bag, suspensions } = this;
    const guard = attempt.guard!;
    if (guard.waiter.op === this.rules.running && this.clocks.noneWatched) return this.empty;
    if (!this.suspends || !isCrowded(guard, active, bag)) return bag;
    if (!suspensions.has(attempt)) suspensions.set(attempt, new Suspensions(this.rules.run, guard, bag.op, bag));
    return suspensions.get(attempt)!.awake(active, bag);
  }

  offer(ways: number, apply: () => void, footprint?: Footprint): void {
    this.offered.push({ ways, apply, footprint });
  }

  choose(): boolean {
    const { offered } = this;
    if (offered.length === 0) return false;
    this.offered = [];
    offered[this.pick(offered)].apply();
    return true;
  }

  /** Every way in which a rule applies is equally likely. */
  pick(instances: readonly Instance[]): number {
    if (instances.length === 1) return 0;
    const { chance } = this.rules.run;
    const total = instances.reduce((sum, { ways }) => sum + ways, 0);
    return total === instances.length
      ? chance.uniform(total)
      : chance.weighted(
          instances.map(({ ways }) => ways),
          total,
        );
  }
}

const NONE: readonly Instance[] = [];
