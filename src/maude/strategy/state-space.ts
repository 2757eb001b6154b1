import type { Engine } from "../../rewrite/engine.js";
import type { Rule } from "../../rewrite/theory.js";
import { equal } from "../../term/order.js";
import { TermTable } from "../../term/table.js";
import type { Term } from "../../term/term.js";

/** The terms that rules lead to, on every branch of chance, numbered in the order in which they are met. */
export class StateSpace {
  private readonly table = new TermTable();

  constructor(private readonly engine: Engine) {}

  get size(): number {
    return this.table.size;
  }

  termAt(state: number): Term {
    return this.table.termAt(state);
  }

  /** The state's number, or -1. */
  find(term: Term): number {
    return this.table.find(term);
  }

  add(term: Term): number {
    return this.table.intern(term);
  }

  /** The same successors in the same order on every call. `visit` returns true to stop. */
  forEachSuccessor(state: number, visit: (result: Term, rule: Rule) => boolean | void): boolean {
    return this.engine.transitions(this.table.termAt(state), visit);
  }

  /** Looks again at work already done, so it is neither counted nor traced. */
  review(state: number, visit: (result: Term, rule: Rule) => boolean | void): void {
    const { engine } = this;
    const { rewrites, observer, tracer } = engine;
    engine.observer = engine.tracer = undefined;
    try {
      this.forEachSuccessor(state, visit);
    } finally {
      Object.assign(engine, { rewrites, observer, tracer });
    }
  }

  ruleBetween(source: number, target: number): Rule | undefined {
    let found: Rule | undefined;
    this.review(source, (result, rule) => {
      if (equal(result, this.termAt(target))) found = rule;
      return found !== undefined;
    });
    return found;
  }
}
