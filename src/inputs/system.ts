// A transition system whose model has inputs without values.
import type { Region, TransitionSystem } from "../analysis/transition-system.js";
import { Inconclusive, InputError } from "../diagnostic/errors.js";
import type { Atom, StateView, Value } from "../property/query.js";
import { showConstraint, showNumber } from "../solver/index.js";
import type { Presentation } from "../system/index.js";
import type { Term } from "../term/term.js";
import type { Test } from "./algebra.js";
import type { Condition, Conditions } from "./conditions.js";
import { ConditionalView, SymbolicGraph } from "./graph.js";
import { regionOf } from "./region.js";
import { simplified } from "./simplify.js";

/** As `--param` reads it. A fraction, and an integer past 2^53, is text. */
const inputValueOf = (value: Term): Value | string =>
  typeof value === "number" || typeof value === "boolean" ? value : showNumber(value);

/** `plain` makes the system of the rules, which knows of conditions only through its presentation. */
export function symbolicSystem(
  conditions: Conditions,
  atoms: readonly Atom[],
  presentation: Presentation,
  plain: (presentation: Presentation) => TransitionSystem,
  withoutValues: () => InputError,
): TransitionSystem {
  const { algebra } = conditions;
  const numbers = new Map<Condition, number>();
  const texts = new Map<Condition, string>();
  const written = new Map<string, Test>();

  function textOf(all: readonly Condition[]): string {
    let test = algebra.join(
      "or",
      all.map((each) => conditions.testOf(each)),
    );
    try {
      test = simplified(test, conditions);
    } catch (error) {
      if (!(error instanceof Inconclusive) || error.kind === "interrupted") throw error;
    }
    const text = showConstraint(algebra.constraintOf(test));
    written.set(text, test);
    return text;
  }

  const inner = plain({
    ...presentation,
    describe(state, trace) {
      // An error describes the state that a transition left, under the condition that led to the error.
      const condition = state instanceof ConditionalView ? state.condition : conditions.current;
      const description = presentation.describe(new ConditionalView(state, condition, conditions), trace);
      const values = [...conditions.sampleOf(condition)].map(([name, value]) => [name, inputValueOf(value)]);
      if (trace !== undefined && !texts.has(condition)) texts.set(condition, textOf([condition]));
      return { ...description, inputs: Object.fromEntries(values), ...(trace && { condition: texts.get(condition) }) };
    },
    assumptions: {
      restart: () => conditions.enter(conditions.source),
      save() {
        const { current } = conditions;
        if (!numbers.has(current)) numbers.set(current, numbers.size);
        return { key: String(numbers.get(current)), restore: () => conditions.enter(current) };
      },
    },
  });

  return {
    ...inner,
    simulator() {
      throw withoutValues();
    },
    graph(options) {
      if (!options.symbolic) throw withoutValues();
      return new SymbolicGraph(inner.graph(options), conditions, atoms);
    },
    conditionFor: (states: readonly StateView[]) =>
      textOf([...new Set(states.map((state) => (state as ConditionalView).condition))]),
    regionOf: (text): Region | undefined => (written.has(text) ? regionOf(written.get(text)!, conditions) : undefined),
  };
}
