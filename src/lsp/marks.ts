// The names in one declaration of a calculus, read off the tree that Ohm has matched. Offsets count from its start.
import type { Node } from "ohm-js";

export interface Mark {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** The grammar's rule in which it stands. */
  readonly rule: string;
  /** What it declares, if it does. */
  readonly declares?: string;
  /** Where a local name can be used. Infinity stands for the end of the declaration, with any block that follows. */
  readonly reach?: readonly [from: number, to: number];
}

interface Binder {
  readonly what: string;
  /** What the names after the first are, if that differs. */
  readonly others?: string;
  /** For a local name: it lasts to the end of the nearest of these rules around it, or else of the whole declaration. */
  readonly within?: readonly string[];
}

const QUANTIFIED: Binder = { what: "bound name", within: ["Expression", "Guard", "Plain"] };
const ARGUMENT: Binder = { what: "argument", within: [] };
const PREFIX = ["Prefixed"];

/**
 * The rules whose own names are declared there. So are those of any alternative of `Declaration`, as what its first word
 * says. In every other rule a name is a use.
 */
const BINDERS: Readonly<Record<string, Binder>> = {
  Param: { what: "parameter" },
  Input: { what: "input" },
  Proc: { what: "process" },
  Observe: { what: "observation" },
  NamedGroup: { what: "group" },
  Variable: { what: "variable" },
  Variables: { what: "variable" },
  Events: { what: "event" },
  System: { what: "system" },
  Create: { what: "object" },
  Cell: { what: "cell" },
  Data: { what: "table" },
  Type: { what: "type", others: "member" },
  Parameters: ARGUMENT,
  Parameter: ARGUMENT,
  Loop: { what: "index", within: ["Choice", "For", "Race"] },
  Statement_for: { what: "index", within: ["Statement_for"] },
  Modifier_range: QUANTIFIED,
  Modifier_members: QUANTIFIED,
  Modifier_group: QUANTIFIED,
  Prefix_mu: { what: "recursion variable", within: PREFIX },
  Prefix_local: { what: "local variable", within: PREFIX },
  Prefix_let: { what: "bound name", within: PREFIX },
  Unknown: { what: "bound name", within: PREFIX },
  Prefix_input: { what: "received value", within: PREFIX },
};

const isList = ({ ctorName }: Node): boolean => /^(_iter|(Nonempty|Empty)?ListOf)$/.test(ctorName);

/** How many `else`s the prefixes of a process, from this offset on, still wait for. */
const openersIn = (prefixed: Node, from: number): number =>
  prefixed
    .child(0)
    .children.filter(({ source }) => source.startIdx >= from)
    .filter(({ sourceString }) => /^if\b|^ask\b[^]*\bwithin\b/.test(sourceString)).length;

/** In sscc an `else` is a joint of a flat chain, so a prefix before an `if` reaches past the end of its operand. */
function endOfPrefixed(prefixed: Node, chain: Node | undefined, from: number): number {
  let end = prefixed.source.endIdx;
  if (chain?.ctorName !== "Process" || chain.numChildren !== 3) return end;
  const [, joints, operands] = chain.children;
  let open = openersIn(prefixed, from);
  operands.children.forEach((operand, index) => {
    if (open === 0 || operand.source.startIdx < end) return;
    open += openersIn(operand, 0) - Number(joints.child(index).sourceString === "else");
    end = operand.source.endIdx;
  });
  return end;
}

function reachOf(name: Node, { within = [] }: Binder, path: readonly Node[]): Mark["reach"] {
  const siblings = path.at(-1)!.children;
  // The value or the range of a name is outside its scope: `for i in 1..i`.
  const sign = siblings.findIndex(({ source }) => source.startIdx >= name.source.endIdx);
  const definiens = /^(in|=)$/.test(siblings[sign]?.sourceString ?? "") ? siblings[sign + 1] : undefined;
  const from = (definiens ?? name).source.endIdx;
  const at = path.findLastIndex(({ ctorName }) => within.includes(ctorName));
  if (at < 0) return [from, Infinity];
  return [
    from,
    path[at].ctorName === "Prefixed" ? endOfPrefixed(path[at], path[at - 1], from) : path[at].source.endIdx,
  ];
}

export function marksOf(root: Node, text: string): Mark[] {
  // What a rule looks ahead at is in the tree twice.
  const marks = new Map<number, Mark>();
  const path: Node[] = [];

  function mark(node: Node): Mark {
    const { startIdx: start, endIdx: end } = node.source;
    const name = node.sourceString.normalize("NFC");
    const rule = path.at(-1)?.ctorName ?? "";
    if (node.ctorName === "channelName") return { name, start, end, rule: "Channel" };
    const isTop = path.at(-2)?.ctorName === "Declaration";
    const binder = (BINDERS[rule] as Binder | undefined) ?? (isTop ? { what: /^\w*/.exec(text)![0] } : undefined);
    if (binder === undefined) return { name, start, end, rule };
    if (/:\s*$/.test(text.slice(Math.max(start - 40, 0), start))) return { name, start, end, rule: "Sort" };
    const declares = (marks.size > 0 && binder.others) || binder.what;
    return { name, start, end, rule, declares, reach: binder.within && reachOf(node, binder, path) };
  }

  function visit(node: Node): void {
    if (node.isTerminal()) return;
    if (node.ctorName === "name" || node.ctorName === "channelName") marks.set(node.source.startIdx, mark(node));
    else if (isList(node)) node.children.forEach(visit);
    else if (/^[A-Z]/.test(node.ctorName)) {
      path.push(node);
      node.children.forEach(visit);
      path.pop();
    }
  }

  visit(root);
  return [...marks.values()].sort((a, b) => a.start - b.start);
}
