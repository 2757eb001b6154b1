// Linear queries, on solvers that keep the facts of one for the next: a store is usually the last one with a little more.
import { hashOf } from "../term/order.js";
import type { Context } from "./context.js";
import type { Formula } from "./formula.js";
import type { Query, Verdict } from "./query.js";
import type { Pointer } from "./z3-module.js";
import { Z3Solver } from "./z3-solver.js";

/** Fewer facts than this are asserted again more cheaply than they are kept in a scope of their own. */
const WORTH_KEEPING = 6;
/** From this many facts, a query gets a solver that queries about other things leave alone. */
const LARGE = 32;
const MOST_LARGE_SOLVERS = 4;
/**
 * A check scans the assertions for polymorphic terms, and forgets that it has when its scope is popped. So after this
 * many scopes of facts, one check is made without a scope of its own.
 */
const SCOPES_FOR_A_SCAN = 16;

/** What to do with a solver that has just found its assertions satisfiable. */
export type OnModel = (solver: Z3Solver) => void;

class ScopedSolver {
  readonly solver: Z3Solver;
  private readonly scopes: (readonly Formula[])[] = [];
  /** A list of facts whose first `heldCount` are just what the scopes hold. It may have grown since. */
  private held: readonly Formula[] | undefined = undefined;
  heldCount = 0;

  constructor(context: Context) {
    this.solver = new Z3Solver(context, "linear");
  }

  sharesWith(facts: readonly Formula[]): boolean {
    return facts === this.held || facts.includes(this.scopes[0]?.[0]);
  }

  check({ facts, goal }: Query, onModel: OnModel | undefined, more: readonly Pointer[]): Verdict {
    const { solver, scopes } = this;
    let missing = facts === this.held ? facts.slice(this.heldCount) : this.retreatTo(facts);
    // The simplex tableau of a chain fills up if its links come in order: a thousand then take seven times as long.
    if (missing.length >= LARGE) missing.sort((a, b) => hashOf(a.term) - hashOf(b.term));
    if (facts.length >= WORTH_KEEPING) {
      if (missing.length > 0) {
        solver.push();
        solver.assertQuery({ facts: missing });
        if (scopes.push(missing) % SCOPES_FOR_A_SCAN === 0 && solver.check() === "unknown") return "unknown";
      }
      [this.held, this.heldCount, missing] = [facts, facts.length, []];
    }
    solver.push();
    solver.assertQuery({ facts: missing, goal });
    for (const each of more) solver.assert(each);
    const verdict = solver.check();
    if (verdict === "sat") onModel?.(solver);
    solver.pop(1);
    return verdict;
  }

  /** Pops the scopes from the first that has anything but these facts. Returns the facts that are then missing. */
  private retreatTo(facts: readonly Formula[]): Formula[] {
    const { scopes } = this;
    const missing = new Set(facts);
    let kept = 0;
    for (; kept < scopes.length && scopes[kept].every((each) => missing.has(each)); kept++) {
      for (const each of scopes[kept]) missing.delete(each);
    }
    if (kept < scopes.length) this.solver.pop(scopes.splice(kept).length);
    [this.held, this.heldCount] = [undefined, 0];
    return [...missing];
  }
}

export class IncrementalSolvers {
  /** One for the small queries, and some for the large ones, the last used first. */
  private readonly small: ScopedSolver[] = [];
  private readonly large: ScopedSolver[] = [];

  constructor(private readonly context: Context) {}

  get heldFacts(): number {
    return this.large.reduce((sum, { heldCount }) => sum + heldCount, 0);
  }

  dispose(): void {
    for (const { solver } of [...this.small, ...this.large]) solver.dispose();
  }

  /** `more` is asserted for this check alone. */
  check(query: Query, onModel?: OnModel, more: readonly Pointer[] = []): Verdict {
    const isSmall = query.facts.length < LARGE;
    const solvers = isSmall ? this.small : this.large;
    const scoped = (isSmall ? solvers.pop() : this.takeLarge(query)) ?? new ScopedSolver(this.context);
    const verdict = scoped.check(query, onModel, more);
    // A check that reached its limit may have stopped halfway through taking in the facts.
    if (verdict === "unknown") scoped.solver.dispose();
    else solvers.unshift(scoped);
    return verdict;
  }

  private takeLarge({ facts }: Query): ScopedSolver | undefined {
    const { large } = this;
    const place = large.findIndex((each) => each.sharesWith(facts));
    return place >= 0 ? large.splice(place, 1)[0] : large.length === MOST_LARGE_SOLVERS ? large.pop() : undefined;
  }
}
