// From processes to the terms of rules/vpspa.maude.
import type { Problems } from "../../diagnostic/problems.js";
import type { Scope } from "../../property/scope.js";
import { between } from "../../syntax/expression.js";
import { joined } from "../../syntax/limits.js";
import { make } from "../../term/build.js";
import type { Term } from "../../term/term.js";
import type { Definitions } from "../shared/definitions.js";
import { depthOf } from "../shared/expressions.js";
import { type Expressions, bindName } from "../threads/expressions.js";
import { type Channel, nameOf } from "../threads/syntax.js";
import type { Symbols } from "./symbols.js";
import type { Prefix, Process } from "./syntax.js";

export class Translator {
  readonly bodies = new Map<string, Term>();
  /** For each channel that some action names, whether one gives it an index. */
  readonly channels = new Map<string, boolean>();
  /** The arm that each test takes, where the parameters alone decide it. */
  readonly decided = new Map<Process, Process>();

  constructor(
    private readonly definitions: Definitions<Process>,
    private readonly symbols: Symbols,
    private readonly expressions: Expressions<Process>,
    private readonly problems: Problems,
  ) {
    for (const [name, { body, parameters }] of definitions.procs) {
      this.bodies.set(name, this.process(body, parameters.reduce<Scope>(bindName, undefined)));
    }
  }

  process(process: Process, scope: Scope): Term {
    const term = this.problems.attempt(() => this.termOf(process, scope)) ?? this.symbols.stop.constant!;
    return this.expressions.listing.record(term, process.span, depthOf(scope));
  }

  private termOf(process: Process, scope: Scope): Term {
    const { symbols, expressions } = this;
    switch (process.kind) {
      case "stop":
        return symbols.stop.constant!;
      case "prefixed": {
        const wrappers = process.prefixes.map((prefix) => {
          const wrap = this.problems.attempt(() => this.prefix(prefix, scope)) ?? ((rest: Term) => rest);
          const depth = depthOf(scope);
          if (prefix.kind === "input" && prefix.variable !== undefined) scope = bindName(scope, prefix.variable);
          return (rest: Term) => expressions.listing.record(wrap(rest), between(prefix.span, process.span), depth);
        });
        const last = process.last === undefined ? symbols.stop.constant! : this.process(process.last, scope);
        return wrappers.reduceRight((rest, wrap) => wrap(rest), last);
      }
      case "test": {
        const condition = expressions.checked("test", process.condition, scope);
        const value = expressions.valueOf(condition);
        if (value !== undefined) this.decided.set(process, process.arms[expressions.values.unwrap(value) ? 0 : 1]);
        return make(symbols.test, [condition, ...process.arms.map((arm) => this.process(arm, scope))]);
      }
      case "choice":
      case "parallel": {
        const operands = process.operands.map((each, i) => ({
          term: this.process(each, scope),
          span: process.extents[i],
        }));
        return joined(operands, (left, right) => {
          const span = between(left.span, right.span);
          const term = make(symbols[process.kind], [left.term, right.term]);
          return { term: expressions.listing.record(term, span, depthOf(scope)), span };
        }).term;
      }
      case "restricted":
        return make(symbols.restrict, [
          this.process(process.body, scope),
          expressions.mentions(process.channels, scope),
        ]);
      case "use":
        this.definitions.definitionOf(process, ["stop"]);
        return make(symbols.call, [expressions.name(process.name.name), expressions.arguments(process.args, scope)]);
    }
  }

  private prefix(prefix: Prefix, scope: Scope): (rest: Term) => Term {
    const { symbols, expressions } = this;
    const before =
      (op: keyof Symbols, ...args: Term[]) =>
      (rest: Term) =>
        make(symbols[op], [...args, rest]);
    switch (prefix.kind) {
      case "input":
        return before(prefix.variable === undefined ? "signal" : "input", this.channel(prefix.channel, scope));
      case "output": {
        const { channel, value } = prefix;
        const mention = this.channel(channel, scope);
        const sent = value ? expressions.expression(value, scope) : expressions.constant(expressions.values.nothing);
        return before("output", mention, sent);
      }
      case "wait":
        return before("wait", expressions.timing(prefix.duration, scope));
      case "tau":
        return before("tau");
    }
  }

  private channel(channel: Channel, scope: Scope): Term {
    const { name } = nameOf(channel);
    this.channels.set(name, channel.kind === "indexed" || this.channels.get(name) === true);
    return this.expressions.mention(channel, scope);
  }
}
