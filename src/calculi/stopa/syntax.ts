// The syntax trees that stopa.ohm adds to those of rtpa.
import type { Span } from "../../diagnostic/errors.js";
import grammar from "../../generated/grammars/stopa.js";
import { type Expression, type Name, between } from "../../syntax/expression.js";
import { above } from "../../syntax/limits.js";
import { type Actions, Parser, spanOf, tree } from "../../syntax/parser.js";
import * as rtpa from "../rtpa/syntax.js";
import type { Handler, Process } from "../rtpa/syntax.js";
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

const actions: Actions = {
  ...rtpa.actions,
  Sync: (_sync, first, _times, second, _equals, result): Sync => ({
    kind: "added",
    actions: [first, second, result].map((each) => tree<Action>(each)),
  }),
  Action(channel, mark): Action {
    return { channel: tree<Channel>(channel), isOutput: mark.sourceString === "!", span: spanOf(this) };
  },
  OnEvent(_interrupt, name, _arrow, process): Handler {
    const [event, handler] = [tree<Name>(name), tree<Process>(process)];
    return (body, span) => added([body, handler], { kind: "added", form: "interrupt", body, event, handler, span });
  },
  Stage(list): Process {
    const operands = tree<Process[]>(list);
    return operands.length === 1
      ? operands[0]
      : added(operands, { kind: "added", form: "choice", operands, span: spanOf(this) });
  },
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
  Restricted: (basic, restrictions) =>
    restrictions.children.reduce<Process>((body, each) => {
      const span = between(spanOf(basic), spanOf(each));
      return added([body], { kind: "added", form: "restricted", body, channels: tree<Channel[]>(each), span });
    }, tree<Process>(basic)),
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
