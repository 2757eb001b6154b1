import type { Run } from "../../rewrite/run.js";
import type { Rule } from "../../theory/theory.js";
import { equal } from "../../term/order.js";
import { TermTable } from "../../term/table.js";
import type { Term } from "../../term/term.js";

/** The terms that rules lead to, on every branch of chance, numbered in the order in which they are met. */
export class StateSpace {
  private readonly table = new TermTable();

  constructor(private readonly run: Run) {}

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
    const term = this.table.termAt(state);
    if (!this.run.program.usesChance) return this.run.successors(term, visit);
    for (const { result, rule } of this.run.transitions(term)) if (visit(result, rule) === true) return true;
    return false;
  }

  /** Looks again at work already done, so it is neither counted nor traced. */
  review(state: number, visit: (result: Term, rule: Rule) => boolean | void): void {
    this.run.unobserved(() => this.forEachSuccessor(state, visit));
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
