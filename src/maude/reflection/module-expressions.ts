// Module expressions, renamings and the names of types, as data of META-MODULE and back.
import type { Span } from "../../diagnostic/errors.js";
import { argumentsOf } from "../../term/build.js";
import { isQid, qid } from "../../term/literal.js";
import { argument, type Node, type Term } from "../../term/term.js";
import { withoutClasses } from "../module/renaming.js";
import { operatorName, quotedName } from "../syntax/names.js";
import type { Mapping, ModuleExpression, ModuleSyntax, TypeName, ViewExpression } from "../syntax/tree.js";
import { splitAtCommas } from "../syntax/vocabulary.js";
import { downAttributes, upSyntax } from "./attributes.js";
import { constructorOf, type Constructors } from "./constructors.js";
import { quotedText, unquoted } from "./identifiers.js";

export const upName = (name: string): Term => qid(quotedText(name));
export const upOperatorName = (name: string): Term => qid(quotedName(name));
export const upTypeName = ({ sorts, isKind }: TypeName): Term => upName(isKind ? `[${sorts.join(",")}]` : sorts[0]);

export function upHeader(meta: Constructors, { name, parameters }: Pick<ModuleSyntax, "name" | "parameters">): Term {
  const declared = parameters.map((each) =>
    meta.build("parameter", upName(each.name.text), upExpression(meta, each.theory)),
  );
  return declared.length === 0 ? upName(name.text) : meta.build("header", upName(name.text), declared);
}

export function upExpression(meta: Constructors, expression: ModuleExpression): Term {
  const up = (part: ModuleExpression): Term => upExpression(meta, part);
  const instance = (base: Term, views: readonly ViewExpression[]): Term =>
    meta.build(
      "instance",
      base,
      views.map(({ name, instantiations }) => instantiations.reduce(instance, upName(name))),
    );
  switch (expression.kind) {
    case "name":
      return upName(expression.name);
    case "sum":
      return meta.join(meta.op("sum"), expression.parts.map(up));
    case "instance":
      return instance(up(expression.base), expression.views);
    case "renaming": {
      const renamings = withoutClasses(expression.mappings).map((each) => upRenaming(meta, each));
      return meta.build("renaming", up(expression.base), renamings);
    }
  }
}

export function upStrategyMapping(
  meta: Constructors,
  use: "map" | "rename",
  mapping: Extract<Mapping, { kind: "strategy" }>,
): Term {
  const { from, profile, to } = mapping;
  if (profile === undefined) return meta.build(`${use}-strat`, upName(from), upName(to));
  return meta.build(
    `${use}-typed-strat`,
    upName(from),
    profile.domain.map(upTypeName),
    upTypeName(profile.subject),
    upName(to),
  );
}

function upRenaming(meta: Constructors, mapping: Mapping): Term {
  if (mapping.kind === "strategy") return upStrategyMapping(meta, "rename", mapping);
  if (mapping.kind === "sort" || mapping.kind === "label")
    return meta.build(`rename-${mapping.kind}`, upName(mapping.from), upName(mapping.to));
  const { from, profile, to, attributes } = mapping as Extract<Mapping, { kind: "operator" }>;
  const [source, target, syntax] = [upOperatorName(from), upOperatorName(to), upSyntax(meta, attributes)];
  if (profile === undefined) return meta.build("rename-op", source, target, syntax);
  return meta.build(
    "rename-typed-op",
    source,
    profile.domain.map(upTypeName),
    upTypeName(profile.range),
    target,
    syntax,
  );
}

/** Reads names and expressions. All that it makes has the one `span`. */
export class DownExpressions {
  constructor(
    private readonly meta: Constructors,
    private readonly span: Span,
  ) {}

  name(term: Term): string {
    return unquoted(this.meta.text(term));
  }

  operatorName(term: Term): string {
    return operatorName([this.meta.text(term)]);
  }

  typeName(term: Term): TypeName {
    const name = this.name(term);
    const isKind = name.startsWith("[") && name.endsWith("]");
    return { sorts: isKind ? splitAtCommas(name.slice(1, -1)) : [name], isKind, span: this.span };
  }

  header(term: Term): Pick<ModuleSyntax, "name" | "parameters"> {
    const { meta, span } = this;
    if (isQid(term)) return { name: { text: this.name(term), span }, parameters: [] };
    const header = meta.expect(term, "the name of a module", "header");
    const parameters = meta.elements(header, 1).map((each) => {
      const [name, theory] = argumentsOf(meta.expect(each, "a parameter", "parameter"));
      return { name: { text: this.name(name), span }, theory: this.expression(theory) };
    });
    return { name: { text: this.name(argument(header, 0)), span }, parameters };
  }

  expression(term: Term): ModuleExpression {
    const { meta, span } = this;
    if (isQid(term)) return { kind: "name", name: this.name(term), span };
    const node = meta.expect(term, "a module expression", "sum", "instance", "renaming");
    const kind = constructorOf(node);
    if (kind === "sum") return { kind, parts: argumentsOf(node).map((part) => this.expression(part)), span };
    const [base, parts] = [this.expression(argument(node, 0)), meta.elements(node, 1)];
    if (kind === "instance") return { kind, base, views: parts.map((each) => this.view(each)), span };
    return { kind: "renaming", base, mappings: parts.map((each) => this.renaming(each)), span };
  }

  private view(term: Term): ViewExpression {
    if (isQid(term)) return { name: this.name(term), instantiations: [], span: this.span };
    const node = this.meta.expect(term, "a view expression", "instance");
    const base = this.view(argument(node, 0));
    const views = this.meta.elements(node, 1).map((each) => this.view(each));
    return { ...base, instantiations: [...base.instantiations, views] };
  }

  private renaming(term: Term): Mapping {
    const { meta, span } = this;
    const node: Node = meta.expect(
      term,
      "a renaming",
      "rename-sort",
      "rename-label",
      "rename-op",
      "rename-typed-op",
      "rename-strat",
      "rename-typed-strat",
    );
    const args = argumentsOf(node);
    const kind = constructorOf(node).slice("rename-".length);
    if (kind === "sort" || kind === "label") return { kind, from: this.name(args[0]), to: this.name(args[1]), span };
    if (kind.endsWith("strat")) {
      const types = (): TypeName[] => meta.elements(node, 1).map((each) => this.typeName(each));
      const profile = kind === "strat" ? undefined : { domain: types(), subject: this.typeName(args[2]) };
      return { kind: "strategy", from: this.name(args[0]), profile, to: this.name(args[args.length - 1]), span };
    }
    const profile =
      kind === "op"
        ? undefined
        : { domain: meta.elements(node, 1).map((each) => this.typeName(each)), range: this.typeName(args[2]) };
    const { attributes } = downAttributes(meta, meta.elements(node, args.length - 1), span);
    const [from, to] = [this.operatorName(args[0]), this.operatorName(args[args.length - 2])];
    return { kind: "operator", from, profile, to, attributes, span };
  }
}
