// Compiles the patterns that commands and queries bring, with their conditions.
import { InputError } from "../diagnostic/errors.js";
import type { Goal } from "../match/matcher.js";
import { Scope } from "../match/scope.js";
import { normalize, patternKey } from "../match/shape.js";
import { variableKey, variablesOf, type Pattern, type Variable } from "../term/pattern.js";
import type { Term } from "../term/term.js";
import { formsFor, type Core } from "./collapse.js";
import { boundBy, Emitter, evaluatedIn, extensionFor } from "./emitter.js";
import { CollectionParts } from "./parts.js";
import type { Program } from "./program.js";
import { PerOp } from "./statement-index.js";
import type { Condition } from "./theory.js";

export interface MatchOptions {
  /** Whether an associative pattern may match a part of the subject. */
  readonly extension?: boolean;
  /** Whether the subject may not be in normal form. */
  readonly unreduced?: boolean;
}

type Match = (subject: Term, visit: (values: Term[]) => unknown) => boolean;

/** Gives `visit` the values of `variables` in each match. Returns true as soon as `visit` does. */
export type PatternMatcher = Match & { readonly variables: readonly Variable[] };

function refuseUnbound(left: Pattern, conditions: readonly Condition[]): void {
  for (const [index, condition] of conditions.entries()) {
    const bound = boundBy({ left, conditions: conditions.slice(0, index) });
    const [unbound] = variablesOf(...bound, ...evaluatedIn(condition)).slice(bound.length);
    if (unbound === undefined) continue;
    const hint = "Use it in the pattern, or give it a value with :=.";
    throw new InputError(
      `the variable ${variableKey(unbound)} is used in the condition before it is bound`,
      undefined,
      hint,
    );
  }
}

const MOST_KEPT = 256;

/** A file of many commands mostly asks for the same few patterns, so those without a condition are kept. */
export class PatternMatchers {
  private readonly kept = new Map<string, PatternMatcher>();

  constructor(private readonly program: Program) {}

  get(pattern: Pattern, conditions: readonly Condition[], options: MatchOptions): PatternMatcher {
    if (conditions.length > 0) return this.compile(pattern, conditions, options);
    const key = `${options.extension} ${variablesOf(pattern).map(patternKey).join()} ${patternKey(pattern)}`;
    if (this.kept.size === MOST_KEPT) this.kept.clear();
    if (!this.kept.has(key)) this.kept.set(key, this.compile(pattern, conditions, options));
    return this.kept.get(key)!;
  }

  private compile(written: Pattern, conditions: readonly Condition[], options: MatchOptions): PatternMatcher {
    refuseUnbound(written, conditions);
    const variables = boundBy({ left: written, conditions });
    const statement = { left: normalize(written), conditions };
    const whole = this.compileForm(statement, variables, options);
    if (options.extension !== true) return Object.assign(whole, { variables });
    const byOperator = new PerOp(this.program.engine.signature, (op) =>
      formsFor(op, statement, statement.left).map((form): Match => {
        const match = form === statement ? whole : this.compileForm(form, variables, options);
        if (form.left.kind !== "variable") return match;
        const parts = new CollectionParts(this.program, op, form.left);
        return (subject, visit) => parts.some(subject, (part) => match(part, visit));
      }),
    );
    const extended: Match = (subject, visit) =>
      typeof subject === "object" && subject.op.attributes.assoc
        ? byOperator.get(subject.op).some((match) => match(subject, visit))
        : whole(subject, visit);
    return Object.assign(extended, { variables });
  }

  private compileForm(
    { left: pattern, conditions }: Core,
    variables: readonly Variable[],
    options: MatchOptions,
  ): Match {
    const emitter = new Emitter(this.program);
    const extended = options.extension === true && pattern.kind === "application" && pattern.op.attributes.assoc;
    const goal: Goal = {
      pattern,
      subject: "subject",
      extension: extended ? extensionFor(pattern.op) : undefined,
      unreduced: options.unreduced ? "lazy" : undefined,
    };
    const body = emitter.unit.block(() =>
      emitter.solve([goal], conditions, [], new Scope(), (scope) => {
        return `if (visit([${variables.map((each) => scope.get(each)!.code).join(", ")}]) === true) return true;`;
      }),
    );
    return emitter.unit.build(`function (subject, visit) {\n${body}\nreturn false;\n}`);
  }
}
