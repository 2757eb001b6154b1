// The threads of a state, and the steps of a trace, in the syntax of the language.
import type { Blocked } from "../../analysis/transition-system.js";
import { listed } from "../../syntax/syntax-error.js";
import { elementsWith } from "../../term/bag.js";
import { argumentsOf, elementsOf } from "../../term/build.js";
import { qidName } from "../../term/literal.js";
import { equal } from "../../term/order.js";
import type { Op } from "../../term/signature.js";
import { type Node, type Term, isNode, isOp, argument } from "../../term/term.js";
import type { Expressions } from "../threads/expressions.js";
import type { States } from "./states.js";
import type { Symbols } from "./symbols.js";
import type { Process } from "./syntax.js";

/** What a thread is at. It is blocked if there is a reason, and else under way. */
export type Standing = Pick<Blocked, "process"> & { readonly reason?: string };

export const STANDS_STILL = "it stands still while another thread has the processor";

export class Threads {
  constructor(
    protected readonly symbols: Symbols,
    protected readonly expressions: Expressions<Process>,
    private readonly states: States,
  ) {}

  standings(state: Term, _isFinal: boolean): Standing[] {
    const { ready, waiting, still, after, awaited } = this.symbols;
    const delays = this.all(state, after).filter((delay) => !isOp(argument(delay, 1), awaited));
    return [
      ...[...this.all(state, ready), ...delays].map((each) => ({ process: this.show(each) })),
      ...this.all(state, waiting).flatMap((each) => this.waiting(each, state)),
      ...this.all(state, still).map((each) => ({ process: this.show(argument(each, 1)), reason: STANDS_STILL })),
    ];
  }

  /** A message, by the process that it is about. */
  show(message: Term): string {
    const { symbols, expressions } = this;
    if (!isNode(message)) return this.text(message);
    const [a, b, c] = argumentsOf(message);
    switch (message.op) {
      case symbols.after:
      case symbols.paused:
        return this.show(b);
      case symbols.awaited:
      case symbols.inputs:
        return this.text(a);
      case symbols.due:
        return this.text(b, argument(c as Node, 0));
      case symbols.exec:
        return this.text(b, c);
      case symbols.merging: {
        const entries = elementsOf(symbols.entries, b) as Node[];
        const clashing = entries.filter((one) =>
          entries.some((other) => other !== one && equal(argument(one, 0), argument(other, 0))),
        );
        const texts = clashing.map(
          (write) =>
            `${this.states.nameOf(argument(write, 0) as Node)} := ${expressions.values.show(argument(write, 1))}`,
        );
        return texts.sort().join(" <|> ");
      }
      default:
        return b !== undefined && isOp(b, symbols.job) ? this.text(argument(b, 0), argument(b, 1)) : this.text(message);
    }
  }

  protected all(state: Term, op: Op): Node[] {
    return elementsWith(this.symbols.configuration, state, op);
  }

  protected text(process: Term, environment: Term = this.symbols.unbound.constant!): string {
    if (isOp(process, this.symbols.reached)) return this.text(argument(process, 0), environment);
    if (isOp(process, this.symbols.point)) return `interrupt ${this.text(argument(process, 0), environment)}`;
    return this.expressions.listing.show(process, environment);
  }

  protected waiting(message: Node, state: Term): Standing[] {
    const { on, onInterrupt, reached, arms, pending } = this.symbols;
    const [job, process] = [argument(argument(message, 1) as Node, 0), this.show(message)];
    if (isOp(job, reached) && argument(job, 1) === arms.unit)
      return [{ process, reason: "all its times were past when it began" }];
    if (!isOp(job, on) && !isOp(job, onInterrupt)) return [{ process }];
    const events = [...new Set(elementsOf(arms, argument(job, 0)).map((arm) => qidName(argument(arm as Node, 1))))];
    if (this.all(state, pending).some((each) => events.includes(qidName(argument(each, 0))))) return [{ process }];
    return [{ process, reason: `it waits for the event ${listed(events)}` }];
  }
}
