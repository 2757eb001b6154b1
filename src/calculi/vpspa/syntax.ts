// The syntax trees of vpspa.ohm, and the reading of a file.
import type * as ohm from "ohm-js";
import type { Source, Span } from "../../diagnostic/errors.js";
import grammar from "../../generated/grammars/vpspa.js";
import { type Expression, type Name, between } from "../../syntax/expression.js";
import { above } from "../../syntax/limits.js";
import { type Actions, Parser, optional, spanOf, tree, type Level, byLevels, extentOf } from "../../syntax/parser.js";
import type { Declaration, Use } from "../shared/declarations.js";
import type { Gaps } from "../shared/gaps.js";
import { endsPhrase, readDeclarations } from "../shared/outline.js";
import { type Channel, threadActions } from "../threads/syntax.js";

export type Prefix = { readonly span: Span } & (
  | { readonly kind: "input"; readonly channel: Channel; readonly variable?: Name }
  | { readonly kind: "output"; readonly channel: Channel; readonly value?: Expression }
  | { readonly kind: "wait"; readonly duration: Expression }
  | { readonly kind: "tau" }
);

export type Process = { readonly span: Span } & (
  | { readonly kind: "stop" }
  | { readonly kind: "prefixed"; readonly prefixes: readonly Prefix[]; readonly last?: Process }
  | { readonly kind: "test"; readonly condition: Expression; readonly arms: readonly [Process, Process] }
  /** An operand's extent includes its parentheses. */
  | { readonly kind: "choice" | "parallel"; readonly operands: readonly Process[]; readonly extents: readonly Span[] }
  | { readonly kind: "restricted"; readonly body: Process; readonly channels: readonly Channel[] }
  | Use
);

const level = (kind: "choice" | "parallel"): Level<Process> => ({
  has: (joint) => (joint.sourceString === "+") === (kind === "choice"),
  join: (operands, extents) =>
    above(operands, { kind, operands, extents, span: between(extents[0], extents[extents.length - 1]) }),
});

const restricted = (first: ohm.Node, process: Process, restrictions: ohm.Node): Process =>
  restrictions.children.reduce<Process>(
    (body, each) =>
      above([body], { kind: "restricted", body, channels: tree<Channel[]>(each), span: extentOf(first, each) }),
    process,
  );

const actions: Actions = {
  ...threadActions,
  Process: byLevels(level("parallel"), level("choice")),
  Prefixed(guards, end): Process {
    const [first, last, span] = [tree<Prefix[]>(guards), tree<Process>(end), spanOf(this)];
    if (first.length === 0) return last;
    if (last.kind !== "prefixed" || last.span.end < span.end) {
      return above([last], { kind: "prefixed", prefixes: first, last, span });
    }
    return above([last], { ...last, prefixes: [...first, ...last.prefixes], span });
  },
  Guarded: (prefix, _semicolon) => tree<Prefix>(prefix),
  Last_prefix: (prefix): Process => ({ kind: "prefixed", prefixes: [tree<Prefix>(prefix)], span: spanOf(prefix) }),
  Last_test(_if, condition, _then, yes, _else, no): Process {
    const arms = [tree<Process>(yes), tree<Process>(no)] as const;
    return above(arms, { kind: "test", condition: tree(condition), arms, span: spanOf(this) });
  },
  Last_restricted: (basic, restrictions) => restricted(basic, tree<Process>(basic), restrictions),
  Parenthesis: (open, process, _close, restrictions) => restricted(open, tree<Process>(process), restrictions),
  Prefix_input(channel, _mark, _open, variable, _close): Prefix {
    return { kind: "input", channel: tree<Channel>(channel), variable: optional<Name>(variable), span: spanOf(this) };
  },
  Prefix_output(channel, _mark, _open, value, _close): Prefix {
    return { kind: "output", channel: tree<Channel>(channel), value: optional(value), span: spanOf(this) };
  },
  Prefix_wait(_wait, duration): Prefix {
    return { kind: "wait", duration: tree(duration), span: spanOf(this) };
  },
  Prefix_tau: (word): Prefix => ({ kind: "tau", span: spanOf(word) }),
  Basic_stop: (word): Process => ({ kind: "stop", span: spanOf(word) }),
};

function advise(expected: readonly string[], found: string): string | undefined {
  if (found === "0" && expected.includes("a process")) return "The process that does nothing is stop.";
  if (found === "." || found === "->") return "A prefix is followed by a semicolon, as in a!; P.";
  if (found === ";") return "Only a prefix (a?, a!, tau or wait) can stand before a semicolon.";
  if (found === "," && expected.includes('")"')) return "A channel carries one value. Send a list, as in a!([1, 2]).";
  if (found === "\\" || found === "/") return "A restriction follows a call or a parenthesis, as in (a!; P) / {a}.";
  if (expected.includes('"else"')) return "An if needs both arms, and an arm with + or || needs parentheses.";
  return undefined;
}

export const parser = new Parser(grammar, actions, { phrases: { Prefixed: "a process" }, advise });

const starters = ["param", "proc", "run", "observe", "assert", "expect"];
const ambiguous = { expect: endsPhrase(parser, ["stop", "tau", "?", "!"]) };

export const parseModel = (source: Source, gaps: Gaps): Declaration<Process>[] =>
  readDeclarations(
    source,
    { starters, ambiguous },
    (span) => parser.parse<Declaration<Process>>(span, "Declaration"),
    gaps,
  );
