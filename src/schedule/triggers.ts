import { tiered } from "../rewrite/tiers.js";
import type { Run } from "../rewrite/run.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import { PerOp } from "../theory/statement-index.js";
import { compilePlan } from "./compiled-plan.js";
import type { Reactor } from "./instance.js";
import { interpretPlan } from "./interpreted-plan.js";
import type { Plan } from "./plan.js";

/** Carries out a plan, and says whether that changed the configuration. A scan has no active element. */
export type Trigger = (reactor: Reactor, active?: Term) => boolean;
export type Triggers = (element: Term) => Trigger;

export const triggerOf = (run: Run, op: Op, plan: Plan, onCompiled?: (trigger: Trigger) => void): Trigger =>
  tiered(run, {
    statements: plan.length,
    interpret: (profile) => interpretPlan(run, profile, op, plan),
    compile: () => compilePlan(run, op, plan),
    onCompiled,
  });

/** `planFor` is asked once for each top symbol, and without one for literals. */
export function triggersOf(run: Run, op: Op, planFor: (top: Op | undefined) => Plan): Triggers {
  const byTop: PerOp<Trigger> = new PerOp(op.signature, (top) =>
    triggerOf(run, op, planFor(top), (compiled) => byTop.set(top, compiled)),
  );
  let onLiterals: Trigger | undefined;
  return (element) =>
    typeof element === "object" && element.op.id >= 0
      ? byTop.get(element.op)
      : (onLiterals ??= triggerOf(run, op, planFor(undefined)));
}
