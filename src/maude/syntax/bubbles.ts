// A bubble is an operator that parses any run of tokens, which become its argument as a list of quoted identifiers.
// It is declared with `special (id-hook Bubble (LEAST MOST OPEN CLOSE) id-hook Exclude (TOKENS))`.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { qid } from "../../term/literal.js";
import { application, literal, type Pattern } from "../../term/pattern.js";
import type { Op } from "../../term/signature.js";
import type { TokenRun } from "./productions.js";
import { quotedToken, tokenOf } from "./tokens.js";
import type { OperatorAttributes } from "./tree.js";

export const BUBBLE = "Bubble";

export interface Bubble extends TokenRun {
  readonly op: Op;
}

export function bubbleOf(op: Op, { special, excluded = [] }: OperatorAttributes, span: Span): Bubble {
  const [, first, second, ...brackets] = special!;
  const [least, most] = [Number(first), Number(second) < 0 ? Infinity : Number(second)];
  const takesIdentifiers = op.arity === 1 && op.declarations[0].domain[0].kind === op.signature.literals.qid?.kind;
  if (!takesIdentifiers || !(Number.isInteger(least) && least >= 0 && most >= Math.max(least, 1))) {
    const hint = "Write op token : Qid -> Token [special (id-hook Bubble (1 1))] . A second number of -1 is no limit.";
    throw new InputError("a bubble takes a Qid or a QidList, and says how many tokens it has", span, hint);
  }
  const [open, close] = brackets.map(tokenOf);
  return { op, least, most, open, close, excluded: new Set(excluded.map(tokenOf)) };
}

/** Undefined if the module has no list for that many tokens. */
export function bubbleTerm({ op }: Bubble, texts: readonly string[]): Pattern | undefined {
  const { signature, declarations } = op;
  const { kind } = declarations[0].domain[0];
  const items = texts.map((text) => literal(qid(quotedToken(text))));
  if (items.length === 1) return application(op, items[0]);
  const list = signature.op(items.length === 0 ? "nil" : "__", kind.sorts[0].name, Math.min(items.length, 2));
  return list && application(op, { kind: "application", op: list, args: items });
}
