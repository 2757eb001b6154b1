// What can be read off a strategy, whatever term it meets. Each answer "true" is proved, and "false" says nothing.
import { variablesOf } from "../../../term/pattern.js";
import { isSubsort } from "../../../term/signature.js";
import { declaredSort } from "../../syntax/declared-sort.js";
import type { StrategyCall } from "../../syntax/strategy-tree.js";
import type { Definition, Plan, Procedure } from "./plan.js";

/** Whether each of its solutions comes after a rewrite. */
export function alwaysRewrites(plan: Plan): boolean {
  switch (plan.kind) {
    case "apply":
    case "all":
    case "fail":
      return true;
    case ";":
    case "matchrew":
      return plan.parts.some(alwaysRewrites);
    case "|":
    case "choice":
    case "or-else":
    case "sample":
    case "one":
      return plan.parts.every(alwaysRewrites);
    case "+":
      return alwaysRewrites(plan.parts[0]);
    case "?":
      return plan.parts.slice(0, 2).some(alwaysRewrites) && alwaysRewrites(plan.parts[2]);
    default:
      return false;
  }
}

/** Whether its solutions are just the results of its first rewrites. */
export function isOneRewrite(plan: Plan): boolean {
  switch (plan.kind) {
    case "apply":
    case "all":
    case "fail":
      return true;
    case "matchrew":
      return plan.parts.length === 1 && isOneRewrite(plan.parts[0]);
    case "|":
    case "choice":
    case "sample":
    case "one":
      return plan.parts.every(isOneRewrite);
    default:
      return false;
  }
}

function alwaysMatches({ written: { call, conditions } }: Definition, { args }: StrategyCall): boolean {
  const fits = call.args.every(
    (each, i) => each.kind === "variable" && isSubsort(declaredSort(args[i], each.sort.signature), each.sort),
  );
  return fits && conditions.length === 0 && variablesOf(...call.args).length === args.length;
}

/** Definitions that call one another in many ways would take exponential time. */
const MOST_LOOKED_AT = 2000;

/** Whether it has a solution on every term; or, with `endless`, a solution or else rewrites without end. */
export function neverFails(whole: Plan, endless: boolean): boolean {
  let work = 0;
  /** `open` has the strategies being called, each with the number of rewrites that were sure to come before. */
  const holds = (plan: Plan, open: ReadonlyMap<Procedure, number>, rewrites: number): boolean => {
    if (++work > MOST_LOOKED_AT) return false;
    const here = (part: Plan): boolean => holds(part, open, rewrites);
    const after = (before: readonly Plan[], part: Plan): boolean =>
      holds(part, open, rewrites + Number(before.some(alwaysRewrites)));
    switch (plan.kind) {
      case "idle":
      case "*":
      case "try":
        return true;
      case "!":
        return endless && alwaysRewrites(plan.parts[0]);
      case ";":
        return plan.parts.every((part, i) => after(plan.parts.slice(0, i), part));
      case "|":
        return plan.parts.some(here);
      case "choice": {
        const options = plan.written.kind === "choice" ? plan.written.options : [];
        return options.some(
          ({ weight }, i) => weight.kind === "literal" && plan.weights[i]([]) > 0 && here(plan.parts[i]),
        );
      }
      case "+":
      case "one":
      case "sample":
        return here(plan.parts[0]);
      case "or-else":
        return here(plan.parts[1]);
      case "?":
        return after([plan.parts[0]], plan.parts[1]) && here(plan.parts[2]);
      case "call": {
        const { procedure } = plan;
        const definitions = procedure.definitions.filter((each) => alwaysMatches(each, plan.written as StrategyCall));
        const inner = new Map([...open, [procedure, rewrites]]);
        if (!open.has(procedure)) return definitions.some(({ body }) => holds(body, inner, rewrites));
        return endless && open.get(procedure)! < rewrites && definitions.length === procedure.definitions.length;
      }
      default:
        return false;
    }
  };
  return holds(whole, new Map(), 0);
}
