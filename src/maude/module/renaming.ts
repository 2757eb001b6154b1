import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import type { Op, Signature } from "../../term/signature.js";
import { operatorName } from "../syntax/names.js";
import { quoted } from "../syntax/tokens.js";
import type { Mapping, TypeName } from "../syntax/tree.js";
import { derive } from "./derivation.js";
import type { Module } from "./module.js";
import { resolveStrategy } from "./strategies.js";
import { type StrategyMapping, concernsStrategy } from "./strategy-view.js";

export type OperatorMapping = Extract<Mapping, { kind: "operator" }>;

export const attributeOperator = (name: string): string => operatorName([name, ":_"]);

/** A class is a sort and a constant, and an attribute is an operator. */
export function withoutClasses(mappings: readonly Mapping[]): Mapping[] {
  return mappings.flatMap((mapping): Mapping[] => {
    if (mapping.kind !== "class" && mapping.kind !== "attribute") return [mapping];
    const { from, to, span } = mapping;
    if (mapping.kind === "attribute")
      return [
        {
          kind: "operator",
          from: attributeOperator(from),
          to: attributeOperator(to),
          attributes: { gather: ["&"] },
          span,
        },
      ];
    const profile = { domain: [], range: { sorts: [from], isKind: false, span } };
    return [
      { kind: "sort", from, to, span },
      { kind: "operator", from, profile, to, attributes: {}, span },
    ];
  });
}

/** Whether a mapping is about this operator. A polymorph or literal, which has no `op`, goes by its name alone. */
export function concerns(
  { from, profile }: OperatorMapping,
  name: string,
  op: Op | undefined,
  signature: Signature,
): boolean {
  if (from !== name) return false;
  if (profile === undefined || op === undefined) return true;
  const kindOf = (type: TypeName): unknown => signature.sort(type.sorts[0])?.kind;
  const { domain } = op.declarations[0];
  return (
    op.arity === profile.domain.length &&
    kindOf(profile.range) === op.kind &&
    profile.domain.every((type, i) => kindOf(type) === domain[i].kind)
  );
}

export function rename(source: Module, written: readonly Mapping[], span: Span): Module {
  const { signature, vocabulary } = source.flat;
  const sorts = new Map<string, string>();
  const labels = new Map<string, string>();
  const operators: OperatorMapping[] = [];
  const strategies: StrategyMapping[] = [];
  const ignore = (what: string, { from, span }: { from: string; span: Span }, known: string[]): void =>
    source.report(
      new InputError(`${source.name} has no such ${what} ${quoted(from)} to rename`, span, didYouMean(from, known)),
      "warning",
    );
  for (const mapping of withoutClasses(written)) {
    if (mapping.kind === "label") labels.set(mapping.from, mapping.to);
    else if (mapping.kind === "sort") {
      if (signature.sort(mapping.from) === undefined)
        ignore(
          "sort",
          mapping,
          signature.sorts.map(({ name }) => name),
        );
      else if (!sorts.has(mapping.from)) sorts.set(mapping.from, mapping.to);
    } else if (mapping.kind === "strategy") {
      const declared = source.parts.flatMap((part) => (part.content.standsFor === undefined ? part.strategies : []));
      if (declared.some((each) => concernsStrategy(mapping, resolveStrategy(source.flat, each), signature)))
        strategies.push(mapping);
      else
        ignore(
          "strategy",
          mapping,
          declared.map(({ name }) => name),
        );
    } else if (mapping.kind === "operator") {
      const { from } = mapping;
      const isBuiltIn = vocabulary.namedLiterals.has(from) || vocabulary.polymorphs.some(({ name }) => name === from);
      if (isBuiltIn || signature.opsNamed(from).some((op) => concerns(mapping, from, op, signature)))
        operators.push(mapping);
      else
        ignore(
          "operator",
          mapping,
          signature.ops.map(({ name }) => name),
        );
    }
  }
  return derive(
    source,
    {
      sort: (name) => sorts.get(name) ?? name,
      operator: (name, op) => {
        const mapping = operators.find((each) => concerns(each, name, op, signature));
        return mapping && { name: mapping.to, syntax: mapping.attributes };
      },
      strategy: (strategy) => strategies.find((each) => concernsStrategy(each, strategy, signature))?.to,
      labels: labels.size > 0 ? labels : undefined,
    },
    { name: `${source.name} * (...)`, parameters: source.parameters, span },
  ).module;
}
