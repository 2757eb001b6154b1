import { Inconclusive, InputError } from "../diagnostic/errors.js";
import type { Reaction } from "./reaction.js";
import { Soup, type Offer } from "./soup.js";
import type { Triggers } from "./triggers.js";
import { drop, multiplicity, open, putElement } from "../term/bag.js";
import { equal } from "../term/order.js";
import type { Node, Term } from "../term/term.js";
import { contestOf } from "./contest.js";
import type { Opening } from "./opening.js";
import type { Firing } from "../system/presentation.js";
import type { CountedReaction, TimedRules } from "./timed-rules.js";

/** Keeps a clock beside each delay, running or paused. What a clock is, is the analysis's business. */
export interface Clocks<Clock> {
  /** `clock` is given when the delay continues one that `remove` took. Returns the delay to store, if any. */
  add(delay: Node, clock: Clock | undefined): Node | undefined;
  remove(delay: Node): Clock;
}

interface Loose<Clock> {
  readonly delay: Node;
  readonly clock: Clock;
}

const MOST_INSTANT_RULES = 1_000_000;
const MOST_INSTANT_EQUATIONS = 20_000_000;

/** A configuration under a theory's timed rules. Runs and state graphs both move it, each with clocks of its own. */
export class Machine<Clock> extends Soup {
  /** How often each label has fired. */
  readonly counts: Float64Array;
  onFiring: ((firing: Firing) => void) | undefined = undefined;
  /** Whether a contest has had more than one offer, since the machine last began to settle. */
  contested = false;
  /** Clocks of the delays that the present statement has taken out, which it may pause or resume. */
  private released: Loose<Clock>[] = [];
  /** Clocks of the delays on the agenda that continue earlier ones. */
  private carried: Loose<Clock>[] = [];
  /** Stored elements, of which each match of a contested rule has at least one. */
  private readonly entrants: Term[] = [];
  private active: Loose<Clock> | undefined = undefined;
  private rulesApplied = 0;
  private equationsApplied = 0;

  constructor(
    private readonly rules: TimedRules,
    private readonly clocks: Clocks<Clock>,
  ) {
    super(open(rules.configuration), rules.local);
    this.counts = new Float64Array(rules.labels.length);
  }

  /** Starts from a configuration to which no instant statement applies. */
  load(configuration: Term | undefined): void {
    this.bag = open(this.rules.configuration, configuration);
    if (this.entrants.length > 0) this.entrants.length = 0;
    if (this.agenda.length + this.offers.length + this.carried.length + this.released.length === 0) return;
    this.agenda.length = 0;
    [this.offers, this.carried, this.released] = [[], [], []];
  }

  open({ stored, active }: Opening): void {
    this.load(stored);
    for (const element of active) this.push(element);
  }

  /** Applies instant statements until none is left. */
  settle(): void {
    const { contest, global } = this.rules;
    this.rulesApplied = this.equationsApplied = 0;
    this.contested = false;
    do this.react();
    while (
      (contest !== undefined && this.decide(contest)) ||
      (global !== undefined && (global(this) || this.choose()))
    );
    if (this.carried.length > 0) this.carried = [];
  }

  /** Applies one of the contested rules, if any applies. */
  private decide(contest: Triggers): boolean {
    const offersWith = (element: Term): Offer[] => {
      if (multiplicity(this.bag, element) > 0) contest(element)(this, element);
      return this.offers.splice(0);
    };
    for (const { entrants } = this; entrants.length > 0; entrants.pop()) {
      this.offers = contestOf(entrants[entrants.length - 1], offersWith, this.bag);
      this.contested ||= this.offers.length > 1;
      if (this.choose()) return true;
    }
    return false;
  }

  /** The visible steps that can be taken. Each can be taken from any copy of the present configuration. */
  steps(): readonly Offer[] {
    for (const scan of this.rules.steps) {
      scan(this);
      const { offers } = this;
      if (offers.length === 0) continue;
      this.offers = [];
      return offers;
    }
    return NO_OFFERS;
  }

  /** Ends a delay whose clock the caller has dealt with. */
  tick(delay: Node, stored: boolean): void {
    if (stored) drop(this.bag, delay, 1);
    if (!this.rules.tick(delay)(this, delay)) throw new InputError("no rule [tick] takes the delay that ends next");
  }

  private isDelay(term: Term): term is Node {
    return typeof term === "object" && (term.op === this.rules.running || term.op === this.rules.paused);
  }

  override begin(reaction: Reaction, subject: Term): void {
    const { counter } = reaction as CountedReaction;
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

  override drop(element: Term, count: number): void {
    drop(this.bag, element, count);
    if (!this.isDelay(element)) return;
    for (let i = 0; i < count; i++) this.released.push({ delay: element, clock: this.clocks.remove(element) });
  }

  override wake(element: Term): void {
    this.released = this.active === undefined ? [] : [this.active];
    super.wake(element);
    if (this.isDelay(element)) this.carried.push({ delay: element, clock: this.clocks.remove(element) });
  }

  protected override enlist(element: Term): void {
    this.agenda.push(element);
    if (this.released.length > 0 && this.isDelay(element)) this.carry(element);
  }

  /** A delay continues one of the same duration that the statement paused or resumed, or itself if it was kept. */
  private carry(delay: Node): void {
    const { released } = this;
    const continues = (loose: Loose<Clock>): boolean =>
      loose.delay.op === delay.op
        ? loose === this.active && loose.delay === delay
        : equal(loose.delay.a as Term, delay.a as Term);
    let index = released.findIndex((loose) => continues(loose) && equal(loose.delay.b as Term, delay.b as Term));
    if (index < 0) index = released.findIndex(continues);
    if (index >= 0) this.carried.push({ delay, clock: released.splice(index, 1)[0].clock });
  }

  protected override activate(element: Term): void {
    if (this.carried.length === 0) return super.activate(element);
    const index = this.carried.findLastIndex(({ delay }) => delay === element);
    this.active = index < 0 ? undefined : this.carried.splice(index, 1)[0];
    try {
      super.activate(element);
    } finally {
      this.active = undefined;
    }
  }

  protected override store(element: Term): void {
    const stored = this.isDelay(element) ? this.clocks.add(element, this.active?.clock) : element;
    if (stored === undefined) return;
    putElement(this.bag, stored, 1);
    if (this.rules.contest !== undefined) this.entrants.push(stored);
  }

  /** Every way in which a rule applies is equally likely. */
  override pick(offers: readonly Offer[]): number {
    if (offers.length === 1) return 0;
    const { chance } = this.rules.run;
    const total = offers.reduce((sum, { ways }) => sum + ways, 0);
    return total === offers.length
      ? chance.uniform(total)
      : chance.weighted(
          offers.map(({ ways }) => ways),
          total,
        );
  }
}

const NO_OFFERS: readonly Offer[] = [];
