// The reasons behind the answers of decide.ts.
import { Inconclusive } from "../diagnostic/errors.js";
import { compare } from "../term/order.js";
import type { Term } from "../term/term.js";
import type { Formula } from "./formula.js";
import { TextCache } from "./memory.js";
import { type Query, isLinear, keyOf, variablesOf } from "./query.js";
import type { FoundValue, Session } from "./session.js";
import { showConstraint, showNumber } from "./show.js";
import { type Slices, factsOf } from "./slices.js";
import { membersOf } from "./syntax.js";
import type { ModelValue } from "./z3-solver.js";

export class Explainer {
  private readonly cores = new TextCache<number[]>(500_000);
  private readonly models = new TextCache<ModelValue[]>(500_000);
  private readonly values = new TextCache<FoundValue>(500_000);

  constructor(private readonly session: Session) {}

  /** Of a query that Z3 has refuted: facts that keep it so, none of which can be spared. */
  minimal(query: Query | undefined): Term[] | undefined {
    if (query === undefined) return undefined;
    const { facts } = query;
    const key = keyOf(query);
    const indices = this.cores.get(key) ?? this.cores.set(key, positions(this.session.findCore(query), facts));
    return indices.map((i) => facts[i].term).sort(compare);
  }

  /** For a store that does not entail the goal. */
  witness(slices: Slices, goal: Formula): Record<string, string> {
    const touched = slices.touchedBy(goal);
    const others = [...slices.components].filter((each) => !touched.includes(each));
    const queries: Query[] = [
      { facts: factsOf(touched), goal },
      { facts: factsOf(others.filter(isLinear)) },
      ...others.filter((each) => !isLinear(each)),
    ];
    const entries = queries.flatMap((query) => {
      const variables = variablesOf(query);
      if (variables.length === 0) return [];
      const key = keyOf(query);
      const values = this.models.get(key) ?? this.models.set(key, this.session.findModel(query));
      return variables.map(({ term }, i) => [showConstraint(term), showValue(values[i], membersOf(term))] as const);
    });
    return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  /** For a consistent store. */
  someValue(slices: Slices, expression: Formula): FoundValue {
    const facts = factsOf(slices.touchedBy(expression));
    const key = keyOf({ facts, goal: expression });
    return this.values.get(key) ?? this.values.set(key, this.session.findValue(facts, expression));
  }

  /** For a consistent store. */
  forcedValue(slices: Slices, expression: Formula): Term | undefined {
    const { value: found, isOnly } = this.someValue(slices, expression);
    if (!isOnly) return undefined;
    if (found.kind === "exact") return found.value;
    const name = showConstraint(expression.term);
    throw new Inconclusive(`the store gives ${name} the value ${found.digits}…, which is not rational`);
  }
}

function positions(members: readonly Formula[], all: readonly Formula[]): number[] {
  const wanted = new Set(members);
  return all.flatMap((each, i) => (wanted.has(each) ? [i] : []));
}

function showValue(value: ModelValue, members?: readonly string[]): string {
  if (value.kind === "approximate") return `${value.digits}…`;
  if (members !== undefined) return members.at(Number(BigInt(value.value as number) % BigInt(members.length)))!;
  return typeof value.value === "boolean" ? String(value.value) : showNumber(value.value);
}
