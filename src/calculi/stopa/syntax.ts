// The syntax trees that stopa.ohm adds to those of rtpa.
import type * as ohm from "ohm-js";
import type { Span } from "../../diagnostic/errors.js";
import grammar from "../../generated/grammars/stopa.js";
import { type Expression, type Name } from "../../syntax/expression.js";
import { above } from "../../syntax/limits.js";
import { type Actions, Parser, spanOf, tree, type Level, byLevels, extentOf } from "../../syntax/parser.js";
import * as rtpa from "../rtpa/syntax.js";
import type { Interrupt, Process } from "../rtpa/syntax.js";
import type { Channel } from "../threads/syntax.js";

export interface Action {
  readonly channel: Channel;
  readonly isOutput: boolean;
  readonly span: Span;
}

export type Addition = { readonly kind: "added"; readonly span: Span } & (
  | { readonly form: "tau" | "break" }
  | { readonly form: "action"; readonly action: Action }
  | { readonly form: "create"; readonly name: Name; readonly size: Expression; readonly type: Name }
  | { readonly form: "choice"; readonly operands: readonly Process[] }
  | { readonly form: "restricted"; readonly body: Process; readonly channels: readonly Channel[] }
  | { readonly form: "interrupt"; readonly body: Process; readonly event: Name; readonly handler: Process }
);

export interface Sync {
  readonly kind: "added";
  /** The two that happen together, and their result. */
  readonly actions: readonly Action[];
}

const added = (parts: readonly Process[], addition: Addition): Addition => above(parts, addition);

const choices: Level<Process> = {
  has: (joint) => joint.sourceString === "+",
  join: (operands, extents) => added(operands, { kind: "added", form: "choice", operands, span: rtpa.whole(extents) }),
};

const restricted = (first: ohm.Node, process: Process, restrictions: ohm.Node): Process =>
  restrictions.children.reduce<Process>((body, each) => {
    const span = extentOf(first, each);
    return added([body], { kind: "added", form: "restricted", body, channels: tree<Channel[]>(each), span });
  }, process);

const actions: Actions = {
  ...rtpa.actions,
  Sync: (_sync, first, _times, second, _equals, result): Sync => ({
    kind: "added",
    actions: [first, second, result].map((each) => tree<Action>(each)),
  }),
  Action(channel, mark): Action {
    return { channel: tree<Channel>(channel), isOutput: mark.sourceString === "!", span: spanOf(this) };
  },
  OnEvent(_interrupt, name, _arrow): Interrupt {
    const event = tree<Name>(name);
    return (body, handler, span) =>
      added([body, handler], { kind: "added", form: "interrupt", body, event, handler, span });
  },
  Process: byLevels(...rtpa.LEVELS.toSpliced(-1, 0, choices)),
  Act: (action): Addition => ({ kind: "added", form: "action", action: tree<Action>(action), span: spanOf(action) }),
  Create(_alloc, name, _open, size, _close, _colon, type): Addition {
    return {
      kind: "added",
      form: "create",
      name: tree<Name>(name),
      size: tree(size),
      type: tree<Name>(type),
      span: spanOf(this),
    };
  },
  Word(word): Process | Addition {
    const [form, span] = [word.sourceString as "tau" | "break" | "exit", spanOf(word)];
    return form === "exit" ? { kind: "skip", span } : { kind: "added", form, span };
  },
  Named: (use, restrictions) => restricted(use, tree<Process>(use), restrictions),
  Parenthesis: (open, process, _close, restrictions) => restricted(open, tree<Process>(process), restrictions),
};

function advise(expected: readonly string[], found: string): string | undefined {
  if (found === "(" && (expected.length === 0 || expected.includes('";"')))
    return "In stopa a channel carries no value. Pass one in a variable or a port.";
  if (found === "\\" || found === "/") return "A restriction follows a call or a parenthesis, as in (a!; P) / {a}.";
  return found === "?" || found === "!" ? undefined : rtpa.advise(expected, found);
}

export const parser = new Parser(grammar, actions, { phrases: { Statement: "a statement" }, advise });

export const STARTERS = [...rtpa.STARTERS, "sync"];

function partsOf(process: Process): readonly Process[] {
  const node = process as Exclude<Process, { kind: "added" }> | Addition;
  if ("parts" in node) return node.parts;
  if ("operands" in node) return node.operands;
  if ("arms" in node) return node.arms.map((arm) => arm.body);
  if ("handler" in node) return [node.body, node.handler];
  if ("yes" in node) return node.no === undefined ? [node.yes] : [node.yes, node.no];
  return "body" in node ? [node.body] : [];
}

/** The name in each `alloc` of an object, in the order of the file. */
export function createdIn(processes: readonly Process[]): Name[] {
  const all = [...processes];
  for (const process of all) for (const part of partsOf(process)) all.push(part);
  const names = (all as Addition[]).flatMap((each) => (each.form === "create" ? [each.name] : []));
  return names.sort((a, b) => a.span.start - b.span.start);
}
