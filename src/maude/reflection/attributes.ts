// The attributes of operators, as data of META-MODULE and back.
import { bytesOf, textOfBytes } from "../../builtin/string.js";
import type { Span } from "../../diagnostic/errors.js";
import { argumentsOf } from "../../term/build.js";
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

/** The identity and the `term-hook`s are still meta-terms, as they need the signature that these attributes go into. */
export function downAttributes(
  meta: Constructors,
  written: readonly Term[],
  span: Span,
): { attributes: OperatorAttributes; identity: Term | undefined; terms: Map<string, Term> } {
  const attributes: OperatorAttributes = {};
  let identity: Term | undefined;
  const terms = new Map<string, Term>();
  for (const term of written) {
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
    else if (name === "special") Object.assign(attributes, hookAttributes(downHooks(meta, term, terms)));
    else meta.reject(term, "an attribute of an operator");
  }
  return { attributes, identity, terms };
}

export const downText = (meta: Constructors, term: Term): string =>
  typeof term === "string" ? textOfBytes(term) : meta.reject(term, "a string");

/** Maude's names for some of our hooks. Where one name stands for many, its datum says which. */
const SYNONYMS = new Map([
  ["SystemTrue", "literal-true"],
  ["SystemFalse", "literal-false"],
  ["MetaLevelOpSymbol metaUpTerm", "meta-up"],
  ["MetaLevelOpSymbol metaDownTerm", "meta-down"],
]);

/** Gives the `id-hook`s, and puts the `term-hook`s into `terms`. */
function downHooks(meta: Constructors, special: Term, terms: Map<string, Term>): string[][] {
  const hooks: string[][] = [];
  for (const hook of meta.elements(special, 0)) {
    const [name, value] = argumentsOf(meta.expect(hook, "a hook", "id-hook", "op-hook", "term-hook"));
    if (constructorOf(hook) === "term-hook") terms.set(meta.text(name), value);
    if (constructorOf(hook) !== "id-hook") continue;
    const words = [name, ...meta.elements(hook, 1)].map((each) => meta.text(each));
    hooks.push(SYNONYMS.has(words.join(" ")) ? [SYNONYMS.get(words.join(" "))!] : words);
  }
  return hooks.length > 0 ? hooks : meta.reject(special, "a built-in, as it has no id-hook");
}
