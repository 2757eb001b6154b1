// A call that occurs twice in a statement is made once, as in Maude, where the two are one node.
import type { Scope } from "../match/scope.js";
import { isGround, patternKey } from "../match/shape.js";
import type { Application, Pattern } from "../term/pattern.js";
import type { Emitter } from "./emitter.js";

/** A larger term without variables is interpreted: it is data, and compiling it would cost more than it saves. */
const LARGEST_COMPILED = 400;

export const isInterpreted = (pattern: Pattern): boolean => isGround(pattern) && sizeOf(pattern) > LARGEST_COMPILED;

/**
 * Makes each call in `now` that occurs again, there or in `later`, be evaluated at most once.
 * A call that draws at random is never shared.
 */
export function shareCalls(
  emitter: Emitter,
  now: readonly Pattern[],
  later: readonly Pattern[],
  scope: Scope,
): { declarations: string; scope: Scope } {
  const { program, unit } = emitter;
  const isCall = (pattern: Application): boolean => !program.isConstructor(pattern.op);
  const calls = (patterns: readonly Pattern[]): Application[] =>
    patterns.filter(isCompiled).flatMap((pattern) => [...calls(pattern.args), ...(isCall(pattern) ? [pattern] : [])]);
  const counts = timesEvaluated([...now, ...later], isCall);
  let declarations = "";
  for (const call of calls(now)) {
    if (counts.get(patternKey(call))! < 2 || scope.instance(call) !== undefined) continue;
    if (program.effects.occurIn(call)) continue;
    const name = unit.fresh("shared");
    declarations += `let ${name};\n`;
    scope = scope.withInstance(call, `(${name} ??= ${emitter.value(call, scope)})`);
  }
  return { declarations, scope };
}

const isCompiled = (pattern: Pattern): pattern is Application =>
  pattern.kind === "application" && !isInterpreted(pattern);

/** How often each call may be evaluated. Only one branch of an `if` is, so a call in both stays a tail call. */
function timesEvaluated(
  patterns: readonly Pattern[],
  isCall: (pattern: Application) => boolean,
  counts = new Map<string, number>(),
): Map<string, number> {
  const add = (key: string, times: number): unknown => counts.set(key, (counts.get(key) ?? 0) + times);
  for (const pattern of patterns.filter(isCompiled)) {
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
