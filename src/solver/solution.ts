// A check costs Z3 more the larger the component, but most tells only say something of a new variable. So a large
// component keeps a solution from Z3, which is first asked whether that extends to what is new. That can show a query
// satisfiable, and never the opposite.
import type { Formula } from "./formula.js";
import { type Query, type Verdict, isLinear, variablesOf } from "./query.js";
import { check, extend } from "./session.js";
import { type Component, factsOf } from "./slices.js";
import type { Values } from "./z3-solver.js";

const MOST_NEW_FACTS = 16;
/** Reading a whole solution takes about as long as this many checks. */
const PRICE = 8;
/** What a check earns towards that, which bounds the loss where solutions never extend. */
const WAGE = 1 / 8;
const MOST_CREDIT = 8 * PRICE;

interface Solution {
  /** They satisfy the first `covered` facts of the component. */
  values: Values | undefined;
  covered: number;
  /** In checks saved. A solution is read only while it is not negative. */
  credit: number;
}

const solutions = new WeakMap<Component, Solution>();

function extendsTo(solution: Solution, { facts }: Component, rest: Query): boolean {
  const { values, covered } = solution;
  if (values === undefined || facts.length - covered + rest.facts.length > MOST_NEW_FACTS) return false;
  const added = facts.slice(covered);
  const query = { facts: [...added, ...rest.facts], goal: rest.goal };
  const found = isLinear(query) ? extend(query, values) : undefined;
  if (found === undefined) return false;
  for (const { key } of variablesOf({ facts: added })) values.set(key, found.get(key)!);
  solution.covered = facts.length;
  return true;
}

/** The verdict on a query whose facts are those of these components. */
export function verdictOnLarge(components: readonly Component[], goal?: Formula): Verdict {
  const [largest, ...others] = [...components].sort((a, b) => b.facts.length - a.facts.length);
  let solution = solutions.get(largest);
  // Many components are asked about only once or twice.
  if (solution === undefined) solutions.set(largest, (solution = { values: undefined, covered: 0, credit: -4 * WAGE }));
  if (extendsTo(solution, largest, { facts: factsOf(others), goal })) {
    solution.credit = Math.min(solution.credit + 1, MOST_CREDIT);
    return "sat";
  }
  let values: Values | undefined;
  const verdict = check(
    { facts: factsOf(components), goal },
    solution.credit < 0 ? undefined : (solver) => (values = solver.valuesOf(variablesOf(largest))),
  );
  if (verdict !== "sat") return verdict;
  solution.values = values;
  solution.covered = largest.facts.length;
  solution.credit += values === undefined ? WAGE : -PRICE;
  return verdict;
}
