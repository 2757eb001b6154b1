import type { Span } from "../diagnostic/errors.js";
import type { Term } from "../term/term.js";

export type Arithmetic = "+" | "-" | "*" | "/" | "mod";
export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type Connective = "and" | "xor" | "or" | "implies";
export type Operator = Arithmetic | Comparison | Connective | "++" | "until";

/** An expression as it was written, without its parentheses. No tree is higher than `TALLEST`. */
export type Expression =
  | Literal
  | Name
  | Call
  | Indexed
  | Unary
  | Binary
  | Within
  | Clause
  | Longrun
  | Quantified
  | Collection
  | Conditional
  | Field
  | Unknown
  /** `p: v`, as an argument of `Discrete`. */
  | { readonly kind: "pair"; readonly left: Expression; readonly right: Expression; readonly span: Span };

/** A rational, a Boolean or a string. In sscc, quoted text is a name, and so a quoted identifier. */
export interface Literal {
  readonly kind: "literal";
  readonly value: Term;
  /** It was written with a decimal point, so it is a Real even where it is whole. */
  readonly decimal?: boolean;
  readonly span: Span;
}

export interface Name {
  readonly kind: "name";
  /** In Unicode's normal form C. */
  readonly name: string;
  readonly span: Span;
  /** It stands without parentheses where a space is named. */
  readonly bare?: boolean;
}

export interface Call {
  readonly kind: "call";
  readonly callee: Name;
  readonly args: readonly Expression[];
  readonly span: Span;
}

export interface Indexed {
  readonly kind: "indexed";
  readonly family: Name;
  readonly index: Expression;
  readonly span: Span;
}

export interface Unary {
  readonly kind: "unary";
  readonly operator: "-" | "not" | "always" | "eventually" | "next";
  readonly operand: Expression;
  readonly span: Span;
}

export interface Binary {
  readonly kind: "binary";
  readonly operator: Operator;
  readonly left: Expression;
  readonly right: Expression;
  readonly span: Span;
}

export interface Within {
  readonly kind: "within";
  readonly deadline: Expression;
  readonly operand: Expression;
  readonly span: Span;
}

/** `E when F`, `E at T` or `Q given F`. */
export interface Clause {
  readonly kind: "clause";
  readonly word: "when" | "at" | "given";
  readonly left: Expression;
  readonly right: Expression;
  readonly span: Span;
}

export interface Longrun {
  readonly kind: "longrun";
  readonly operand: Expression;
  readonly span: Span;
}

export interface Range {
  readonly from: Expression;
  readonly to: Expression;
  readonly span: Span;
}

/** Over a range of numbers, or over a group, or else over all the members that the calculus offers. */
export interface Quantified {
  readonly kind: "quantified";
  readonly quantifier: "some" | "all" | "count" | "sum" | "min" | "max";
  readonly names: readonly Name[];
  readonly range?: Range;
  readonly group?: Expression;
  readonly body: Expression;
  readonly span: Span;
}

/** `[a, b]`, `{a, b}` or `/a/b`. */
export interface Collection {
  readonly kind: "list" | "set" | "path";
  readonly items: readonly Expression[];
  readonly span: Span;
}

export interface Conditional {
  readonly kind: "conditional";
  readonly test: Expression;
  readonly yes: Expression;
  readonly no: Expression;
  readonly span: Span;
}

/** `l.from`, where `l` is a row of a table. */
export interface Field {
  readonly kind: "field";
  readonly row: Name;
  readonly column: Name;
  readonly span: Span;
}

/** `?v` or `?`. */
export interface Unknown {
  readonly kind: "unknown";
  readonly binds?: Name;
  readonly span: Span;
}

export function partsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "literal":
    case "name":
    case "unknown":
      return [];
    case "field":
      return [expression.row];
    case "conditional":
      return [expression.test, expression.yes, expression.no];
    case "call":
      return expression.args;
    case "indexed":
      return [expression.index];
    case "unary":
    case "longrun":
      return [expression.operand];
    case "binary":
    case "pair":
    case "clause":
      return [expression.left, expression.right];
    case "within":
      return [expression.deadline, expression.operand];
    case "quantified":
      if (expression.group) return [expression.group, expression.body];
      return expression.range ? [expression.range.from, expression.range.to, expression.body] : [expression.body];
    case "list":
    case "set":
    case "path":
      return expression.items;
  }
}

/** The names that stand alone in it, from left to right: not those of functions and families. */
export function namesIn(expression: Expression, found: Name[] = []): Name[] {
  if (expression.kind === "name") found.push(expression);
  else for (const part of partsOf(expression)) namesIn(part, found);
  return found;
}

export const between = (first: Span, last: Span): Span => ({ source: first.source, start: first.start, end: last.end });

/** The user's own text, on one line and without comments. */
export function textOf({ source, start, end }: Span): string {
  return source.text
    .slice(start, end)
    .replace(/("(?:\\.|[^"\\\r\n])*")|(?:\s|\/\/.*)+/g, (_, quoted?: string) => quoted ?? " ")
    .trim();
}

/** The same, short enough for a message. */
export function excerpt(span: Span): string {
  const text = textOf({ ...span, end: Math.min(span.end, span.start + 400) });
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}
