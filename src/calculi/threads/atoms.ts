// What properties read in vpspa, rtpa and stopa alike: channels and events, and lists.
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { type Context, type Meaning, type Type, constant, counter, needsOf } from "../../property/meaning.js";
import type { Atom, StateView } from "../../property/query.js";
import { type Call, type Expression, excerpt } from "../../syntax/expression.js";
import { elementsWith } from "../../term/bag.js";
import { make } from "../../term/build.js";
import { equal } from "../../term/order.js";
import { type Node, type Term, argument } from "../../term/term.js";
import { checkCount } from "../shared/definitions.js";
import { listUnder } from "../shared/expressions.js";
import { type Expressions, LIST_FUNCTIONS } from "./expressions.js";
import type { ChannelSymbols, ThreadSymbols } from "./symbols.js";
import { nameOf } from "./syntax.js";
import type { Operation, Unary } from "../shared/values.js";

type Measure = "count" | "did" | "last";

interface Gauge {
  readonly name: string;
  readonly measure: Measure;
  readonly term: Term;
  /** For a gauge on one index: the key of the gauge on each index, which makes it needless. */
  readonly wider?: string;
}

export interface Subjects {
  /** As in "there is no channel". */
  readonly noun: string;
  /** For each name, whether it is ever written with an index. */
  readonly names: ReadonlyMap<string, boolean>;
  readonly functions: readonly (Measure | "enabled")[];
  readonly channels?: ChannelSymbols;
}

/** The gauges that are in the states of one system. */
export interface Fitted {
  readonly elements: readonly Term[];
  available(atom: Atom): boolean;
}

export class Atoms<P> {
  /** All that a property has read so far, by their keys in `Atom.reads`. */
  private readonly gauges = new Map<string, Gauge>();

  constructor(
    private readonly symbols: ThreadSymbols,
    private readonly expressions: Expressions<P>,
    private readonly subjects: Subjects,
  ) {}

  get functions(): string[] {
    return [...this.subjects.functions, ...LIST_FUNCTIONS];
  }

  isCounter(read: string): boolean {
    return this.gauges.get(read)?.measure === "count";
  }

  meaning(expression: Expression, context: Context): Meaning | undefined {
    const { values } = this.expressions;
    const { span } = expression;
    const applied = (operation: Operation, operands: readonly Expression[], type: Type): Meaning => {
      const parts = operands.map((operand) => context.compile(operand));
      const evaluate = (state: StateView): Term => {
        const [first, second] = parts.map((part) => values.wrap(part.evaluate(state)));
        return values.unwrap(operation(first, second));
      };
      return { ...needsOf(...parts), type, evaluate };
    };
    if (expression.kind === "name") return expression.name === "none" ? constant(values.nothing, "any") : undefined;
    if (expression.kind === "list") {
      const parts = expression.items.map((item) => context.compile(item));
      const evaluate = (state: StateView): Term => values.list(parts.map((part) => values.wrap(part.evaluate(state))));
      return { ...needsOf(...parts), type: "any", evaluate };
    }
    if (expression.kind === "binary" && expression.operator === "++") {
      const { left, right } = expression;
      return applied(values.binary("++", span, left.span, right.span), [left, right], "any");
    }
    if (expression.kind !== "call" || !this.functions.includes(expression.callee.name)) return undefined;
    const { callee, args } = expression;
    checkCount(callee.name, 1, args, span);
    if (!LIST_FUNCTIONS.includes(callee.name)) return this.ofLabel(expression, context);
    return applied(
      values.unary(callee.name as Unary, span, args[0].span),
      args,
      callee.name === "len" ? "number" : "any",
    );
  }

  fit(atoms: readonly Atom[] | "all"): Fitted {
    const keys = new Set(atoms === "all" ? this.gauges.keys() : atoms.flatMap((atom) => atom.reads ?? []));
    const byName = new Map<string, Term[]>();
    for (const [key, { name, term, wider }] of this.gauges) {
      if (!keys.has(key) || (wider !== undefined && keys.has(wider))) continue;
      if (!byName.get(name)?.push(term)) byName.set(name, [term]);
    }
    const { watched, gauges, noGauges } = this.symbols;
    return {
      elements: [...byName].map(([name, terms]) =>
        make(watched, [this.expressions.name(name), listUnder(gauges, noGauges, terms)]),
      ),
      available: (atom) => (atom.reads ?? []).every((key) => keys.has(key)),
    };
  }

  private ofLabel({ callee, args: [channel] }: Call, context: Context): Meaning {
    const { symbols, expressions } = this;
    const { noun, names } = this.subjects;
    if (channel.kind !== "name" && channel.kind !== "indexed") {
      throw new InputError(`${callee.name} takes the name of a ${noun}, not ${excerpt(channel.span)}`, channel.span);
    }
    const { name, span } = nameOf(channel);
    if (!names.has(name)) {
      const all = names.size === 0 ? undefined : `The model has ${[...names.keys()].slice(0, 20).join(", ")}.`;
      throw new InputError(`there is no ${noun} ${name}`, span, didYouMean(name, [...names.keys()]) ?? all);
    }
    if (channel.kind === "indexed" && !names.get(name)) {
      throw new InputError(`${name} never has an index`, channel.span, `Write ${callee.name}(${name}).`);
    }
    const index = channel.kind === "indexed" ? context.compile(channel.index) : undefined;
    const labelAt = (value: Term | undefined): Term =>
      expressions.label(name, value === undefined ? value : expressions.values.wrap(value));
    const fixed = index === undefined || index.constant !== undefined ? labelAt(index?.constant) : undefined;
    const label = (state: StateView): Term => fixed ?? labelAt(index!.evaluate(state));
    const needs = index === undefined ? {} : needsOf(index);
    if (callee.name === "enabled") {
      return { ...needs, type: "boolean", evaluate: (state) => this.isOffered(label(state) as Node, state.term) };
    }

    const measure = callee.name as Measure;
    const gaugeOn = (each: Term): Term => make(symbols.gauge, [symbols[measure].constant!, each]);
    const term = fixed === undefined ? make(symbols.each, [symbols[measure].constant!]) : gaugeOn(fixed);
    const everyIndex = `${measure} ${name}[]`;
    const key = fixed === undefined ? everyIndex : `${measure} ${name} ${index ? this.indexKey(fixed as Node) : ""}`;
    this.gauges.set(key, { name, measure, term, wider: index && fixed ? everyIndex : undefined });
    const readingOf = (gauge: Term, state: Term): Node | undefined =>
      elementsWith(symbols.configuration, state, symbols.reading, gauge)[0];
    const read = (state: StateView): Term => {
      const reading = readingOf(fixed === undefined ? gaugeOn(label(state)) : term, state.term);
      return reading === undefined ? 0 : argument(reading, 1);
    };
    const reads = [key, ...(index?.reads ?? [])];
    if (measure === "last")
      return { ...needs, reads, type: "any", evaluate: (state) => expressions.values.unwrap(read(state)) };
    const rises = index === undefined || Boolean(index.rises && index.falls);
    if (measure === "count") {
      const gauge = {
        kind: "gauge",
        key,
        readers: index ? [key, everyIndex] : [key],
        elementIn: (state: Term) => readingOf(term, state),
      } as const;
      const linear = fixed === undefined ? undefined : counter(gauge, read).linear;
      return { ...needs, reads, rises, type: "number", evaluate: read, linear };
    }
    return { ...needs, reads, rises, type: "boolean", evaluate: (state) => read(state) !== 0 };
  }

  private indexKey(label: Node): string {
    return this.expressions.values.show(argument(label, 1), Infinity);
  }

  private isOffered(label: Node, state: Term): boolean {
    const { configuration, plain } = this.symbols;
    const { send, receive } = this.subjects.channels!;
    const covers = (other: Node): boolean =>
      label.op === plain ? equal(argument(label, 0), argument(other, 0)) : equal(label, other);
    return [send, receive].some((op) =>
      elementsWith(configuration, state, op).some((offer) => covers(argument(argument(offer, 0) as Node, 0) as Node)),
    );
  }
}
