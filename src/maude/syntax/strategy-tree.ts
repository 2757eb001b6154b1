// The expressions of Maude's strategy language (Eker, Martí-Oliet, Meseguer, Rubio and Verdejo, "The Maude strategy
// language", 2023), with the probabilistic combinators of umaudemc.
import { type Pattern, type Variable, variablesOf } from "../../term/pattern.js";
import type { Sort } from "../../term/signature.js";
import { patternsIn } from "../../theory/statements.js";
import type { Condition } from "../../theory/theory.js";

/** Where a pattern is sought: the whole term, a part of its top by extension, or any subterm. */
export type Reach = "match" | "xmatch" | "amatch";

export const UNARY = ["*", "+", "!", "not", "test", "try", "one"] as const;

export const DISTRIBUTION_ARITIES = { bernoulli: 1, uniform: 2, exp: 1, norm: 2, gamma: 2 } as const;
export type DistributionName = keyof typeof DISTRIBUTION_ARITIES;

export interface RuleApplication {
  readonly kind: "apply";
  /** Undefined for `all`. */
  readonly label: string | undefined;
  readonly top: boolean;
  readonly substitution: readonly { readonly variable: Variable; readonly value: Pattern }[];
  /** One for each rewrite in the rule's condition. */
  readonly strategies: readonly StrategyExpression[];
}

export interface StrategyCall {
  readonly kind: "call";
  readonly name: string;
  /** As declared. Strategies are overloaded on the kinds of these. */
  readonly domain: readonly Sort[];
  readonly args: readonly Pattern[];
}

export interface PatternTest {
  readonly kind: "match";
  readonly reach: Reach;
  readonly pattern: Pattern;
  readonly conditions: readonly Condition[];
}

export interface SubtermRewriting extends Omit<PatternTest, "kind"> {
  readonly kind: "matchrew";
  /** With a weight, one match is drawn. */
  readonly weight?: Pattern;
  readonly using: readonly { readonly variable: Variable; readonly strategy: StrategyExpression }[];
}

export interface Sampling {
  readonly kind: "sample";
  readonly variable: Variable;
  readonly distribution: DistributionName;
  readonly args: readonly Pattern[];
  readonly body: StrategyExpression;
}

export type StrategyExpression =
  | { readonly kind: "idle" | "fail" }
  | RuleApplication
  | StrategyCall
  | PatternTest
  | SubtermRewriting
  | Sampling
  | { readonly kind: (typeof UNARY)[number]; readonly body: StrategyExpression }
  /** `or-else` has two parts, and `?` three. */
  | { readonly kind: ";" | "|" | "or-else" | "?"; readonly parts: readonly StrategyExpression[] }
  | {
      readonly kind: "choice";
      readonly options: readonly { readonly weight: Pattern; readonly strategy: StrategyExpression }[];
    };

/** A declared strategy, in the signature of a flattened module. */
export interface NamedStrategy {
  readonly name: string;
  readonly domain: readonly Sort[];
  readonly subject: Sort;
  readonly metadata?: string;
}

/** The same for all the declarations and calls of one strategy. */
export const strategyKey = ({ name, domain }: Pick<NamedStrategy, "name" | "domain">): string =>
  `${name}(${domain.map((sort) => sort.kind.id).join()})`;

export function childrenOf(expression: StrategyExpression): readonly StrategyExpression[] {
  if ("parts" in expression) return expression.parts;
  if ("body" in expression) return [expression.body];
  if (expression.kind === "apply") return expression.strategies;
  if (expression.kind === "matchrew") return expression.using.map(({ strategy }) => strategy);
  return expression.kind === "choice" ? expression.options.map(({ strategy }) => strategy) : [];
}

/** The expression and all that stand inside it. */
export const subexpressionsOf = (expression: StrategyExpression): StrategyExpression[] => [
  expression,
  ...childrenOf(expression).flatMap(subexpressionsOf),
];

/** The terms of the expression itself, without those of its children and the variables that name a rule's. */
export function ownPatterns(expression: StrategyExpression): readonly Pattern[] {
  if ("args" in expression) return expression.args;
  if (expression.kind === "apply") return expression.substitution.map(({ value }) => value);
  if (expression.kind === "choice") return expression.options.map(({ weight }) => weight);
  if (!("pattern" in expression)) return [];
  const weight = expression.kind === "matchrew" ? expression.weight : undefined;
  return [expression.pattern, ...expression.conditions.flatMap(patternsIn), ...(weight ? [weight] : [])];
}

export const variablesIn = (expression: StrategyExpression): Variable[] =>
  variablesOf(
    ...subexpressionsOf(expression).flatMap((each) =>
      each.kind === "sample" ? [each.variable, ...each.args] : ownPatterns(each),
    ),
  );

export interface StrategyMapping {
  pattern(pattern: Pattern): Pattern;
  condition(condition: Condition): Condition;
  /** A variable of a rule, on the left of `<-`. */
  ruleVariable(variable: Variable): Variable;
  label(label: string): string;
  /** Its arguments have been mapped. */
  call(call: StrategyCall): StrategyExpression;
}

export function mapStrategy(expression: StrategyExpression, mapping: StrategyMapping): StrategyExpression {
  const map = (each: StrategyExpression): StrategyExpression => mapStrategy(each, mapping);
  const pattern = (each: Pattern): Pattern => mapping.pattern(each);
  const conditions = (each: Pick<PatternTest, "conditions">): Condition[] =>
    each.conditions.map((condition) => mapping.condition(condition));
  switch (expression.kind) {
    case "apply":
      return {
        ...expression,
        label: expression.label && mapping.label(expression.label),
        substitution: expression.substitution.map(({ variable, value }) => ({
          variable: mapping.ruleVariable(variable),
          value: pattern(value),
        })),
        strategies: expression.strategies.map(map),
      };
    case "call":
      return mapping.call({ ...expression, args: expression.args.map(pattern) });
    case "match":
      return { ...expression, pattern: pattern(expression.pattern), conditions: conditions(expression) };
    case "matchrew":
      return {
        ...expression,
        pattern: pattern(expression.pattern),
        conditions: conditions(expression),
        weight: expression.weight && pattern(expression.weight),
        using: expression.using.map(({ variable, strategy }) => ({
          variable: pattern(variable) as Variable,
          strategy: map(strategy),
        })),
      };
    case "sample": {
      const { variable, args, body } = expression;
      return { ...expression, variable: pattern(variable) as Variable, args: args.map(pattern), body: map(body) };
    }
    case "choice": {
      const options = expression.options.map((each) => ({
        weight: pattern(each.weight),
        strategy: map(each.strategy),
      }));
      return { ...expression, options };
    }
    default:
      if ("parts" in expression) return { ...expression, parts: expression.parts.map(map) };
      return "body" in expression ? { ...expression, body: map(expression.body) } : expression;
  }
}

export function mapCondition(condition: Condition, map: (pattern: Pattern) => Pattern): Condition {
  if (condition.kind === "equal") return { ...condition, left: map(condition.left), right: map(condition.right) };
  const subject = map(condition.subject);
  return condition.kind === "sort"
    ? { ...condition, subject }
    : { ...condition, subject, pattern: map(condition.pattern) };
}

/** The precedences of the combinators that are not closed by brackets, as in Maude. */
export const STRATEGY_PRECEDENCE = { match: 21, ";": 39, "|": 41, "or-else": 43, "?": 55 } as const;
