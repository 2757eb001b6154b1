import type { Run } from "../../../rewrite/run.js";
import type { Pattern } from "../../../term/pattern.js";
import { evaluatedIn } from "../../../theory/statements.js";
import type { FlatModule } from "../../module/flat.js";
import { type StrategyExpression, ownPatterns, strategyKey, subexpressionsOf } from "../../syntax/strategy-tree.js";

/** The parts of a strategy, and of the definitions that it may come to call. */
export function partsReachedBy({ strategies }: FlatModule, whole: StrategyExpression): StrategyExpression[] {
  const parts = subexpressionsOf(whole);
  const called = new Set<string>();
  for (const part of parts) {
    if (part.kind !== "call" || called.has(strategyKey(part))) continue;
    called.add(strategyKey(part));
    for (const { call, body, nonexec } of strategies.definitions)
      if (!nonexec && strategyKey(call) === strategyKey(part)) parts.push(...subexpressionsOf(body));
  }
  return parts;
}

/** The terms that a strategy may evaluate, besides those of the module's executable statements. */
export function termsReachedBy(module: FlatModule, whole: StrategyExpression): Pattern[] {
  const parts = partsReachedBy(module, whole);
  const labels = new Set(parts.map((part) => (part.kind === "apply" ? part.label : undefined)));
  const called = new Set(parts.flatMap((part) => (part.kind === "call" ? [strategyKey(part)] : [])));
  return [
    ...parts.flatMap(ownPatterns),
    ...module.strategies.definitions.flatMap(({ call, conditions }) =>
      called.has(strategyKey(call)) ? conditions.flatMap(evaluatedIn) : [],
    ),
    ...module.statements.flatMap((each) =>
      each.kind === "rl" && each.nonexec && each.label !== undefined && labels.has(each.label)
        ? [each.right, ...each.conditions.flatMap(evaluatedIn)]
        : [],
    ),
  ];
}

/** Whether a rule or a term of the strategy may draw at random. */
export function mayDraw(module: FlatModule, { theory, program }: Run, whole: StrategyExpression): boolean {
  const evaluated = theory.rules.flatMap(({ right, conditions }) => [right, ...conditions.flatMap(evaluatedIn)]);
  return [...termsReachedBy(module, whole), ...evaluated].some((term) => program.draws.occurIn(term));
}
