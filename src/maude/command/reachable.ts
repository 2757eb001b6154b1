import { isPlain } from "../../match/shape.js";
import { evaluatedIn } from "../../theory/statements.js";
import type { Equation, Membership, Theory } from "../../theory/theory.js";
import type { Pattern } from "../../term/pattern.js";
import type { Op } from "../../term/signature.js";

/** The built-ins that rewriting these terms may call, as far as the top symbols of statements tell. */
export function reachableSpecials(theory: Theory, roots: readonly Pattern[]): Set<string> {
  const open = [...roots];
  const waiting = new Map<Op, Pattern[]>();
  for (const statement of [...theory.equations, ...theory.rules, ...theory.memberships] as (Equation | Membership)[]) {
    const { left, conditions } = statement;
    const evaluated = [...("right" in statement ? [statement.right] : []), ...conditions.flatMap(evaluatedIn)];
    // A left side with an axiom, or of a number, may match a term that does not show its operator.
    const showsOperator = left.kind === "application" && isPlain(left.op) && left.op.attributes.special === undefined;
    if (!showsOperator) open.push(...evaluated);
    else if (!waiting.get(left.op)?.push(...evaluated)) waiting.set(left.op, evaluated);
  }
  const specials = new Set<string>();
  for (let next = open.pop(); next !== undefined; next = open.pop()) {
    if (next.kind !== "application") continue;
    const { special } = next.op.attributes;
    if (special !== undefined) specials.add(special);
    for (const pattern of [...next.args, ...(waiting.get(next.op) ?? [])]) open.push(pattern);
    waiting.delete(next.op);
  }
  return specials;
}

const ASKING = [
  "meta-check",
  "meta-smt-search",
  "entails",
  "check-sat",
  "check-unsat",
  "equivalent",
  "store-determines",
  "store-value",
];

export const asksSolver = (specials: ReadonlySet<string>): boolean => ASKING.some((name) => specials.has(name));
