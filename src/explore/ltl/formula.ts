/** A formula of linear temporal logic. The caller numbers the atoms, from 0. Subformulas may be shared. */
export type Ltl =
  | { readonly kind: "true" | "false" }
  | { readonly kind: "atom"; readonly index: number }
  | { readonly kind: "not" | "next" | "always" | "eventually"; readonly operand: Ltl }
  | { readonly kind: "and" | "or" | "until" | "release"; readonly left: Ltl; readonly right: Ltl };

/** In negation normal form. `left` is the atom of a literal and the operand of `next`. */
export interface Subformula {
  readonly kind: "true" | "false" | "atom" | "not-atom" | "next" | "and" | "or" | "until" | "release";
  readonly left: number;
  readonly right: number;
}

export const TRUE = 0;
export const FALSE = 1;

const DUAL = { and: "or", or: "and", until: "release", release: "until" } as const;

/** Numbers the subformulas of negation normal forms, so that equal ones are one. */
export class Closure {
  readonly nodes: Subformula[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly done = [new Map<Ltl, number>(), new Map<Ltl, number>()];

  constructor() {
    this.node("true", 0, 0);
    this.node("false", 0, 0);
  }

  add(formula: Ltl, negated: boolean): number {
    const done = this.done[Number(negated)];
    if (!done.has(formula)) done.set(formula, this.normalise(formula, negated));
    return done.get(formula)!;
  }

  private normalise(formula: Ltl, negated: boolean): number {
    switch (formula.kind) {
      case "true":
      case "false":
        return (formula.kind === "true") === negated ? FALSE : TRUE;
      case "atom":
        return this.node(negated ? "not-atom" : "atom", formula.index, 0);
      case "not":
        return this.add(formula.operand, !negated);
      case "next": {
        const operand = this.add(formula.operand, negated);
        return operand <= FALSE ? operand : this.node("next", operand, 0);
      }
      case "always":
      case "eventually": {
        const operand = this.add(formula.operand, negated);
        const always = (formula.kind === "always") !== negated;
        return always ? this.temporal("release", FALSE, operand) : this.temporal("until", TRUE, operand);
      }
      default: {
        const kind = negated ? DUAL[formula.kind] : formula.kind;
        const [left, right] = [this.add(formula.left, negated), this.add(formula.right, negated)];
        return kind === "and" || kind === "or" ? this.junction(kind, left, right) : this.temporal(kind, left, right);
      }
    }
  }

  private temporal(kind: "until" | "release", left: number, right: number): number {
    const inner = this.nodes[right];
    if (right <= FALSE || left === right || (inner.kind === kind && inner.left === left)) return right;
    return this.node(kind, left, right);
  }

  private junction(kind: "and" | "or", left: number, right: number): number {
    const [neutral, absorbing] = kind === "and" ? [TRUE, FALSE] : [FALSE, TRUE];
    if (left === absorbing || right === absorbing) return absorbing;
    if (left === neutral || left === right) return right;
    if (right === neutral) return left;
    // (p U q) or (p U r) is p U (q or r), and dually. The automaton then waits in one state for either.
    const [first, second] = [this.nodes[left], this.nodes[right]];
    const shared = kind === "or" ? "until" : "release";
    if (first.kind === shared && second.kind === shared && first.left === second.left) {
      return this.temporal(shared, first.left, this.junction(kind, first.right, second.right));
    }
    return this.node(kind, Math.min(left, right), Math.max(left, right));
  }

  private node(kind: Subformula["kind"], left: number, right: number): number {
    const key = `${kind} ${left} ${right}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.nodes.push({ kind, left, right }) - 1);
    return this.numbers.get(key)!;
  }
}
