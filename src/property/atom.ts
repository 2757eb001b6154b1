// From the meaning of a state expression to the atom that the analyses take.
import type { Span } from "../diagnostic/errors.js";
import { toNumber } from "../term/literal.js";
import type { Term } from "../term/term.js";
import { NoValue, isNumeric, mismatch, plainValue } from "./arithmetic.js";
import { ENDS, misplacedFlow } from "./epistemic.js";
import type { Explanation, Meaning } from "./meaning.js";
import type { AllBindings, Atom, StateView, Step, Value } from "./query.js";

export function atomFrom(meaning: Meaning, text: string, span: Span): Atom {
  const { evaluate, linear, counters = [], reads = [], rises, falls, beforeEnd } = meaning;
  if (meaning.flow === undefined && reads.includes(ENDS)) throw misplacedFlow(span);
  const numeric = (found: Term): Value => {
    const value = plainValue(found);
    if (typeof value === "boolean") return value;
    if (!isNumeric(value)) throw new NoValue(mismatch("a number", value, span).message, span);
    return toNumber(value)!;
  };
  if (meaning.type !== "boolean") {
    const rewards = linear && {
      rest: atomFrom(linear.rest, text, span),
      terms: linear.terms.map(({ factor, counter }) => ({ factor: toNumber(factor)!, counter })),
    };
    return {
      text,
      type: "number",
      value: (state) => numeric(evaluate(state)),
      counters,
      reads,
      rewards,
      flow: meaning.flow,
    };
  }
  const explained = (state: StateView, trace?: readonly Step[]): Explanation => {
    const explanation: Explanation = { bindings: Object.create(null) as Record<string, string>, trace, reasons: [] };
    meaning.explain?.(state, explanation);
    return explanation;
  };
  return {
    text,
    type: "boolean",
    value: evaluate as Atom["value"],
    counters,
    reads,
    sees: meaning.sees ?? [],
    onlyAtEnd: beforeEnd === false,
    stable: rises === true,
    negation: { onlyAtEnd: beforeEnd === true, stable: falls === true },
    bindings: (state) => ({ ...explained(state).bindings }),
    allBindings(state): AllBindings | undefined {
      const outermost: Partial<AllBindings> = {};
      meaning.explain?.(state, { bindings: {}, reasons: [], outermost });
      return outermost.allBindings && (outermost as AllBindings);
    },
    reasons: (state, trace) => [
      ...new Map(explained(state, trace).reasons.map((reason) => [JSON.stringify(reason), reason])).values(),
    ],
  };
}
