// The syntax trees of sscc.ohm.
import type { Span } from "../../diagnostic/errors.js";
import type { Collection, Expression, Indexed, Name, Range } from "../../syntax/expression.js";
import type { Declaration, Var } from "../shared/declarations.js";

/** The span of a prefix or a move is that of its own words, without the process that it applies to. */
export type Process = { readonly span: Span } & (
  | { readonly kind: "nil" }
  | { readonly kind: "tell"; readonly constraint: Expression }
  | { readonly kind: "ask" | "watch"; readonly guard: Expression; readonly body: Process }
  | Timeout
  | { readonly kind: "wait"; readonly duration: Expression; readonly body: Process }
  | { readonly kind: "in" | "out"; readonly space: Expression; readonly body: Process }
  | { readonly kind: "parallel"; readonly operands: readonly Process[] }
  | Choice
  | Mu
  | Invocation
  | { readonly kind: "for"; readonly loop: Loop; readonly body: Process }
  | { readonly kind: "if"; readonly condition: Expression; readonly body: Process; readonly otherwise: Process }
  | { readonly kind: "let"; readonly name: Name; readonly value: Expression; readonly body: Process }
  | { readonly kind: "go"; readonly target: Expression; readonly body: Process }
  | { readonly kind: "local"; readonly name: Name; readonly sort: Name; readonly body: Process }
  | { readonly kind: "record"; readonly name: Name; readonly value?: Expression }
  | { readonly kind: "race"; readonly loop?: Loop; readonly operands: readonly Process[] }
  | Assigning
  | Posting
);

export interface Timeout {
  readonly kind: "timeout";
  readonly guard: Expression;
  readonly duration: Expression;
  readonly body: Process;
  readonly otherwise: Process;
}

export interface Choice {
  readonly kind: "exc" | "ind";
  readonly loop?: Loop;
  readonly branches: readonly { readonly weight: Expression; readonly body: Process }[];
  /** Of the keyword. */
  readonly span: Span;
}

export interface Mu {
  readonly kind: "mu";
  readonly name: Name;
  readonly body: Process;
  readonly span: Span;
}

export interface Invocation {
  readonly kind: "use";
  readonly name: Name;
  /** The survey replaces an expression that stands for a process, once it knows the parameter's kind. */
  readonly args: (Expression | Quoted)[];
  readonly span: Span;
}

/** A process as an argument. */
export interface Quoted {
  readonly kind: "process";
  readonly process: Process;
  readonly span: Span;
}

export interface Parameter extends Name {
  /** `Constraint` or `Process`. */
  readonly type?: Name;
}

export interface Assignment {
  readonly cell: Name | Indexed;
  readonly value: Expression;
}

export interface Assigning {
  readonly kind: "set";
  readonly assignments: readonly Assignment[];
  readonly where?: Expression;
  readonly body: Process;
  readonly span: Span;
}

export interface Posting {
  readonly kind: "send" | "take";
  readonly message: Name;
  readonly fields: readonly Expression[];
  readonly where?: Expression;
  readonly body: Process;
  readonly span: Span;
}

/** A range of numbers, a list, or the name of a type or a table. */
export type Domain = Range | Collection | Name;

export const isRange = (domain: Domain): domain is Range => "from" in domain;

export interface Loop {
  readonly kind: "for";
  readonly index: Name;
  readonly domain: Domain;
  readonly filter?: Expression;
}

export const ACTIONS = ["tell", "ask", "in", "out"] as const;
export type Action = (typeof ACTIONS)[number];

export interface Timing {
  readonly action: Action;
  readonly duration: Expression;
  readonly span: Span;
}

export interface Cell {
  readonly name: Name;
  /** The indices of a family. */
  readonly domain?: Domain;
  readonly value: Expression;
}

export interface FileName {
  readonly path: string;
  readonly span: Span;
}

export interface DataDeclaration {
  readonly kind: "data";
  readonly name: Name;
  readonly columns: readonly Name[];
  readonly file: FileName;
  readonly span: Span;
}

export type Head =
  | { readonly kind: "space"; readonly name: Expression }
  | { readonly kind: "if"; readonly condition: Expression }
  | Loop;

export interface InputDeclaration {
  readonly kind: "input";
  readonly names: readonly Name[];
  readonly type: Name;
  readonly where?: Expression;
  readonly span: Span;
}

export type Statement =
  | Declaration<Process>
  | Var
  | { readonly kind: "store"; readonly constraint: Expression; readonly span: Span }
  | { readonly kind: "duration"; readonly timings: readonly Timing[]; readonly span: Span }
  | { readonly kind: "factor"; readonly value: Expression; readonly span: Span }
  | { readonly kind: "cell"; readonly cells: readonly Cell[]; readonly span: Span }
  | { readonly kind: "message"; readonly name: Name; readonly fields: readonly Name[]; readonly span: Span }
  | { readonly kind: "type"; readonly name: Name; readonly members: readonly Name[]; readonly span: Span }
  | { readonly kind: "import"; readonly file: FileName; readonly span: Span }
  | DataDeclaration
  | { readonly kind: "group"; readonly name: Name; readonly members: Expression; readonly span: Span }
  | { readonly kind: "sees"; readonly paths: readonly Expression[]; readonly span: Span }
  | InputDeclaration
  | (Head & { readonly block: readonly Statement[]; readonly span: Span });

export function subprocessesOf(process: Process): readonly Process[] {
  if ("operands" in process) return process.operands;
  if ("branches" in process) return process.branches.map((branch) => branch.body);
  if ("otherwise" in process) return [process.body, process.otherwise];
  if ("args" in process) return process.args.flatMap((arg) => (arg.kind === "process" ? arg.process : []));
  return "body" in process ? [process.body] : [];
}

/** The two sides of `e == ?v`, in whichever order they are written. */
export function deductionIn(guard: Expression): { readonly term: Expression; readonly binds?: Name } | undefined {
  if (guard.kind !== "binary" || guard.operator !== "==") return undefined;
  const { left, right } = guard;
  if (right.kind === "unknown") return { term: left, binds: right.binds };
  return left.kind === "unknown" ? { term: right, binds: left.binds } : undefined;
}

/** All the text of a process, where that is more than its span. */
export const extents = new WeakMap<Process, Span>();

export const extentOfProcess = (process: Process): Span => extents.get(process) ?? process.span;
