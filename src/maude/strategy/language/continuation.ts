// What a strategy still has to do. Equal continuations are one object, so a strategy that loops has finitely many.
import { TermTable } from "../../../term/table.js";
import type { Term } from "../../../term/term.js";
import type { Environment } from "./evaluation.js";
import type { Occurrence, Sought } from "./occurrences.js";
import type { MatchrewPlan, Plan } from "./plan.js";
import { neverFails } from "./progress.js";

/** A `matchrew` that is working on one of its subterms. */
export interface Hole {
  readonly match: Occurrence<Sought>;
  /** Tells the matches with equal values apart. */
  readonly place: string;
  /** Of the subterms before this one. */
  readonly results: readonly Term[];
}

export interface Continuation {
  readonly id: number;
  /** Undefined at the end. With a `hole`, it has been entered; else it is yet to start. */
  readonly plan: Plan | undefined;
  readonly environment: Environment;
  readonly hole: Hole | undefined;
  readonly rest: Continuation | undefined;
  /** It is proved to have a solution on every term. */
  readonly succeeds: boolean;
  /** It is proved to have a solution, or else to rewrite without end. */
  readonly lasts: boolean;
}

export const END: Continuation = {
  id: 0,
  plan: undefined,
  environment: [],
  hole: undefined,
  rest: undefined,
  succeeds: true,
  lasts: true,
};

/** The number of plans that a key has room for. */
const PLANS = 2 ** 22;

export class Continuations {
  private known = new Map<number | string, Continuation>();
  private terms = new TermTable();
  private count = 0;
  private readonly proved = new Map<Plan, readonly [succeeds: boolean, lasts: boolean]>();

  /** Those that have been made stay valid, but are no longer found. */
  forget(): void {
    this.known = new Map();
    this.terms = new TermTable();
  }

  numberOf(term: Term): number {
    return this.terms.intern(term);
  }

  push(plan: Plan, environment: Environment, rest: Continuation): Continuation {
    let key: number | string = rest.id * PLANS + plan.id;
    for (const slot of plan.reads) key = `${key} ${this.numberOf(environment[slot])}`;
    return this.known.get(key) ?? this.make(key, plan, environment, undefined, rest, [plan]);
  }

  /** What follows the subterm that comes after the hole's `results`. */
  pushHole(plan: Plan & MatchrewPlan, hole: Hole, rest: Continuation): Continuation {
    const { match, place, results } = hole;
    const terms = [...plan.kept[results.length].map((slot) => match.values[slot]), ...results];
    const key = `${rest.id} ${plan.id} (${place}) ${results.length} ${terms.map((term) => this.numberOf(term)).join(" ")}`;
    return this.known.get(key) ?? this.make(key, plan, match.values, hole, rest, plan.parts.slice(results.length + 1));
  }

  private make(
    key: number | string,
    plan: Plan,
    environment: Environment,
    hole: Hole | undefined,
    rest: Continuation,
    remaining: readonly Plan[],
  ): Continuation {
    let { succeeds, lasts } = rest;
    for (const each of remaining) {
      if (!this.proved.has(each)) this.proved.set(each, [neverFails(each, false), neverFails(each, true)]);
      succeeds &&= this.proved.get(each)![0];
      lasts &&= this.proved.get(each)![1];
    }
    const continuation = { id: ++this.count, plan, environment, hole, rest, succeeds, lasts };
    this.known.set(key, continuation);
    return continuation;
  }
}
