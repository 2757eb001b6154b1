import type { Expectation, Specification } from "../../analysis/specification.js";
import type { Source } from "../../diagnostic/errors.js";
import { NoValue } from "../../property/arithmetic.js";
import { needsWorlds } from "../../property/epistemic.js";
import { Properties } from "../../property/properties.js";
import type { Vocabulary } from "../../property/meaning.js";
import type { Atom, Query, StateView, Value } from "../../property/query.js";
import { roundText } from "../../property/scope.js";
import { textOf } from "../../syntax/expression.js";
import { type Parser, wholeOf } from "../../syntax/parser.js";
import type { Definitions } from "./definitions.js";
import { expectationOf } from "./expectations.js";

/**
 * The part of a `Specification` that is the same in every calculus. Making it checks each observe and assert, and
 * throws all the problems that the file has.
 */
export class Questions<P> implements Omit<Specification, "system"> {
  readonly assertions: readonly Query[];
  readonly expectations: readonly Expectation[];
  readonly observations: ReadonlyMap<string, Atom>;
  private readonly properties: Properties;

  constructor(
    private readonly parser: Parser,
    private readonly definitions: Definitions<P>,
    private readonly vocabulary: Vocabulary,
  ) {
    const properties = (this.properties = new Properties(definitions, vocabulary));
    this.observations = new Map(
      [...definitions.observations].map(([name, { expression, scope }]) => [
        name,
        definitions.check(expression, () => properties.atom(expression, scope))!,
      ]),
    );
    this.assertions = definitions.assertions.map(({ formula, scope }) => {
      const text = textOf(formula.span) + roundText(scope);
      return definitions.check(formula, () => properties.assertion(formula, text, scope))!;
    });
    this.expectations = definitions.expectations.map((each) =>
      definitions.check(each.query, () => expectationOf(each, properties, definitions.lookup(each.scope)))!,
    );
    definitions.problems.throwIfAny();
  }

  /** The query of an `expect` in a `for` block needs the block's indices, so other threads ask for it by its text. */
  parseQuery(source: Source): Query {
    const expected = this.expectations.find(({ query }) => query.text === source.text);
    if (expected !== undefined) return expected.query;
    return this.properties.query(this.parser.query(source), textOf(wholeOf(source)));
  }

  observation(index: number): Atom | undefined {
    return [...this.observations.values()][index - 1];
  }

  /**
   * For `StateDescription.observed`. It leaves out a name that has no value here, one that `available` refuses,
   * one that reads a counter of the run where the state belongs to a graph, and one that needs other states than it has.
   */
  observedIn(state: StateView, available: (atom: Atom) => boolean = () => true): Record<string, Value | string> {
    const observed: [string, Value | string][] = [];
    for (const [name, atom] of this.observations) {
      if (!available(atom) || (atom.counters.length > 0 && !hasCounters(state))) continue;
      if (atom.flow !== undefined || (needsWorlds(atom) && state.worlds === undefined)) continue;
      try {
        observed.push([name, atom.shown?.(state) ?? atom.value(state)]);
      } catch (error) {
        if (!(error instanceof NoValue)) throw error;
      }
    }
    return Object.fromEntries(observed);
  }

  with(system: Specification["system"]): Specification {
    return {
      assertions: this.assertions,
      expectations: this.expectations,
      hasParameter: (name) => this.definitions.isClaimed(name),
      functions: this.vocabulary.functions,
      parseQuery: (source) => this.parseQuery(source),
      observation: (index) => this.observation(index),
      system,
    };
  }
}

const hasCounters = (state: StateView): boolean => Number.isFinite(state.steps);
