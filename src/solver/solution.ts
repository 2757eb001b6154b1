// A check costs Z3 more the larger the component, but most tells only say something of a new variable. So a large
// component keeps a solution from Z3, which is first asked whether that extends to what is new. That can show a query
// satisfiable, and never the opposite.
import type { Formula } from "./formula.js";
import { type Query, type Verdict, isLinear, variablesOf } from "./query.js";
import type { Session } from "./session.js";
import { type Component, factsOf } from "./slices.js";
import type { Values } from "./z3-solver.js";

const MOST_NEW_FACTS = 16;
/** Reading a whole solution takes about as long as this many checks. */
const READING_COST = 8;
/** What a check earns towards that, which bounds the loss where solutions never extend. */
const CREDIT_PER_CHECK = 1 / 8;
const MOST_CREDIT = 8 * READING_COST;

export interface Solution {
  /** They satisfy the first `covered` facts of the component. */
  values: Values | undefined;
  covered: number;
  /** In checks saved. A solution is read only while it is not negative. */
  credit: number;
}

function extendsTo(session: Session, solution: Solution, { facts }: Component, rest: Query): boolean {
  const { values, covered } = solution;
  if (values === undefined || facts.length - covered + rest.facts.length > MOST_NEW_FACTS) return false;
  const added = facts.slice(covered);
  const query = { facts: [...added, ...rest.facts], goal: rest.goal };
  const found = isLinear(query) ? session.extend(query, values) : undefined;
  if (found === undefined) return false;
  for (const { key } of variablesOf({ facts: added })) values.set(key, found.get(key)!);
  solution.covered = facts.length;
  return true;
}

/** The verdict on a query whose facts are those of these components. */
export function verdictOnLarge(session: Session, components: readonly Component[], goal?: Formula): Verdict {
  const [largest, ...others] = [...components].sort((a, b) => b.facts.length - a.facts.length);
  // Many components are asked about only once or twice.
  const solution = (largest.solution ??= { values: undefined, covered: 0, credit: -4 * CREDIT_PER_CHECK });
  if (extendsTo(session, solution, largest, { facts: factsOf(others), goal })) {
    solution.credit = Math.min(solution.credit + 1, MOST_CREDIT);
    return "sat";
  }
  let values: Values | undefined;
  const verdict = session.check(
    { facts: factsOf(components), goal },
    solution.credit < 0 ? undefined : (solver) => (values = solver.valuesOf(variablesOf(largest))),
  );
  if (verdict !== "sat") return verdict;
  solution.values = values;
  solution.covered = largest.facts.length;
  solution.credit += values === undefined ? CREDIT_PER_CHECK : -READING_COST;
  return verdict;
}
