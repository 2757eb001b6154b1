// Tells which arguments of an operator can hold a place where a rule applies, so that the others are never entered.
// A function counts only once some term of it has been left unreduced. Otherwise one function from states to numbers
// would make every term with a number in it worth entering.
import type { Kind, Op } from "../term/signature.js";
import type { Run } from "./run.js";
import { PerOp } from "../theory/statement-index.js";

const isFrozen = (op: Op, index: number): boolean => op.attributes.frozen?.includes(index + 1) === true;

/** What may apply at the top of a term. */
export interface Targets {
  ofOperator(op: Op): readonly unknown[];
  ofLiterals(kind: Kind): readonly unknown[];
}

export class Liveness {
  /** The kinds whose terms may hold a place where a rule applies. */
  private readonly live = new Set<Kind>();
  private liveIndexes!: PerOp<number[]>;
  private liveSlots!: PerOp<number[]>;
  private entered!: PerOp<boolean>;
  /** How many of the run's `unreduced` operators have been reckoned with. */
  private known = -1;

  constructor(
    private readonly run: Run,
    private readonly targets: Targets = run.rules,
    private readonly entersFrozen = false,
  ) {
    for (const kind of run.signature.kinds) if (targets.ofLiterals(kind).length > 0) this.live.add(kind);
  }

  /** The arguments that are not frozen, and are of live kinds. */
  indexes(op: Op): readonly number[] {
    if (this.known !== this.run.unreduced.size) this.reckon();
    return this.liveIndexes.get(op);
  }

  /** For a bag operator, after `indexes`: the slots whose elements may hold a place. */
  slots(op: Op): readonly number[] {
    return this.liveSlots.get(op);
  }

  /** Whether an argument may hold a place. That of a list or bag never has the operator of the whole. */
  isWorthEntering(op: Op): boolean {
    return this.indexes(op).length > 0 && this.entered.get(op);
  }

  private reckon(): void {
    const { run, live } = this;
    const { signature, program } = run;
    this.known = run.unreduced.size;
    const { hidesAnything } = run;
    const ops = signature.ops.filter((op) => op.shape !== "free" || program.isConstructor(op) || run.unreduced.has(op));
    const indexes = (op: Op): number[] => {
      const { domain } = op.declarations[0];
      const open = [...domain.keys()].filter(
        (i) => (this.entersFrozen || !isFrozen(op, i)) && (hidesAnything || live.has(domain[i].kind)),
      );
      return op.shape === "free" || open[0] === 0 ? open : [];
    };
    const mayRewrite = (op: Op): boolean => this.targets.ofOperator(op).length > 0 || indexes(op).length > 0;
    for (let size = -1; size < live.size;) {
      size = live.size;
      for (const op of ops) if (!live.has(op.kind) && mayRewrite(op)) live.add(op.kind);
    }
    this.liveIndexes = new PerOp(signature, indexes);
    this.entered = new PerOp(
      signature,
      (op) =>
        op.shape === "free" ||
        hidesAnything ||
        this.targets.ofLiterals(op.kind).length > 0 ||
        ops.some((other) => other !== op && other.kind === op.kind && mayRewrite(other)),
    );
    this.liveSlots = new PerOp(signature, (bag) => {
      const slots = ops.filter((op) => op !== bag && op.kind === bag.kind && mayRewrite(op)).map((op) => op.slot);
      return Array.from({ length: bag.slotCount }, (_, i) => i).filter(
        (i) => i === 0 || hidesAnything || slots.includes(i),
      );
    });
  }
}
