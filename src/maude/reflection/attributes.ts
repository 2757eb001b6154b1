// The attributes of operators, as data of META-MODULE and back.
import { bytesOf, textOfBytes } from "../../builtin/string.js";
import type { Span } from "../../diagnostic/errors.js";
import { qid } from "../../term/literal.js";
import { argument, type Node, type Term } from "../../term/term.js";
import { hookAttributes } from "../syntax/declarations.js";
import { quotedToken, TokenList } from "../syntax/tokens.js";
import type { OperatorAttributes } from "../syntax/tree.js";
import { constructorOf, type Constructors } from "./constructors.js";

const FLAGS = ["assoc", "comm", "idem", "iter", "memo", "ctor", "pconst", "portal"] as const;
const NUMBERED = { strat: "strategy", frozen: "frozen", poly: "poly" } as const;
const IDENTITIES = { id: "both", "left-id": "left", "right-id": "right" } as const;

const isKey = <Table extends object>(name: string, table: Table): name is keyof Table & string =>
  Object.hasOwn(table, name);

/** Those that a renaming can give. */
export function upSyntax(meta: Constructors, { precedence, gather, format, latex }: OperatorAttributes): Term[] {
  return [
    ...(precedence === undefined ? [] : [meta.build("prec", precedence)]),
    ...(gather === undefined ? [] : [meta.build("gather", gather.map(qid))]),
    ...(format === undefined ? [] : [meta.build("format", format.map(qid))]),
    ...(latex === undefined ? [] : [meta.build("latex", bytesOf(latex))]),
  ];
}

export function upAttributes(meta: Constructors, attributes: OperatorAttributes, identity: Term | undefined): Term[] {
  const { role, metadata, special, excluded } = attributes;
  const terms = [
    ...FLAGS.filter((flag) => attributes[flag]).map((flag) => meta.build(flag)),
    ...upSyntax(meta, attributes),
  ];
  for (const [name, key] of Object.entries(NUMBERED))
    if (attributes[key]?.length) terms.push(meta.build(name, attributes[key]));
  for (const [name, side] of Object.entries(IDENTITIES))
    if (identity !== undefined && attributes.identity?.side === side) terms.push(meta.build(name, identity));
  if (role !== undefined) terms.push(meta.build(role));
  if (metadata !== undefined) terms.push(meta.build("metadata", bytesOf(metadata)));
  const hooks = [special, excluded && ["Exclude", ...excluded]]
    .filter((hook) => hook !== undefined)
    .map(([name, ...data]) => meta.build("id-hook", qid(name), data.map(quotedToken).map(qid)));
  if (hooks.length > 0) terms.push(meta.build("special", hooks));
  return terms;
}

/** The identity element is still a meta-term, as it needs the signature that these attributes go into. */
export function downAttributes(
  meta: Constructors,
  terms: readonly Term[],
  span: Span,
): { attributes: OperatorAttributes; identity: Term | undefined } {
  const attributes: OperatorAttributes = {};
  let identity: Term | undefined;
  for (const term of terms) {
    const name = constructorOf(term);
    const first = (): Term => argument(term as Node, 0);
    const words = (): string[] => meta.elements(term, 0).map((each) => meta.text(each));
    const flag = FLAGS.find((each) => each === name);
    if (flag !== undefined) attributes[flag] = true;
    else if (name === "config" || name === "object" || name === "msg") attributes.role = name;
    else if (isKey(name, NUMBERED))
      attributes[NUMBERED[name]] = meta.elements(term, 0).map((each) => meta.natural(each));
    else if (isKey(name, IDENTITIES)) {
      const side = attributes.identity === undefined ? IDENTITIES[name] : "both";
      attributes.identity = { element: new TokenList(span.source), side };
      identity = first();
    } else if (name === "prec") attributes.precedence = meta.natural(first());
    else if (name === "format") attributes.format = words();
    else if (name === "gather" && words().every((word) => /^[eE&]$/.test(word)))
      attributes.gather = words() as OperatorAttributes["gather"];
    else if (name === "metadata" || name === "latex") attributes[name] = downText(meta, first());
    else if (name === "special") Object.assign(attributes, hookAttributes(downHooks(meta, term)));
    else meta.reject(term, "an attribute of an operator");
  }
  return { attributes, identity };
}

export const downText = (meta: Constructors, term: Term): string =>
  typeof term === "string" ? textOfBytes(term) : meta.reject(term, "a string");

/** Maude's names for the hooks of a meta-module that declares its own Booleans. */
const SYNONYMS = new Map([
  ["SystemTrue", "literal-true"],
  ["SystemFalse", "literal-false"],
]);

function downHooks(meta: Constructors, special: Term): string[][] {
  const hooks = meta.elements(special, 0).filter((each) => constructorOf(each) === "id-hook");
  if (hooks.length === 0) return meta.reject(special, "a built-in, as it has no id-hook");
  return hooks.map((hook) => {
    const name = meta.text(argument(hook as Node, 0));
    return [SYNONYMS.get(name) ?? name, ...meta.elements(hook, 1).map((each) => meta.text(each))];
  });
}
