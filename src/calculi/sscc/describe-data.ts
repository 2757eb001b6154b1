// How cells, mailboxes and the actions that wait for them are shown.
import type { Blocked, StateDescription } from "../../analysis/transition-system.js";
import { mailboxesOf } from "../../builtin/mailbox.js";
import { openOf, isNumeric } from "../../property/arithmetic.js";
import type { Value } from "../../property/query.js";
import { type Expression, between } from "../../syntax/expression.js";
import { isQid, qidName, toNumber } from "../../term/literal.js";
import { type Node, type Term, argument, isOp } from "../../term/term.js";
import { inNaturalOrder } from "../shared/stores.js";
import type { Calculus } from "./calculus.js";
import { type Memories, keyText } from "./memory.js";
import { type Process, deductionIn } from "./tree.js";

/** A reason names no more cells than these. */
const MOST_CELLS = 5;

export class DataDescriptions {
  constructor(
    private readonly calculus: Calculus,
    private readonly memories: Memories,
  ) {}

  /** Of the spaces that have any. */
  of(agents: readonly Node[]): Pick<StateDescription, "cells" | "mailboxes"> {
    const { memories } = this;
    const { model, printer, unfolding } = this.calculus;
    const mailboxes = unfolding.run.resource(mailboxesOf);
    const described: Required<Pick<StateDescription, "cells" | "mailboxes">> = { cells: {}, mailboxes: {} };
    for (const agent of agents) {
      const memory = memories.of(agent);
      if (memory === memories.data.entries.unit) continue;
      const path = printer.path(argument(agent, 0));
      const cells = memories
        .cells(memory)
        .map((cell) => [keyText(model, memories.data, argument(cell, 0)), this.plain(argument(cell, 1))] as const);
      if (cells.length > 0) described.cells[path] = Object.fromEntries(inNaturalOrder(cells, ([name]) => name));
      const letters = [...model.data.messages.keys()].flatMap((kind) =>
        memories.letters(memory, kind).map((letter) => printer.call(kind, mailboxes.fieldsOf(letter))),
      );
      if (letters.length > 0) described.mailboxes[path] = letters;
    }
    return described;
  }

  private plain(wrapped: Term): Value | string {
    const { unfolding, printer } = this.calculus;
    const value = openOf(wrapped)?.known(wrapped) ?? unfolding.translator.terms.values.unwrap(wrapped);
    if (typeof value === "boolean") return value;
    if (isQid(value)) return qidName(value);
    const isExact = isNumeric(value) && typeof value !== "bigint";
    return isExact ? toNumber(value)! : printer.value(wrapped);
  }

  /** The space and the process of the message by which a race is won. */
  partsOf(message: Term): Term[] | undefined {
    if (!isOp(message, this.memories.data.won)) return undefined;
    return [argument(argument(argument(message, 0) as Node, 0) as Node, 0), argument(message, 1)];
  }

  whyBlocked(message: Node, state: Term, explains: boolean): Pick<Blocked, "reason" | "witness"> | undefined {
    const { data } = this.memories;
    const { unfolding, states, rules } = this.calculus;
    if (message.op === data.unopposed) return { reason: "this race has no action" };
    const [path, attempt] = message.op.arity === 2 ? [argument(message, 0), argument(message, 1)] : [];
    const closure = attempt !== undefined && isOp(attempt, data.rival) ? argument(attempt, 1) : attempt;
    if (closure === undefined || !isOp(closure, data.closure)) return undefined;
    const process = unfolding.translator.terms.sites.at(argument(closure, 0)).process!;
    const isWatch = process.kind === "watch" && states.agents(state).length === 1;
    if (message.op !== data.suspended && !isWatch) return undefined;
    const [agent] = states.agents(state, path);
    const readings = unfolding.readings!;
    const tested = isWatch ? undefined : unfolding.aside(() => readings.isEnabled(argument(agent, 2), attempt!));
    const reads = tested === undefined ? [] : readings.reads;
    const asked = reads.map(([subject]) => readings.termIn(subject)).find((term) => term !== undefined);
    const prefix = isWatch ? "has no neighbour, and " : closure === attempt ? "" : "in a race, ";
    const reason = `${prefix}waits for ${this.awaited(closure, process)}${this.cellsRead(reads, agent)}`;
    const isOpen = explains && asked !== undefined && "guard" in process && !deductionIn(process.guard);
    const witness = isOpen ? rules.host.solver.witness(states.storeOf(agent), asked) : undefined;
    return witness === undefined || Object.keys(witness).length === 0 ? { reason } : { reason, witness };
  }

  private awaited(closure: Node, process: Process): string {
    const text = ({ span }: Pick<Expression, "span">): string => this.calculus.printer.closure(closure, span);
    if (process.kind === "take") return `a message ${text({ span: between(process.message.span, process.span) })}`;
    if ("where" in process) return text(process.where!);
    const { guard } = process as Process & { readonly guard: Expression };
    const deduction = deductionIn(guard);
    return deduction ? `a consistent store that leaves one value for ${text(deduction.term)}` : text(guard);
  }

  private cellsRead(reads: readonly (readonly [Term, Term?])[], agent: Node): string {
    const { memories } = this;
    const { model, printer, unfolding } = this.calculus;
    const texts = reads.flatMap(([key, pattern]) => {
      const isKey = pattern === undefined && (isQid(key) || isOp(key, memories.data.member));
      const value = isKey ? memories.content(memories.of(agent), key) : undefined;
      const shown = value === undefined ? undefined : printer.value(unfolding.translator.terms.values.wrap(value));
      return shown === undefined ? [] : `${keyText(model, memories.data, key)} is ${shown}`;
    });
    const distinct = [...new Set(texts)];
    return distinct.length === 0
      ? ""
      : `, while ${distinct.slice(0, MOST_CELLS).join(", ")}${distinct.length > MOST_CELLS ? ", …" : ""}`;
  }
}
