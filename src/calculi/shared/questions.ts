import type { Specification } from "../../analysis/specification.js";
import type { Source } from "../../diagnostic/errors.js";
import { NoValue } from "../../property/arithmetic.js";
import { Properties } from "../../property/formula.js";
import type { Vocabulary } from "../../property/meaning.js";
import type { Atom, Query, StateView, Value } from "../../property/query.js";
import { bindingsIn } from "../../property/scope.js";
import { textOf } from "../../syntax/expression.js";
import { type Parser, wholeOf } from "../../syntax/parser.js";
import type { Definitions } from "./definitions.js";

/**
 * The part of a `Specification` that is the same in every calculus. Making it checks each observe and assert, and
 * throws all the problems that the file has.
 */
export class Questions<P> implements Omit<Specification, "system"> {
  readonly assertions: readonly Query[];
  readonly observations: ReadonlyMap<string, Atom>;
  private readonly properties: Properties;

  constructor(
    private readonly parser: Parser,
    definitions: Definitions<P>,
    vocabulary: Vocabulary,
  ) {
    const properties = (this.properties = new Properties(definitions, vocabulary));
    this.observations = new Map(
      [...definitions.observations].map(([name, { expression, scope }]) => [
        name,
        definitions.check(expression, () => properties.atom(expression, scope))!,
      ]),
    );
    this.assertions = definitions.assertions.map(({ formula, scope }) => {
      const indices = bindingsIn(scope).map(({ name, value }) => `${name} = ${String(value)}`);
      const text = textOf(formula.span) + (indices.length === 0 ? "" : `, for ${indices.join(", ")}`);
      return definitions.check(formula, () => properties.assertion(formula, text, scope))!;
    });
    definitions.problems.throwIfAny();
  }

  parseQuery(source: Source): Query {
    return this.properties.query(this.parser.query(source), textOf(wholeOf(source)));
  }

  observation(index: number): Atom | undefined {
    return [...this.observations.values()][index - 1];
  }

  /**
   * For `StateDescription.observed`. It leaves out a name that has no value here, one that `available` refuses,
   * and one that reads a counter of the run where the state belongs to a graph.
   */
  observedIn(state: StateView, available: (atom: Atom) => boolean = () => true): Record<string, Value> {
    const observed: [string, Value][] = [];
    for (const [name, atom] of this.observations) {
      if (!available(atom) || (atom.counters.length > 0 && !hasCounters(state))) continue;
      try {
        observed.push([name, atom.value(state)]);
      } catch (error) {
        if (!(error instanceof NoValue)) throw error;
      }
    }
    return Object.fromEntries(observed);
  }

  with(system: Specification["system"]): Specification {
    return {
      assertions: this.assertions,
      parseQuery: (source) => this.parseQuery(source),
      observation: (index) => this.observation(index),
      system,
    };
  }
}

const hasCounters = (state: StateView): boolean => Number.isFinite(state.steps);
