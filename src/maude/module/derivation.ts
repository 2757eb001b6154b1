// Renaming, instantiation and the copying of a theory for a parameter all do one thing: they copy each part of a module
// that a change of names touches, and share the other parts.
import type { Span } from "../../diagnostic/errors.js";
import type { Op } from "../../term/signature.js";
import type { NamedStrategy } from "../syntax/strategy-tree.js";
import type { OperatorAttributes } from "../syntax/tree.js";
import { type Content, Module, type OperatorDeclaration, type Type } from "./module.js";
import { operatorOf } from "./signature.js";
import { type StrategyDeclaration, type StrategyImage, resolveStrategy, usableDefinitions } from "./strategies.js";
import { type Changes, type Image, Translation } from "./translation.js";

export interface Renamed {
  readonly name: string;
  /** A renamed operator has only the syntactic attributes that the renaming gives it. */
  readonly syntax?: OperatorAttributes;
  readonly image?: Image;
}

export interface Morphism {
  sort(name: string): string;
  /** `op` is of the source's signature; a polymorph or a literal has none. */
  operator(name: string, op: Op | undefined): Renamed | undefined;
  readonly labels?: ReadonlyMap<string, string>;
  /** Its sorts are of the source's signature. */
  strategy?(strategy: Pick<NamedStrategy, "name" | "domain">): string | StrategyImage | undefined;
  /** A module that takes the place of a part, with all its imports. */
  replace?(part: Module): Module | undefined;
  /** The parameter for which the copies of theories stand. */
  readonly standsFor?: string;
}

export interface Derivation {
  readonly module: Module;
  sort(name: string): string;
  polymorph(name: string): string;
  /** From any signature that the source includes, into that of `module`. */
  translation(): Translation;
}

export function derive(
  source: Module,
  morphism: Morphism,
  header: Pick<Content, "name" | "parameters"> & { span: Span },
): Derivation {
  const { signature, translation: intoSource } = source.flat;
  const { labels, standsFor } = morphism;
  const changes: Changes = {
    sort: morphism.sort,
    label: (name) => labels?.get(name) ?? name,
    strategy: ({ name, domain }) => morphism.strategy?.({ name, domain: domain.map((sort) => intoSource.sort(sort)) }),
    operator: (op) => {
      const renamed = morphism.operator(op.name, intoSource.operator(op) as Op);
      return renamed?.image ?? renamed?.name ?? op.name;
    },
  };
  // A copy keeps its terms in its own signature, as a later derivation may share it and yet rename the parts above it.
  const translationInto = (target: () => Module): (() => Translation) => {
    let cached: Translation | undefined;
    return () => (cached ??= new Translation(target().flat.vocabulary, changes));
  };

  const mapType = ({ sort, isKind }: Type): Type => ({ sort: morphism.sort(sort), isKind });

  const mapOperator = (declaration: OperatorDeclaration): OperatorDeclaration => {
    const { name, domain, range, attributes, identity, span } = declaration;
    const renamed = morphism.operator(name, operatorOf(signature, declaration));
    const keeps = (type: Type): boolean => morphism.sort(type.sort) === type.sort;
    if (renamed === undefined && keeps(range) && domain.every(keeps)) return declaration;
    const { precedence, gather, format } = renamed?.syntax ?? attributes;
    const mapped = { ...attributes, precedence, gather, format };
    return {
      name: renamed?.name ?? name,
      domain: domain.map(mapType),
      range: mapType(range),
      attributes: mapped,
      identity,
      span,
    };
  };

  const mapStrategy = (declaration: StrategyDeclaration): StrategyDeclaration => {
    const { domain, subject } = declaration;
    const image = morphism.strategy?.(resolveStrategy(source.flat, declaration));
    const name = typeof image === "string" ? image : declaration.name;
    if (name === declaration.name && [subject, ...domain].every(({ sort }) => morphism.sort(sort) === sort))
      return declaration;
    return { ...declaration, name, domain: domain.map(mapType), subject: mapType(subject) };
  };

  const translateIdentity = (declaration: OperatorDeclaration, translation: () => Translation): OperatorDeclaration => {
    const { identity } = declaration;
    if (identity === undefined) return declaration;
    return {
      ...declaration,
      identity: () => {
        const element = identity();
        return element && translation().pattern(element);
      },
    };
  };

  const copies = new Map<Module, Module>();
  const copy = (part: Module): Module => {
    let result = copies.get(part) ?? morphism.replace?.(part);
    if (result !== undefined) return result;
    const imports = part.imports.map(copy);
    const sorts = part.sorts.map(morphism.sort);
    const operators = part.operators.map(mapOperator);
    const strategies = part.strategies.map(mapStrategy);
    const differs = <Each>(mapped: readonly Each[], own: readonly Each[]): boolean =>
      mapped.some((each, i) => each !== own[i]);
    const isTouched =
      differs(imports, part.imports) ||
      differs(sorts, part.sorts) ||
      differs(operators, part.operators) ||
      differs(strategies, part.strategies) ||
      (standsFor !== undefined && part.isTheory) ||
      (labels !== undefined && [...part.statements, ...part.definitions].some(({ label }) => labels.has(label!)));
    result = part;
    if (isTouched) {
      const translation = translationInto(() => result!);
      const content: Content = {
        ...part.content,
        isCopy: true,
        standsFor: part.isTheory ? (standsFor ?? part.content.standsFor) : undefined,
        imports,
        sorts,
        subsorts: part.subsorts.map(({ lower, upper, span }) => ({
          lower: morphism.sort(lower),
          upper: morphism.sort(upper),
          span,
        })),
        operators: operators.map((declaration) => translateIdentity(declaration, translation)),
        variables: undefined,
        strategies,
        definitions: () =>
          usableDefinitions(
            part.definitions,
            (definition) => translation().definition(definition),
            (error) => source.report(error, "error"),
          ),
        statements: () => part.statements.map((statement) => translation().statement(statement)),
      };
      result = new Module(content, source.report, source.poll);
    }
    copies.set(part, result);
    return result;
  };

  const { keyword } = source.content;
  const module = new Module({ ...header, keyword, standsFor, imports: [copy(source)] }, source.report, source.poll);
  const polymorph = (name: string): string => morphism.operator(name, undefined)?.name ?? name;
  return { module, sort: morphism.sort, polymorph, translation: translationInto(() => module) };
}
