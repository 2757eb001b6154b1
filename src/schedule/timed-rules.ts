import { InputError } from "../diagnostic/errors.js";
import { fixedTop, mayHaveTop } from "../match/shape.js";
import type { Run } from "../rewrite/run.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import { Effects } from "../theory/effects.js";
import { kindOf, leftOf } from "../theory/statement-index.js";
import { evaluatedIn, owiseLast } from "../theory/statements.js";
import type { Equation, Rule } from "../theory/theory.js";
import { Commutation, independentOf, type Cluster } from "./commutation.js";
import { Planner } from "./plan.js";
import { isObject, reactionOf, type Reaction } from "./reaction.js";
import { triggerOf, triggersOf, type Trigger, type Triggers } from "./triggers.js";
import { mayMatch } from "../match/filter.js";

/** How the instant rules are treated, given which of them can come to apply. */
export interface Policy {
  /** Applies an equation, a rule that goes in order, or a rule that commutes with all the others. */
  readonly eager: Triggers;
  /** Whether some rules are left until no element is active. */
  readonly defers: boolean;
  /** Without them, every instance is weighed against every other. */
  readonly clusters: ReadonlyMap<Reaction, Cluster> | undefined;
}

/** A theory's statements on configurations, sorted by when they apply, and compiled. */
export interface TimedRules {
  readonly run: Run;
  readonly configuration: Op;
  readonly running: Op;
  readonly paused: Op | undefined;
  readonly labels: readonly string[];
  /** The statements that an event can set off: `tick`, and the instant ones. */
  readonly reactions: readonly Reaction[];
  /** See `Commutation.external`. The policy is `general` while there is such a message, and `internal` otherwise. */
  readonly external: readonly Op[];
  readonly general: Policy;
  readonly internal: Policy;
  /** For an element that is the only new one, so that every instance has it. */
  readonly sole: Triggers;
  /** Lists the instances of the deferred rules that have a stored element. */
  readonly deferred: Triggers;
  /** The statements that read the whole configuration or the clock, or are `owise`. Those that go in order come `last`. */
  readonly scans: { readonly equations: Trigger; readonly rules: Trigger; readonly last: Trigger } | undefined;
  /** The visible steps, the most urgent first. */
  readonly steps: readonly Trigger[];
  readonly tick: Triggers;
  /** Whether some instant statement applies among objects alone. */
  readonly objectsReact: boolean;
  /** Whether some statement other than `tick` could match this delay. */
  readonly isWatched: (delay: Term) => boolean;
}

const inAnyOrder = (run: Run): TimedRules => compile(run, false);
const inOrder = (run: Run): TimedRules => compile(run, true);

/** With `ordered`, a module that declares no discipline is IN-ORDER. */
export const timedRules = (run: Run, ordered: boolean): TimedRules => run.resource(ordered ? inOrder : inAnyOrder);

const declares = ({ statement }: Reaction, discipline: "IN-ORDER" | "CONFLUENT"): boolean =>
  statement.imports?.includes(discipline) === true;

/** `[metadata "step"]` is 0, and `[metadata "step 2"]` goes before it. Undefined for an instant rule. */
function urgencyOf({ metadata = "" }: Rule): number | undefined {
  const found = /^\s*step(?:\s+(-?\d+(?:\.\d+)?))?\s*$/.exec(metadata);
  return found === null ? undefined : Number(found[1] ?? 0);
}

function compile(run: Run, ordered: boolean): TimedRules {
  const { signature, theory, program } = run;
  const running = signature.special("running-delay");
  const configuration = signature.ops.find((op) => op.shape === "bag" && op.kind === running?.kind);
  if (running === undefined || configuration === undefined) {
    throw new InputError(`the module ${theory.name} does not include SCHEDULER`, theory.rules[0]?.span);
  }
  const labels = [...new Set(theory.rules.flatMap(({ label }) => label ?? []))];
  const read = (statement: Rule, kind: Reaction["kind"]): Reaction => {
    const onConfigurations = kindOf(statement.left, signature) === configuration.kind;
    const counter = kind === "rule" ? labels.indexOf(statement.label ?? "") : -1;
    const reaction = onConfigurations ? reactionOf(configuration, statement, kind, counter) : undefined;
    if (reaction === undefined) {
      const hint = "Give it messages and objects as its left side, with at most one variable for the others.";
      throw new InputError(`in a timed system, this ${kind} must rewrite the configuration`, statement.span, hint);
    }
    return reaction;
  };
  const equations = owiseLast(program.equations.of(configuration))
    .filter((equation) => leftOf(equation).kind === "application")
    .map((equation) => read(equation, "equation"));
  const rules = theory.rules.map((rule) => read(rule, "rule"));
  const ticks = rules.filter(
    (each) => each.statement.label === "tick" && fixedTop(each.elements[each.subject]) === running,
  );
  const instant = [
    ...equations,
    ...rules.filter((each) => !ticks.includes(each) && urgencyOf(each.statement) === undefined),
  ];
  const urgencies = [...new Set(rules.flatMap((each) => urgencyOf(each.statement) ?? []))].sort((a, b) => b - a);
  const stepsAt = (urgency: number): Reaction[] => rules.filter((each) => urgencyOf(each.statement) === urgency);
  const paused = signature.special("paused-delay");
  const planner = new Planner(program);
  return {
    run,
    configuration,
    running,
    paused,
    labels,
    reactions: [...ticks, ...instant],
    ...schedule(run, configuration, instant, ordered, [running, paused]),
    steps: urgencies.map((urgency) => triggerOf(run, configuration, planner.scan(stepsAt(urgency)))),
    tick: triggersOf(run, configuration, (top) => planner.activation(top, ticks)),
    objectsReact: instant.some(({ elements }) => elements.map(fixedTop).every((top) => !top || isObject(top))),
    isWatched: watcher(run, running, [...equations, ...rules.filter((each) => !ticks.includes(each))]),
  };
}

function schedule(
  run: Run,
  op: Op,
  instant: readonly Reaction[],
  ordered: boolean,
  delays: readonly (Op | undefined)[],
): Pick<TimedRules, "external" | "general" | "internal" | "sole" | "deferred" | "scans"> {
  const planner = new Planner(run.program);
  const goesInOrder = (each: Reaction): boolean =>
    declares(each, "IN-ORDER") || (ordered && !declares(each, "CONFLUENT"));
  const hasPriority = (each: Reaction): boolean => each.kind === "equation" || goesInOrder(each);
  const clock = new Effects(
    run.theory.signature,
    run.theory.equations,
    ({ attributes }) => attributes.special === "now",
  );
  // No element arrives to tell such a statement that its time has come.
  const awaitsTime = (each: Reaction): boolean =>
    !goesInOrder(each) && each.statement.conditions.flatMap(evaluatedIn).some((term) => clock.occurIn(term));
  const scanned = instant.filter(
    (each) => each.rest !== undefined || (each.statement as Equation).owise || awaitsTime(each),
  );
  const local = instant.filter((each) => !scanned.includes(each));
  const open = local.filter((each) => !hasPriority(each));
  const commutation = new Commutation(run, op, {
    hasPriority,
    isScanned: (each) => scanned.includes(each),
    areConfluent: (one, other) => declares(one, "CONFLUENT") && one.statement.imports === other.statement.imports,
  });
  const proves = open.length > 0 && run.host.shortcuts.orders;
  const policyFor = (statements: readonly Reaction[]): Policy & { readonly deferred: Reaction[] } => {
    const clusters = proves ? commutation.clusters(statements) : undefined;
    const deferred = open.filter((each) => clusters?.has(each) ?? true);
    const eager = local.filter((each) => statements.includes(each) && !deferred.includes(each));
    return {
      eager: triggersOf(run, op, (top) => planner.activation(top, eager, new Set(open))),
      defers: deferred.length > 0,
      clusters: scanned.length > 0 ? undefined : clusters,
      deferred,
    };
  };
  const general = policyFor(instant);
  const external =
    proves && general.defers && scanned.length === 0 ? commutation.external(instant, delays) : new Set<Op>();
  const scan = (wanted: (each: Reaction) => boolean): Trigger =>
    triggerOf(run, op, planner.scan(scanned.filter(wanted)));
  return {
    external: [...external],
    general,
    internal: external.size > 0 ? policyFor(independentOf(external, instant)) : general,
    sole: triggersOf(run, op, (top) => [
      ...planner.activation(top, local.filter(hasPriority)),
      ...planner.anyMatch(top, open),
    ]),
    deferred: triggersOf(run, op, (top) => planner.listing(top, general.deferred)),
    scans:
      scanned.length === 0
        ? undefined
        : {
            equations: scan((each) => each.kind === "equation" && !goesInOrder(each)),
            rules: scan((each) => !hasPriority(each)),
            last: scan(goesInOrder),
          },
  };
}

function watcher(run: Run, running: Op, reactions: readonly Reaction[]): (delay: Term) => boolean {
  if (reactions.some((each) => each.rest !== undefined)) return () => true;
  const patterns = reactions.flatMap(({ elements }) => elements).filter((each) => mayHaveTop(each, running));
  const matchers = patterns.map((pattern) => run.matcher(pattern));
  return (delay) => {
    for (let i = 0; i < patterns.length; i++)
      if (mayMatch(patterns[i], delay) && !matchers[i].in(delay).next().done) return true;
    return false;
  };
}
