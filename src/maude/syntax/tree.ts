import type { InputError, Source, Span } from "../../diagnostic/errors.js";

/** A run of tokens. A term stays in this form until a module is there to parse it. */
export interface Tokens {
  readonly source: Source;
  readonly texts: readonly string[];
  /** The offset of each token in the source, and the offset after it. */
  readonly starts: readonly number[];
  readonly ends: readonly number[];
}

export interface Name {
  readonly text: string;
  readonly span: Span;
}

/** A sort such as `List{Nat}`, or with `isKind` the kind `[A,B]` of the sorts listed. */
export interface TypeName {
  readonly sorts: readonly string[];
  readonly isKind: boolean;
  readonly span: Span;
}

/** What the reader returns, one at a time. */
export type Item = ModuleSyntax | ViewSyntax | Command | Unreadable;

/** Text that is no module, view or command, or one that is refused by name. The reader goes on after it. */
export interface Unreadable {
  readonly kind: "error";
  readonly error: InputError;
  /** The text ended inside it, so a prompt should ask for another line. */
  readonly incomplete: boolean;
  readonly span: Span;
}

export type ModuleKeyword = "fmod" | "mod" | "omod" | "fth" | "th" | "oth" | "smod" | "sth";
export type ImportMode = "protecting" | "extending" | "including" | "generated-by";

export interface ModuleSyntax {
  readonly kind: "module";
  readonly keyword: ModuleKeyword;
  readonly name: Name;
  readonly parameters: readonly { readonly name: Name; readonly theory: ModuleExpression }[];
  readonly declarations: readonly Declaration[];
  /** One for each declaration that could not be read. `Database.define` reports them. */
  readonly errors: readonly InputError[];
  readonly span: Span;
}

export type ModuleExpression = { readonly span: Span } & (
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "sum"; readonly parts: readonly ModuleExpression[] }
  | { readonly kind: "renaming"; readonly base: ModuleExpression; readonly mappings: readonly Mapping[] }
  | { readonly kind: "instance"; readonly base: ModuleExpression; readonly views: readonly ViewExpression[] }
);

export interface ViewExpression {
  readonly name: string;
  /** One list for each pair of braces. */
  readonly instantiations: readonly (readonly ViewExpression[])[];
  readonly span: Span;
}

export type StatementKeyword = "eq" | "ceq" | "rl" | "crl" | "mb" | "cmb";

export type Declaration = { readonly span: Span } & (
  | { readonly kind: "import"; readonly mode: ImportMode; readonly module: ModuleExpression }
  | { readonly kind: "sorts"; readonly names: readonly Name[] }
  | { readonly kind: "subsorts"; readonly chain: readonly (readonly Name[])[] }
  | { readonly kind: "variables"; readonly names: readonly Name[]; readonly type: TypeName }
  | { readonly kind: "class"; readonly name: Name; readonly attributes: readonly { name: Name; type: TypeName }[] }
  | { readonly kind: "subclasses"; readonly chain: readonly (readonly Name[])[] }
  | OperatorSyntax
  | StatementSyntax
  | StrategiesSyntax
  | DefinitionSyntax
);

export interface StrategyProfile {
  readonly domain: readonly TypeName[];
  readonly subject: TypeName;
}

export interface StrategiesSyntax extends StrategyProfile {
  readonly kind: "strategies";
  readonly names: readonly Name[];
  readonly metadata?: string;
  readonly span: Span;
}

export interface DefinitionSyntax extends Omit<StatementSyntax, "kind" | "keyword"> {
  readonly kind: "definition";
  readonly keyword: "sd" | "csd";
}

export interface OperatorSyntax {
  readonly kind: "operators";
  /** In the form that `Op.name` has: see `operatorName`. */
  readonly names: readonly Name[];
  readonly domain: readonly TypeName[];
  readonly range: TypeName;
  readonly attributes: OperatorAttributes;
  readonly span: Span;
}

export interface OperatorAttributes {
  assoc?: boolean;
  comm?: boolean;
  idem?: boolean;
  iter?: boolean;
  memo?: boolean;
  ctor?: boolean;
  ditto?: boolean;
  /** A constant of a theory that is a parameter, as sorts are. */
  pconst?: boolean;
  role?: "config" | "object" | "msg";
  portal?: boolean;
  identity?: { readonly element: Tokens; readonly side: "both" | "left" | "right" };
  strategy?: readonly number[];
  /** Empty for all arguments. */
  frozen?: readonly number[];
  poly?: readonly number[];
  precedence?: number;
  gather?: readonly ("e" | "E" | "&")[];
  format?: readonly string[];
  latex?: string;
  metadata?: string;
  /** The first `id-hook`: its name, then its data. */
  special?: readonly string[];
  /** The data of a bubble's `id-hook Exclude`. */
  excluded?: readonly string[];
}

export interface StatementSyntax {
  readonly kind: "statement";
  readonly keyword: StatementKeyword;
  /** Both sides and the condition. */
  readonly body: Tokens;
  readonly attributes: StatementAttributes;
  readonly span: Span;
}

export interface StatementAttributes {
  label?: string;
  metadata?: string;
  owise?: boolean;
  nonexec?: boolean;
  variant?: boolean;
  narrowing?: boolean;
  /** "Do not transform": the objects in this statement are not completed. */
  dnt?: boolean;
  /** Strings and variables. */
  print?: Tokens;
}

export type Mapping = { readonly span: Span } & (
  | { readonly kind: "sort" | "class" | "label"; readonly from: string; readonly to: string }
  | { readonly kind: "attribute"; readonly from: string; readonly to: string }
  | {
      readonly kind: "operator";
      readonly from: string;
      readonly profile?: { readonly domain: readonly TypeName[]; readonly range: TypeName };
      readonly to: string;
      readonly attributes: OperatorAttributes;
    }
  | { readonly kind: "term"; readonly from: Tokens; readonly to: Tokens }
  | { readonly kind: "strategy"; readonly from: string; readonly profile?: StrategyProfile; readonly to: string }
  | { readonly kind: "expression"; readonly from: Tokens; readonly to: Tokens }
);

export interface ViewSyntax {
  readonly kind: "view";
  readonly name: Name;
  readonly parameters: ModuleSyntax["parameters"];
  readonly from: ModuleExpression;
  readonly to: ModuleExpression;
  readonly variables: readonly { readonly names: readonly Name[]; readonly type: TypeName }[];
  readonly mappings: readonly Mapping[];
  readonly errors: readonly InputError[];
  readonly span: Span;
}

/** A command with terms. `FlatModule` parses `body`: by `parseTerm`, `parseSearch` or `parseMatch`. */
export interface TermCommand {
  readonly kind:
    | "reduce"
    | "rewrite"
    | "frewrite"
    | "erewrite"
    | "srewrite"
    | "dsrewrite"
    | "search"
    | "smt-search"
    | "match"
    | "xmatch"
    | "parse"
    | "check";
  /** `[n, m]`: the bound, then the depth of a search or the rewrites for each position. Either may be left out. */
  readonly bound?: number;
  readonly secondBound?: number;
  /** `in M :`. */
  readonly module?: Name;
  readonly body: Tokens;
  readonly debug: boolean;
  readonly span: Span;
}

export type Command =
  | TermCommand
  | ({ readonly span: Span } & (
      | { readonly kind: "continue"; readonly bound?: number }
      | { readonly kind: "select"; readonly module: Name }
      /** `show path labels 3 .` has the words `path`, `labels` and `3`. */
      | { readonly kind: "show"; readonly words: readonly Name[] }
      /** `set trace condition off .` has the option `trace condition`, and `set include BOOL on .` `include BOOL`. */
      | { readonly kind: "set"; readonly option: string; readonly on: boolean }
      /** `trace select a b .` has the list `trace` and the action `select`. */
      | {
          readonly kind: "list";
          readonly list: "trace" | "break" | "print";
          readonly action: "select" | "deselect" | "exclude" | "include" | "conceal" | "reveal";
          readonly names: readonly string[];
        }
      | { readonly kind: "clear-memo"; readonly module?: Name }
      /** The path is without quotes, and without a dot that follows it. */
      | { readonly kind: "load" | "sload" | "in"; readonly path: string }
      | { readonly kind: "directory"; readonly command: "cd" | "pwd" | "ls" | "pushd" | "popd"; readonly path: string }
      | { readonly kind: "debugger"; readonly command: "resume" | "abort" | "step" | "where" }
      /** A comment that starts with `***>` or `--->`, which Maude prints in a file read by `in`. */
      | { readonly kind: "echo"; readonly text: string }
      | { readonly kind: "quit" | "eof" }
    ));
