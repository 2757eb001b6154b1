// A call that occurs twice in a statement is made once, as in Maude, where the two are one node.
import type { Scope } from "../match/scope.js";
import { isGround, isLarger, isLazy, normalize, samePattern } from "../match/shape.js";
import type { Application, Pattern, Variable } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Program } from "./program.js";
import { evaluatedIn } from "./statements.js";
import type { Condition } from "./theory.js";

const LARGEST_PREPARED = 400;

/** A large term without variables is data: it is evaluated as it stands, as preparing it would cost more than it saves. */
export const isLargeData = (pattern: Pattern): boolean => isGround(pattern) && isLarger(pattern, LARGEST_PREPARED);

/**
 * For each group of terms: its calls that occur again, there or in a later group, innermost first. One that draws at
 * random is not among them.
 */
function repeatedCalls(program: Program, groups: readonly (readonly Pattern[])[]): Application[][] {
  const calls = groups.map((patterns) => callsIn(program, patterns, []));
  const seen = new Map<Op, Application[]>();
  /** Of each call that is written more than once, the first that was seen. */
  const originals = new Map<Pattern, Application>();
  for (const call of calls.flat()) {
    const namesakes = seen.get(call.op);
    const original = namesakes?.find((other) => samePattern(other, call));
    if (original !== undefined) originals.set(call, original).set(original, original);
    else if (!namesakes?.push(call)) seen.set(call.op, [call]);
  }
  const counts = new Map<Pattern, number>();
  for (let i = groups.length - 1; i >= 0; i--) {
    if (originals.size > 0) timesEvaluated(groups[i], originals, counts);
    calls[i] = calls[i].filter((call) => counts.get(originals.get(call)!)! > 1 && !program.effects.occurIn(call));
  }
  return calls;
}

const isPrepared = (pattern: Pattern): pattern is Application =>
  pattern.kind === "application" && !isLargeData(pattern);

function callsIn(program: Program, patterns: readonly Pattern[], found: Application[]): Application[] {
  for (let i = 0; i < patterns.length; i++) {
    const pattern = patterns[i];
    if (!isPrepared(pattern)) continue;
    callsIn(program, pattern.args, found);
    if (!program.isConstructor(pattern.op)) found.push(pattern);
  }
  return found;
}

/** How often each call may be evaluated. Only one branch of an `if` is, so a call in both stays a tail call. */
function timesEvaluated(
  patterns: readonly Pattern[],
  originals: ReadonlyMap<Pattern, Application>,
  counts: Map<Pattern, number>,
): Map<Pattern, number> {
  for (let i = 0; i < patterns.length; i++) {
    const pattern = patterns[i];
    if (!isPrepared(pattern)) continue;
    const call = originals.get(pattern);
    if (call !== undefined) counts.set(call, (counts.get(call) ?? 0) + 1);
    if (pattern.op.attributes.special !== "if") {
      timesEvaluated(pattern.args, originals, counts);
      continue;
    }
    timesEvaluated(pattern.args.slice(0, 1), originals, counts);
    const [yes, no] = [1, 2].map((at) => timesEvaluated(pattern.args.slice(at, at + 1), originals, new Map()));
    no.forEach((times, each) => yes.set(each, Math.max(times, yes.get(each) ?? 0)));
    yes.forEach((times, each) => counts.set(each, (counts.get(each) ?? 0) + times));
  }
  return counts;
}

/** A conjunct of a statement's condition, or at the end its results. */
export interface Evaluation {
  readonly condition: Condition | undefined;
  /** Normalized. */
  readonly terms: readonly Pattern[];
  readonly repeated: readonly Application[];
  /** Whether a variable that is sure to be evaluated is reduced first, and stays so. */
  readonly keepsReduced: boolean;
}

/** As in Maude, what a condition reduces stays reduced, even where it goes back into a lazy argument. */
export function evaluationsOf(
  program: Program,
  conditions: readonly Condition[],
  results: readonly Pattern[],
): Evaluation[] {
  const groups = [...conditions.map((each) => evaluatedIn(each).map(normalize)), results];
  return repeatedCalls(program, groups).map((repeated, i) => ({
    condition: conditions[i],
    terms: groups[i],
    repeated,
    keepsReduced: i < conditions.length && results.length > 0,
  }));
}

/** A variable to reduce before the evaluation. */
export function unreducedIn({ terms, keepsReduced }: Evaluation, scope: Scope<unknown>): Variable | undefined {
  if (!keepsReduced || !scope.hasLazyValues) return undefined;
  return terms.flatMap(strictIn).find((each) => scope.get(each)?.unreduced === "lazy");
}

/** The variables that are sure to be evaluated with the pattern. */
function strictIn(pattern: Pattern): Variable[] {
  if (pattern.kind !== "application") return pattern.kind === "variable" ? [pattern] : [];
  return isGround(pattern) ? [] : pattern.args.flatMap((arg, i) => (isLazy(pattern.op, i) ? [] : strictIn(arg)));
}
