import type { Expectation } from "../../analysis/specification.js";
import { InputError } from "../../diagnostic/errors.js";
import { type Lookup, numberOf } from "../../property/constant.js";
import type { Properties } from "../../property/properties.js";
import { roundText } from "../../property/scope.js";
import { type Expression, textOf } from "../../syntax/expression.js";
import { toNumber } from "../../term/literal.js";
import type { Expect } from "./declarations.js";
import type { Scoped } from "./definitions.js";

/** Checks an `expect`, and works out its numbers. Throws `InputError`. */
export function expectationOf(expect: Scoped<Expect>, properties: Properties, lookup: Lookup): Expectation {
  const { answer, scope, span } = expect;
  const suffix = roundText(scope);
  const text = textOf({ ...span, start: span.start + "expect".length }) + suffix;
  const asked = textOf(expect.querySpan) + suffix;
  if (typeof answer === "string") {
    const query = properties.assertion(expect.query, asked, scope);
    if (query.kind === "formula" && query.formula.kind === "atom") return { text, query, answer, span };
    const message = `expect ${answer} looks for states, so it takes no temporal operator`;
    throw new InputError(message, expect.querySpan, "Write assert for a temporal formula.");
  }
  const query = properties.query(expect.query, asked, scope);
  if (answer.value.kind === "literal" && typeof answer.value.value === "boolean") {
    const hint = `For a probability, write ${Number(answer.value.value)}. For what holds on every run, write assert.`;
    throw new InputError("is takes a number", answer.value.span, hint);
  }
  const number = (expression: Expression): number => toNumber(numberOf(expression, lookup))!;
  const tolerance = answer.tolerance && number(answer.tolerance);
  if (tolerance !== undefined && tolerance < 0) {
    throw new InputError("a tolerance cannot be negative", answer.tolerance!.span);
  }
  return { text, query, answer: { value: number(answer.value), tolerance }, span };
}
