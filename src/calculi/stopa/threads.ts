// The offers, delays and joint steps of stopa, in the syntax of the language.
import { listed } from "../../syntax/syntax-error.js";
import { elementsWith } from "../../term/bag.js";
import { argumentsOf } from "../../term/build.js";
import { qidName } from "../../term/literal.js";
import { equal } from "../../term/order.js";
import { type Node, type Term, isNode, isOp, argument } from "../../term/term.js";
import type { States } from "../rtpa/states.js";
import type { Process } from "../rtpa/syntax.js";
import { STANDS_STILL, type Standing, Threads } from "../rtpa/threads.js";
import type { Expressions } from "../threads/expressions.js";
import type { Symbols } from "./symbols.js";

export class StochasticThreads extends Threads {
  constructor(
    protected override readonly symbols: Symbols,
    expressions: Expressions<Process>,
    states: States,
  ) {
    super(symbols, expressions, states);
  }

  override standings(state: Term, isFinal: boolean): Standing[] {
    const { offering, paused } = this.symbols;
    return [
      ...super.standings(state, isFinal),
      ...this.all(state, paused).map((each) => ({ process: this.show(each), reason: STANDS_STILL })),
      ...this.all(state, offering).map((each) => ({
        process: this.show(each),
        reason: this.whyBlocked(argument(each, 0), state, isFinal),
      })),
    ];
  }

  override show(message: Term): string {
    const { symbols } = this;
    if (!isNode(message)) return super.show(message);
    const [a, b, c] = argumentsOf(message);
    switch (message.op) {
      case symbols.send:
      case symbols.receive:
      case symbols.emit:
      case symbols.accept: {
        const label = message.op === symbols.send || message.op === symbols.receive ? argument(a as Node, 0) : a;
        return (
          this.expressions.showLabel(label) + (message.op === symbols.send || message.op === symbols.emit ? "!" : "?")
        );
      }
      case symbols.finishes:
        return this.show(c);
      case symbols.party:
        return this.text(b, c);
      case symbols.proceeds:
        return this.show(a);
      case symbols.both:
        return [b, c].map((half) => this.show(argument(half as Node, 0))).join(" * ");
      case symbols.wants:
        return `operand ${this.operandOf(a)} takes the processor`;
      default:
        return super.show(message);
    }
  }

  protected override text(process: Term, environment?: Term): string {
    if (!isOp(process, this.symbols.catch)) return super.text(process, environment);
    return `interrupt ${qidName(argument(process, 0))} -> ${super.text(argument(process, 1), environment)}`;
  }

  /** A handler that waits for its event blocks nothing. */
  protected override waiting(message: Node, state: Term): Standing[] {
    return isOp(argument(argument(message, 1) as Node, 0), this.symbols.catch) ? [] : super.waiting(message, state);
  }

  private operandOf(thread: Term): string {
    const [parent, kind, operand] = argumentsOf(thread as Node);
    return parent === undefined || isOp(kind, this.symbols.sharing) ? String(operand) : this.operandOf(parent);
  }

  /** Undefined if one of the thread's actions may be able to happen. */
  private whyBlocked(thread: Term, state: Term, isFinal: boolean): string | undefined {
    const { configuration, send, receive, party, both } = this.symbols;
    const offers = [send, receive].flatMap((op) => this.all(state, op));
    const involves = (each: Node): boolean =>
      each.op === both
        ? [argument(each, 1), argument(each, 2)].some((half) => involves(argument(half as Node, 1) as Node))
        : equal(argument(each, 0), thread);
    const own = offers.filter((offer) => involves(argument(offer, 1) as Node));
    const hasPartner = (offer: Node): boolean =>
      elementsWith(configuration, state, offer.op === send ? receive : send, argument(offer, 0)).length > 0;
    if (
      !isFinal &&
      own.some((offer) => isOp(argument(argument(offer, 0) as Node, 1), this.symbols.public) || hasPartner(offer))
    )
      return undefined;
    const actions = [
      ...new Set(own.filter((offer) => isOp(argument(offer, 1), party)).map((offer) => this.show(offer))),
    ].sort();
    if (!isFinal)
      return `${listed(actions, "and")} ${actions.length > 1 ? "are restricted, and wait" : "is restricted, and waits"} for a partner`;
    const hint = own.some(hasPartner) ? "; an input and an output meet only across <|>" : "";
    return `${listed(actions, "and")} ${actions.length > 1 ? "are restricted, and have" : "is restricted, and has"} no partner${hint}`;
  }
}
