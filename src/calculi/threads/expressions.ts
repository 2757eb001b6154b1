// From expressions, durations and channels to the terms of theories/value.maude and theories/gauge.maude.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { STATE_NAMES } from "../../property/compile.js";
import { type Scope, bind } from "../../property/scope.js";
import { type Call, type Expression, type Name, excerpt, namesIn } from "../../syntax/expression.js";
import { make } from "../../term/build.js";
import { qid, qidName } from "../../term/literal.js";
import { type Node, type Term, argument } from "../../term/term.js";
import { type Definitions, checkCount } from "../shared/definitions.js";
import { type DurationSyntax, readDuration } from "../shared/durations.js";
import { ExpressionTerms, attempt, listUnder } from "../shared/expressions.js";
import { type Rules, collectionOf } from "../shared/rules.js";
import type { Unary } from "../shared/values.js";
import { Listing } from "./listing.js";
import type { ThreadSymbols } from "./symbols.js";
import { type Channel, nameOf } from "./syntax.js";

/** The names, calls and indexed names that one calculus adds to expressions. */
export interface Dialect {
  readonly functions: readonly string[];
  readonly names: readonly string[];
  translate(expression: Expression, scope: Scope): Term | undefined;
}

export const LIST_FUNCTIONS: readonly string[] = ["head", "tail", "len"];

const OF_PROPERTIES = ["count", "did", "enabled", "last", "fired", ...STATE_NAMES];

export function refuseReserved({ name, span }: Name, reserved: readonly string[]): void {
  if (reserved.includes(name))
    throw new InputError(`${name} is built in, so it cannot be a name`, span, "Choose another name.");
}

export function bindName(scope: Scope, name: Name): Scope {
  refuseReserved(name, ["none"]);
  return bind(scope, name.name, undefined);
}

export class Expressions<P> extends ExpressionTerms {
  readonly listing: Listing;
  private readonly names = new Map<string, Term>();

  constructor(
    rules: Rules,
    protected override readonly symbols: ThreadSymbols,
    private readonly definitions: Definitions<P>,
    private readonly dialect?: Dialect,
  ) {
    super(symbols);
    this.listing = new Listing(symbols, this.values, (term) => rules.loaded.print(term));
  }

  /** One term for each name, so that two are compared at a glance. */
  name(text: string): Term {
    if (!this.names.has(text)) this.names.set(text, qid(text));
    return this.names.get(text)!;
  }

  override bound(depth: number, scope: Scope, at: Span): Term {
    this.listing.occurs(at, depth);
    return super.bound(depth, scope);
  }

  protected other(expression: Expression, scope: Scope): Term {
    const { span } = expression;
    switch (expression.kind) {
      case "name":
        return this.free(expression, scope);
      case "list":
        return this.list(expression.items, scope);
      case "unary":
      case "binary":
        throw ofProperties(expression.operator, span);
      case "call":
        return this.call(expression, scope);
      case "indexed": {
        const term = this.dialect?.translate(expression, scope);
        if (term !== undefined) return term;
        const { family } = expression;
        this.named(family, scope);
        throw new InputError(`${family.name} takes no index`, span, "Read a list with head, tail and len.");
      }
      case "within":
        throw ofProperties("eventually", span);
      case "quantified":
        throw ofProperties(expression.quantifier, span);
      default:
        throw new InputError(`${excerpt(span)} cannot stand here`, span);
    }
  }

  /** The first argument is bound outermost. */
  arguments(args: readonly Expression[], scope: Scope): Term {
    return this.all(args.map((arg) => this.expression(arg, scope)).reverse());
  }

  timing(expression: Expression, scope: Scope): Term {
    const isValue = expression.kind === "call" && this.functionNames().includes(expression.callee.name);
    const syntax: DurationSyntax = isValue
      ? { name: "", operands: [expression], expression }
      : readDuration(expression);
    const operands = syntax.operands.map((operand) => this.expression(operand, scope));
    const values = operands.flatMap((operand) => this.valueOf(operand) ?? []);
    const distribution = this.functions.distribution(syntax);
    if (values.length === operands.length) {
      const compute = (): Term => distribution(collectionOf(this.symbols.append, values));
      // What is wrong only for these values of the parameters may stand where they keep it from running.
      const duration = namesIn(expression).length === 0 ? compute() : attempt(compute);
      if (duration !== undefined) return make(this.symbols.fixed, [duration]);
    }
    return make(this.symbols.varying, [this.functions.add(syntax.name, distribution), this.all(operands)]);
  }

  label(name: string, index?: Term): Term {
    const { plain, indexed } = this.symbols;
    return index === undefined ? make(plain, [this.name(name)]) : make(indexed, [this.name(name), index]);
  }

  showLabel(label: Term): string {
    const node = label as Node;
    return (
      qidName(argument(node, 0)) + (node.op === this.symbols.indexed ? `[${this.values.show(argument(node, 1))}]` : "")
    );
  }

  mention(channel: Channel, scope: Scope): Term {
    const { name } = nameOf(channel);
    const index = channel.kind === "name" ? undefined : this.expression(channel.index, scope);
    const value = index && this.valueOf(index);
    if (index !== undefined && value === undefined) return make(this.symbols.mention, [this.name(name), index]);
    return make(this.symbols.fixedMention, [this.label(name, value)]);
  }

  mentions(channels: readonly Channel[], scope: Scope): Term {
    const mentions = channels.map((channel) => this.mention(channel, scope));
    return listUnder(this.symbols.mentions, this.symbols.noMentions, mentions);
  }

  private free(name: Name, scope: Scope): Term {
    const value = name.name === "none" ? this.values.nothing : this.definitions.parameter(name);
    const term = value === undefined ? this.dialect?.translate(name, scope) : this.constant(value);
    if (term !== undefined) return term;
    if (STATE_NAMES.includes(name.name)) throw ofProperties(name.name, name.span);
    throw this.definitions.unknown(name, scope, ["none", ...(this.dialect?.names ?? [])]);
  }

  private call(call: Call, scope: Scope): Term {
    const { callee, args, span } = call;
    if (LIST_FUNCTIONS.includes(callee.name)) {
      checkCount(callee.name, 1, args, span);
      return this.unary(callee.name as Unary, span, args[0], scope);
    }
    const term = this.dialect?.translate(call, scope);
    if (term !== undefined) return term;
    if (OF_PROPERTIES.includes(callee.name)) throw ofProperties(callee.name, span);
    if (attempt(() => readDuration(call)) !== undefined) {
      const hint = `Write wait ${excerpt(span)}, with any arithmetic inside its arguments.`;
      throw new InputError("a distribution has no value, and stands only right after wait", span, hint);
    }
    const names = this.functionNames();
    const hint = didYouMean(callee.name, names) ?? `The functions are ${names.join(", ")}.`;
    throw new InputError(`there is no function ${callee.name}`, callee.span, hint);
  }

  private functionNames(): string[] {
    return [...LIST_FUNCTIONS, ...(this.dialect?.functions ?? [])];
  }
}

const ofProperties = (word: string, span: Span): InputError =>
  new InputError(`${word} belongs to properties, and a process cannot use it`, span, "Use it in observe or assert.");
