// Under `erewrite`, Maude gives the messages of a configuration with a portal to files, sockets and the like.
import { argumentsOf } from "../../term/build.js";
import { argument, isLiteral, type Node, type Term } from "../../term/term.js";
import { refusal } from "../syntax/refusals.js";

export const EXTERNAL_OBJECT = "external-object";

/** Throws if the term has a message that Maude would give to an external object. */
export function refuseExternal(term: Term): void {
  if (isLiteral(term)) return;
  const parts = argumentsOf(term as Node).filter((part): part is Node => !isLiteral(part));
  parts.forEach(refuseExternal);
  if ((term as Node).op.attributes.role !== "config" || !parts.some(({ op }) => op.name === "<>")) return;
  for (const part of parts) {
    const receiver = part.op.attributes.role === "msg" && part.op.arity > 0 ? argument(part, 0) : 0;
    if (typeof receiver === "object" && receiver.op.attributes.special === EXTERNAL_OBJECT)
      throw refusal(`external objects (${part.op.name} to ${receiver.op.name})`, undefined);
  }
}
