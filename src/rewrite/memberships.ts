import { equal } from "../term/order.js";
import { isSubsort, type Sort } from "../term/signature.js";
import { rememberSort } from "../term/sorts.js";
import { isLiteral, type Node, type Term } from "../term/term.js";
import { PerOp } from "../theory/statement-index.js";
import type { Membership } from "../theory/theory.js";
import type { Run } from "./run.js";
import { membershipOf } from "./tiers.js";

interface Lowering {
  readonly sort: Sort;
  holds(term: Term): boolean;
}

/** How far down the terms whose sorts are being found a term is looked for. */
const DEEPEST_PENDING = 16;

/** Lowers the sorts that declarations give, by a theory's memberships. */
export class Memberships {
  private readonly onOperators: PerOp<readonly Lowering[]>;
  private readonly onLiterals: (readonly Lowering[])[] = [];
  /** The terms whose sorts are being found: a membership's own match and condition see the sort so far. */
  private readonly pending: { term: Term; sort: Sort }[] = [];
  /** The node of a constant belongs to the signature, so its sort is kept here. */
  private readonly ofConstants = new Map<Term, Sort>();

  constructor(private readonly run: Run) {
    this.onOperators = new PerOp(run.signature, (op) => this.lowerings(run.program.memberships.of(op)));
  }

  get isRefining(): boolean {
    return this.pending.length > 0;
  }

  refine(term: Term, sort: Sort): Sort {
    const { pending } = this;
    for (let i = pending.length - 1; i >= 0 && i >= pending.length - DEEPEST_PENDING; i--) {
      if (equal(pending[i].term, term)) return pending[i].sort;
    }
    const op = isLiteral(term) ? undefined : (term as Node).op;
    if (op?.constant !== undefined && this.ofConstants.has(term)) return this.ofConstants.get(term)!;
    const lowerings = op
      ? this.onOperators.get(op)
      : (this.onLiterals[sort.kind.id] ??= this.lowerings(this.run.program.memberships.ofLiterals(sort.kind)));
    const entry = { term, sort };
    pending.push(entry);
    try {
      for (let i = 0; i < lowerings.length; i++) {
        const lower = lowerings[i].sort;
        if (lower === entry.sort || !isSubsort(lower, entry.sort) || !lowerings[i].holds(term)) continue;
        entry.sort = lower;
        i = -1;
      }
    } finally {
      pending.pop();
    }
    if (op?.constant !== undefined) this.ofConstants.set(term, entry.sort);
    else if (op !== undefined) rememberSort(term as Node, entry.sort);
    return entry.sort;
  }

  /** The smallest sorts are tried first. */
  private lowerings(memberships: readonly Membership[]): Lowering[] {
    const depth = ({ sort }: Membership): number => sort.kind.sorts.indexOf(sort);
    return memberships
      .toSorted((a, b) => depth(b) - depth(a))
      .map((membership) => ({ sort: membership.sort, holds: membershipOf(this.run, membership) }));
  }
}
