// The terms of rules/stcc.maude in the syntax of the language.
import { showConstraint, showNumber } from "../../solver/index.js";
import { argumentsOf } from "../../term/build.js";
import { type Node, type Term, isNode, isOp, argument } from "../../term/term.js";
import type { Inputs } from "./inputs.js";
import { type Symbols, operandsOf, listOf } from "./symbols.js";
import { showCall } from "./unfolding.js";

/** From the loosest form of process to the tightest. */
const [PARALLEL, SUM, PREFIX] = [0, 1, 2];

/** Past this many characters, the parts of a process that are still to come are left out. */
const LONGEST = 300;

/** A variable under its `local` is shown as it was written. */
const constraint = (term: Term): string => showConstraint(term).replace(/'(?!\d)/g, "");

/** `other` prints, in Maude's syntax, what an edited copy of the rules adds. */
export function showProcess(whole: Term, symbols: Symbols, inputs: Inputs, other: (term: Term) => string): string {
  const rate = (term: Term): string => `[${constraint(argument(term as Node, 0))}]`;

  function list(items: readonly ((room: number) => string)[], separator: string, room: number): string {
    let text = "";
    for (const [i, item] of items.entries()) {
      if (i > 0) text += separator;
      if (text.length > room) return `${text}…`;
      text += item(room - text.length);
    }
    return text;
  }

  function show(process: Term, needed: number, room: number): string {
    if (room < 0) return "…";
    const prefixed = (head: string, body: Term, left = room): string => head + show(body, PREFIX, left - head.length);
    const at = (level: number, text: string): string => (level < needed ? `(${text})` : text);
    const args = isNode(process) ? argumentsOf(process) : [];
    const [a, b, c] = args;
    switch (isNode(process) && process.op) {
      case symbols.skip:
        return "skip";
      case symbols.tell:
        return `tell(${constraint(a)})`;
      case symbols.ratedTell:
        return `tell${rate(a)}(${constraint(b)})`;
      case symbols.input:
        return `${Number(a) > 3 ? `next^${String(a)} ` : "next ".repeat(Number(a))}tell(${constraint(b)})`;
      case symbols.when:
        return prefixed(`when ${constraint(a)} do `, b);
      case symbols.unless:
        return prefixed(`unless ${constraint(a)} next `, b);
      case symbols.ratedUnless:
        return prefixed(`unless${rate(a)} ${constraint(b)} next `, c);
      case symbols.next:
        return prefixed("next ", a);
      case symbols.replicate:
        return prefixed("!", a);
      case symbols.delay:
        return prefixed(`delay[${showNumber(a)}] `, b);
      case symbols.ended:
        return show(a, needed, room);
      case symbols.local:
        return prefixed(`local ${String(a)} : ${String(b)} in `, c);
      case symbols.call:
        return showCall(process as Node, symbols);
      case symbols.choice: {
        const options: ((left: number) => string)[] = [];
        for (let rest = a; isOp(rest, symbols.option); rest = argumentsOf(rest)[3]) {
          const [weight, guard, body] = argumentsOf(rest);
          options.push((left) => prefixed(`when${rate(weight)} ${constraint(guard)} do `, body, left));
        }
        return at(options.length > 1 ? SUM : PREFIX, list(options, " + ", room));
      }
      case symbols.parallel: {
        const operands = operandsOf(process, symbols).map((operand) => (left: number) => show(operand, SUM, left));
        if (operands.length === 0) return "skip";
        return at(operands.length > 1 ? PARALLEL : SUM, list(operands, " || ", room));
      }
      default: {
        const due = inputs.spelt(process, 1);
        return due[0] === process
          ? at(PARALLEL, other(process))
          : show(due.length > 1 ? listOf(due, symbols) : due[0], needed, room);
      }
    }
  }

  return show(whole, PARALLEL, LONGEST);
}
