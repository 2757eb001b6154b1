import type { Engine } from "../../rewrite/engine.js";
import type { MatchOptions, PatternMatcher } from "../../rewrite/pattern-matchers.js";
import type { Condition } from "../../rewrite/theory.js";
import { toPattern } from "../../term/build.js";
import { integer, isInteger } from "../../term/literal.js";
import { variableKey, variablesOf, type Pattern, type Variable } from "../../term/pattern.js";
import { isOp, type Term } from "../../term/term.js";

export interface Substitution {
  readonly variables: readonly Variable[];
  readonly values: readonly Term[];
}

/** The order in which Maude lists variables: by first occurrence in the pattern's normal form, and then the others. */
export const inMaudeOrder = (engine: Engine, pattern: Pattern, variables: readonly Variable[]): Variable[] =>
  variablesOf(toPattern(engine.construct(pattern)), ...variables);

/** A tower of an `iter` operator less its top, if that is still a tower. */
function lowerTower(term: Term): Term | undefined {
  if (isInteger(term)) return term > 1 ? integer(BigInt(term) - 1n) : undefined;
  const isTower = typeof term === "object" && term.op.attributes.iter && isOp(term.a as Term, term.op);
  return isTower ? (term.a as Term) : undefined;
}

/** The matches of a pattern in one subject after another. After a stop, `run` goes on with the next match. */
export class Matches {
  private readonly matcher: PatternMatcher;
  /** With extension, a variable or a pattern of an `iter` operator also matches further down a tower. */
  private readonly descends: boolean;
  private readonly variables: readonly Variable[];
  /** Where the matcher has the value of each of the `variables`. */
  private readonly places: readonly number[];
  private subject: Term | undefined;
  private given = 0;

  constructor(
    private readonly engine: Engine,
    pattern: Pattern,
    conditions: readonly Condition[],
    options: MatchOptions = {},
  ) {
    this.matcher = engine.matcher(pattern, conditions, options);
    this.variables = inMaudeOrder(engine, pattern, this.matcher.variables);
    const keys = this.matcher.variables.map(variableKey);
    this.places = this.variables.map((each) => keys.indexOf(variableKey(each)));
    const isTower = pattern.kind === "application" && pattern.op.attributes.iter === true;
    this.descends = options.extension === true && (pattern.kind === "variable" || isTower);
  }

  start(subject: Term): void {
    this.subject = subject;
    this.given = 0;
  }

  /** Returns true as soon as `found` does. */
  run(found: (substitution: Substitution) => boolean): boolean {
    const { engine, matcher } = this;
    while (this.subject !== undefined) {
      const { rewrites } = engine;
      let repeated = this.given;
      const stopped = matcher(this.subject, (values) => {
        if (repeated-- > 0) {
          engine.rewrites = rewrites;
          return false;
        }
        this.given++;
        return found({ variables: this.variables, values: this.places.map((place) => values[place]) });
      });
      if (stopped) return true;
      this.subject = this.descends ? lowerTower(this.subject) : undefined;
      this.given = 0;
    }
    return false;
  }
}
