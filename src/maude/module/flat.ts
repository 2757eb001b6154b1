import type { InputError, Span } from "../../diagnostic/errors.js";
import type { Sorting } from "../../term/sorts.js";
import type { Condition, Equation, Membership, Rule, Statement, Theory } from "../../theory/theory.js";
import type { Pattern, Variable } from "../../term/pattern.js";
import type { Kind, Op, Signature, Sort } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import { type PrintOptions, Printer } from "../syntax/printer.js";
import { TermParser } from "../syntax/terms.js";
import type { Tokens } from "../syntax/tree.js";
import type { Vocabulary } from "../syntax/vocabulary.js";
import { explainKind } from "./explain-kind.js";
import type { Module, ModuleStatement, OperatorDeclaration } from "./module.js";
import { printConditions, printStatement } from "./print-statement.js";
import { type BuiltSignature, buildSignature } from "./signature.js";
import { FlatStrategies } from "./strategies.js";
import { Translation } from "./translation.js";

/** A module with all its imports, in a signature of its own. Each part is built when it is first needed. */
export class FlatModule {
  readonly name: string;
  readonly signature: Signature;
  readonly vocabulary: Vocabulary;
  /** Brings terms here from any module that this one imports. */
  readonly translation: Translation;
  readonly overruled: BuiltSignature["overruled"];
  private readonly identities: ReadonlyMap<Op, OperatorDeclaration>;
  private termParser: TermParser | undefined;
  private termPrinter: Printer | undefined;
  private allStatements: readonly ModuleStatement[] | undefined;
  private flatTheory: Theory | undefined;
  private flatStrategies: FlatStrategies | undefined;

  constructor(readonly module: Module) {
    const sibling = module.content.sibling?.flat;
    if (sibling === undefined)
      ({
        vocabulary: this.vocabulary,
        identities: this.identities,
        overruled: this.overruled,
      } = buildSignature(module));
    else
      [this.vocabulary, this.identities, this.overruled] = [sibling.vocabulary, sibling.identities, sibling.overruled];
    this.name = module.name;
    this.signature = this.vocabulary.signature;
    this.translation = sibling?.translation ?? new Translation(this.vocabulary);
  }

  /** Forgets all that can be built again. */
  release(): void {
    this.termParser = this.termPrinter = this.allStatements = this.flatTheory = this.flatStrategies = undefined;
  }

  get variables(): ReadonlyMap<string, Sort> {
    return this.vocabulary.variables;
  }

  /** With the `nonexec` ones. As in Maude, the module's own come first, and then those of its imports. */
  get statements(): readonly ModuleStatement[] {
    return (this.allStatements ??= this.gatherStatements());
  }

  get strategies(): FlatStrategies {
    return (this.flatStrategies ??= new FlatStrategies(this));
  }

  get theory(): Theory {
    if (this.flatTheory !== undefined) return this.flatTheory;
    if (this.module.content.sibling === undefined) this.giveIdentities();
    const [equations, memberships, rules]: [Equation[], Membership[], Rule[]] = [[], [], []];
    for (const statement of this.statements) {
      if (statement.nonexec) continue;
      if (statement.kind === "mb") memberships.push(statement);
      else (statement.kind === "eq" ? equations : rules).push(statement);
    }
    return (this.flatTheory = { name: this.name, signature: this.signature, equations, memberships, rules });
  }

  private giveIdentities(): void {
    for (const [op, { attributes, identity }] of this.identities) {
      const element = identity?.();
      const side = op.attributes.comm ? "both" : attributes.identity!.side;
      if (element !== undefined) op.attributes.identity = { element: this.translation.pattern(element), side };
    }
    for (const polymorph of this.vocabulary.polymorphs) {
      const element = polymorph.identity?.written();
      if (element === undefined) continue;
      const identity = { element: this.translation.pattern(element), side: polymorph.identity!.side };
      polymorph.attributes.identity = identity;
      for (const [op, origin] of this.vocabulary.derived) if (origin === polymorph) op.attributes.identity = identity;
    }
  }

  /** Equal instances of a module may be imported along several paths. Their statements count once. */
  private gatherStatements(): ModuleStatement[] {
    const { module } = this;
    const { sibling } = module.content;
    if (sibling !== undefined)
      return [...module.statements, ...sibling.flat.statements.slice(sibling.statements.length)];
    const copies = new Map<Span, ModuleStatement[]>();
    const gathered: ModuleStatement[] = [];
    for (const part of [module, ...module.parts.slice(0, -1)]) {
      for (const own of part.statements) {
        const statement = part === module && module.flat === this ? own : this.translation.statement(own);
        const earlier = copies.get(statement.span);
        if (earlier === undefined) copies.set(statement.span, [statement]);
        else if (earlier.some((other) => isSame(other, statement))) continue;
        else earlier.push(statement);
        gathered.push(statement);
      }
    }
    return gathered;
  }

  get parser(): TermParser {
    return (this.termParser ??= new TermParser(
      this.module.grammars.of(this.vocabulary, this.module.poll),
      (error: InputError) => this.module.report(error, "error"),
    ));
  }

  parseTerm(tokens: Tokens, kind?: Kind): Pattern {
    return this.parser.term(tokens, kind);
  }

  parseSearch(tokens: Tokens): ReturnType<TermParser["search"]> {
    return this.parser.search(tokens);
  }

  parseMatch(tokens: Tokens): ReturnType<TermParser["match"]> {
    return this.parser.match(tokens);
  }

  print(term: Term | Pattern, options?: PrintOptions): string {
    return (this.termPrinter ??= new Printer(this.vocabulary, this.module.poll)).print(term, options);
  }

  printConditions(conditions: readonly Condition[], options?: PrintOptions): string {
    return printConditions(conditions, (pattern) => this.print(pattern, options));
  }

  /** The statement is one of this module's theory. */
  printStatement(statement: Statement, options?: PrintOptions): string {
    return printStatement(statement as ModuleStatement, (pattern) => this.print(pattern, options));
  }

  printItems(statement: Statement): readonly (string | Variable)[] {
    return (statement as ModuleStatement).printed ?? [];
  }

  /** Why a term has only a kind. */
  explainKind(term: Term, sorting: Sorting = this.signature): string | undefined {
    return explainKind(term, sorting, (part) => this.print(part, { format: false, kindKnown: true }));
  }

  polymorph(name: string, kind: Kind): Op | undefined {
    const polymorph = this.vocabulary.polymorphs.find((each) => each.name === name);
    return polymorph && this.vocabulary.instance(polymorph, kind);
  }
}

/** Compares two copies of one statement. They are plain data around shared sorts, operators and literal values. */
function isSame(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (typeof left !== "object" || typeof right !== "object" || left === null || right === null) return false;
  if (!Array.isArray(left) && Object.getPrototypeOf(left) !== Object.prototype) return false;
  const others = Object.values(right);
  return (
    Object.values(left).length === others.length && Object.values(left).every((value, i) => isSame(value, others[i]))
  );
}
