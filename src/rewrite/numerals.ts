// A numeral stands for a term: 3 is s s s 0, -3 is - 3, and 2/3 is 2 / 3. So a statement that can apply to a number can
// also apply inside one.
import { denominatorOf, integer, isInteger, numeratorOf, RATIONAL, type Integer } from "../term/literal.js";
import type { Pattern } from "../term/pattern.js";
import { isSubsort } from "../term/signature.js";
import { isOp, type Term } from "../term/term.js";
import type { Program } from "./program.js";

/** `put` gives the normal form of the whole numeral with another term in the part's place. Returns true to stop. */
export type PartVisitor = (part: Term, put: (replacement: Term) => Term) => boolean;

const POLL_EVERY = 4096;

const itself = (term: Term): Term => term;
const plus = (left: Integer, right: Integer): Integer => integer(BigInt(left) + BigInt(right));

/** The parts of numerals that one left side may match. */
export class NumeralParts {
  /** Undefined if it may match any natural number. */
  private readonly only: readonly Integer[] | undefined;

  constructor(
    private readonly program: Program,
    left: Pattern,
  ) {
    const { literals, literalRefinements } = program.engine.signature;
    if (left.kind === "literal") this.only = isInteger(left.value) && left.value >= 0 ? [left.value] : [];
    else if (left.kind === "variable") {
      const sorts = [literals.positive, ...(literalRefinements.get(left.sort.kind)?.sorts ?? [])];
      if (!sorts.some((sort) => sort !== undefined && isSubsort(sort, left.sort))) this.only = [0];
    } else if (left.op.attributes.special === "negate" || left.op.attributes.special === "divide") this.only = [];
  }

  /** Visits a literal and then the numbers inside it, from the outside in. Returns true as soon as `visit` does. */
  some(value: Term, visit: PartVisitor, put = itself): boolean {
    return visit(value, put) || this.someInside(value, put, visit);
  }

  private someInside(value: Term, put: (term: Term) => Term, visit: PartVisitor): boolean {
    const apply = (hook: string, ...args: Term[]): Term =>
      put(this.program.apply(this.program.engine.signature.companion(hook), args));
    if (isOp(value, RATIONAL)) {
      const [top, bottom] = [numeratorOf(value), denominatorOf(value)];
      return (
        this.some(top, visit, (term) => apply("divide", term, bottom)) ||
        this.some(bottom, visit, (term) => apply("divide", top, term))
      );
    }
    if (!isInteger(value)) return false;
    if (value < 0) return this.some(-value, visit, (term) => apply("negate", term));
    const visitPart = (part: Integer): boolean => visit(part, (term) => put(this.raise(term, plus(value, -part))));
    if (this.only !== undefined) return this.only.some((part) => part < value && visitPart(part));
    for (let part: Integer = value, tried = 1; part > 0; tried++) {
      if (tried % POLL_EVERY === 0) this.program.engine.poll();
      if (visitPart((part = plus(part, -1)))) return true;
    }
    return false;
  }

  /** The literal with its first part for which `attempt` gives a term replaced by that. */
  first(value: Term, attempt: (part: Term) => Term | undefined): Term | undefined {
    let result = attempt(value);
    if (result !== undefined) return result;
    this.someInside(value, itself, (part, put) => {
      const replacement = attempt(part);
      if (replacement !== undefined) result = put(replacement);
      return replacement !== undefined;
    });
    return result;
  }

  /** The normal form of `s_^height(base)`. */
  private raise(base: Term, height: Integer): Term {
    const { program } = this;
    if (isInteger(base) && base >= 0 && !program.reducesLiterals) return plus(base, height);
    const successor = program.engine.signature.companion("successor");
    for (let built = 1; built <= height; built++) {
      if (built % POLL_EVERY === 0) program.engine.poll();
      base = program.apply(successor, [base]);
    }
    return base;
  }
}
