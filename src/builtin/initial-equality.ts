// `_.=._`: whether two terms with variables are equal in the initial algebra. An operator that no equation or identity
// can take from the top of a term is rigid, and an equality is taken apart along rigid operators.
import type { Builtins, Run } from "../rewrite/run.js";
import { argumentsOf, make } from "../term/build.js";
import { equal } from "../term/order.js";
import type { Kind, Op } from "../term/signature.js";
import { isLiteral, type Node, type Term } from "../term/term.js";

/** Gives `_.=._` at a kind. It is an instance of a polymorph, so its module makes it. */
export type EqualityAt = (kind: Kind) => Op;

const isGround = (term: Term): boolean =>
  isLiteral(term) || (!(term as Node).op.isVariable && argumentsOf(term as Node).every(isGround));

const topOf = (term: Term): unknown => (isLiteral(term) ? "a literal" : (term as Node).op);

/** Each list without what it shares with the other. */
function cancelled(left: readonly Term[], right: readonly Term[]): [Term[], Term[]] {
  const others = [...right];
  const ours = left.filter((term) => {
    const at = others.findIndex((other) => equal(term, other));
    return at < 0 || others.splice(at, 1).length === 0;
  });
  return [ours, others];
}

class Decomposition {
  constructor(
    private readonly run: Run,
    private readonly equalityAt: EqualityAt,
  ) {}

  /** Undefined if nothing can be told. */
  decide(left: Term, right: Term): Term | undefined {
    if (equal(left, right)) return true;
    if ((isGround(left) && isGround(right)) || this.clash(left, right)) return false;
    if (this.isInside(left, right) || this.isInside(right, left)) return false;
    if (!this.isRigid(left) || !this.isRigid(right)) return undefined;
    const { op } = left;
    const [ours, theirs] = [argumentsOf(left), argumentsOf(right)];
    if (op.shape === "bag") return this.bags(op, ours, theirs);
    if (op.shape === "sequence") return this.lists(op, ours, theirs);
    if (!op.attributes.comm) return this.pairwise(op, ours, theirs);
    const [one, other] = cancelled(ours, theirs);
    if (one.length === 1) return this.pairwise(op, one, other);
    return this.connect("or", [this.pairwise(op, ours, theirs), this.pairwise(op, ours, theirs.toReversed())]);
  }

  private isRigid(term: Term): term is Node {
    if (isLiteral(term)) return false;
    const { op } = term as Node;
    return !op.isVariable && op.unit === undefined && !op.idempotent && this.run.program.isConstructor(op);
  }

  /** Whether every instance of the term has its top symbol. */
  private isFixed(term: Term): boolean {
    return this.isRigid(term) || isGround(term);
  }

  private clash(left: Term, right: Term): boolean {
    return topOf(left) !== topOf(right) && this.isFixed(left) && this.isFixed(right);
  }

  private isInside(part: Term, whole: Term): boolean {
    if (!this.isRigid(whole)) return false;
    // As in Maude, it is not sought deep inside a list or multiset.
    const isDeeper = (arg: Term): boolean => !whole.op.attributes.assoc && this.isInside(part, arg);
    return argumentsOf(whole).some((arg) => equal(arg, part) || isDeeper(arg));
  }

  private connect(connective: "and" | "or", terms: readonly Term[]): Term {
    return terms.reduce((all, next) => this.run.apply(this.run.signature.companion(connective), [all, next]));
  }

  private pairwise(op: Op, left: readonly Term[], right: readonly Term[]): Term {
    const at = (index: number): Op => this.equalityAt(op.declarations[0].domain[op.attributes.assoc ? 0 : index].kind);
    return this.connect(
      "and",
      left.map((term, i) => this.run.apply(at(i), [term, right[i]])),
    );
  }

  /** Whether no instances of these arguments of an associative operator can be the same, in any order. */
  private areApart(left: readonly Term[], right: readonly Term[]): boolean {
    const [ours, theirs] = cancelled(left, right);
    if (ours.length === 0 || theirs.length === 0) return ours.length !== theirs.length;
    const cannotHold = (fixed: Term[], others: Term[]): boolean => {
      if (!fixed.every((term) => this.isFixed(term))) return false;
      const room = (top: unknown, terms: Term[]): number => terms.filter((term) => topOf(term) === top).length;
      const needed = others.filter((term) => this.isFixed(term));
      return (
        others.length > fixed.length || needed.some((term) => room(topOf(term), needed) > room(topOf(term), fixed))
      );
    };
    return cannotHold(ours, theirs) || cannotHold(theirs, ours);
  }

  private bags(op: Op, left: Term[], right: Term[]): Term | undefined {
    if (this.areApart(left, right)) return false;
    const [ours, theirs] = cancelled(left, right);
    return ours.length === left.length ? undefined : this.pairwise(op, [make(op, ours)], [make(op, theirs)]);
  }

  private lists(op: Op, left: Term[], right: Term[]): Term | undefined {
    const [ours, theirs]: Term[][] = [[], []];
    for (const [end, take] of [
      [0, "shift"],
      [-1, "pop"],
    ] as const) {
      while (left.length > 0 && right.length > 0) {
        const [one, other] = [left.at(end)!, right.at(end)!];
        if (this.clash(one, other)) return false;
        if (!equal(one, other) && !(this.isFixed(one) && this.isFixed(other))) break;
        ours.push(left[take]()!);
        theirs.push(right[take]()!);
      }
    }
    if (this.areApart(left, right)) return false;
    if (ours.length === 0) return undefined;
    return left.length === 0
      ? this.pairwise(op, ours, theirs)
      : this.pairwise(op, [...ours, make(op, left)], [...theirs, make(op, right)]);
  }
}

export const initialEqualityBuiltins = (equalityAt: EqualityAt): Builtins => ({
  "initial-equality": (run) => {
    const decomposition = new Decomposition(run, equalityAt);
    return (left, right) => decomposition.decide(left, right);
  },
});
