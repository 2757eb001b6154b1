// Some subterms have no node of their own: the numbers inside a numeral, and the parts of a list or bag. A left side with
// the collection's operator on top reaches its parts by extension. A variable is tried on them one by one.
import { elementSorts, SubBags, suits, type Share } from "../match/sub-bags.js";
import { open, sizeOfBag } from "../term/bag.js";
import { denominatorOf, integer, isInteger, numeratorOf, RATIONAL, type Integer } from "../term/literal.js";
import type { Pattern, Variable } from "../term/pattern.js";
import { elementOf, lengthOf, slice } from "../term/sequence.js";
import { isSubsort, type Op } from "../term/signature.js";
import { isOp, type Node, type Term } from "../term/term.js";
import { coresOf } from "./collapse.js";
import type { Program } from "./program.js";

/** Gives the normal form of the whole with another term in a part's place. */
type Put = (replacement: Term) => Term;

/** Returns true to stop. */
type PartVisitor = (part: Term, put: Put) => boolean;

const itself: Put = (term) => term;
const plus = (left: Integer, right: Integer): Integer => integer(BigInt(left) + BigInt(right));

/** The parts of a term that one left side may match. */
export abstract class Parts {
  constructor(protected readonly program: Program) {}

  /** Visits the parts other than the whole, from the outside in. Returns true as soon as `visit` does. */
  abstract someInside(whole: Term, visit: PartVisitor): boolean;

  /** Like `someInside`, but it visits the whole first. */
  some(whole: Term, visit: PartVisitor): boolean {
    return visit(whole, itself) || this.someInside(whole, visit);
  }

  /** The whole with the first part inside it for which `attempt` gives a term replaced by that. */
  replaceInside(whole: Term, attempt: (part: Term) => Term | undefined): Term | undefined {
    let result: Term | undefined;
    this.someInside(whole, (part, put) => {
      const replacement = attempt(part);
      if (replacement !== undefined) result = put(replacement);
      return replacement !== undefined;
    });
    return result;
  }

  protected tick(): void {
    const { meter } = this.program;
    if (--meter.patience < 0) meter.poll();
  }
}

/** Those that a pattern may match without collapsing, or undefined for all. */
function naturalsOf(pattern: Pattern): Integer[] | undefined {
  if (pattern.kind === "literal") return isInteger(pattern.value) && pattern.value >= 0 ? [pattern.value] : [];
  if (pattern.kind === "application") return pattern.op.attributes.special === "successor" ? undefined : [];
  const { literals, literalRefinements } = pattern.sort.signature;
  const sorts = [literals.positive, ...(literalRefinements.get(pattern.sort.kind)?.sorts ?? [])];
  return sorts.some((sort) => sort !== undefined && isSubsort(sort, pattern.sort)) ? undefined : [0];
}

/** 3 is `s s s 0`, -3 is `- 3`, and 2/3 is `2 / 3`. */
export class NumeralParts extends Parts {
  /** The natural numbers that the left side may match, in falling order. Undefined if it may match any. */
  private readonly only: readonly Integer[] | undefined;

  constructor(program: Program, left: Pattern) {
    super(program);
    const naturals = coresOf(left).map((core) => naturalsOf(core.left));
    if (naturals.every((each) => each !== undefined)) {
      this.only = [...new Set(naturals.flat())].sort((x, y) => (x < y ? 1 : -1));
    }
  }

  someInside(value: Term, visit: PartVisitor): boolean {
    const { program } = this;
    const under = (hook: string, args: Term[], index: number): boolean =>
      this.some(args[index], (part, put) =>
        visit(part, (term) => program.apply(program.engine.signature.companion(hook), args.with(index, put(term)))),
      );
    if (isOp(value, RATIONAL)) {
      const args = [numeratorOf(value), denominatorOf(value)];
      return under("divide", args, 0) || under("divide", args, 1);
    }
    if (!isInteger(value)) return false;
    if (value < 0) return under("negate", [-value], 0);
    const visitPart = (part: Integer): boolean => visit(part, (term) => this.raise(term, plus(value, -part)));
    if (this.only !== undefined) return this.only.some((part) => part < value && visitPart(part));
    for (let part: Integer = value; part > 0; this.tick()) if (visitPart((part = plus(part, -1)))) return true;
    return false;
  }

  /** The normal form of `s_^height(base)`. */
  private raise(base: Term, height: Integer): Term {
    const { program } = this;
    if (isInteger(base) && base >= 0 && !program.reducesLiterals) return plus(base, height);
    const successor = program.engine.signature.companion("successor");
    for (let built = 0; built < height; built++, this.tick()) base = program.apply(successor, [base]);
    return base;
  }
}

/** The parts of two elements or more. A single element is an argument, and has its turn as one. */
export class CollectionParts extends Parts {
  private readonly share: Share;

  constructor(program: Program, op: Op, { sort }: Variable) {
    super(program);
    const ours = elementSorts(op, [sort]);
    this.share = { count: 1, sort, atMostOne: false, ours, theirs: [op.kind.top], largestFirst: true };
  }

  someInside(whole: Term, visit: PartVisitor): boolean {
    const node = whole as Node;
    return node.op.shape === "bag" ? this.someOfBag(node, visit) : this.someOfList(node, visit);
  }

  private someOfBag(bag: Node, visit: PartVisitor): boolean {
    const { op } = bag;
    for (const ways = new SubBags(bag, this.share); ways.next() && isOp(ways.part, op); this.tick()) {
      const { part, rest } = ways;
      if (sizeOfBag(rest) > 0 && visit(part, (term) => this.program.reduceInto(open(op, rest), [term]))) return true;
    }
    return false;
  }

  private someOfList(list: Node, visit: PartVisitor): boolean {
    const { op } = list;
    const length = lengthOf(list);
    const between = (from: number, to: number): Term[] => (from < to ? [slice(list, from, to)] : []);
    for (let start = 0, limit = 0; start < length; start++) {
      for (limit = Math.max(limit, start); limit < length && suits(elementOf(list, limit), this.share.ours);) limit++;
      for (let end = start === 0 ? Math.min(limit, length - 1) : limit; end > start + 1; end--, this.tick()) {
        const put: Put = (term) => this.program.apply(op, [...between(0, start), term, ...between(end, length)]);
        if (visit(slice(list, start, end), put)) return true;
      }
    }
    return false;
  }
}
