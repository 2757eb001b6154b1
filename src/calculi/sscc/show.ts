// The terms of rules/sscc.maude in the syntax of the language.
import { distributionOf } from "../../builtin/distribution.js";
import { showConstraint, showNumber } from "../../solver/index.js";
import { argumentsOf, elementsOf } from "../../term/build.js";
import { type Node, type Term, isNode, isOp, argument } from "../../term/term.js";
import { argumentsOfCall } from "../shared/calls.js";
import { showName } from "./space.js";
import type { Symbols } from "./symbols.js";
import { type Unfolding, showCall } from "./unfolding.js";

/** From the loosest form of process to the tightest. */
const [PARALLEL, PREFIX, POSTFIX] = [0, 1, 2];

/** Past this many characters, the parts of a process that are still to come are left out. */
const LONGEST = 300;

export class Printer {
  private readonly processes = new WeakMap<Node, string>();

  constructor(
    private readonly symbols: Symbols,
    private readonly unfolding: Unfolding,
    /** In Maude's syntax, for what an edited copy of the rules adds. */
    readonly term: (term: Term) => string,
  ) {}

  path(path: Term): string {
    return `/${this.namesOn(path).map(showName).join("/")}`;
  }

  /** From the root down. */
  namesOn(path: Term): Term[] {
    const names: Term[] = [];
    for (; isOp(path, this.symbols.inside); path = argument(path, 1)) names.push(argument(path, 0));
    return names.reverse();
  }

  process(process: Term): string {
    if (!isNode(process)) return this.term(process);
    let text = this.processes.get(process);
    if (text === undefined) this.processes.set(process, (text = this.write(process)));
    return text;
  }

  private write(whole: Node): string {
    const { symbols, unfolding } = this;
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
        text += showCall(key, argumentsOfCall(symbols.argument, process));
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
          return put(POSTFIX, needed, part(a, POSTFIX), ` in ${simple(showName(b))}`);
        case symbols.out:
          return put(POSTFIX, needed, part(a, POSTFIX), ` out ${simple(showName(b))}`);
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
