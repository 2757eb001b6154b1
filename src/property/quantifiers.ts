import { Inconclusive, InputError, type Span } from "../diagnostic/errors.js";
import { Interrupted } from "../diagnostic/interrupt.js";
import type { Term } from "../term/term.js";
import { aggregate, compareNumbers } from "./arithmetic.js";
import { type Domain, type Meaning, needsOf } from "./meaning.js";
import type { AllBindings, StateView } from "./query.js";
import type { Binding } from "./scope.js";
import type { Quantified } from "../syntax/expression.js";

/** As a query writes it, but a long one in part. */
export function showGroup(members: readonly Term[], { show }: Pick<Domain, "show">): string {
  if (members.length === 1) return show(members[0]);
  const shown =
    members.length <= MOST_SHOWN ? members.map(show) : [...members.slice(0, 3).map(show), "…", show(members.at(-1)!)];
  return `{${shown.join(", ")}}`;
}

const MOST_SHOWN = 20;

/** `allBindings` tries no more choices than these. */
const MOST_CHOICES = 100_000;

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
  const test: Meaning["evaluate"] = isNumerical(quantifier) ? () => true : body.evaluate;
  const sought = quantifier !== "all";

  /** Stops, with the names still bound, at the first choice for which the body is `value` and `stop` agrees. */
  function find(state: StateView, value: boolean, stop?: () => boolean, holds = test): boolean {
    const members = domain.members(state);
    const taken: number[] = [];
    function choose(level: number): boolean {
      if (level === bindings.length) return holds(state) === value && (stop === undefined || stop());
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
    /** A least or a greatest value is explained by the first choice that has it. */
    const explain: Meaning["explain"] = (state, into) => {
      if (quantifier === "sum" || into.trace === undefined || body.explain === undefined) return;
      const best = evaluate(state);
      find(state, true, () => compareNumbers(body.evaluate(state), best) === 0);
      body.explain(state, { ...into, bindings: {} });
    };
    const isFixed = domain.grows && domain.shrinks;
    const [rises, falls] = [isFixed && body.rises, isFixed && body.falls];
    return { ...needsOf(body, ...domain.parts), type: "number", evaluate, rises, falls, explain };
  }

  /** The quantifier itself stops at its first choice, so one after that may have no value, or be too hard. */
  function everyChoice(state: StateView): AllBindings {
    const all: AllBindings = { allBindings: [] };
    let tried = 0;
    const note = (): boolean => {
      try {
        if (test(state) === sought)
          all.allBindings.push(Object.fromEntries(bindings.map(({ name, value }) => [name, domain.show(value!)])));
      } catch (error) {
        if (error instanceof Inconclusive && !(error instanceof Interrupted)) all.moreBindings = true;
        else if (!(error instanceof InputError)) throw error;
      }
      return false;
    };
    if (
      find(
        state,
        true,
        () => (++tried > MOST_CHOICES && all.allBindings.length > 0) || note(),
        () => true,
      )
    )
      all.moreBindings = true;
    return all;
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
        if (into.outermost !== undefined)
          return void (into.outermost.allBindings || Object.assign(into.outermost, everyChoice(state)));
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
