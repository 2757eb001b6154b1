// Entailment and consistency. Every answer is Z3's: this file only arranges to ask less, and less often.
import type { Formula } from "./formula.js";
import { TextCache } from "./memory.js";
import { type Query, Undecided, type Verdict, isLinear, keyOf } from "./query.js";
import type { Session } from "./session.js";
import { type Component, type Slices, factsOf } from "./slices.js";
import { verdictOnLarge } from "./solution.js";

/** The key of a query with more facts costs as much as Z3's answer, as the session has most of them already. */
const MOST_FACTS_IN_A_KEY = 200;
/** From this many components that Z3 has not seen, it is first asked about them all at once. */
const BATCH = 3;

export class Decider {
  private readonly verdicts = new TextCache<Verdict>(4_000_000);

  constructor(private readonly session: Session) {}

  /** One inconsistent component settles it, even if another is too hard. */
  contradiction(slices: Slices): Query | undefined {
    if (slices.unchecked.size >= BATCH) this.checkTogether(slices);
    let undecided: Query | undefined;
    for (const component of slices.unchecked) {
      const query = { facts: component.facts };
      const verdict = this.verdictOn([component]);
      if (verdict === "unsat") return query;
      if (verdict === "sat") slices.unchecked.delete(component);
      else undecided ??= query;
    }
    if (undecided !== undefined) throw new Undecided(undecided, this.session.limit);
    return undefined;
  }

  /** A part of the store that entails the goal, as a query that Z3 has refuted; undefined if there is none. */
  refutation(slices: Slices, goal: Formula): Query | undefined {
    const touched = slices.touchedBy(goal);
    const query = { facts: factsOf(touched), goal };
    const answers = touched.length === 1 ? (touched[0].answers ??= new WeakMap()) : undefined;
    const verdict = answers?.get(goal) ?? this.verdictOn(touched, goal);
    if (verdict !== "unknown") answers?.set(goal, verdict);
    if (verdict === "unsat") return query;
    if (verdict === "sat") for (const component of touched) slices.unchecked.delete(component);
    const elsewhere = this.contradiction(slices);
    if (elsewhere === undefined && verdict === "unknown") throw new Undecided(query, this.session.limit);
    return elsewhere;
  }

  /** One conjunct that does not follow settles it, even if another is too hard. */
  follows(slices: Slices, goals: readonly Formula[]): boolean {
    let undecided: Undecided | undefined;
    for (const conjunct of goals) {
      try {
        if (this.refutation(slices, conjunct) === undefined) return false;
      } catch (error) {
        if (!(error instanceof Undecided)) throw error;
        undecided ??= error;
      }
    }
    if (undecided !== undefined) throw undecided;
    return true;
  }

  private verdictOn(components: readonly Component[], goal?: Formula): Verdict {
    const query = { facts: factsOf(components), goal };
    if (query.facts.length > MOST_FACTS_IN_A_KEY) return verdictOnLarge(this.session, components, goal);
    const key = keyOf(query);
    return this.verdicts.get(key) ?? this.verdicts.set(key, this.session.check(query));
  }

  private checkTogether({ unchecked }: Slices): void {
    const unseen: [Component, string][] = [];
    for (const component of unchecked) {
      const { facts } = component;
      if (facts.length > MOST_FACTS_IN_A_KEY || !isLinear({ facts })) continue;
      const key = keyOf({ facts });
      const verdict = this.verdicts.get(key);
      if (verdict === "sat") unchecked.delete(component);
      else if (verdict === undefined) unseen.push([component, key]);
    }
    if (unseen.length < BATCH || this.session.check({ facts: unseen.flatMap(([{ facts }]) => facts) }) !== "sat")
      return;
    for (const [component, key] of unseen) {
      this.verdicts.set(key, "sat");
      unchecked.delete(component);
    }
  }
}
