// From constraints over bound names to expressions whose values are those of theories/symbolic.maude.
import { type Scope, bindingOf } from "../../property/scope.js";
import type { Expression } from "../../syntax/expression.js";
import { make } from "../../term/build.js";
import { isInteger, isRational } from "../../term/literal.js";
import type { Op } from "../../term/signature.js";
import { type Term, argument, isOp } from "../../term/term.js";
import { type Constraints, type Operand, numeral, type Setting } from "./constraints.js";
import type { ExpressionTerms } from "./expressions.js";

export const SYMBOLIC_SYMBOLS = {
  asserting: ["asserting", "Value", 1],
  symbolic: ["symbolic", "Value", 1],
  promoted: ["promoted", "Value", 1],
} as const;

type SymbolicSymbols = Readonly<Record<keyof typeof SYMBOLIC_SYMBOLS, Op>>;

export class SymbolicExpressions<P> {
  constructor(
    private readonly symbols: SymbolicSymbols,
    private readonly expressions: ExpressionTerms,
    private readonly constraints: Constraints<P>,
  ) {}

  /** A constraint, or a part of one, that has been checked. */
  expression(expression: Expression, scope: Scope, setting: Pick<Setting, "local" | "isRate"> = {}): Term {
    const { expressions, constraints } = this;
    const applied = (name: string, operands: Term[], operation: (a: Term, b: Term) => Operand): Term =>
      expressions.applied(name, (a, b) => wrapOperand(this.symbols, operation(a, b)), operands);
    if (expression.kind === "binary") {
      const sides = [expression.left, expression.right].map((side) => this.expression(side, scope, setting));
      return applied(expression.operator, sides, (a, b) =>
        constraints.combined(
          expression,
          unwrapOperand(this.symbols, a),
          unwrapOperand(this.symbols, b),
          setting.isRate,
        ),
      );
    }
    if (expression.kind === "unary") {
      const operand = this.expression(expression.operand, scope, setting);
      return applied(expression.operator, [operand], (a) =>
        constraints.negated(expression, unwrapOperand(this.symbols, a)),
      );
    }
    if (expression.kind === "indexed") {
      const index = expressions.expression(expression.index, scope);
      return applied("[]", [index], (a) => constraints.memberAt(expression, expressions.values.unwrap(a)));
    }
    if (expression.kind === "name" && bindingOf(scope, expression.name) && !setting.local?.(expression.name)) {
      return expressions.checked("number", expression, scope);
    }
    return expressions.constant(wrapOperand(this.symbols, constraints.operand(expression, { ...setting, scope })));
  }
}

export function wrapOperand({ asserting, symbolic, promoted }: SymbolicSymbols, { sort, term }: Operand): Term {
  if (sort === "Bool") return make(asserting, [term!]);
  const isNumber = isRational(term!);
  const value = isNumber ? term! : make(symbolic, [term!]);
  return sort === "Real" && (!isNumber || isInteger(value)) ? make(promoted, [value]) : value;
}

export function unwrapOperand(symbols: SymbolicSymbols, value: Term): Operand {
  const { asserting, symbolic, promoted } = symbols;
  if (isOp(value, promoted)) return { ...unwrapOperand(symbols, argument(value, 0)), sort: "Real" };
  if (isOp(value, symbolic)) return { sort: "Int", term: argument(value, 0) };
  return isOp(value, asserting) ? { sort: "Bool", term: argument(value, 0) } : numeral(value);
}
