import type { Span } from "../diagnostic/errors.js";
import type { Term } from "../term/term.js";
import { aggregate } from "./arithmetic.js";
import { type Meaning, needsOf } from "./meaning.js";
import type { StateView } from "./query.js";
import type { Binding } from "./scope.js";
import type { Quantified } from "../syntax/expression.js";

export interface Domain {
  /** The expressions that `members` evaluates. */
  readonly parts: readonly Meaning[];
  /** Along a run it never loses a member, or never gains one. */
  readonly grows: boolean;
  readonly shrinks: boolean;
  members(state: StateView): readonly Term[];
  show(member: Term): string;
}

/** An explanation of a statement about many members names no more than these. */
const MOST_EXPLAINED = 10;

/** Whether its body is a number. That of any other is true or false. */
export const isNumerical = (quantifier: Quantified["quantifier"]): boolean =>
  quantifier === "sum" || quantifier === "min" || quantifier === "max";

/** Several names range over distinct members, in every order. */
export function quantified(
  quantifier: Quantified["quantifier"],
  bindings: readonly Binding[],
  domain: Domain,
  body: Meaning,
  span: Span,
): Meaning {
  const test = isNumerical(quantifier) ? () => true : body.evaluate;
  const sought = quantifier !== "all";

  /** Stops, with the names still bound, at the first choice for which the body is `value` and `stop` agrees. */
  function find(state: StateView, value: boolean, stop?: () => boolean): boolean {
    const members = domain.members(state);
    const taken: number[] = [];
    function choose(level: number): boolean {
      if (level === bindings.length) return test(state) === value && (stop === undefined || stop());
      for (let i = 0; i < members.length; i++) {
        if (level > 0 && taken.lastIndexOf(i, level - 1) >= 0) continue;
        taken[level] = i;
        bindings[level].value = members[i];
        if (choose(level + 1)) return true;
      }
      return false;
    }
    return choose(0);
  }

  if (isNumerical(quantifier)) {
    const evaluate = (state: StateView): Term => {
      const numbers: Term[] = [];
      find(state, true, () => numbers.push(body.evaluate(state)) < 0);
      return aggregate(quantifier, numbers, span);
    };
    const isFixed = domain.grows && domain.shrinks;
    const [rises, falls] = [isFixed && body.rises, isFixed && body.falls];
    return { ...needsOf(body, ...domain.parts), type: "number", evaluate, rises, falls };
  }

  function count(state: StateView): number {
    let total = 0;
    find(state, true, () => ++total < 0);
    return total;
  }

  return {
    ...needsOf(body, ...domain.parts),
    type: quantifier === "count" ? "number" : "boolean",
    evaluate: quantifier === "count" ? count : (state) => find(state, sought) === sought,
    rises: body.rises && (sought ? domain.grows : domain.shrinks),
    falls: body.falls && (sought ? domain.shrinks : domain.grows),
    beforeEnd: quantifier !== "count" && body.beforeEnd === !sought ? !sought : undefined,
    explain(state, into): void {
      if (quantifier !== "count" && find(state, sought)) {
        for (const { name, value } of bindings) into.bindings[name] ??= domain.show(value!);
        body.explain?.(state, into);
      } else if (quantifier !== "some" && into.trace !== undefined) {
        let explained = 0;
        find(state, true, () => {
          body.explain?.(state, { ...into, bindings: {} });
          return ++explained === MOST_EXPLAINED;
        });
      }
    },
  };
}
