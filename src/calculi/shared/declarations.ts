// The syntax trees of model.ohm, where P is a calculus's own tree of a process.
import type { Span } from "../../diagnostic/errors.js";
import type { Expression, Name } from "../../syntax/expression.js";
import { type Actions, optional, spanOf, tree } from "../../syntax/parser.js";

export type Declaration<P> =
  | { readonly kind: "param"; readonly name: Name; readonly value: Expression; readonly span: Span }
  | Proc<P>
  | Expect
  | { readonly kind: "run"; readonly process: P; readonly span: Span }
  | { readonly kind: "observe"; readonly name: Name; readonly expression: Expression; readonly span: Span }
  | { readonly kind: "assert"; readonly formula: Expression; readonly span: Span };

export interface Expect {
  readonly kind: "expect";
  readonly query: Expression;
  readonly querySpan: Span;
  readonly answer: "found" | "none" | { readonly value: Expression; readonly tolerance?: Expression };
  readonly span: Span;
}

export interface Proc<P> {
  readonly kind: "proc";
  readonly name: Name;
  readonly parameters: readonly Name[];
  readonly body: P;
  readonly span: Span;
}

export interface Var {
  readonly kind: "var";
  readonly variables: readonly { readonly name: Name; readonly isFamily: boolean }[];
  readonly type: Name;
  readonly span: Span;
}

export interface Use {
  readonly kind: "use";
  readonly name: Name;
  readonly args: readonly Expression[];
  readonly span: Span;
}

export const declarationActions: Actions = {
  Param(_param, name, _equals, value): Declaration<never> {
    return { kind: "param", name: tree<Name>(name), value: tree(value), span: spanOf(this) };
  },
  Proc(_proc, name, list, _equals, body): Proc<unknown> {
    const parameters = optional<Name[]>(list) ?? [];
    return { kind: "proc", name: tree<Name>(name), parameters, body: tree<unknown>(body), span: spanOf(this) };
  },
  Parameters: (_open, names, _close) => tree<Name[]>(names),
  Run(_run, process): Declaration<unknown> {
    return { kind: "run", process: tree<unknown>(process), span: spanOf(this) };
  },
  Observe(_observe, name, _equals, expression): Declaration<never> {
    return { kind: "observe", name: tree<Name>(name), expression: tree(expression), span: spanOf(this) };
  },
  Assert(_assert, formula): Declaration<never> {
    return { kind: "assert", formula: tree(formula), span: spanOf(this) };
  },
  Expect_value(_expect, query, _is, value, _within, tolerance): Expect {
    const answer = { value: tree(value), tolerance: optional(tolerance) };
    return { kind: "expect", query: tree(query), querySpan: spanOf(query), answer, span: spanOf(this) };
  },
  Expect_search(_expect, word, condition): Expect {
    const answer = word.sourceString as "found" | "none";
    const query = tree(condition);
    return { kind: "expect", query, querySpan: spanOf(condition), answer, span: spanOf(this) };
  },
  Var(_var, variables, _colon, type): Var {
    return { kind: "var", variables: tree<Var["variables"]>(variables), type: tree<Name>(type), span: spanOf(this) };
  },
  Variable: (name, open, _close) => ({ name: tree<Name>(name), isFamily: open.numChildren > 0 }),
  Parenthesis: (_open, process, _close) => tree<unknown>(process),
  Use(name, args): Use {
    return { kind: "use", name: tree<Name>(name), args: optional<Expression[]>(args) ?? [], span: spanOf(this) };
  },
  Arguments: (_open, args, _close) => tree<Expression[]>(args),
};
