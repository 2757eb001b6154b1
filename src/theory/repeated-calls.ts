// A call that occurs twice in a statement is made once, as in Maude, where the two are one node.
import { isGround, patternKey } from "../match/shape.js";
import type { Application, Pattern } from "../term/pattern.js";
import type { Program } from "./program.js";

const LARGEST_PREPARED = 400;

/** A large term without variables is data: it is evaluated as it stands, as preparing it would cost more than it saves. */
export const isLargeData = (pattern: Pattern): boolean => isGround(pattern) && sizeOf(pattern) > LARGEST_PREPARED;

/** The calls in `now` that occur again, there or in `later`, innermost first. One that draws at random is not among them. */
export function repeatedCalls(program: Program, now: readonly Pattern[], later: readonly Pattern[]): Application[] {
  const isCall = (pattern: Application): boolean => !program.isConstructor(pattern.op);
  const calls = (patterns: readonly Pattern[]): Application[] =>
    patterns.filter(isPrepared).flatMap((pattern) => [...calls(pattern.args), ...(isCall(pattern) ? [pattern] : [])]);
  const counts = timesEvaluated([...now, ...later], isCall);
  return calls(now).filter((call) => counts.get(patternKey(call))! > 1 && !program.effects.occurIn(call));
}

const isPrepared = (pattern: Pattern): pattern is Application =>
  pattern.kind === "application" && !isLargeData(pattern);

/** How often each call may be evaluated. Only one branch of an `if` is, so a call in both stays a tail call. */
function timesEvaluated(
  patterns: readonly Pattern[],
  isCall: (pattern: Application) => boolean,
  counts = new Map<string, number>(),
): Map<string, number> {
  const add = (key: string, times: number): unknown => counts.set(key, (counts.get(key) ?? 0) + times);
  for (const pattern of patterns.filter(isPrepared)) {
    if (isCall(pattern)) add(patternKey(pattern), 1);
    const branches = pattern.op.attributes.special === "if" ? pattern.args.slice(1) : [];
    timesEvaluated(pattern.args.slice(0, pattern.args.length - branches.length), isCall, counts);
    const most = new Map<string, number>();
    for (const branch of branches) {
      for (const [key, times] of timesEvaluated([branch], isCall)) most.set(key, Math.max(times, most.get(key) ?? 0));
    }
    for (const [key, times] of most) add(key, times);
  }
  return counts;
}

const sizes = new WeakMap<Pattern, number>();

function sizeOf(pattern: Pattern): number {
  if (pattern.kind !== "application") return 1;
  let size = sizes.get(pattern);
  if (size === undefined) sizes.set(pattern, (size = pattern.args.reduce((sum, arg) => sum + sizeOf(arg), 1)));
  return size;
}
