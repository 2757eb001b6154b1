import { InputError } from "../diagnostic/errors.js";
import { fixedTop, mayHaveTop } from "../match/shape.js";
import { Effects } from "../theory/effects.js";
import { evaluatedIn } from "../theory/statements.js";
import type { Run } from "../rewrite/run.js";
import { owiseLast } from "../theory/statements.js";
import { reactionOf, type Reaction } from "./reaction.js";
import type { Soup } from "./soup.js";
import { kindOf, leftOf } from "../theory/statement-index.js";
import type { Equation, Rule, Statement } from "../theory/theory.js";
import { compileScan, contestsFor, triggersFor, type Triggers } from "./triggers.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import { withRivals } from "./contest.js";

export interface CountedReaction extends Reaction {
  /** The index of its label among `TimedRules.labels`, or -1. */
  readonly counter: number;
}

type Scan = (soup: Soup) => boolean;

/** A theory's statements on configurations, sorted by when they apply, and compiled. */
export interface TimedRules {
  readonly run: Run;
  readonly configuration: Op;
  readonly running: Op;
  readonly paused: Op | undefined;
  readonly labels: readonly string[];
  /** The instant statements that only need their own elements. */
  readonly local: Triggers;
  /** The instant rules that wait for their rivals: see contest.ts. */
  readonly contest: Triggers | undefined;
  /** The instant statements that read the whole configuration or the clock, or are `owise`: tried when no other applies. */
  readonly global: Scan | undefined;
  /** The visible steps, the most urgent first. */
  readonly steps: readonly Scan[];
  readonly tick: Triggers;
  /** Whether some instant statement applies among objects alone. */
  readonly objectsReact: boolean;
  /** Whether some statement other than `tick` could match this delay. */
  readonly isWatched: (delay: Term) => boolean;
}

const compiled = new WeakMap<Run, TimedRules>();

/** `isOwn` tells the statements that may not have been written for the order in which a soup works. */
export function timedRules(run: Run, isOwn: (statement: Statement) => boolean = () => false): TimedRules {
  if (!compiled.has(run)) compiled.set(run, compile(run, isOwn));
  return compiled.get(run)!;
}

/** `[metadata "step"]` is 0, and `[metadata "step 2"]` goes before it. Undefined for an instant rule. */
function urgencyOf({ metadata = "" }: Rule): number | undefined {
  const found = /^\s*step(?:\s+(-?\d+(?:\.\d+)?))?\s*$/.exec(metadata);
  return found === null ? undefined : Number(found[1] ?? 0);
}

function compile(run: Run, isOwn: (statement: Statement) => boolean): TimedRules {
  const { signature, theory, program } = run;
  const running = signature.special("running-delay");
  const configuration = signature.ops.find((op) => op.shape === "bag" && op.kind === running?.kind);
  if (running === undefined || configuration === undefined) {
    throw new InputError(`the module ${theory.name} does not include SCHEDULER`, theory.rules[0]?.span);
  }
  const labels = [...new Set(theory.rules.flatMap(({ label }) => label ?? []))];
  const read = (statement: Rule, kind: Reaction["kind"]): CountedReaction => {
    const onConfigurations = kindOf(statement.left, signature) === configuration.kind;
    const reaction = onConfigurations ? reactionOf(configuration, statement, kind) : undefined;
    if (reaction === undefined) {
      const hint = "Give it messages and objects as its left side, with at most one variable for the others.";
      throw new InputError(`in a timed system, this ${kind} must rewrite the configuration`, statement.span, hint);
    }
    return { ...reaction, counter: kind === "rule" ? labels.indexOf(statement.label ?? "") : -1 };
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
  const clock = new Effects(theory.equations, (op) => op.attributes.special === "now");
  // No element arrives to tell such a statement that its time has come.
  const awaitsTime = ({ statement }: Reaction): boolean =>
    isOwn(statement) && statement.conditions.flatMap(evaluatedIn).some((term) => clock.occurIn(term));
  const global = instant.filter(
    (each) => each.rest !== undefined || (each.statement as Equation).owise === true || awaitsTime(each),
  );
  const instantRules = instant.filter((each) => each.kind === "rule" && !global.includes(each));
  const waiting = instantRules.filter((each) => isOwn(each.statement) && each.elements.length > 1);
  const contested = withRivals(waiting, instantRules);
  const local = instant.filter((each) => !global.includes(each) && !contested.includes(each));
  const urgencies = [...new Set(rules.flatMap((each) => urgencyOf(each.statement) ?? []))].sort((a, b) => b - a);
  const stepsAt = (urgency: number): Reaction[] => rules.filter((each) => urgencyOf(each.statement) === urgency);
  return {
    run,
    configuration,
    running,
    paused: signature.special("paused-delay"),
    labels,
    local: triggersFor(run, configuration, local),
    contest: contested.length > 0 ? contestsFor(run, configuration, contested) : undefined,
    global: global.length > 0 ? compileScan(run, configuration, global) : undefined,
    steps: urgencies.map((urgency) => compileScan(run, configuration, stepsAt(urgency))),
    tick: triggersFor(run, configuration, ticks),
    objectsReact: [...local, ...contested].some(({ elements }) =>
      elements.every((each) => mayBeObject(fixedTop(each))),
    ),
    isWatched: watcher(run, running, [...equations, ...rules.filter((each) => !ticks.includes(each))]),
  };
}

const mayBeObject = (top: Op | undefined): boolean => top === undefined || top.attributes.role === "object";

function watcher(run: Run, running: Op, reactions: readonly Reaction[]): (delay: Term) => boolean {
  if (reactions.some((each) => each.rest !== undefined)) return () => true;
  const patterns = reactions.flatMap(({ elements }) => elements).filter((each) => mayHaveTop(each, running));
  const matchers = patterns.map((pattern) => run.matcher(pattern));
  return (delay) => {
    for (const matches of matchers) if (!matches.in(delay).next().done) return true;
    return false;
  };
}
