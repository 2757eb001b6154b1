// A use of a definition is the term call(name, arguments).
import type { Op } from "../../term/signature.js";
import { type Node, type Term, argument, isOp } from "../../term/term.js";

/** `cons` is the operator `argument`. */
export function argumentsOfCall(cons: Op, call: Node): Term[] {
  const args: Term[] = [];
  for (let rest = argument(call, 1); isOp(rest, cons); rest = argument(rest, 1)) args.push(argument(rest, 0));
  return args;
}
