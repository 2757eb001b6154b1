import type { Pattern } from "../term/pattern.js";
import type { Op, Signature } from "../term/signature.js";
import { evaluatedIn } from "./statements.js";
import type { Equation } from "./theory.js";

/** Which operators may give another result on each call: those that draw at random or read the clock, or call one. */
export class Effects {
  private found: Set<Op> | undefined;
  private scanned = 0;
  private hasEffect = false;

  constructor(
    private readonly signature: Signature,
    private readonly equations: readonly Equation[],
    private readonly isEffect: (op: Op) => boolean,
  ) {}

  /** Operators may be declared at any time. */
  get exist(): boolean {
    const { ops } = this.signature;
    for (; this.scanned < ops.length; this.scanned++) this.hasEffect ||= this.isEffect(ops[this.scanned]);
    return this.hasEffect;
  }

  occurIn(pattern: Pattern): boolean {
    if (!this.exist) return false;
    const found = (this.found ??= this.find());
    return opsIn([pattern]).some((op) => found.has(op) || this.isEffect(op));
  }

  private find(): Set<Op> {
    const callers = new Map<Op, Op[]>();
    for (const { left, right, conditions } of this.equations) {
      if (left.kind !== "application") continue;
      for (const op of opsIn([right, ...conditions.flatMap(evaluatedIn)])) {
        if (!callers.get(op)?.push(left.op)) callers.set(op, [left.op]);
      }
    }
    const found = new Set([...callers.keys()].filter(this.isEffect));
    for (const op of found) for (const caller of callers.get(op) ?? []) found.add(caller);
    return found;
  }
}

export function opsIn(patterns: readonly Pattern[]): Op[] {
  const ops = new Set<Op>();
  const open = [...patterns];
  for (let next = open.pop(); next !== undefined; next = open.pop()) {
    if (next.kind !== "application") continue;
    ops.add(next.op);
    for (const arg of next.args) open.push(arg);
  }
  return [...ops];
}
