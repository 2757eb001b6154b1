// The functions that give a part of an identifier, a module, a view or a result.
import { isQid, qid, qidName } from "../../term/literal.js";
import type { Op } from "../../term/signature.js";
import { fits } from "../../term/sorts.js";
import { argument, type Node, type Term } from "../../term/term.js";
import { constructorOf } from "./constructors.js";
import { MODULE_FORMS } from "./down-modules.js";
import { readIdentifier } from "./identifiers.js";
import type { MetaBuiltin, MetaBuiltins, Reflection } from "./reflection.js";

const RECORDS = new Set([...MODULE_FORMS, "view", "result", "triple", "quadruple", "match-pair", "step"]);

function ofIdentifier(which: "name" | "type"): MetaBuiltin {
  return () => (identifier) => {
    const parts = isQid(identifier) ? readIdentifier(qidName(identifier)) : undefined;
    return parts !== undefined && "name" in parts ? qid(parts[which]) : undefined;
  };
}

/** `choose` is asked once for each constructor. As an equation would, a selector applies only to a term with a sort. */
const selector =
  (choose: (constructor: Op, op: Op, reflection: Reflection) => (node: Node) => Term): MetaBuiltin =>
  (reflection, op) => {
    const known = new Map<Op, ((node: Node) => Term) | undefined>();
    return (term) => {
      if (typeof term !== "object") return undefined;
      if (!known.has(term.op))
        known.set(term.op, RECORDS.has(constructorOf(term)) ? choose(term.op, op, reflection) : undefined);
      const select = known.get(term.op);
      return select && fits(term, term.op.declarations[0].range, reflection.run) ? select(term) : undefined;
    };
  };

const placeOf = (constructor: Op, op: Op, find: "indexOf" | "lastIndexOf"): number =>
  constructor.declarations[0].domain[find](op.declarations[0].range);

const bySort = (find: "indexOf" | "lastIndexOf"): MetaBuiltin =>
  selector((constructor, op) => {
    const index = placeOf(constructor, op, find);
    return (node) => argument(node, index);
  });

export const selectorBuiltins: MetaBuiltins = {
  name: ofIdentifier("name"),
  type: ofIdentifier("type"),
  "get-first": bySort("indexOf"),
  "get-last": bySort("lastIndexOf"),
  "get-name": selector(() => (node) => {
    const header = argument(node, 0);
    return constructorOf(header) === "header" ? argument(header as Node, 0) : header;
  }),
  "get-part": selector((constructor, op, { meta }) => {
    const index = placeOf(constructor, op, "indexOf");
    return (node) => (index < 0 ? meta.collection(op.declarations[0].range).unit! : argument(node, index));
  }),
};
