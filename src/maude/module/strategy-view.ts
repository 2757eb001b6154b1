// What a view makes of the strategies of its theory.
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { type Variable, variable, variablesOf } from "../../term/pattern.js";
import type { Signature } from "../../term/signature.js";
import {
  type NamedStrategy,
  type StrategyCall,
  type StrategyExpression,
  strategyKey,
} from "../syntax/strategy-tree.js";
import { quoted, spanOf } from "../syntax/tokens.js";
import type { Mapping, ViewSyntax } from "../syntax/tree.js";
import type { FlatModule } from "./flat.js";
import type { Module } from "./module.js";
import { type StrategyImage, resolveStrategy } from "./strategies.js";
import type { Translation } from "./translation.js";

export type StrategyMapping = Extract<Mapping, { kind: "strategy" }>;

export interface ExpressionMapping {
  readonly call: StrategyExpression;
  readonly body: StrategyExpression;
}

export function concernsStrategy(
  { from, profile }: StrategyMapping,
  { name, domain }: Pick<NamedStrategy, "name" | "domain">,
  signature: Signature,
): boolean {
  if (from !== name || profile === undefined) return from === name;
  const kinds = profile.domain.map((type) => signature.sort(type.sorts[0])?.kind);
  return kinds.length === domain.length && kinds.every((kind, i) => kind === domain[i].kind);
}

/** Those that no module among the theory's imports declares. */
export function ownStrategies(theory: Module): NamedStrategy[] {
  const declaredIn = (isTheory: boolean): [string, NamedStrategy][] =>
    theory.parts
      .flatMap((part) => (part.isTheory === isTheory ? part.strategies : []))
      .map((declaration) => resolveStrategy(theory.flat, declaration))
      .map((strategy) => [strategyKey(strategy), strategy]);
  const fixed = new Map(declaredIn(false));
  return [...new Map(declaredIn(true))].flatMap(([key, strategy]) => (fixed.has(key) ? [] : [strategy]));
}

export function plainStrategyImage({ name, domain }: Pick<NamedStrategy, "name" | "domain">): StrategyImage {
  const variables = domain.map((sort, i) => variable(`X${i}`, sort));
  return { variables, body: { kind: "call", name, domain, args: variables } };
}

/** `scopes` gives the theory and the target, each with the view's variables. */
export function strategyImages(
  syntax: ViewSyntax,
  theory: Module,
  target: Module,
  translation: Translation,
  scopes: () => readonly [FlatModule, FlatModule],
): { strategies: Map<NamedStrategy, StrategyImage>; expressions: ExpressionMapping[] } {
  const own = ownStrategies(theory);
  const expressions = new Map<string, StrategyImage & ExpressionMapping>();
  for (const mapping of syntax.mappings) {
    if (mapping.kind === "strategy" && !own.some((each) => concernsStrategy(mapping, each, theory.flat.signature))) {
      const names = own.map(({ name }) => name);
      const message = `${theory.name} has no such strategy ${quoted(mapping.from)}`;
      target.report(new InputError(message, mapping.span, didYouMean(mapping.from, names)), "warning");
    }
    if (mapping.kind !== "expression") continue;
    const [from, to] = scopes();
    const call = theory.flat.translation.strategy(from.strategies.parser.call(mapping.from)) as StrategyCall;
    const { args } = call;
    const parameters = args.filter((arg): arg is Variable => arg.kind === "variable");
    if (variablesOf(...parameters).length < args.length)
      throw new InputError("a view maps a strategy whose arguments are different variables", spanOf(mapping.from));
    const variables = parameters.map((each) => translation.variable(each));
    const given = variables.map((each) => to.translation.variable(each));
    const body = target.flat.translation.strategy(to.strategies.parser.expression(mapping.to, given));
    expressions.set(strategyKey(call), { variables, call, body });
  }
  const named = syntax.mappings
    .filter((mapping) => mapping.kind === "strategy")
    .sort((a, b) => Number(!a.profile) - Number(!b.profile));
  const namedImage = (strategy: NamedStrategy): StrategyImage => {
    const mapping = named.find((each) => concernsStrategy(each, strategy, theory.flat.signature));
    const name = mapping?.to ?? strategy.name;
    const domain = strategy.domain.map((sort) => translation.sort(sort));
    if (target.flat.strategies.declared.has(strategyKey({ name, domain }))) return plainStrategyImage({ name, domain });
    throw new InputError(
      `${target.name} has no strategy ${name}${domain.length > 0 ? ` : ${domain.map((sort) => sort.name).join(" ")}` : ""}`,
      mapping?.span ?? syntax.name.span,
      `Map it to one, with strat ${strategy.name} to s . or to expr e .`,
    );
  };
  const strategies = new Map(own.map((each) => [each, expressions.get(strategyKey(each)) ?? namedImage(each)]));
  return { strategies, expressions: [...expressions.values()] };
}
