// Makes a module of the data of META-MODULE. What it imports comes from the database, which it does not enter.
import { textOfBytes } from "../../builtin/string.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import { argumentsOf } from "../../term/build.js";
import type { Pattern, Variable } from "../../term/pattern.js";
import { TermMap } from "../../term/table.js";
import { argument, type Node, type Term } from "../../term/term.js";
import { isIdempotence, layOut } from "../../theory/layout.js";
import { checkPolymorph, firstUnbound } from "../module/checks.js";
import type { Database } from "../module/database.js";
import type { FlatModule } from "../module/flat.js";
import { checkArity } from "../module/hooks.js";
import { isForeign } from "../module/library.js";
import { Module, type ModuleStatement, type OperatorDeclaration, type Report, type Type } from "../module/module.js";
import { uniform } from "../module/uniform.js";
import { resolve } from "../module/signature.js";
import { type StrategyDeclaration, type StrategyDefinition, usableDefinitions } from "../module/strategies.js";
import { decodeString } from "../syntax/literals.js";
import { Refusal, refusal } from "../syntax/refusals.js";
import { checkDefinition } from "../syntax/strategy-checks.js";
import type {
  Declaration,
  ImportMode,
  ModuleKeyword,
  OperatorAttributes,
  StatementAttributes,
} from "../syntax/tree.js";
import { downAttributes, downText } from "./attributes.js";
import { constructorOf, type Constructors, InvalidMetaTerm } from "./constructors.js";
import { DownTerms } from "./down-terms.js";
import { sortIdentifiers } from "./identifiers.js";
import { areEqual, type ModuleCache } from "./module-cache.js";
import { DownExpressions } from "./module-expressions.js";
import { DownStrategies } from "./strategy-terms.js";
import { type Part, PARTS } from "./up-modules.js";

const KEYWORDS: Readonly<Record<string, ModuleKeyword>> = {
  fmod: "fmod",
  mod: "mod",
  smod: "smod",
  fth: "fth",
  th: "th",
  sth: "sth",
};

export const MODULE_FORMS = Object.keys(KEYWORDS);

const MODES: readonly ImportMode[] = ["protecting", "extending", "including", "generated-by"];

/** Maude's hooks for an equality and a conditional, with the `term-hook`s that they need for so many arguments. */
const WITH_TERMS = new Map<string, { attributes: OperatorAttributes; names(arity: number): string[] }>([
  ["EqualitySymbol", { attributes: { special: ["equal-with"] }, names: () => ["equalTerm", "notEqualTerm"] }],
  [
    "BranchSymbol",
    {
      attributes: { special: ["branch-with"], strategy: [1, 0] },
      names: (arity) => Array.from({ length: arity - 1 }, (_, i) => String(i + 1)),
    },
  ],
]);

const STATEMENT_FLAGS = ["owise", "nonexec", "variant", "narrowing"] as const;

/** What the module is made with. `report` hears of the faults that it is made in spite of. */
export interface Surroundings {
  readonly meta: Constructors;
  readonly database: Database;
  readonly report: Report;
  readonly span: Span;
}

/** The first module that was made with some declarations. Others with the same use its signature. */
export type SharedSignature = ModuleReading;

const MOST_REMEMBERED = 4096;
const DECLARING = PARTS.indexOf("mbs") + 2;

/** Throws `InvalidMetaTerm`. */
export function downModule(
  term: Term,
  surroundings: Surroundings,
  signatures: ModuleCache<SharedSignature>,
): { flat: FlatModule; down: DownTerms } {
  const { meta } = surroundings;
  const node = meta.expect(term, "a module", ...MODULE_FORMS);
  try {
    const read = (): ModuleReading => new ModuleReading(node, surroundings);
    const key = [constructorOf(node), ...argumentsOf(node).slice(0, DECLARING)];
    const first = meta.run.host.shortcuts.reflections ? signatures.get(key, read) : read();
    const sibling = first.variant(node);
    const { module, down } = sibling === undefined ? read() : { module: sibling, down: first.down };
    void module.flat.theory;
    return { flat: module.flat, down };
  } catch (error) {
    throw error instanceof InputError && !(error instanceof Refusal) ? new InvalidMetaTerm(error.message) : error;
  }
}

class ModuleReading {
  readonly module: Module;
  readonly down: DownTerms;
  private readonly meta: Constructors;
  private readonly names: DownExpressions;
  private readonly known: Set<string>;
  /** The statements of its variants, which mostly have the same. */
  private statements: TermMap<ModuleStatement> | undefined = undefined;
  private laws: readonly Term[] | undefined = undefined;

  constructor(
    private readonly node: Node,
    private readonly surroundings: Surroundings,
  ) {
    const { meta, database, report, span } = surroundings;
    const names = (this.names = new DownExpressions(meta, span));
    this.meta = meta;
    const keyword = KEYWORDS[constructorOf(node)];
    const header = names.header(argument(node, 0));
    const declarations = this.elements("imports").map((each): Declaration => {
      const module = names.expression(argument(meta.expect(each, "an import", ...MODES), 0));
      return { kind: "import", mode: constructorOf(each) as ImportMode, module, span };
    });
    const { parameters, imports } = database.resolveImports(
      { name: header.name, parameters: header.parameters, keyword, declarations },
      [],
      report,
    );
    const sorts = this.elements("sorts").map((each) => names.name(each));
    this.known = new Set(sorts);
    for (const { parts } of imports) for (const part of parts) for (const name of part.sorts) this.known.add(name);
    const subsorts = this.elements("subsorts").map((each) => {
      const [lower, upper] = argumentsOf(meta.expect(each, "a subsort declaration", "subsort"));
      return { lower: this.sort(names.name(lower)), upper: this.sort(names.name(upper)), span };
    });
    const operators = this.elements("ops").map((each) => this.operator(each));
    const strategies = this.elements("strats").map((each) => this.strategy(each));
    const definitions = (): StrategyDefinition[] => this.elements("sds").flatMap((each) => this.definition(each));
    const statements = (): ModuleStatement[] =>
      [...this.elements("mbs"), ...this.elements("eqs"), ...this.elements("rls")].map((each) => this.statement(each));
    const content = {
      name: header.name.text,
      keyword,
      parameters,
      imports,
      sorts,
      subsorts,
      operators,
      statements,
      strategies,
      definitions,
      span,
    };
    this.module = new Module(content, report, meta.run.host.poll);
    this.down = new DownTerms(meta, this.module.flat);
    sortIdentifiers(this.module.flat.signature);
    layOut(this.module.flat.theory);
    void this.module.definitions;
  }

  /** The module of a term with the same declarations, unless it needs a signature of its own. */
  variant(node: Node): Module | undefined {
    const { module } = this;
    if (node === this.node) return module;
    if (module.strategies.length + this.elements("strats", node).length + this.elements("sds", node).length > 0)
      return undefined;
    if (this.statements === undefined || this.statements.size > MOST_REMEMBERED) this.statements = new TermMap();
    const known = this.statements;
    const read = (term: Term): ModuleStatement => {
      let statement = known.get(term);
      if (statement === undefined) known.set(term, (statement = this.statement(term)));
      return statement;
    };
    // Such a law decides how the signature's terms are stored.
    const isLaw = (term: Term): boolean => {
      const statement = read(term);
      return statement.kind === "eq" && isIdempotence(statement);
    };
    const equations = this.elements("eqs", node);
    const [ours, theirs] = [(this.laws ??= this.elements("eqs").filter(isLaw)), equations.filter(isLaw)];
    if (ours.length !== theirs.length || !areEqual(ours, theirs)) return undefined;
    const memberships = module.statements.filter(({ kind }) => kind === "mb");
    const own = [...memberships, ...equations.map(read), ...this.elements("rls", node).map(read)];
    const content = { ...module.content, sibling: module, statements: () => own, definitions: undefined };
    return new Module(content, module.report, module.poll);
  }

  private elements(part: Part, node = this.node): Term[] {
    const index = PARTS.indexOf(part) + 1;
    return index < node.op.arity ? this.meta.elements(node, index) : [];
  }

  /** Declarations and statements are told apart by their spans. */
  private newSpan(): Span {
    const { source, start, end } = this.surroundings.span;
    return { source, start, end };
  }

  private sort(name: string): string {
    if (this.known.has(name)) return name;
    throw new InvalidMetaTerm(`the module uses the sort ${name}, which it neither declares nor imports`);
  }

  private operator(term: Term): OperatorDeclaration {
    const { meta, names } = this;
    const node = meta.expect(term, "an operator declaration", "op");
    const span = this.newSpan();
    const { attributes, identity, terms } = downAttributes(meta, meta.elements(node, 3), span);
    const typeAt = (type: Term, place: number): Type => {
      if (attributes.poly?.includes(place)) return { sort: "Universal", isKind: false };
      const { sorts, isKind } = names.typeName(type);
      return { sort: sorts.map((name) => this.sort(name))[0], isKind };
    };
    const name = names.operatorName(argument(node, 0));
    const domain = meta.elements(node, 1).map((type, i) => typeAt(type, i + 1));
    const range = typeAt(argument(node, 2), 0);
    checkPolymorph(attributes, domain.length, span);
    const hook = attributes.special?.[0];
    const withTerms = attributes.poly && WITH_TERMS.get(hook!);
    if (withTerms) {
      const hooked = withTerms
        .names(domain.length)
        .map((each) => terms.get(each) ?? meta.reject(node, `given the term-hook ${each}`));
      const hookTerms = (): Pattern[] => hooked.map((each) => this.down.pattern(each));
      Object.assign(attributes, withTerms.attributes);
      return { name, domain, range, attributes, hookTerms, span };
    }
    if (hook !== undefined && isForeign(hook)) throw refusal(`Maude's hook ${hook}, which ${name} needs`, span);
    if (hook !== undefined) checkArity(hook, domain.length, span);
    if (identity === undefined || domain.length !== 2) return { name, domain, range, attributes, span };
    const type = domain[attributes.identity!.side === "right" ? 1 : 0];
    const element: OperatorDeclaration["identity"] = () =>
      this.down.inKind(identity, resolve(this.module.flat.signature, type).kind);
    return { name, domain, range, attributes, identity: element, span };
  }

  private statement(term: Term): ModuleStatement {
    const { meta, down } = this;
    const node = meta.expect(term, "a statement", "mb", "cmb", "eq", "ceq", "rl", "crl");
    const kind = constructorOf(node).slice(-2) as ModuleStatement["kind"];
    const conditions = node.op.arity === 4 ? down.conditions(argument(node, 2)) : [];
    if (kind !== "rl" && conditions.some((each) => each.kind === "rewrite"))
      meta.reject(argument(node, 2), "the condition of an equation or a membership");
    const span = this.newSpan();
    let statement: ModuleStatement;
    if (kind === "mb") {
      const sort = down.type(argument(node, 1));
      statement = { kind, left: down.inKind(argument(node, 0), sort.kind), sort, conditions, span };
    } else {
      const [left, right] = down.pair(argument(node, 0), argument(node, 1));
      statement = { kind, left, right, conditions, span };
    }
    const attributes = meta.elements(node, node.op.arity - 1);
    if (attributes.length > 0) statement = Object.assign(uniform(statement), this.statementAttributes(attributes));
    const free = statement.nonexec ? undefined : firstUnbound(statement);
    if (free === undefined) return statement;
    const message = `the variable ${free.name} is used before it is bound, so this is nonexec`;
    this.surroundings.report(
      new InputError(`${message}: ${this.module.flat.printStatement(statement)}`, span),
      "warning",
    );
    return { ...statement, nonexec: true };
  }

  private strategy(term: Term): StrategyDeclaration {
    const { meta, names } = this;
    const node = meta.expect(term, "the declaration of a strategy", "strat-declaration");
    const typeOf = (type: Term): Type => {
      const { sorts, isKind } = names.typeName(type);
      return { sort: sorts.map((name) => this.sort(name))[0], isKind };
    };
    const attributes = meta
      .elements(node, 3)
      .map((each) => meta.expect(each, "an attribute of a strategy", "metadata"));
    const { metadata } = this.statementAttributes(attributes);
    const [name, domain] = [names.name(argument(node, 0)), meta.elements(node, 1).map(typeOf)];
    return { name, domain, subject: typeOf(argument(node, 2)), metadata, span: this.newSpan() };
  }

  /** One that uses a variable before it is bound is reported, and left out. */
  private definition(term: Term): StrategyDefinition[] {
    const { meta } = this;
    const node = meta.expect(term, "the definition of a strategy", "sd", "csd");
    const down = new DownStrategies(meta, this.down, this.module.flat);
    const { label, metadata, nonexec } = this.statementAttributes(meta.elements(node, node.op.arity - 1));
    const conditions = node.op.arity === 4 ? down.conditions(argument(node, 2)) : [];
    const [call, body] = [down.call(argument(node, 0)), down.strategy(argument(node, 1))];
    const definition = { call, body, conditions, label, metadata, nonexec, span: this.newSpan() };
    const check = (each: StrategyDefinition): StrategyDefinition => {
      if (!nonexec) checkDefinition(each, () => each.span);
      return each;
    };
    return usableDefinitions([definition], check, (error) => this.surroundings.report(error, "warning"));
  }

  private statementAttributes(terms: readonly Term[]): Partial<Omit<ModuleStatement, "kind">> {
    const { meta } = this;
    const attributes: Omit<StatementAttributes, "print"> & { prints?: true; printed?: (string | Variable)[] } = {};
    for (const term of terms) {
      const name = constructorOf(term);
      const flag = STATEMENT_FLAGS.find((each) => each === name);
      if (flag !== undefined) attributes[flag] = true;
      else if (name === "label") attributes.label = this.names.name(argument(term as Node, 0));
      else if (name === "metadata") attributes.metadata = downText(meta, argument(term as Node, 0));
      else if (name !== "print") meta.reject(term, "an attribute of a statement");
      else {
        attributes.prints = true;
        attributes.printed = meta
          .elements(term, 0)
          .map((item) =>
            /^".*"$/s.test(meta.text(item))
              ? textOfBytes(decodeString(meta.text(item), true))
              : this.down.variable(item),
          );
      }
    }
    return attributes;
  }
}
