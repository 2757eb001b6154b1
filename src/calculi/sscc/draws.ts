// The draw of a `let`. Unlike a duration it is not cut at 0, and the values of a Discrete may be of any kind.
import { checkDistribution, weightOf } from "../../builtin/distribution-check.js";
import { DISTRIBUTIONS } from "../../builtin/distribution.js";
import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import type { Chance } from "../../rewrite/chance.js";
import { excerpt } from "../../syntax/expression.js";
import { float, integer, isFloat } from "../../term/literal.js";
import { equal } from "../../term/order.js";
import type { Term } from "../../term/term.js";
import type { DurationSyntax } from "../shared/durations.js";
import { exactValueOf } from "../shared/functions.js";
import type { Values } from "../shared/values.js";
import { isNearlyOne } from "./weights.js";

/** The rational parameters, given the values of the operands. Each value of a Discrete counts as 0. */
export function parametersOf(
  { name, operands, expression }: DurationSyntax,
  given: readonly Term[],
  values: Values,
): Term[] {
  const numbers = given.map((each, i) =>
    name === "Discrete" && i % 2 === 1 ? 0 : values.number(each, operands[i].span),
  );
  const exact = numbers.map(exactValueOf);
  const fault = checkDistribution(name, exact);
  const isRounded =
    name === "Discrete" && fault?.argument === undefined && numbers.some(isFloat) && isNearlyOne(numbers);
  if (fault === undefined || isRounded) return exact;
  throw new InputError(fault.message, (operands[fault.argument ?? -1] ?? expression).span, fault.hint);
}

/** From the values of the operands to a draw. */
export function drawing(syntax: DurationSyntax, values: Values): (given: readonly Term[], chance: Chance) => Term {
  const law = DISTRIBUTIONS.get(syntax.name);
  let last: { readonly given: readonly Term[]; readonly exact: Term[]; readonly near: number[] } | undefined;
  return (given, chance) => {
    if (last === undefined || !given.every((each, i) => equal(each, last!.given[i]))) {
      const exact = parametersOf(syntax, given, values);
      last = { given, exact, near: exact.map((each) => weightOf(each)!) };
    }
    const { exact, near } = last;
    if (law === undefined) return given[chance.weighted(near, 1) + 1];
    const [x, y = 0] = near;
    const only = law.degenerate?.(x, y) ?? (law.high !== undefined && x === y ? 0 : undefined);
    if (only !== undefined) return only === "zero" ? 0 : exact[only];
    if (chance.random === undefined) {
      const text = excerpt(syntax.expression.span);
      throw new Inconclusive(
        `a let of ${text} has infinitely many values, so they cannot all be followed; use run or estimate`,
      );
    }
    const draw = law.sample(chance.random, x, y);
    if (!Number.isFinite(draw))
      throw new InputError("a draw is beyond the range of floating-point numbers", syntax.expression.span);
    return law.discrete ? integer(BigInt(draw)) : values.wrap(float(draw));
  };
}
