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
    return (...args) => {
      const key = make(op, args);
      let result = results.get(key);
      if (result !== undefined) return result;
      const before = this.meter.rewrites;
      result = code(...args);
      if (this.spent > this.budget) this.forget();
      this.spent += 1 + this.meter.rewrites - before;
      results.set(key, result);
      return result;
    };
  }

  forget(which?: (op: Op) => boolean): void {
    for (const [op, results] of this.tables) if (which?.(op) ?? true) results.clear();
    if (which === undefined) this.spent = 0;
  }
}
