// The formulas and propositions of Maude's model checker, in the queries of the analyses.
import { InputError, type Span } from "../../diagnostic/errors.js";
import type { Run } from "../../rewrite/run.js";
import type { Binary, Expression, Unary } from "../../syntax/expression.js";
import { argumentsOf } from "../../term/build.js";
import { application, literal, type Pattern, variablesOf } from "../../term/pattern.js";
import { isSubsort } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import { isNode, type Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { quoted } from "../syntax/tokens.js";

/** A term of sort `Formula`, in normal form. `leaf` takes each part that is no connective. */
export function temporalExpression(formula: Term, span: Span, leaf: (term: Term) => Expression): Expression {
  const unary = (operator: Unary["operator"], operand: Expression): Expression => {
    return { kind: "unary", operator, operand, span };
  };
  const binary = (operator: Binary["operator"], left: Expression, right: Expression): Expression => {
    return { kind: "binary", operator, left, right, span };
  };
  if (!isNode(formula) || !formula.op.attributes.special?.startsWith("ltl-")) return leaf(formula);
  const hook = formula.op.attributes.special;
  const [left, right] = argumentsOf(formula).map((each) => temporalExpression(each, span, leaf));
  const constant = left?.kind === "literal" ? left.value : undefined;
  switch (hook) {
    case "ltl-true":
    case "ltl-false":
      return { kind: "literal", value: hook === "ltl-true", span };
    case "ltl-not":
      return unary("not", left);
    case "ltl-next":
      return unary("next", left);
    case "ltl-and":
      return binary("and", left, right);
    case "ltl-or":
      return binary("or", left, right);
    case "ltl-until":
      return constant === true ? unary("eventually", right) : binary("until", left, right);
    case "ltl-release":
      if (constant === false) return unary("always", right);
      return unary("not", binary("until", unary("not", left), unary("not", right)));
    default:
      return leaf(formula);
  }
}

/** Makes each `state |= p` in a term false unless it reduces to true, as the model checker takes it. */
export function withTotalSatisfaction(pattern: Pattern, module: FlatModule, run: Run, span: Span): Pattern {
  if (pattern.kind !== "application") return pattern;
  const { op } = pattern;
  const args = pattern.args.map((arg) => withTotalSatisfaction(arg, module, run, span));
  if (op.attributes.special !== "ltl-satisfies") return { ...pattern, args };
  // A temporal formula here would never reduce, and so would pass for false.
  const proposition = variablesOf(args[1]).length === 0 ? run.evaluate(args[1]) : undefined;
  if (proposition !== undefined && !isSubsort(sortOf(proposition, run), op.declarations[0].domain[1])) {
    const message = `${quoted(module.print(proposition, { format: false }))} is not a proposition`;
    throw new InputError(message, span, "A formula stands alone, with no state and no |= before it.");
  }
  const equals = module.polymorph("_==_", op.kind);
  return equals ? application(equals, application(op, ...args), literal(true)) : pattern;
}
