import { Inconclusive } from "../diagnostic/errors.js";
import type { Formula, Unknown } from "./formula.js";
import { showConstraint } from "./show.js";

/** Can the `facts` hold while the `goal`, if there is one, does not? */
export interface Query {
  readonly facts: readonly Formula[];
  readonly goal?: Formula;
}

export type Verdict = "sat" | "unsat" | "unknown";

export const formulasOf = ({ facts, goal }: Query): readonly Formula[] => (goal ? [...facts, goal] : facts);

export const isLinear = ({ facts, goal }: Query): boolean =>
  goal?.linear !== false && facts.every(({ linear }) => linear);

/** In the order of their first occurrences. */
export function variablesOf(query: Query): Unknown[] {
  const byKey = new Map<string, Unknown>();
  for (const { variables } of formulasOf(query)) for (const each of variables) byKey.set(each.key, each);
  return [...byKey.values()];
}

/** Queries that differ only in the names of their variables have one key, as the members of a family often do. */
export function keyOf(query: Query, textOf = ({ shape }: Formula): string => shape): string {
  const numbers = new Map<string, number>();
  const parts = formulasOf(query).map((formula) => {
    for (const { key } of formula.variables) if (!numbers.has(key)) numbers.set(key, numbers.size);
    return textOf(formula) + formula.variables.map(({ key }) => numbers.get(key)).join();
  });
  parts.push(String(query.goal !== undefined));
  return parts.join(";");
}

export class Undecided extends Inconclusive {
  constructor({ facts, goal }: Query, limit: number) {
    const list = (formulas: readonly Formula[]): string => {
      const text = formulas.map((each) => showConstraint(each.term)).join(", ");
      return text.length > 2000 ? `${text.slice(0, 2000)}…` : text;
    };
    const claim = goal === undefined ? "is consistent" : `entails ${list([goal])}`;
    const question = `whether {${list(facts)}} ${claim}`;
    super(`Z3 could not decide ${question}; raise --solver-limit, which is ${limit}`, { kind: "solver" });
  }
}
