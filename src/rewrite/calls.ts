// Remembers the results of a pure operator, for as long as that saves more than it costs. Specifications are written
// to be read, and ask the same of the same data again and again: in each condition, and in each state of a search.
//
// Calls are looked up in trials. After one that has not paid, the table is dropped and the calls pass for a while.
import type { CallCache, Entry } from "../compile/runtime.js";
import { equalWithin, hashWithin } from "../term/bounded.js";
import { hashOf } from "../term/order.js";
import { HASH_BITS, type Term } from "../term/term.js";
import type { Memberships } from "./memberships.js";
import type { Meter } from "./meter.js";

/** In calls. Each pause is `PAUSE_GROWTH` times the last. */
const FIRST_PAUSE = 64;
const LONGEST_PAUSE = 2 ** 22;
const PAUSE_GROWTH = 8;
/** A longer pause earns a longer trial, which finds repeats that lie further apart. */
const SHORTEST_TRIAL = 128;
const LONGEST_TRIAL = 2048;
const PAUSE_PER_TRIAL = 16;
/** A look-up takes about as long as this many rewrites. */
const LOOK_UP = 4;
/** Collecting the results that the table keeps alive costs about this share of the work that made them. */
const KEEPING = 1 / 8;
const MOST_PLACES = 8192;
/** A table is emptied once the run has done this many rewrites, which bounds what only the table keeps alive. */
const LIFETIME = 4_000_000;
/** The steps allowed for hashing or comparing arguments, beside one for each rewrite that is at stake. */
const FEWEST_STEPS = 24;
const MOST_STEPS = 500;

interface Call {
  readonly hash: number;
  readonly args: readonly Term[];
  readonly result: Term;
  readonly rewrites: number;
}

export class RememberedCalls implements CallCache {
  passes = FIRST_PAUSE;
  /** Direct-mapped, by the hash of the arguments. Absent in a pause. */
  private calls: (Call | undefined)[] | undefined = undefined;
  private expiry = 0;
  private pause = FIRST_PAUSE;
  private trial = SHORTEST_TRIAL;
  private steps = FEWEST_STEPS;
  /** The look-ups under way. */
  private depth = 0;
  // What follows is about the present trial. `spent` counts the rewrites of the outermost calls that were made.
  private lookUps = 0;
  private saved = 0;
  private spent = 0;
  private displaced = 0;

  constructor(
    private readonly entry: Entry,
    private readonly meter: Meter,
    private readonly memberships: Pick<Memberships, "isRefining">,
  ) {}

  /** A result that is known counts for the rewrites that it took. */
  lookUp(args: Term[]): Term {
    // In a membership's condition a term has only its sort so far, so the same call may have another result.
    if (this.memberships.isRefining) {
      this.passes = FIRST_PAUSE;
      return this.entry.code!(...args);
    }
    const { meter } = this;
    const calls = this.calls ?? this.start(2 * this.trial);
    const hash = this.hashOf(args);
    const known = calls[hash & (calls.length - 1)];
    const isHit = known !== undefined && known.hash === hash && hasArguments(known, args);
    if (isHit) this.saved += known.rewrites;
    this.passes = ++this.lookUps < this.trial ? 0 : this.review(calls);
    if (isHit) {
      meter.charge(known.rewrites);
      return known.result;
    }
    const { rewrites: before, executed } = meter;
    // From 0, since the count so far may be too large to show a small difference.
    meter.rewrites = 0;
    this.passes++;
    this.depth++;
    try {
      const result = this.entry.code!(...args);
      this.keep({ hash, args, result, rewrites: meter.rewrites });
      return result;
    } finally {
      if (--this.depth === 0) this.spent += meter.executed - executed;
      meter.charge(before);
    }
  }

  private start(places: number): (Call | undefined)[] {
    this.expiry = this.meter.executed + LIFETIME;
    return (this.calls = new Array<Call | undefined>(places).fill(undefined));
  }

  /** An argument that is too large to hash is known by its top symbol, so the very same term is still found. */
  private hashOf(args: readonly Term[]): number {
    let hash = 0;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      const own = typeof arg === "object" && hashWithin(arg, this.steps) < 0 ? arg.op.hash : hashOf(arg);
      hash = (Math.imul(hash, 31) + own) & HASH_BITS;
    }
    return hash;
  }

  private keep(call: Call): void {
    const { calls } = this;
    if (calls === undefined) return;
    const place = call.hash & (calls.length - 1);
    if (calls[place] !== undefined) this.displaced++;
    calls[place] = call;
  }

  /** Ends a trial, and gives the number of calls until the next. */
  private review(calls: readonly (Call | undefined)[]): number {
    const { saved, spent, trial, displaced } = this;
    this.steps = Math.min(MOST_STEPS, FEWEST_STEPS + Math.floor((saved + spent) / trial));
    this.lookUps = this.saved = this.spent = this.displaced = 0;
    if (saved < LOOK_UP * trial + KEEPING * spent) {
      this.calls = undefined;
      this.pause = Math.min(LONGEST_PAUSE, this.pause * PAUSE_GROWTH);
      this.trial = Math.max(SHORTEST_TRIAL, Math.min(LONGEST_TRIAL, this.pause / PAUSE_PER_TRIAL));
      return this.pause;
    }
    this.pause = Math.max(FIRST_PAUSE, this.pause / 2);
    if (this.meter.executed > this.expiry) this.start(calls.length);
    else if (displaced > trial / 8 && calls.length < MOST_PLACES) {
      this.calls = new Array<Call | undefined>(2 * calls.length).fill(undefined);
      for (const call of calls) if (call !== undefined) this.keep(call);
    }
    return 0;
  }
}

function hasArguments(known: Call, args: readonly Term[]): boolean {
  let steps = Math.min(MOST_STEPS, FEWEST_STEPS + known.rewrites);
  for (let i = 0; i < args.length && steps >= 0; i++) steps = equalWithin(known.args[i], args[i], steps);
  return steps >= 0;
}
