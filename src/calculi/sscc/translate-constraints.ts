// From constraints over bound names and cells to expressions whose values are those of theories/symbolic.maude.
import type { Scope } from "../../property/scope.js";
import { membersOf } from "../../solver/index.js";
import type { Binary, Conditional, Expression, Name } from "../../syntax/expression.js";
import { make } from "../../term/build.js";
import { type Term, argument, isOp } from "../../term/term.js";
import { unwrapOperand, wrapOperand } from "../shared/symbolic.js";
import { bindAs, boundIn } from "./bindings.js";
import { operatorsIn } from "./expansion.js";
import type { Model } from "./model.js";
import { type Operand, Operands, type Reading } from "./operands.js";
import type { DataSymbols, TemplateSymbols } from "./symbols.js";
import type { ValueTerms } from "./translate-values.js";

/** For the parts of a constraint that need no value. */
const UNREAD: Reading["read"] = () => ({ kind: "any" });

/** The constraints have been checked. */
export class ConstraintExpressions {
  readonly operands: Operands;

  constructor(
    private readonly model: Model,
    private readonly symbols: TemplateSymbols,
    private readonly data: DataSymbols,
    private readonly terms: ValueTerms,
  ) {
    this.operands = new Operands(symbols.nil.signature, model);
  }

  /** Its value is `asserting` a constraint. */
  constraint(expression: Expression, scope: Scope): Term {
    const check = (operand: Operand): Operand => this.operands.asTruth(operand, expression);
    return this.applied("constraint", [this.expression(expression, scope)], check);
  }

  expression(expression: Expression, scope: Scope): Term {
    const { operands, terms, model } = this;
    const part = (inner: Expression): Term => this.expression(inner, scope);
    if (operands.isPlainTest(expression, scope)) return terms.expression(expression, scope);
    switch (expression.kind) {
      case "literal":
        return terms.constant(this.wrap(operands.operand(expression, { scope, read: UNREAD })));
      case "name":
        return this.name(expression, scope);
      case "unary":
        return this.applied(expression.operator, [part(expression.operand)], (a) => operands.negated(expression, a));
      case "binary":
        return this.binary(expression, scope);
      case "indexed": {
        if (model.lexicon.isCell(expression.family, scope)) break;
        const member = (index: Term): Term => this.wrap(operands.memberAt(expression, terms.values.unwrap(index)));
        return terms.applied("[]", member, [terms.expression(expression.index, scope)]);
      }
      case "conditional":
        return this.conditional(expression, scope);
      case "quantified": {
        const { names, range, body, quantifier } = expression;
        const round = this.expression(body, bindAs(scope, names[0].name, { kind: "number" }));
        const rounds = make(this.data.mapped, [terms.numbers(range!, scope, 1 + operatorsIn(body)), round]);
        const fold = (list: Term): Term => this.wrap(operands.folded(expression, terms.itemsOf(list).map(this.unwrap)));
        return terms.applied(quantifier, fold, [rounds]);
      }
      case "call": {
        const { callee, args, span } = expression;
        if (callee.name === "size") break;
        const numbers = (values: Term[]): Operand[] =>
          values.map((each, i) => operands.asNumber(this.unwrap(each), args[i]));
        return terms.ofAll(callee.name, args.map(part), (values) =>
          this.wrap(operands.applied(callee.name, numbers(values), span)),
        );
      }
    }
    return terms.expression(expression, scope);
  }

  private name(name: Name, scope: Scope): Term {
    const { terms, model } = this;
    const binding = boundIn(scope, name.name);
    if (binding === undefined && !model.lexicon.reads(name, scope))
      return terms.constant(this.wrap(this.operands.operand(name, { scope, read: UNREAD })));
    const value = terms.expression(name, scope);
    return binding?.role === "constraint" && model.lexicon.carriesReads ? make(this.data.unpack, [value]) : value;
  }

  private binary(expression: Binary, scope: Scope): Term {
    const { operands, terms } = this;
    const { operator, left, right } = expression;
    const sides = [left, right].map((side) => this.expression(side, scope));
    const whole = this.applied(operator, sides, (a, b) => operands.combined(expression, a, b));
    const stop = operands.stopsAt(expression, scope);
    if (stop === undefined) return whole;
    const settled = terms.constant(terms.values.wrap(operator !== "and"));
    return make(this.symbols.depending, [
      terms.checked("test", left, scope),
      ...(stop ? [settled, whole] : [whole, settled]),
    ]);
  }

  private conditional(expression: Conditional, scope: Scope): Term {
    const { terms } = this;
    const branches = [expression.yes, expression.no].map((branch) => this.expression(branch, scope));
    if (!this.model.lexicon.hasVariables(expression.test, scope))
      return make(this.symbols.depending, [terms.checked("test", expression.test, scope), ...branches]);
    return terms.ofAll("if", [this.expression(expression.test, scope), ...branches], (values) => {
      const [test, yes, no] = values.map(this.unwrap);
      return this.wrap(this.operands.chosen(expression, test, yes, no));
    });
  }

  private applied(name: string, parts: Term[], operation: (a: Operand, b: Operand) => Operand): Term {
    const isBinary = parts.length === 2;
    const apply = (a: Term, b: Term): Term => this.wrap(operation(this.unwrap(a), this.unwrap(isBinary ? b : a)));
    return this.terms.applied(name, apply, parts);
  }

  wrap(operand: Operand): Term {
    return operand.kind === undefined ? wrapOperand(this.symbols, operand) : operand.term!;
  }

  readonly unwrap = (value: Term): Operand => {
    const { symbolic, promoted, asserting } = this.symbols;
    if (isOp(value, symbolic)) return { sort: "Int", term: argument(value, 0), members: membersOf(argument(value, 0)) };
    if (isOp(value, promoted) || isOp(value, asserting)) return unwrapOperand(this.symbols, value);
    return this.operands.ofValue(this.terms.values.unwrap(value));
  };
}
