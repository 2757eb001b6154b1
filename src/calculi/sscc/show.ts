// The terms of rules/sscc.maude in the syntax of the language.
import { distributionOf } from "../../builtin/distribution.js";
import type { Span } from "../../diagnostic/errors.js";
import { showConstraint, showNumber } from "../../solver/index.js";
import { textOf } from "../../syntax/expression.js";
import { argumentsOf, elementsOf } from "../../term/build.js";
import { isQid } from "../../term/literal.js";
import { type Node, type Term, isNode, isOp, argument } from "../../term/term.js";
import { argumentsOfCall } from "../shared/calls.js";
import type { Bound } from "./bindings.js";
import type { Model } from "./model.js";
import { quoteName } from "./space.js";
import type { DataSymbols, Symbols, TemplateSymbols } from "./symbols.js";
import type { Translator } from "./translate.js";
import { extentOfProcess } from "./tree.js";

/** What the printer needs to know of the model's text. */
export interface Texts {
  readonly symbols: TemplateSymbols;
  readonly data: DataSymbols | undefined;
  readonly translator: Translator;
  muVariable(key: string): string | undefined;
  bodyToShow(call: Term): Term | undefined;
}

/** From the loosest form of process to the tightest. */
const [PARALLEL, PREFIX, POSTFIX] = [0, 1, 2];

/** Past this many characters, the parts of a process that are still to come are left out. */
const LONGEST = 300;

export class Printer {
  private readonly processes = new WeakMap<Node, string>();

  constructor(
    private readonly model: Model,
    private readonly symbols: Symbols,
    private readonly unfolding: Texts,
    /** In Maude's syntax, for what an edited copy of the rules adds. */
    readonly term: (term: Term) => string,
  ) {}

  path(path: Term): string {
    return this.model.paths.show(path);
  }

  /** From the root down. */
  namesOn(path: Term): Term[] {
    return this.model.paths.namesOn(path);
  }

  /** As a model would write it. */
  value(value: Term): string {
    const { symbols, data, translator } = this.unfolding;
    if (!isNode(value) || isQid(value)) return quoteName(value);
    if (this.model.paths.has(value)) return this.path(value);
    switch (value.op) {
      case symbols.promoted:
        return this.value(argument(value, 0));
      case symbols.asserting:
      case symbols.symbolic:
        return showConstraint(argument(value, 0));
      case data?.process:
        return this.process(argument(value, 0));
      case data?.carried:
        return this.closure(value);
      default:
        return translator.terms.values.show(value);
    }
  }

  call(name: string, args: readonly Term[]): string {
    return args.length === 0 ? name : `${name}(${args.map((arg) => this.value(arg)).join(", ")})`;
  }

  binding({ name, role, of }: Bound, value: Term): string {
    if (role !== "row") return `${name} = ${this.value(value)}`;
    return `${name} is ${this.model.data.tables.get(of!.name)!.placeOfRow(value as number)}`;
  }

  /** The names that a closure mentions, with their values. */
  bindings(site: Term, environment: Term): string[] {
    const { bindings, mentions } = this.unfolding.translator.terms.sites.at(site);
    const values = this.valuesIn(environment);
    const depths = [...new Set(mentions.map(({ depth }) => depth))].sort((a, b) => a - b);
    return depths.map((depth) => this.binding(bindings[depth], values[bindings.length - 1 - depth]));
  }

  /** Those of an environment, the innermost first. */
  valuesIn(environment: Term): Term[] {
    const values: Term[] = [];
    for (let rest = environment as Node; rest.op.arity === 2; rest = argument(rest, 1) as Node)
      if (rest.op === this.unfolding.symbols.bind) values.push(argument(rest, 0));
    return values;
  }

  /** The text of a closure, or of the part of it at `span`, with the values in the place of its names. */
  closure(closure: Node, span?: Span): string {
    const site = this.unfolding.translator.terms.sites.at(argument(closure, 0));
    const { source, start, end } = span ?? site.span;
    const values = this.valuesIn(argument(closure, 2));
    const shown = site.mentions.flatMap(({ span, ...rest }) => (span === undefined ? [] : { span, ...rest }));
    let [text, from] = ["", start];
    for (const { span, depth, field } of shown.sort((a, b) => a.span.start - b.span.start)) {
      if (span.start < from || span.end > end || text.length > LONGEST) continue;
      const bound = values[site.bindings.length - 1 - depth];
      const [before, after] = [source.text.slice(from, span.start), source.text.slice(span.end, span.end + 9)];
      const value = this.value(field ? field(bound) : bound);
      const standsAlone = /([(,[]|=)\s*$/.test(before) && /^\s*([),\]]|$)/.test(after);
      const isSigned = /^-[\d.]+$/.test(value) && /[(,[=<>]\s*$/.test(before);
      text += before + (standsAlone || isSigned || /^("[^"]*"|[^\s/-]+)$/.test(value) ? value : `(${value})`);
      from = span.end;
    }
    text += source.text.slice(from, Math.min(end, from + 4 * LONGEST));
    text = textOf({ source: { name: "", text }, start: 0, end: text.length });
    return text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
  }

  /** Whether the text of a closure ends in a process that it applies to. */
  private isPrefix(closure: Node): boolean {
    const { process } = this.unfolding.translator.terms.sites.at(argument(closure, 0));
    if (process === undefined || !("body" in process) || ["in", "out", "for"].includes(process.kind)) return false;
    return process.body.span !== process.span && extentOfProcess(process).end > process.span.end;
  }

  process(process: Term): string {
    if (!isNode(process)) return this.term(process);
    let text = this.processes.get(process);
    if (text === undefined) this.processes.set(process, (text = this.write(process)));
    return text;
  }

  private write(whole: Node): string {
    const { symbols, unfolding } = this;
    const { data } = unfolding;
    const mus: string[] = [];
    let text = "";

    const put = (level: number, needed: number, ...pieces: (string | (() => void))[]): void => {
      if (level < needed) text += "(";
      for (const piece of pieces) {
        if (typeof piece === "string") text += piece;
        else piece();
      }
      if (level < needed) text += ")";
    };
    const part = (process: Term, needed: number) => (): void => visit(process, needed);

    const list = (items: Iterable<() => void>, separator: string) => (): void => {
      let first = true;
      for (const item of items) {
        text += first ? "" : separator;
        first = false;
        if (text.length > LONGEST) return void (text += "…");
        item();
      }
    };

    function* operands(process: Term): Generator<() => void> {
      const open = [process];
      for (let next = open.pop(); next !== undefined; next = open.pop()) {
        if (isOp(next, symbols.parallel)) open.push(argument(next, 1), argument(next, 0));
        else yield part(next, PREFIX);
      }
    }

    function* branches(all: Term): Generator<() => void> {
      for (const branch of elementsOf(symbols.branches, all) as Node[]) {
        yield () => put(0, 0, `${showNumber(argument(branch, 0))}: `, part(argument(branch, 1), PARALLEL));
      }
    }

    const call = (process: Node, needed: number): void => {
      const key = argument(process, 0) as string;
      const variable = unfolding.muVariable(key);
      if (variable === undefined) {
        text += this.call(key, argumentsOfCall(symbols.argument, process));
      } else if (mus.includes(key)) {
        text += variable;
      } else {
        const body = unfolding.bodyToShow(process);
        mus.push(key);
        put(PREFIX, needed, `mu ${variable} . `, body === undefined ? "…" : part(body, PREFIX));
        mus.pop();
      }
    };

    const visit = (process: Term, needed: number): void => {
      if (text.length > LONGEST) return void (text += "…");
      const [a, b, c, d] = isNode(process) ? argumentsOf(process) : [];
      switch (isNode(process) && process.op) {
        case data?.closure:
          return put(this.isPrefix(process as Node) ? PREFIX : POSTFIX, needed, this.closure(process as Node));
        case data?.rival:
          return visit(b, needed);
        case data?.going:
          return put(PREFIX, needed, `go ${this.path(a)} -> `, part(b, PREFIX));
        case data?.recording:
          return put(POSTFIX, needed, b === 1 ? `record ${a}` : `record ${a} = ${this.value(b)}`);
        case symbols.nil:
          return put(POSTFIX, needed, "0");
        case symbols.tell:
          return put(POSTFIX, needed, `tell(${showConstraint(a)})`);
        case symbols.ask:
          return put(PREFIX, needed, `ask ${showConstraint(a)} -> `, part(b, PREFIX));
        case symbols.watch:
          return put(PREFIX, needed, `watch ${showConstraint(a)} -> `, part(b, PREFIX));
        case symbols.wait:
          return put(PREFIX, needed, `wait ${showDuration(a)} -> `, part(b, PREFIX));
        case symbols.timeout: {
          const head = `ask ${showConstraint(a)} within ${showDuration(b)} -> `;
          return put(PREFIX, needed, head, part(c, PREFIX), " else ", part(d, PREFIX));
        }
        case symbols.in:
          return put(POSTFIX, needed, part(a, POSTFIX), ` in ${simple(quoteName(b))}`);
        case symbols.out:
          return put(POSTFIX, needed, part(a, POSTFIX), ` out ${simple(quoteName(b))}`);
        case symbols.parallel:
          return put(PARALLEL, needed, list(operands(process), " || "));
        case symbols.exc:
          return put(POSTFIX, needed, "exc { ", list(branches(a), ", "), " }");
        case symbols.ind:
          return put(POSTFIX, needed, "ind { ", list(branches(a), ", "), " }");
        case symbols.call:
          return call(process as Node, needed);
        default:
          return put(PARALLEL, needed, this.term(process));
      }
    };

    visit(whole, PARALLEL);
    return text;
  }
}

const simple = (text: string): string => (/^-|^\d+\//.test(text) ? `(${text})` : text);

const showDuration = (duration: Term): string => simple(distributionOf(duration).text);
