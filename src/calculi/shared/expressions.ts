// From expressions to the terms of theories/value.maude, whose equations evaluate them.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { type Scope, bindingsIn } from "../../property/scope.js";
import type { Binary, Expression, Name } from "../../syntax/expression.js";
import { make } from "../../term/build.js";
import type { Op } from "../../term/signature.js";
import { type Term, argument, isOp } from "../../term/term.js";
import { Functions } from "./functions.js";
import type { ValueSymbols } from "./symbols.js";
import { type Operation, type Unary, Values } from "./values.js";
import { type Promotion } from "../../property/constant.js";

export const depthOf = (scope: Scope): number => bindingsIn(scope).length;

/** The list `cons(first, cons(second, … empty))`. */
export const listUnder = (cons: Op, empty: Op, items: readonly Term[]): Term =>
  items.reduceRight<Term>((rest, item) => make(cons, [item, rest]), empty.constant!);

/** Literals, bound names, arithmetic and logic. A calculus adds its own names and forms. */
export abstract class ExpressionTerms {
  readonly values: Values;
  readonly functions: Functions;
  protected promotion: Promotion | undefined;

  constructor(protected readonly symbols: ValueSymbols) {
    this.values = new Values(symbols);
    this.functions = new Functions(symbols, this.values);
  }

  /** A name that the scope does not bind, or a form that is no arithmetic or logic. */
  protected abstract other(expression: Expression, scope: Scope): Term;

  constant(value: Term): Term {
    return make(this.symbols.constant, [value]);
  }

  /** Of a translated expression that needs no context. */
  valueOf(term: Term): Term | undefined {
    return isOp(term, this.symbols.constant) ? argument(term, 0) : undefined;
  }

  expression(expression: Expression, scope: Scope): Term {
    if (expression.kind === "literal") return this.constant(this.values.wrap(expression.value));
    if (expression.kind === "name") return this.named(expression, scope);
    if (expression.kind === "binary") return this.binary(expression, scope);
    if (expression.kind !== "unary" || !["-", "not"].includes(expression.operator))
      return this.other(expression, scope);
    return this.unary(expression.operator === "-" ? "negate" : "not", expression.span, expression.operand, scope);
  }

  /** The expression, with a check of its value. */
  checked(check: Unary, expression: Expression, scope: Scope): Term {
    const operator = "operator" in expression ? expression.operator : "";
    if (check === "test" && /^([=!<>]=?|not|and|or|xor|implies)$/.test(operator))
      return this.expression(expression, scope);
    return this.unary(check, expression.span, expression, scope);
  }

  /** A fault is left for the time when the expression is evaluated, which may never come. */
  applied(name: string, operation: Operation, operands: readonly Term[]): Term {
    const values = operands.flatMap((operand) => this.valueOf(operand) ?? []);
    const value = values.length === operands.length ? attempt(() => operation(values[0], values[1])) : undefined;
    if (value !== undefined) return this.constant(value);
    const op = operands.length === 1 ? this.symbols.unary : this.symbols.binary;
    return make(op, [this.functions.add(name, operation), ...operands]);
  }

  all(terms: readonly Term[]): Term {
    return listUnder(this.symbols.also, this.symbols.noExpressions, terms);
  }

  list(expressions: readonly Expression[], scope: Scope): Term {
    const items = expressions.map((item) => this.expression(item, scope));
    const values = items.flatMap((item) => this.valueOf(item) ?? []);
    if (values.length === items.length) return this.constant(this.values.list(values));
    return make(this.symbols.listOf, [this.all(items)]);
  }

  /** The name of the scope that has `depth` others around it. */
  bound(depth: number, scope: Scope, _at?: Span): Term {
    const bindings = bindingsIn(scope);
    const { value } = bindings[depth];
    return value === undefined ? make(this.symbols.bound, [bindings.length - 1 - depth]) : this.constant(value);
  }

  protected named(name: Name, scope: Scope): Term {
    const depth = bindingsIn(scope).findLastIndex((binding) => binding.name === name.name);
    return depth < 0 ? this.other(name, scope) : this.bound(depth, scope, name.span);
  }

  protected unary(name: Unary, span: Span, operand: Expression, scope: Scope): Term {
    return this.applied(name, this.values.unary(name, span, operand.span), [this.expression(operand, scope)]);
  }

  private binary(expression: Binary, scope: Scope): Term {
    const { operator, left, right, span } = expression;
    if (operator === "until") return this.other(expression, scope);
    if (operator !== "and" && operator !== "or" && operator !== "implies") {
      const operation = this.values.binary(operator, span, left.span, right.span);
      const promote = this.promotion?.(expression);
      const promoting: Operation = promote ? (a, b) => operation(promote(a), promote(b)) : operation;
      return this.applied(operator, promoting, [this.expression(left, scope), this.expression(right, scope)]);
    }
    const [first, second] = [left, right].map((side) => this.checked("test", side, scope));
    const settled = this.constant(this.values.wrap(operator !== "and"));
    const arms = operator === "or" ? [settled, second] : [second, settled];
    const value = this.valueOf(first);
    if (value === undefined) return make(this.symbols.depending, [first, ...arms]);
    return arms[this.values.unwrap(value) ? 0 : 1];
  }
}

/** The result of `work`, unless it finds a fault in the input. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
