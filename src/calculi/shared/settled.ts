// Checking an expression over parameters and arguments when the file loads, before the arguments have values.
import { type Lookup, notConstant } from "../../property/constant.js";
import { type Scope, bindingOf } from "../../property/scope.js";
import { type Expression, partsOf } from "../../syntax/expression.js";

/** Where a piece of text stands, as far as can be told when the file loads. */
export interface Place {
  readonly scope: Scope;
  /** It is under a test or in a loop that may keep it from running. */
  readonly unreached?: boolean;
}

/**
 * Refuses unknown names, and forms that are no arithmetic or logic. Says whether the expression can be evaluated
 * now, so that a fault in its value is a fault of the file.
 */
export function isSettled(expression: Expression, place: Place, lookup: Lookup): boolean {
  if (expression.kind === "name") {
    const binding = bindingOf(place.scope, expression.name);
    if (binding === undefined) lookup(expression);
    return !place.unreached && (binding === undefined || binding.value !== undefined);
  }
  const operator = "operator" in expression ? expression.operator : "";
  const isPlain = ["literal", "unary", "binary"].includes(expression.kind);
  if (!isPlain || ["always", "eventually", "next", "until", "++"].includes(operator))
    throw notConstant(expression.span);
  return !partsOf(expression)
    .map((part) => isSettled(part, place, lookup))
    .includes(false);
}
