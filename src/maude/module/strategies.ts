// The strategies of a module: what it declares and defines, and those of its imports.
import { InputError, type Span } from "../../diagnostic/errors.js";
import type { Pattern, Variable } from "../../term/pattern.js";
import type { Condition } from "../../theory/theory.js";
import { printText } from "../syntax/literals.js";
import type { ParsedDefinition } from "../syntax/strategy-checks.js";
import { StrategyParser } from "../syntax/strategy-parser.js";
import { type StrategyPrinting, printStrategy } from "../syntax/strategy-printer.js";
import { type NamedStrategy, type StrategyExpression, strategyKey } from "../syntax/strategy-tree.js";
import type { FlatModule } from "./flat.js";
import type { Type } from "./module.js";
import { printConditions } from "./print-statement.js";
import { resolve } from "./signature.js";

export interface StrategyDeclaration {
  readonly name: string;
  readonly domain: readonly Type[];
  readonly subject: Type;
  readonly metadata?: string;
  readonly span: Span;
}

export interface StrategyDefinition extends ParsedDefinition {
  readonly label?: string;
  readonly metadata?: string;
  readonly nonexec?: boolean;
  /** The same object in every copy that a renaming or an instantiation makes. */
  readonly span: Span;
}

/** What a strategy becomes under a view: an expression, with a variable for each argument. */
export interface StrategyImage {
  readonly variables: readonly Variable[];
  readonly body: StrategyExpression;
}

export function resolveStrategy({ signature }: FlatModule, declaration: StrategyDeclaration): NamedStrategy {
  const { name, domain, subject, metadata } = declaration;
  return {
    name,
    domain: domain.map((type) => resolve(signature, type)),
    subject: resolve(signature, subject),
    metadata,
  };
}

export class FlatStrategies {
  /** The first declaration of each, by `strategyKey`. Those of imports come first. */
  readonly declared = new Map<string, NamedStrategy>();
  readonly labels: ReadonlySet<string>;
  private strategyParser: StrategyParser | undefined;
  private gathered: readonly StrategyDefinition[] | undefined;

  constructor(private readonly flat: FlatModule) {
    for (const declaration of flat.module.parts.flatMap((part) => part.strategies)) {
      const strategy = resolveStrategy(flat, declaration);
      if (!this.declared.has(strategyKey(strategy))) this.declared.set(strategyKey(strategy), strategy);
    }
    this.labels = new Set(flat.statements.flatMap(({ kind, label }) => (kind === "rl" && label ? [label] : [])));
  }

  get parser(): StrategyParser {
    const { module, vocabulary } = this.flat;
    const names = { labels: this.labels, strategies: [...this.declared.values()] };
    const report = (error: InputError): void => module.report(error, "error");
    return (this.strategyParser ??= new StrategyParser(vocabulary, names, report, module.poll));
  }

  /** With the `nonexec` ones, and in the order of statements: the module's own first. */
  get definitions(): readonly StrategyDefinition[] {
    if (this.gathered !== undefined) return this.gathered;
    const { flat } = this;
    const { module, translation } = flat;
    const copies = new Map<Span, StrategyDefinition[]>();
    const printing = this.printing((pattern) => flat.print(pattern, { aliases: false }));
    const isNew = (definition: StrategyDefinition): boolean => {
      const earlier = copies.get(definition.span) ?? [];
      copies.set(definition.span, [...earlier, definition]);
      return !earlier.some((other) => printDefinition(other, printing) === printDefinition(definition, printing));
    };
    const all = [module, ...module.parts.slice(0, -1)].flatMap((part) =>
      part.definitions.map((own) => (part === module ? own : translation.definition(own))),
    );
    return (this.gathered = all.filter(isNew));
  }

  printing(
    term: (pattern: Pattern) => string,
    pattern = term,
    conditions = (each: readonly Condition[]): string => printConditions(each, term),
  ): StrategyPrinting {
    return { term, pattern, conditions, isLabel: (name) => this.labels.has(name) };
  }
}

export function printDeclaration({ name, domain, subject, metadata }: NamedStrategy): string {
  const profile = domain.length > 0 ? ` : ${domain.map((sort) => sort.name).join(" ")}` : "";
  return `strat ${name}${profile} @ ${subject.name}${metadata === undefined ? "" : ` [metadata ${printText(metadata)}]`} .`;
}

export function printDefinition(definition: StrategyDefinition, printing: StrategyPrinting): string {
  const { call, body, conditions, label, metadata, nonexec } = definition;
  const attributes = [
    ...(nonexec ? ["nonexec"] : []),
    ...(label === undefined ? [] : [`label ${label}`]),
    ...(metadata === undefined ? [] : [`metadata ${printText(metadata)}`]),
  ].join(" ");
  const condition = conditions.length > 0 ? ` if ${printing.conditions(conditions)}` : "";
  const left = printStrategy(call, { ...printing, term: printing.pattern });
  return `${condition && "c"}sd ${left} := ${printStrategy(body, printing)}${condition}${attributes && ` [${attributes}]`} .`;
}

/** For a definition that a view has made unusable. It is reported, and the others are kept. */
export function usableDefinitions(
  definitions: readonly StrategyDefinition[],
  translate: (definition: StrategyDefinition) => StrategyDefinition,
  report: (error: InputError) => void,
): StrategyDefinition[] {
  return definitions.flatMap((definition) => {
    try {
      return [translate(definition)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      report(new InputError(error.message, error.span ?? definition.span, error.hint));
      return [];
    }
  });
}
