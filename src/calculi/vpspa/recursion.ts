// A recursion with no prefix in between is an error: when the file loads if that is certain, and else when it happens.
import { InputError, type Span } from "../../diagnostic/errors.js";
import type { BuiltinCode } from "../../compile/runtime.js";
import { make } from "../../term/build.js";
import { qidName } from "../../term/literal.js";
import { equal } from "../../term/order.js";
import { argument, isOp } from "../../term/term.js";
import type { Use } from "../shared/declarations.js";
import type { Definitions } from "../shared/definitions.js";
import { findCycle } from "../shared/recursion.js";
import type { Symbols } from "./symbols.js";
import type { Process } from "./syntax.js";

const MOST_CALLS = 100_000;

function unguarded(message: string, span: Span): InputError {
  return new InputError(`unguarded recursion: ${message}`, span, "Put an action, a tau or a wait before the call.");
}

export function refuseCertainLoops({ procs }: Definitions<Process>, decided: ReadonlyMap<Process, Process>): void {
  // It shrinks to the definitions that, whatever their arguments, call one of its members before any prefix.
  const looping = new Set(procs.keys());
  const callers = new Map([...looping].map((name) => [name, new Set<string>()]));

  function loopingCall(process: Process, from: string): Use | undefined {
    switch (process.kind) {
      case "use":
        callers.get(process.name.name)!.add(from);
        return looping.has(process.name.name) ? process : undefined;
      case "restricted":
        return loopingCall(process.body, from);
      case "choice":
      case "parallel":
        return process.operands.map((operand) => loopingCall(operand, from)).find(Boolean);
      case "test":
        if (decided.has(process)) return loopingCall(decided.get(process)!, from);
        return loopingCall(process.arms[1], from) && loopingCall(process.arms[0], from);
      default:
        return undefined;
    }
  }

  const open = [...looping];
  for (let name = open.pop(); name !== undefined; name = open.pop()) {
    if (!looping.has(name) || loopingCall(procs.get(name)!.body, name) !== undefined) continue;
    looping.delete(name);
    for (const caller of callers.get(name)!) open.push(caller);
  }
  const edges = [...looping].map((from) => {
    const { name, span } = loopingCall(procs.get(from)!.body, from)!;
    return { from, to: name.name, span };
  });
  const last = findCycle(edges).at(-1);
  if (last !== undefined) throw unguarded(`${last.to} calls itself with no prefix in between`, last.span);
}

/** The operator `through`. A trail keeps the call made at the last power of two, as in Brent's cycle detection. */
export function through({ procs }: Definitions<Process>, { trail }: Symbols): BuiltinCode {
  return (before, name, environment) => {
    if (!isOp(before, trail)) return make(trail, [1, name, environment]);
    const length = (argument(before, 0) as number) + 1;
    const repeats = argument(before, 1) === name && equal(argument(before, 2), environment);
    if (repeats || length > MOST_CALLS) {
      const how = repeats ? "calls itself with the same arguments, and" : "is reached by over 100,000 calls with";
      throw unguarded(`${qidName(name)} ${how} no prefix in between`, procs.get(qidName(name))!.name.span);
    }
    const kept = (length & (length - 1)) === 0 ? [name, environment] : [argument(before, 1), argument(before, 2)];
    return make(trail, [length, ...kept]);
  };
}
