import type { Code } from "../compile/runtime.js";
import { make } from "../term/build.js";
import type { Op } from "../term/signature.js";
import { TermMap } from "../term/table.js";
import type { Term } from "../term/term.js";
import type { Meter } from "./meter.js";

/** The tables of a run's `memo` operators. */
export class Memo {
  private readonly tables = new Map<Op, TermMap<Term>>();
  /** The rewrites that the results in the tables took, which bounds their size. */
  private spent = 0;

  constructor(
    private readonly meter: Meter,
    private readonly budget = Infinity,
  ) {}

  around(op: Op, code: Code): Code {
    const results = this.tables.get(op) ?? new TermMap<Term>();
    this.tables.set(op, results);
    const remember = (key: Term, args: readonly Term[]): Term => {
      const before = this.meter.rewrites;
      const result = code(...args);
      if (this.spent > this.budget) this.forget();
      this.spent += 1 + this.meter.rewrites - before;
      results.set(key, result);
      return result;
    };
    // A lone argument is its own key, and mostly has its hash already.
    if (op.arity === 1) return (arg) => results.get(arg) ?? remember(arg, [arg]);
    return (...args) => {
      const key = make(op, args);
      return results.get(key) ?? remember(key, args);
    };
  }

  forget(which?: (op: Op) => boolean): void {
    for (const [op, results] of this.tables) if (which?.(op) ?? true) results.clear();
    if (which === undefined) this.spent = 0;
  }
}
