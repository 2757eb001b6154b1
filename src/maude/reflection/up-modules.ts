// Modules and views as data of META-MODULE and META-VIEW.
import { bytesOf } from "../../builtin/string.js";
import { qid } from "../../term/literal.js";
import type { Op } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import { layOut } from "../../theory/layout.js";
import type { Database } from "../module/database.js";
import type { FlatModule } from "../module/flat.js";
import type { Module, ModuleStatement, OperatorDeclaration, Type } from "../module/module.js";
import { withoutClasses } from "../module/renaming.js";
import { operatorOf, resolve } from "../module/signature.js";
import { resolveStrategy } from "../module/strategies.js";
import { printString } from "../syntax/literals.js";
import { upAttributes } from "./attributes.js";
import type { Constructors } from "./constructors.js";
import { sortIdentifiers } from "./identifiers.js";
import { upExpression, upHeader, upName, upOperatorName, upStrategyMapping, upTypeName } from "./module-expressions.js";
import { upDeclaration, upDefinition, upStrategy } from "./strategy-terms.js";
import { UpTerms } from "./up-terms.js";

/** The arguments of an `smod` after its header, in their order. Every other form of module has the first so many. */
export const PARTS = ["imports", "sorts", "subsorts", "ops", "mbs", "eqs", "rls", "strats", "sds"] as const;
export type Part = (typeof PARTS)[number];

/** For a module that may never run. Its identities must be known, as a statement is reflected without them. */
function upTermsOf(meta: Constructors, module: FlatModule): UpTerms {
  sortIdentifiers(module.signature);
  layOut(module.theory);
  return new UpTerms(meta, module);
}

export function upStatement(meta: Constructors, up: UpTerms, statement: ModuleStatement): Term {
  const { kind, conditions, label, metadata, printed } = statement;
  const left = up.matched(statement.left);
  const right = kind === "mb" ? up.type(statement.sort) : up.evaluated(statement.right);
  const flags = (["owise", "nonexec", "variant", "narrowing"] as const).filter((flag) => statement[flag]);
  const attributes = flags.map((flag) => meta.build(flag));
  if (label !== undefined) attributes.push(meta.build("label", upName(label)));
  if (metadata !== undefined) attributes.push(meta.build("metadata", bytesOf(metadata)));
  const items = printed?.map((item) =>
    typeof item === "string" ? qid(printString(bytesOf(item))) : up.variable(item),
  );
  if (items !== undefined) attributes.push(meta.build("print", items));
  if (conditions.length === 0) return meta.build(kind, left, right, attributes);
  return meta.build(`c${kind}`, left, right, up.conditions(conditions), attributes);
}

/** A module of the database: what it declares itself, or if it is `flattened` also all that it imports. */
export class UpModule {
  private readonly up: UpTerms;
  private readonly sources: readonly Module[];
  private readonly parts = new Map<Part, Term>();
  private whole: Term | undefined = undefined;

  constructor(
    private readonly meta: Constructors,
    private readonly database: Database,
    private readonly flat: FlatModule,
    private readonly flattened: boolean,
  ) {
    this.up = upTermsOf(meta, flat);
    this.sources = flattened ? flat.module.parts : [flat.module];
  }

  get term(): Term {
    if (this.whole !== undefined) return this.whole;
    const { meta, flat } = this;
    const form = flat.module.content.keyword.replace(/^o/, "");
    const header = this.flattened ? upName(flat.name) : upHeader(meta, this.database.syntaxOf(flat.name)!);
    const parts = PARTS.slice(0, meta.op(form).arity - 1).map((part) => this.part(part));
    return (this.whole = meta.build(form, header, ...parts));
  }

  part(part: Part): Term {
    const { meta, parts } = this;
    if (!parts.has(part))
      parts.set(part, meta.join(meta.collectionIn("smod", PARTS.indexOf(part) + 1), this.elements(part)));
    return parts.get(part)!;
  }

  private elements(part: Part): Term[] {
    const { meta, flat, sources, flattened } = this;
    switch (part) {
      case "imports": {
        const imports = flattened ? [] : this.database.importsOf(flat.name);
        return imports.map(({ mode, module }) => meta.build(mode, upExpression(meta, module)));
      }
      case "sorts":
        return sources.flatMap(({ sorts }) => sorts.map(upName));
      case "subsorts":
        return sources
          .flatMap(({ subsorts }) => subsorts)
          .map(({ lower, upper }) => meta.build("subsort", upName(lower), upName(upper)));
      case "ops":
        return this.operators();
      case "strats":
        return sources.flatMap(({ strategies }) =>
          strategies.map((each) => upDeclaration(meta, this.up, resolveStrategy(flat, each))),
        );
      case "sds":
        return (flattened ? flat.strategies : flat.module).definitions.map((each) => upDefinition(meta, this.up, each));
      default:
        return (flattened ? flat : flat.module).statements
          .filter(({ kind }) => `${kind}s` === part)
          .map((statement) => upStatement(meta, this.up, statement));
    }
  }

  /** Each declaration has the attributes of its operator's first, but for `ctor` and `metadata`. */
  private operators(): Term[] {
    const { meta, up, flat } = this;
    const { signature, vocabulary } = flat;
    const firsts = new Map<Op | undefined, OperatorDeclaration>();
    for (const declaration of flat.module.parts.flatMap(({ operators }) => operators).reverse())
      firsts.set(operatorOf(signature, declaration), declaration);
    const typeOf = (type: Type): Term =>
      signature.sort(type.sort) === undefined ? upName(type.sort) : up.type(resolve(signature, type));
    const reflect = (declaration: OperatorDeclaration): Term => {
      const { name, domain, range } = declaration;
      const op = operatorOf(signature, declaration);
      const { ctor, metadata } = declaration.attributes;
      const attributes = { ...(op === undefined ? declaration : firsts.get(op)!).attributes, ctor, metadata };
      if (attributes.frozen?.length === 0) attributes.frozen = domain.map((_, i) => i + 1);
      if (op !== undefined && vocabulary.notation(op).pieces === undefined)
        attributes.precedence = attributes.gather = undefined;
      const axiom = (op ?? vocabulary.polymorphs.find((each) => each.name === name))?.attributes.identity;
      const identity = axiom && up.matched(axiom.element);
      const profile = [domain.map(typeOf), typeOf(range)] as const;
      return meta.build("op", upOperatorName(name), ...profile, upAttributes(meta, attributes, identity));
    };
    return this.sources.flatMap(({ operators }) => operators.map(reflect));
  }
}

export function upView(meta: Constructors, database: Database, name: string): Term {
  const { theory, target, terms, expressions } = database.viewNamed(name);
  const syntax = database.viewSyntaxOf(name)!;
  const [sorts, operators, strategies]: Term[][] = [[], [], []];
  for (const mapping of withoutClasses(syntax.mappings)) {
    if (mapping.kind === "sort") sorts.push(meta.build("map-sort", upName(mapping.from), upName(mapping.to)));
    if (mapping.kind === "strategy") strategies.push(upStrategyMapping(meta, "map", mapping));
    if (mapping.kind !== "operator") continue;
    const [from, to, { profile }] = [upOperatorName(mapping.from), upOperatorName(mapping.to), mapping];
    operators.push(
      profile === undefined
        ? meta.build("map-op", from, to)
        : meta.build("map-typed-op", from, profile.domain.map(upTypeName), upTypeName(profile.range), to),
    );
  }
  for (const { from, to } of terms ?? []) {
    const sides = [upTermsOf(meta, theory.flat).pattern(from), upTermsOf(meta, target.flat).evaluated(to)];
    operators.push(meta.build("map-term", ...sides));
  }
  for (const { call, body } of expressions ?? []) {
    const sides = [
      upStrategy(meta, upTermsOf(meta, theory.flat), call),
      upStrategy(meta, upTermsOf(meta, target.flat), body),
    ];
    strategies.push(meta.build("map-expression", ...sides));
  }
  const ends = [upExpression(meta, syntax.from), upExpression(meta, syntax.to)];
  return meta.build("view", upHeader(meta, syntax), ...ends, sorts, operators, strategies);
}
