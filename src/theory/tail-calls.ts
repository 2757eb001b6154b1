// Which operators call one another in tail position. They are compiled together, so that those calls are jumps.
import type { Application, Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Program } from "./program.js";
import { PerOp } from "./statement-index.js";

/** What a right side may end in: itself, or for an `if`, what its branches may end in. */
export function tailsOf(pattern: Pattern): Application[] {
  if (pattern.kind !== "application") return [];
  return pattern.op.attributes.special === "if" ? pattern.args.slice(1).flatMap(tailsOf) : [pattern];
}

/** A call of any other operator has to return: to a table of results, or through a built-in. */
export const canBeJumpedTo = ({ shape, attributes }: Op): boolean =>
  shape === "free" && attributes.memo !== true && attributes.special === undefined;

export class TailCalls {
  private readonly callees: PerOp<readonly Op[]>;

  constructor(program: Program) {
    this.callees = new PerOp(program.signature, (op) => {
      const called = program.equations.of(op).flatMap(({ right }) => tailsOf(right).map((tail) => tail.op));
      return [...new Set(called)].filter((each) => canBeJumpedTo(each) && !program.isConstructor(each));
    });
  }

  /** The operator, and then the others that lie on a cycle of tail calls with it. */
  cycleOf(op: Op): Op[] {
    if (!canBeJumpedTo(op)) return [op];
    const callers = new Map<Op, Op[]>([[op, []]]);
    for (const caller of callers.keys()) {
      for (const callee of this.callees.get(caller))
        if (!callers.get(callee)?.push(caller)) callers.set(callee, [caller]);
    }
    const cycle = new Set([op]);
    for (const member of cycle) for (const caller of callers.get(member)!) cycle.add(caller);
    return [...cycle];
  }
}
