// Entailment and consistency. Every answer is Z3's: this file only arranges to ask less, and less often.
import type { Term } from "../term/term.js";
import { type Formula, constraintOf, formulaOf } from "./formula.js";
import { PairCache, TextCache } from "./memory.js";
import { type Query, Undecided, type Verdict, isLinear, keyOf } from "./query.js";
import { check } from "./session.js";
import { type Component, Slices, factsOf, slicesOf } from "./slices.js";
import { verdictOnLarge } from "./solution.js";
import { unorderedConjunctsOf } from "./syntax.js";

export const isConstraint = (store: Term): boolean =>
  unorderedConjunctsOf(store).every((each) => formulaOf(each)?.sort === "Bool");

/** The key of a query with more facts costs as much as Z3's answer, as the session has most of them already. */
const MOST_FACTS_IN_A_KEY = 200;
/** From this many components that Z3 has not seen, it is first asked about them all at once. */
const BATCH = 3;

const verdicts = new TextCache<Verdict>(4_000_000);
const entailments = new PairCache<boolean>(13);
const consistencies = new PairCache<boolean>(12);

function verdictOn(components: readonly Component[], goal?: Formula): Verdict {
  const query = { facts: factsOf(components), goal };
  if (query.facts.length > MOST_FACTS_IN_A_KEY) return verdictOnLarge(components, goal);
  const key = keyOf(query);
  return verdicts.get(key) ?? verdicts.set(key, check(query));
}

function clearTogether({ doubtful }: Slices): void {
  const unseen: [Component, string][] = [];
  for (const component of doubtful) {
    const { facts } = component;
    if (facts.length > MOST_FACTS_IN_A_KEY || !isLinear({ facts })) continue;
    const key = keyOf({ facts });
    const verdict = verdicts.get(key);
    if (verdict === "sat") doubtful.delete(component);
    else if (verdict === undefined) unseen.push([component, key]);
  }
  if (unseen.length < BATCH || check({ facts: unseen.flatMap(([{ facts }]) => facts) }) !== "sat") return;
  for (const [component, key] of unseen) {
    verdicts.set(key, "sat");
    doubtful.delete(component);
  }
}

/** One inconsistent component settles it, even if another is too hard. */
export function contradiction(slices: Slices): Query | undefined {
  if (slices.doubtful.size >= BATCH) clearTogether(slices);
  let undecided: Query | undefined;
  for (const component of slices.doubtful) {
    const query = { facts: component.facts };
    const verdict = verdictOn([component]);
    if (verdict === "unsat") return query;
    if (verdict === "sat") slices.doubtful.delete(component);
    else undecided ??= query;
  }
  if (undecided !== undefined) throw new Undecided(undecided);
  return undefined;
}

/** A part of the store that entails the goal, as a query that Z3 has refuted; undefined if there is none. */
export function refutation(slices: Slices, goal: Formula): Query | undefined {
  const touched = slices.touchedBy(goal);
  const query = { facts: factsOf(touched), goal };
  const answers = touched.length === 1 ? (touched[0].answers ??= new WeakMap()) : undefined;
  const verdict = answers?.get(goal) ?? verdictOn(touched, goal);
  if (verdict !== "unknown") answers?.set(goal, verdict);
  if (verdict === "unsat") return query;
  if (verdict === "sat") for (const component of touched) slices.doubtful.delete(component);
  const elsewhere = contradiction(slices);
  if (elsewhere === undefined && verdict === "unknown") throw new Undecided(query);
  return elsewhere;
}

/** One conjunct that does not follow settles it, even if another is too hard. */
function follows(slices: Slices, goal: Term): boolean {
  let undecided: Undecided | undefined;
  for (const conjunct of unorderedConjunctsOf(goal).map(constraintOf)) {
    try {
      if (refutation(slices, conjunct) === undefined) return false;
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
      undecided ??= error;
    }
  }
  if (undecided !== undefined) throw undecided;
  return true;
}

/** The goal may be a store too. */
export const entails = (store: Term, goal: Term): boolean =>
  entailments.get(store, goal) ?? entailments.set(store, goal, follows(slicesOf(store), goal));

export const satisfiable = (store: Term): boolean =>
  consistencies.get(store, 0) ?? consistencies.set(store, 0, contradiction(slicesOf(store)) === undefined);

/** Whether the store says nothing but what is always true. */
export const valid = (store: Term): boolean => entails(true, store);

export const equivalent = (left: Term, right: Term): boolean => entails(left, right) && entails(right, left);

/** Slices of their own, which do not hang on what was asked before. */
export const pool = (stores: readonly Term[]): Slices => new Slices(stores.flatMap(unorderedConjunctsOf));

/** Whether the stores, taken together, entail the goal. */
export const pooledEntails = (stores: readonly Term[], goal: Term): boolean => follows(pool(stores), goal);
