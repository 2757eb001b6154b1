import type { Run } from "../../rewrite/run.js";
import type { MatchOptions, PatternMatcher } from "../../rewrite/pattern-matchers.js";
import type { Substitution } from "../../term/variable.js";
import type { Condition } from "../../theory/theory.js";
import { toPattern } from "../../term/build.js";
import { integer, isInteger } from "../../term/literal.js";
import { variableKey, variablesOf, type Pattern, type Variable } from "../../term/pattern.js";
import { argument, isOp, type Term } from "../../term/term.js";

/** The order in which Maude lists variables: by first occurrence in the pattern's normal form, and then the others. */
export const inMaudeOrder = (run: Run, pattern: Pattern, variables: readonly Variable[]): Variable[] =>
  variablesOf(toPattern(run.construct(pattern)), ...variables);

/** A tower of an `iter` operator less its top, if that is still a tower. */
function lowerTower(term: Term): Term | undefined {
  if (isInteger(term)) return term > 1 ? integer(BigInt(term) - 1n) : undefined;
  const isTower = typeof term === "object" && term.op.attributes.iter && isOp(argument(term, 0), term.op);
  return isTower ? argument(term, 0) : undefined;
}

/** The matches of a pattern in one subject after another. */
export class Matches {
  private readonly matcher: PatternMatcher;
  /** With extension, a variable or a pattern of an `iter` operator also matches further down a tower. */
  private readonly descends: boolean;
  private readonly variables: readonly Variable[];
  /** Where the matcher has the value of each of the `variables`. */
  private readonly places: readonly number[];
  private subject: Term | undefined;
  private cursor: Iterator<Term[]> | undefined;
  private given = 0;

  constructor(
    private readonly run: Run,
    pattern: Pattern,
    conditions: readonly Condition[],
    options: MatchOptions = {},
  ) {
    this.matcher = run.matcher(pattern, conditions, options);
    this.variables = inMaudeOrder(run, pattern, this.matcher.variables);
    const keys = this.matcher.variables.map(variableKey);
    this.places = this.variables.map((each) => keys.indexOf(variableKey(each)));
    const isTower = pattern.kind === "application" && pattern.op.attributes.iter === true;
    this.descends = options.extension === true && (pattern.kind === "variable" || isTower);
  }

  start(subject: Term): void {
    this.subject = subject;
    this.cursor = undefined;
    this.given = 0;
  }

  /** Returns true as soon as `found` does. After a stop it goes on with the next match. */
  resume(found: (substitution: Substitution) => boolean): boolean {
    while (this.subject !== undefined) {
      const cursor = this.cursor ?? this.reopen(this.subject);
      this.cursor = undefined;
      const next = cursor.next();
      if (next.done) {
        this.subject = this.descends ? lowerTower(this.subject) : undefined;
        this.given = 0;
        continue;
      }
      this.cursor = cursor;
      this.given++;
      if (found({ variables: this.variables, values: this.places.map((place) => next.value[place]) })) return true;
    }
    return false;
  }

  /** An exception ends a cursor, so the next one passes over the matches that were given. */
  private reopen(subject: Term): Iterator<Term[]> {
    const cursor = this.matcher.in(subject);
    for (let i = 0; i < this.given; i++) this.run.unobserved(() => cursor.next());
    return cursor;
  }
}
