// The places in a model's text that closures stand for, and the bound names that each mentions.
import type { Span } from "../../diagnostic/errors.js";
import { type Scope, bindingsIn } from "../../property/scope.js";
import type { Term } from "../../term/term.js";
import type { Bound } from "./bindings.js";
import type { Process } from "./tree.js";

export interface Mentioned {
  /** The number of names that are bound around this one. */
  readonly depth: number;
  /** A mu hands on names that the text does not show. */
  readonly span?: Span;
  /** What the text at the span stands for, given the name's value. */
  readonly field?: (row: Term) => Term;
}

/** A mu, lifted to a definition whose arguments are the values bound around it. */
export interface Lifted {
  readonly key: string;
  readonly name: string;
  readonly body: Process;
  readonly parameters: readonly string[];
  /** The names that its body can read. Any other argument is 0, so that equal processes are equal terms. */
  readonly reads: ReadonlySet<string>;
  readonly outer: Lifted | undefined;
}

export interface Site {
  readonly span: Span;
  /** A constraint that is passed as an argument has none. */
  readonly process?: Process;
  /** Outermost first. */
  readonly bindings: readonly Bound[];
  readonly mentions: Mentioned[];
  /** The innermost one around. */
  mu?: Lifted;
}

export class Sites {
  private readonly all: Site[] = [];
  private readonly open: Site[] = [];

  at(number: Term): Site {
    return this.all[number as number];
  }

  /** Gives the new site's number, what `translate` makes, and the depths of the outer names that it has mentioned. */
  record<T>(span: Span, process: Process | undefined, scope: Scope, translate: () => T): [number, T, Set<number>] {
    const site: Site = { span, process, bindings: bindingsIn(scope), mentions: [] };
    const number = this.all.push(site) - 1;
    this.open.push(site);
    try {
      const made = translate();
      return [number, made, new Set(site.mentions.map(({ depth }) => depth))];
    } finally {
      this.open.pop();
    }
  }

  mention(mentioned: Mentioned): void {
    for (const site of this.open) if (mentioned.depth < site.bindings.length) site.mentions.push(mentioned);
  }
}
