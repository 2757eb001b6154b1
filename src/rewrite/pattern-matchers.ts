// Matches the patterns that commands and queries bring, with their conditions.
import type { Solutions } from "../compile/statements.js";
import { InputError } from "../diagnostic/errors.js";
import { normalize, patternKey } from "../match/shape.js";
import { variableKey, variablesOf, type Pattern, type Variable } from "../term/pattern.js";
import type { Node, Term } from "../term/term.js";
import { formsFor, type Core } from "../theory/collapse.js";
import { PerOp } from "../theory/statement-index.js";
import { boundBy, evaluatedIn } from "../theory/statements.js";
import type { Condition } from "../theory/theory.js";
import { CollectionParts } from "./parts.js";
import type { Run } from "./run.js";
import { solutionsOf } from "./tiers.js";

export interface MatchOptions {
  /** Whether an associative pattern may match a part of the subject. */
  readonly extension?: boolean;
  /** Whether the subject may not be in normal form. */
  readonly unreduced?: boolean;
  /** The variables whose values `in` is given. */
  readonly given?: readonly Variable[];
  /** With this, the values of a match are followed by what lies outside it, with this term in its place. */
  readonly hole?: Term;
}

export interface PatternMatcher {
  readonly variables: readonly Variable[];
  /** The values of the `variables` in each match, found only when it is asked for. */
  in(subject: Term, given?: readonly Term[]): IterableIterator<Term[]>;
}

function refuseUnbound(left: Pattern, conditions: readonly Condition[], given: readonly Variable[]): void {
  for (const [index, condition] of conditions.entries()) {
    const bound = variablesOf(...given, ...boundBy({ left, conditions: conditions.slice(0, index) }));
    const [unbound] = variablesOf(...bound, ...evaluatedIn(condition)).slice(bound.length);
    if (unbound === undefined) continue;
    const message = `the variable ${variableKey(unbound)} is used in the condition before it is bound`;
    throw new InputError(message, undefined, "Use it in the pattern, or give it a value with :=.");
  }
}

const MOST_KEPT = 256;

/** A file of many commands mostly asks for the same few patterns, so those without a condition are kept. */
export class PatternMatchers {
  private readonly kept = new Map<string, PatternMatcher>();

  constructor(private readonly run: Run) {}

  get(pattern: Pattern, conditions: readonly Condition[], options: MatchOptions): PatternMatcher {
    if (conditions.length > 0 || options.given !== undefined) return this.create(pattern, conditions, options);
    const { extension, unreduced } = options;
    const key = `${extension} ${unreduced} ${options.hole !== undefined} ${variablesOf(pattern).map(patternKey).join()} ${patternKey(pattern)}`;
    if (this.kept.size === MOST_KEPT) this.kept.clear();
    if (!this.kept.has(key)) this.kept.set(key, this.create(pattern, conditions, options));
    return this.kept.get(key)!;
  }

  private create(written: Pattern, conditions: readonly Condition[], options: MatchOptions): PatternMatcher {
    const { run } = this;
    const { extension = false, unreduced = false, given = [], hole } = options;
    refuseUnbound(written, conditions, given);
    const variables = boundBy({ left: written, conditions });
    const solve = (form: Core): Solutions => {
      const top = form.left.kind === "application" ? form.left.op : undefined;
      const extended = extension && top?.attributes.assoc ? top : undefined;
      return solutionsOf(run, { ...form, variables, given, extended, unreduced, hole });
    };
    const statement = { left: normalize(written), conditions };
    const whole = solve(statement);
    if (!extension) return { variables, in: (subject, values = []) => whole(subject, values) };
    const byOperator = new PerOp(run.signature, (op) =>
      formsFor(op, statement, statement.left).map((form) => ({
        solutions: form === statement ? whole : solve(form),
        parts: form.left.kind === "variable" ? new CollectionParts(run, op, form.left, true) : undefined,
      })),
    );
    function* inForms(subject: Node, values: readonly Term[]): Generator<Term[]> {
      for (const { solutions, parts } of byOperator.get(subject.op)) {
        yield* solutions(subject, values);
        for (const { part, around } of parts?.inside(subject) ?? []) {
          if (hole === undefined) yield* solutions(part, values);
          else for (const found of solutions(part, values)) yield [...found.slice(0, -1), ...around!(hole)];
        }
      }
    }
    return {
      variables,
      in(subject, values = []) {
        if (typeof subject !== "object" || !subject.op.attributes.assoc) return whole(subject, values);
        const forms = byOperator.get(subject.op);
        return forms.length === 1 && !forms[0].parts ? forms[0].solutions(subject, values) : inForms(subject, values);
      },
    };
  }
}
