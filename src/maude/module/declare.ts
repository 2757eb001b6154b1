import { textOfBytes } from "../../builtin/string.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { type Pattern, type Variable, occurrences } from "../../term/pattern.js";
import { Sort } from "../../term/signature.js";
import { decodeString } from "../syntax/literals.js";
import { piecesOf } from "../syntax/names.js";
import { separate } from "../syntax/run-on.js";
import { quoted, sliceTokens, spanOf } from "../syntax/tokens.js";
import type {
  Declaration,
  DefinitionSyntax,
  ModuleSyntax,
  Name,
  OperatorSyntax,
  StatementSyntax,
  Tokens,
  TypeName,
} from "../syntax/tree.js";
import { checkPolymorph, firstUnbound, unbound } from "./checks.js";
import { checkHook } from "./hooks.js";
import {
  Module,
  type ModuleStatement,
  type OperatorDeclaration,
  type Parameter,
  type Report,
  type Type,
} from "./module.js";
import { completeObjects } from "./objects.js";
import { attributeOperator } from "./renaming.js";
import { resolve } from "./signature.js";
import type { StrategyDeclaration, StrategyDefinition } from "./strategies.js";

/** Makes a module of its text, given its parameters and imports. A fault is reported, and the rest is kept. */
export function declareModule(
  syntax: ModuleSyntax,
  parameters: Parameter[],
  imports: Module[],
  report: Report,
  poll?: () => void,
): Module {
  return new Declarations(syntax, parameters, imports, report, poll).module;
}

/** Whether the module's terms may have this token. */
function mentions({ declarations }: ModuleSyntax, imports: readonly Module[], token: string): boolean {
  const own = declarations.flatMap((each) =>
    "names" in each ? each.names : each.kind === "class" ? [each.name, ...each.attributes.map(({ name }) => name)] : [],
  );
  const imported = imports
    .flatMap(({ parts }) => parts)
    .flatMap(({ sorts, operators }) => [...sorts, ...operators.map(({ name }) => name)]);
  return [...own.map(({ text }) => text), ...imported].some(
    (name) => name.includes(token) && piecesOf(name).includes(token),
  );
}

class Declarations {
  readonly module: Module;
  private readonly known = new Set<string>();
  private readonly sorts: string[] = [];
  private readonly subsorts: { lower: string; upper: string; span: Span }[] = [];
  private readonly operators: OperatorDeclaration[] = [];
  private readonly strategies: StrategyDeclaration[] = [];
  private readonly variables = new Map<string, Type>();

  constructor(
    private readonly syntax: ModuleSyntax,
    parameters: Parameter[],
    imports: Module[],
    private readonly report: Report,
    poll?: () => void,
  ) {
    const { name, keyword } = syntax;
    const mentioned = new Map<string, boolean>();
    const isUsersToken = (token: string): boolean =>
      mentioned.get(token) ?? mentioned.set(token, mentions(syntax, imports, token)).get(token)!;
    const declarations = syntax.declarations.flatMap((declaration) =>
      separate(declaration, isUsersToken, (error) => report(error, "error")),
    );
    const { sorts, subsorts, operators, variables } = this;
    const written = declarations.filter((declaration) => declaration.kind === "statement");
    const statements = (): ModuleStatement[] =>
      written.flatMap((each) => this.attempt(() => this.statement(each)) ?? []);
    const content = {
      name: name.text,
      keyword,
      parameters,
      imports,
      sorts,
      subsorts,
      operators,
      variables,
      statements,
      strategies: this.strategies,
      definitions: () =>
        declarations.flatMap((each) => (each.kind === "definition" && this.attempt(() => this.definition(each))) || []),
      span: name.span,
    };
    this.module = new Module(content, report, poll);
    for (const part of this.module.parts) for (let i = 0; i < part.sorts.length; i++) this.known.add(part.sorts[i]);
    for (const declaration of declarations) {
      if (declaration.kind === "sorts") for (const { text } of declaration.names) this.addSort(text);
      else if (declaration.kind === "class") this.addSort(declaration.name.text);
    }
    for (const declaration of declarations) this.attempt(() => this.add(declaration));
  }

  private attempt<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.report(error, "error");
      return undefined;
    }
  }

  private addSort(name: string): void {
    if (!this.known.has(name) || !this.sorts.includes(name)) this.sorts.push(name);
    this.known.add(name);
  }

  /** An undeclared sort is reported once and then exists, as in Maude. */
  private sort({ text, span }: Name): string {
    if (!this.known.has(text)) {
      const hint = didYouMean(text, this.known) ?? `Declare it with sort ${text} . or import the module that has it.`;
      this.report(new InputError(`there is no sort ${quoted(text)}`, span, hint), "error");
      this.addSort(text);
    }
    return text;
  }

  private type({ sorts, isKind, span }: TypeName): Type {
    return { sort: sorts.map((text) => this.sort({ text, span }))[0], isKind };
  }

  private add(declaration: Declaration): void {
    const { span } = declaration;
    const { keyword } = this.syntax;
    if ((declaration.kind === "class" || declaration.kind === "subclasses") && !keyword.startsWith("o"))
      throw new InputError(
        `classes belong in an omod, and this is ${keyword.startsWith("f") ? "an" : "a"} ${keyword}`,
        span,
      );
    if ((declaration.kind === "strategies" || declaration.kind === "definition") && !keyword.startsWith("s")) {
      const wanted = keyword.endsWith("th") ? "sth and endsth" : "smod and endsm";
      this.report(
        new InputError("strategies belong in a strategy module", span, `Write ${wanted} around it.`),
        "error",
      );
    }
    if (declaration.kind === "strategies") {
      const { names, metadata } = declaration;
      const [domain, subject] = [declaration.domain.map((type) => this.type(type)), this.type(declaration.subject)];
      for (const { text, span } of names) this.strategies.push({ name: text, domain, subject, metadata, span });
    } else if (declaration.kind === "subsorts" || declaration.kind === "subclasses") {
      const chain = declaration.chain.map((names) => names.map((name) => this.sort(name)));
      for (let i = 1; i < chain.length; i++)
        for (const lower of chain[i - 1]) for (const upper of chain[i]) this.subsorts.push({ lower, upper, span });
    } else if (declaration.kind === "variables") {
      const type = this.type(declaration.type);
      for (const { text, span } of declaration.names) {
        const earlier = this.variables.get(text) ?? type;
        if (earlier.sort === type.sort && earlier.isKind === type.isKind) this.variables.set(text, type);
        else this.report(new InputError(`the variable ${text} already has the sort ${earlier.sort}`, span), "error");
      }
    } else if (declaration.kind === "operators") this.addOperators(declaration);
    else if (declaration.kind === "class") {
      const { text } = declaration.name;
      const fixed = (sort: string): Type => ({ sort: this.sort({ text: sort, span }), isKind: false });
      this.subsorts.push({ lower: text, upper: fixed("Cid").sort, span });
      this.operators.push({
        name: text,
        domain: [],
        range: fixed(text),
        attributes: { ctor: true, pconst: keyword === "oth" },
        span,
      });
      for (const { name, type } of declaration.attributes) {
        const attributes = { ctor: true, gather: ["&" as const] };
        this.operators.push({
          name: attributeOperator(name.text),
          domain: [this.type(type)],
          range: fixed("Attribute"),
          attributes,
          span,
        });
      }
    }
  }

  private addOperators(profile: OperatorSyntax): void {
    checkHook(profile);
    const { names, attributes } = profile;
    const typeAt = (type: TypeName, place: number): Type =>
      attributes.poly?.includes(place) ? { sort: "Universal", isKind: false } : this.type(type);
    const domain = profile.domain.map((type, i) => typeAt(type, i + 1));
    const range = typeAt(profile.range, 0);
    checkPolymorph(attributes, domain.length, profile.span);
    const { identity: written } = attributes;
    const parse = (tokens: Tokens): Pattern => {
      const { flat } = this.module;
      const element = flat.parseTerm(tokens, resolve(flat.signature, domain[written!.side === "right" ? 1 : 0]).kind);
      if (occurrences(element).length > 0) throw new InputError("an identity element has no variables", spanOf(tokens));
      return element;
    };
    let parsed: { element: Pattern | undefined } | undefined;
    const identity =
      written && domain.length === 2
        ? () => (parsed ??= { element: this.attempt(() => parse(written.element)) }).element
        : undefined;
    for (const { text, span } of names) this.operators.push({ name: text, domain, range, attributes, identity, span });
  }

  private statement({ keyword, body, attributes, span }: StatementSyntax): ModuleStatement {
    const { flat } = this.module;
    const kind = keyword.slice(-2) as ModuleStatement["kind"];
    if (kind === "rl" && this.syntax.keyword.startsWith("f"))
      this.report(
        new InputError("a functional module has no rules", span, "Write mod and endm for fmod and endfm."),
        "error",
      );
    if (attributes.owise && kind !== "eq")
      this.report(new InputError("owise is for equations, and is ignored here", span), "warning");
    const { left, right, conditions } = flat.parser.statement(keyword, body);
    const { label, metadata, owise, nonexec, variant, narrowing, print, dnt } = attributes;
    const prints = print !== undefined;
    const printed = print && this.printed(print);
    const parts = { left, conditions, label, metadata, owise, nonexec, variant, narrowing, prints, printed, span };
    let statement: ModuleStatement = Object.assign(
      parts,
      right instanceof Sort ? { kind: "mb" as const, sort: right } : { kind: kind as "eq", right },
    );
    if (this.syntax.keyword.startsWith("o") && !dnt) statement = completeObjects(statement, flat.signature);
    const free = nonexec ? undefined : firstUnbound(statement);
    if (free !== undefined) {
      if (kind !== "rl") throw unbound(free, body);
      // As in Maude, such a rule can still be applied with a substitution.
      this.report(unbound(free, body), "error");
      statement = { ...statement, nonexec: true };
    }
    return print === undefined ? statement : this.withoutUnbound(statement);
  }

  private definition({ keyword, body, attributes, span }: DefinitionSyntax): StrategyDefinition {
    const { label, metadata, nonexec, ...others } = attributes;
    for (const name of Object.keys(others))
      this.report(
        new InputError(`${name} is not for the definition of a strategy, and is ignored here`, span),
        "warning",
      );
    return {
      ...this.module.flat.strategies.parser.definition(keyword, body, !nonexec),
      label,
      metadata,
      nonexec,
      span,
    };
  }

  private printed(tokens: Tokens): (string | Variable)[] {
    const { texts } = tokens;
    const items: (string | Variable)[] = [];
    for (let from = 0, to = 1; from < texts.length; from = to++) {
      for (let depth = 0; to < texts.length && (depth > 0 || texts[to] === "{" || texts[to] === "["); to++)
        depth += "{[".includes(texts[to]) ? 1 : "}]".includes(texts[to]) ? -1 : 0;
      const item = texts[from].startsWith('"')
        ? textOfBytes(decodeString(texts[from], true))
        : this.module.flat.parseTerm(sliceTokens(tokens, from, to));
      if (typeof item !== "string" && item.kind !== "variable")
        throw new InputError("print takes strings and variables", spanOf(tokens, from, to));
      items.push(item);
    }
    return items;
  }

  private withoutUnbound(statement: ModuleStatement): ModuleStatement {
    const patterns = [
      statement.left,
      ...statement.conditions.flatMap((each) => ("pattern" in each ? [each.pattern] : [])),
    ];
    const bound = patterns.flatMap(occurrences);
    const printed = statement.printed!.filter((item) => {
      if (typeof item === "string" || bound.some(({ name, sort }) => name === item.name && sort === item.sort))
        return true;
      this.report(
        new InputError(`the variable ${item.name} is not bound, so it is not printed`, statement.span),
        "warning",
      );
      return false;
    });
    return { ...statement, printed };
  }
}
