// What can be wrong with the variables of a strategy.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { type Pattern, type Variable, occurrences, variableKey } from "../../term/pattern.js";
import { evaluatedIn } from "../../theory/statements.js";
import type { Condition } from "../../theory/theory.js";
import { type StrategyCall, type StrategyExpression, childrenOf, ownPatterns } from "./strategy-tree.js";

/** Where a variable is written. */
export type Locate = (variable: Variable) => Span | undefined;

type Bound = ReadonlySet<string>;

const binding = (bound: Bound, pattern: Pattern): Bound =>
  new Set([...bound, ...occurrences(pattern).map(variableKey)]);

function checkUse(pattern: Pattern, bound: Bound, locate: Locate): void {
  const free = occurrences(pattern).find((each) => !bound.has(variableKey(each)));
  if (free === undefined) return;
  const hint =
    "A strategy gets variables from its arguments, or from a matchrew around it. A match binds none for what follows.";
  throw new InputError(`the variable ${free.name} is used before it is bound`, locate(free), hint);
}

function afterConditions(conditions: readonly Condition[], bound: Bound, locate: Locate): Bound {
  for (const condition of conditions) {
    for (const term of evaluatedIn(condition)) checkUse(term, bound, locate);
    if ("pattern" in condition) bound = binding(bound, condition.pattern);
  }
  return bound;
}

function check(expression: StrategyExpression, outer: Bound, locate: Locate): void {
  let bound = outer;
  if ("pattern" in expression)
    bound = afterConditions(expression.conditions, binding(outer, expression.pattern), locate);
  for (const pattern of ownPatterns(expression)) checkUse(pattern, bound, locate);
  if (expression.kind === "sample") bound = binding(bound, expression.variable);
  if (expression.kind === "matchrew") {
    const matched = binding(new Set(), expression.pattern);
    const rewritten = new Set<string>();
    for (const { variable } of expression.using) {
      if (variable.kind !== "variable")
        throw new InputError("matchrew rewrites variables, and a view has put a term in the place of one");
      const key = variableKey(variable);
      if (!matched.has(key))
        throw new InputError(`${variable.name} is not in the pattern of this matchrew`, locate(variable));
      if (rewritten.has(key)) throw new InputError(`this matchrew rewrites ${variable.name} twice`, locate(variable));
      rewritten.add(key);
    }
  }
  for (const child of childrenOf(expression)) check(child, bound, locate);
}

/** Throws unless each variable is bound before it is used, and each `matchrew` rewrites variables of its pattern. */
export function checkStrategy(expression: StrategyExpression, given: readonly Variable[], locate: Locate): void {
  check(expression, new Set(given.map(variableKey)), locate);
}

export interface ParsedDefinition {
  readonly call: StrategyCall;
  readonly body: StrategyExpression;
  readonly conditions: readonly Condition[];
}

export function checkDefinition({ call, body, conditions }: ParsedDefinition, locate: Locate): void {
  check(body, afterConditions(conditions, call.args.reduce(binding, new Set<string>()), locate), locate);
}
