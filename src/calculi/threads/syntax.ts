// The syntax trees of threads.ohm, and the reading of a file that has one run.
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import type { Expression, Indexed, Name } from "../../syntax/expression.js";
import { type Actions, chain, optional, spanOf, tree } from "../../syntax/parser.js";
import { type Operand, built } from "../../syntax/precedence.js";
import { declarationActions } from "../shared/declarations.js";

export type Channel = Name | Indexed;

export const nameOf = (channel: Channel): Name => (channel.kind === "name" ? channel : channel.family);

export const threadActions: Actions = {
  ...declarationActions,
  Delay: chain,
  DelayFactor: (factor): Operand => ({ modifiers: [], primary: tree(factor), span: spanOf(factor) }),
  Channel(word, _open, brackets, _close): Expression {
    const [family, index] = [tree<Name>(word), optional(brackets)];
    return index === undefined ? family : built({ kind: "indexed", family, index, span: spanOf(this) });
  },
  channelName(_first, _rest): Name {
    return { kind: "name", name: this.sourceString.normalize("NFC"), span: spanOf(this) };
  },
  Restriction: (_slash, _open, channels, _close) => tree<Channel[]>(channels),
  Gauge(word, _open, _keyword, channel, _close): Expression {
    const callee: Name = { kind: "name", name: word.sourceString, span: spanOf(word) };
    return built({ kind: "call", callee, args: [tree(channel)], span: spanOf(this) });
  },
};

export function onlyRun<P>(source: Source, runs: readonly { process: P; span: Span }[], example: string): P {
  if (runs.length > 1) throw new InputError("a file has one run", runs[1].span, "Join the two with ||.");
  if (runs.length === 1) return runs[0].process;
  throw new InputError("this file has no run", { source, start: 0, end: 0 }, `Add a line such as run ${example}.`);
}
