// Applies the rules that have one label, a part of the condition at a time, as a strategy controls its rewrites.
import { InputError } from "../../../diagnostic/errors.js";
import { normalize } from "../../../match/shape.js";
import type { Run } from "../../../rewrite/run.js";
import { equal } from "../../../term/order.js";
import { type Pattern, type Variable, variablesOf } from "../../../term/pattern.js";
import { fits } from "../../../term/sorts.js";
import type { Term } from "../../../term/term.js";
import { boundBy, evaluatedIn, patternsIn } from "../../../theory/statements.js";
import type { Condition, Rule } from "../../../theory/theory.js";
import { mapCondition } from "../../syntax/strategy-tree.js";
import { type Compute, type Environment, type Scope, computation, hidesTerms, slotOf, widening } from "./evaluation.js";
import { Extender, type Occurrence, type Sought } from "./occurrences.js";

/** A part of a condition that binds variables, after the tests that come before it. */
export interface Stage {
  readonly holds: Compute<boolean>;
  /** Undefined in the last stage, which has only tests. */
  readonly binding?: {
    readonly subject: Compute;
    readonly pattern: Extender;
    /** For a rewrite, the number of the strategy that controls it; else -1. */
    readonly control: number;
  };
}

const ALWAYS = (): boolean => true;

function testOf(run: Run, scope: Scope, condition: Condition): Compute<boolean> {
  const [first, second] = evaluatedIn(condition).map((term) => computation(run, scope, term));
  if (condition.kind === "sort") return (values) => fits(first(values), condition.sort, run);
  return (values) => equal(first(values), second(values));
}

/** The first variable that the rule uses and that neither a match nor the strategy binds. */
function unboundIn({ left, conditions, right }: Rule, given: readonly Variable[]): Variable | undefined {
  for (let i = 0; i <= conditions.length; i++) {
    const bound = variablesOf(...given, ...boundBy({ left, conditions: conditions.slice(0, i) }));
    const used = i < conditions.length ? evaluatedIn(conditions[i]) : [right];
    const unbound = variablesOf(...bound, ...used)[bound.length];
    if (unbound !== undefined) return unbound;
  }
  return undefined;
}

export const rewritesIn = ({ conditions }: Rule): number => conditions.filter(({ kind }) => kind === "rewrite").length;

export class StagedRule implements Sought {
  readonly left: Pattern;
  /** Those that are solved with the match. */
  readonly conditions: readonly Condition[] = [];
  /** None for a rule that has not one rewrite in its condition for each strategy. */
  readonly stages: Stage[] = [];
  private readonly scope: Scope;
  private readonly right: Pattern;
  private readonly result: Compute;
  private readonly weighing: Compute | undefined;
  /** The variables as the rule has them, for a trace. */
  private readonly written: Variable[];
  private readonly traced: readonly number[];

  constructor(
    private readonly run: Run,
    readonly rule: Rule,
    given: readonly Variable[],
    widened: readonly Variable[],
    /** The number of strategies for its rewrites. Without any, as under `all`, every rule may take part in those. */
    controls: number | undefined,
  ) {
    const widen = widening(widened);
    if (controls === undefined) this.conditions = rule.conditions;
    const conditions = controls === undefined ? [] : rule.conditions.map((condition) => mapCondition(condition, widen));
    this.left = normalize(widen(rule.left));
    this.right = widen(rule.right);
    // Whether a left side is met inside a lazy argument is known only then, and such values are reduced apart.
    let scope: Scope = {
      variables: variablesOf(...given.map(widen), ...boundBy(this)),
      unreduced: [this.left, ...this.conditions.flatMap(patternsIn)].some(hidesTerms),
    };
    let tests: Compute<boolean>[] = [];
    const holds = (all = tests): Compute<boolean> =>
      all.length <= 1 ? (all[0] ?? ALWAYS) : (values) => all.every((test) => test(values));
    let control = 0;
    for (const condition of conditions) {
      if (condition.kind === "equal" || condition.kind === "sort") {
        tests.push(testOf(run, scope, condition));
        continue;
      }
      const subject = computation(run, scope, condition.subject);
      const pattern = new Extender(run, scope, condition.pattern, []);
      this.stages.push({
        holds: holds(),
        binding: { subject, pattern, control: condition.kind === "match" ? -1 : control++ },
      });
      [scope, tests] = [pattern.scope, []];
    }
    this.stages.push({ holds: holds() });
    if (control !== (controls ?? 0)) this.stages = [];
    this.scope = scope;
    this.result = computation(run, scope, this.right);
    this.weighing = rule.weight && computation(run, scope, widen(rule.weight));
    this.written = variablesOf(...boundBy(rule), ...given);
    this.traced = this.written.map((each) => slotOf(scope, widen(each)));
  }

  /** The values that the condition sees. */
  start({ values, lazy }: Occurrence<StagedRule>): Environment {
    return lazy && this.rule.conditions.length > 0 ? values.map((value) => this.run.reduce(value)) : values;
  }

  weight(values: Environment): Term | undefined {
    return this.weighing?.(values);
  }

  /** The normal form of the whole term after the rewrite. */
  finish(occurrence: Occurrence<StagedRule>, values: Environment): Term {
    const { run, rule } = this;
    if (--run.meter.fuel < 0) run.meter.refuel();
    if (rule.prints || run.tracing) {
      const known = this.traced.map((slot) => values[slot]);
      run.reportApplied(rule, occurrence.subject, this.written, known);
    }
    const { variables } = this.scope;
    return occurrence.put(occurrence.lazy ? run.construct(this.right, { variables, values }) : this.result(values));
  }
}

/** The rules that `label[given <- …]{controls}` can apply. `widened` are the variables whose values may not have their sorts. */
export function rulesFor(
  run: Run,
  labelled: readonly Rule[],
  given: readonly Variable[],
  widened: readonly Variable[],
  controls: number,
): StagedRule[] {
  const usable = labelled.filter((rule) => unboundIn(rule, given) === undefined);
  const [first] = labelled;
  const warn = (message: string, hint?: string): void => run.host.warn(new InputError(message, first.span, hint));
  if (first !== undefined && usable.length === 0) {
    const { name } = unboundIn(first, given)!;
    warn(
      `a strategy applies ${first.label} with no value for ${name}, so it fails`,
      `Write ${first.label}[${name} <- t].`,
    );
  } else if (first !== undefined && usable.every((rule) => rewritesIn(rule) !== controls)) {
    const message = `a strategy applies ${first.label} without one strategy for each rewrite of its condition, so it fails`;
    const wanted = Array.from({ length: rewritesIn(usable[0]) }, () => "all *").join(", ");
    warn(message, `Write ${first.label}${wanted && `{${wanted}}`}, for example.`);
  }
  const known: Scope = {
    variables: labelled.flatMap((rule) =>
      variablesOf(...boundBy(rule), rule.right, ...rule.conditions.flatMap(evaluatedIn)),
    ),
    unreduced: false,
  };
  const stray = given.find((each) => slotOf(known, each) < 0);
  if (first !== undefined && stray !== undefined)
    warn(`a strategy gives a value to ${stray.name}:${stray.sort.name}, which no rule ${first.label} has`);
  return usable.map((rule) => new StagedRule(run, rule, given, widened, controls));
}
