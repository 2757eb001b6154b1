import { Scope } from "../match/scope.js";
import { buildsNumbers } from "../match/shape.js";
import { when } from "../match/unit.js";
import { argumentsOf } from "../term/build.js";
import { equal } from "../term/order.js";
import { isSubsort, type Refinement, type Sort } from "../term/signature.js";
import { isLiteral, type Node, type Term } from "../term/term.js";
import { Emitter } from "./emitter.js";
import type { Program } from "./program.js";
import { leftOf, StatementIndex } from "./statement-index.js";
import type { Membership, Theory } from "./theory.js";

/** Makes `sortOf` apply the theory's memberships. */
export function installMemberships(program: Program, { signature, memberships }: Theory): void {
  if (memberships.length === 0) return;
  for (const op of signature.ops) op.refinement = undefined;
  signature.literalRefinements.clear();
  // A membership can give a term a sort that lets another one apply to it, and so on.
  for (let grown = true; grown;) {
    grown = false;
    const index = new StatementIndex(memberships, signature);
    const widened = (known: Refinement | undefined, some: readonly Membership[]): Refinement | undefined => {
      if (some.length <= (known?.sorts.length ?? 0)) return known;
      grown = true;
      return new Memberships(program, some);
    };
    for (const op of signature.ops) op.refinement = widened(op.refinement, index.of(op));
    for (const kind of signature.kinds) {
      const refinement = widened(signature.literalRefinements.get(kind), index.ofLiterals(kind));
      if (refinement !== undefined) signature.literalRefinements.set(kind, refinement);
    }
  }
  // Asking whether a pattern can collapse has given the identities sorts that ignore the memberships.
  for (const { unit } of signature.ops) if (unit !== undefined) forgetSorts(unit);
  // A number is made by s_, so it is the literals' memberships that a pattern's s_ must reckon with.
  for (const op of signature.ops) if (buildsNumbers(op)) op.refinement ??= signature.literalRefinements.get(op.kind);
}

function forgetSorts(term: Term): void {
  if (isLiteral(term)) return;
  (term as Node).sort = 0;
  argumentsOf(term as Node).forEach(forgetSorts);
}

class Memberships implements Refinement {
  readonly sorts: readonly Sort[];
  private lower: ((term: Term, sort: Sort) => Sort | undefined) | undefined;
  /** The terms whose sorts are being found: a membership's own match and condition see the sort so far. */
  private readonly pending: { term: Term; sort: Sort }[] = [];

  constructor(
    private readonly program: Program,
    private readonly memberships: readonly Membership[],
  ) {
    this.sorts = memberships.map(({ sort }) => sort);
  }

  refine(term: Term, sort: Sort): Sort {
    const { pending } = this;
    for (let i = pending.length - 1; i >= 0 && i >= pending.length - 16; i--) {
      if (equal(pending[i].term, term)) return pending[i].sort;
    }
    const entry = { term, sort };
    pending.push(entry);
    try {
      const lower = (this.lower ??= this.compile());
      for (let next = lower(term, sort); next !== undefined; next = lower(term, next)) entry.sort = next;
    } finally {
      pending.pop();
    }
    if (typeof term === "object" && term.op.shape === "free") term.sort = entry.sort.id;
    return entry.sort;
  }

  /** The smallest sorts are tried first. */
  private compile(): (term: Term, sort: Sort) => Sort | undefined {
    const emitter = new Emitter(this.program);
    const { unit } = emitter;
    const depth = ({ sort }: Membership): number => sort.kind.sorts.indexOf(sort);
    const attempts = this.memberships
      .toSorted((a, b) => depth(b) - depth(a))
      .map((membership) => {
        const sort = unit.constant(membership.sort);
        const goal = { pattern: leftOf(membership), subject: "term" };
        const solved = (): string =>
          emitter.solve([goal], membership.conditions, [], new Scope(), (scope) => {
            return `${emitter.applied(membership, () => "term", scope)}return ${sort};`;
          });
        return unit.block(() => when(`sort !== ${sort} && ${unit.call(isSubsort, sort, "sort")}`, solved()));
      });
    return unit.build(`function (term, sort) {\n${attempts.join("\n")}\n}`);
  }
}
