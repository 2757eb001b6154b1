import type { InputError, Span } from "../../diagnostic/errors.js";
import type { Condition } from "../../theory/theory.js";
import type { Pattern, Variable } from "../../term/pattern.js";
import type { Sort } from "../../term/signature.js";
import { SharedGrammars } from "../syntax/shared-grammars.js";
import type { ModuleKeyword, OperatorAttributes } from "../syntax/tree.js";
import { FlatModule } from "./flat.js";
import { uniform } from "./uniform.js";
import type { StrategyDeclaration, StrategyDefinition } from "./strategies.js";

export type Report = (error: InputError, severity: "error" | "warning") => void;

/** A sort, or the kind of that sort. A polymorphic place has the sort `Universal`. */
export interface Type {
  readonly sort: string;
  readonly isKind: boolean;
}

export interface OperatorDeclaration {
  readonly name: string;
  readonly domain: readonly Type[];
  readonly range: Type;
  readonly attributes: OperatorAttributes;
  /** The identity element, in the signature of its module. Undefined if it does not parse. */
  readonly identity?: () => Pattern | undefined;
  /** The terms of a polymorph's `term-hook`s, in a module that no other imports. */
  readonly hookTerms?: () => readonly Pattern[];
  readonly span: Span;
}

interface StatementParts {
  readonly left: Pattern;
  readonly conditions: readonly Condition[];
  readonly label?: string;
  readonly metadata?: string;
  readonly owise?: boolean;
  readonly nonexec?: boolean;
  readonly variant?: boolean;
  readonly narrowing?: boolean;
  readonly prints?: boolean;
  /** The `print` attribute. */
  readonly printed?: readonly (string | Variable)[];
  /** The same object in every copy that a renaming or an instantiation makes. */
  readonly span: Span;
  readonly imports?: readonly string[];
}

export type ModuleStatement = StatementParts &
  ({ readonly kind: "eq" | "rl"; readonly right: Pattern } | { readonly kind: "mb"; readonly sort: Sort });

export interface Parameter {
  readonly name: string;
  readonly theory: Module;
}

/** What a module declares itself. Sorts and operators are given by name, as each importer has its own signature. */
export interface Content {
  readonly name: string;
  readonly keyword: ModuleKeyword;
  /** Those that are still to be instantiated. */
  readonly parameters?: readonly Parameter[];
  /** Set in the copy of a theory that stands for a parameter. */
  readonly standsFor?: string;
  /** Set in a part that a renaming or an instantiation has made. */
  readonly isCopy?: boolean;
  readonly imports: readonly Module[];
  readonly sorts?: readonly string[];
  readonly subsorts?: readonly { readonly lower: string; readonly upper: string; readonly span: Span }[];
  readonly operators?: readonly OperatorDeclaration[];
  readonly variables?: ReadonlyMap<string, Type>;
  /** A module with the same imports, declarations, memberships and laws of idempotence, whose signature this one uses. */
  readonly sibling?: Module;
  /** In the module's own signature. It is called once, when they are first needed. */
  readonly statements?: () => readonly ModuleStatement[];
  readonly strategies?: readonly StrategyDeclaration[];
  /** As `statements`. */
  readonly definitions?: () => readonly StrategyDefinition[];
  readonly span: Span;
}

/** A declared module or the value of a module expression. It never changes: a redefinition makes new ones. */
export class Module {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly imports: readonly Module[];
  readonly sorts: readonly string[];
  readonly subsorts: NonNullable<Content["subsorts"]>;
  readonly operators: readonly OperatorDeclaration[];
  /** Handed on from the first import, so that nearly all the modules of a database have the same. */
  readonly grammars: SharedGrammars;
  private flattened: FlatModule | undefined;
  private allParts: readonly Module[] | undefined;
  private ownStatements: readonly ModuleStatement[] | undefined;
  private ownDefinitions: readonly StrategyDefinition[] | undefined;

  constructor(
    readonly content: Content,
    readonly report: Report,
    /** Called now and then while its terms are parsed or printed. */
    readonly poll?: () => void,
  ) {
    this.name = content.name;
    this.parameters = content.parameters ?? [];
    this.imports = content.imports;
    this.grammars = content.imports[0]?.grammars ?? new SharedGrammars();
    this.sorts = content.sorts ?? [];
    this.subsorts = content.subsorts ?? [];
    this.operators = content.operators ?? [];
  }

  get isTheory(): boolean {
    return this.content.keyword.endsWith("th");
  }

  get flat(): FlatModule {
    return (this.flattened ??= new FlatModule(this));
  }

  get statements(): readonly ModuleStatement[] {
    if (this.ownStatements !== undefined) return this.ownStatements;
    const imports = this.imports.map(({ name }) => name);
    return (this.ownStatements = (this.content.statements?.() ?? []).map((each) => uniform(each, imports)));
  }

  get strategies(): readonly StrategyDeclaration[] {
    return this.content.strategies ?? [];
  }

  get definitions(): readonly StrategyDefinition[] {
    return (this.ownDefinitions ??= this.content.definitions?.() ?? []);
  }

  /** This module and all that it imports, each after its own imports. */
  get parts(): readonly Module[] {
    if (this.allParts !== undefined) return this.allParts;
    const parts = new Set<Module>();
    const visit = (module: Module): void => {
      if (parts.has(module)) return;
      module.imports.forEach(visit);
      parts.add(module);
    };
    visit(this);
    return (this.allParts = [...parts]);
  }
}
