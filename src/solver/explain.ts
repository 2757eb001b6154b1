// The reasons behind the answers of decide.ts.
import { Inconclusive } from "../diagnostic/errors.js";
import { compare } from "../term/order.js";
import type { Term } from "../term/term.js";
import { contradiction, entails, pool, refutation, satisfiable } from "./decide.js";
import { type Formula, NotAConstraint, constraintOf, formulaOf } from "./formula.js";
import { PairCache, TextCache } from "./memory.js";
import { type Query, isLinear, keyOf, variablesOf } from "./query.js";
import { findCore, findModel, findOnlyValue } from "./session.js";
import { showConstraint, showNumber } from "./show.js";
import { factsOf } from "./slices.js";
import type { ModelValue } from "./z3-solver.js";

const cores = new TextCache<number[]>(500_000);
const models = new TextCache<ModelValue[]>(500_000);
const onlyValues = new PairCache<{ value: Term | undefined }>(10);

function minimal(query: Query | undefined): Term[] | undefined {
  if (query === undefined) return undefined;
  const { facts } = query;
  const key = keyOf(query);
  const indices = cores.get(key) ?? cores.set(key, positions(findCore(query), facts));
  return indices.map((i) => facts[i].term).sort(compare);
}

function positions(members: readonly Formula[], all: readonly Formula[]): number[] {
  const wanted = new Set(members);
  return all.flatMap((each, i) => (wanted.has(each) ? [i] : []));
}

/** A minimal set of conjuncts that cannot hold together; undefined for a consistent store. */
export const unsatCore = (store: Term): Term[] | undefined =>
  satisfiable(store) ? undefined : minimal(contradiction(pool([store])));

/** A minimal set of conjuncts that entail the goal; undefined if the store does not. */
export const entailingConjuncts = (store: Term, goal: Term): Term[] | undefined =>
  minimal(refutation(pool([store]), constraintOf(goal)));

function showValue(value: ModelValue): string {
  if (value.kind === "approximate") return `${value.digits}…`;
  return typeof value.value === "boolean" ? String(value.value) : showNumber(value.value);
}

/** Values, by the names of the variables, that satisfy the store and break the goal; undefined if there are none. */
export function witness(store: Term, goal: Term): Record<string, string> | undefined {
  if (entails(store, goal)) return undefined;
  const slices = pool([store]);
  const formula = constraintOf(goal);
  const touched = slices.touchedBy(formula);
  const others = [...slices.components].filter((each) => !touched.includes(each));
  const queries: Query[] = [
    { facts: factsOf(touched), goal: formula },
    { facts: factsOf(others.filter(isLinear)) },
    ...others.filter((each) => !isLinear(each)),
  ];
  const entries = queries.flatMap((query) => {
    const variables = variablesOf(query);
    if (variables.length === 0) return [];
    const key = keyOf(query);
    const values = models.get(key) ?? models.set(key, findModel(query));
    return variables.map(({ term }, i) => [showConstraint(term), showValue(values[i])] as const);
  });
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The rational or Boolean that the store forces on a term. An inconsistent store gives none. */
export function uniqueValue(store: Term, term: Term): Term | undefined {
  return (onlyValues.get(store, term) ?? onlyValues.set(store, term, { value: forcedValue(store, term) })).value;
}

const forcedValues = new TextCache<{ found: ModelValue | undefined }>(500_000);

function forcedValue(store: Term, term: Term): Term | undefined {
  const expression = formulaOf(term);
  if (expression === undefined) throw new NotAConstraint(term);
  if (!satisfiable(store)) return undefined;
  const facts = factsOf(pool([store]).touchedBy(expression));
  const key = keyOf({ facts, goal: expression });
  const { found } = forcedValues.get(key) ?? forcedValues.set(key, { found: findOnlyValue(facts, expression) });
  if (found?.kind !== "approximate") return found?.value;
  throw new Inconclusive(`the store gives ${showConstraint(term)} the value ${found.digits}…, which is not rational`);
}
