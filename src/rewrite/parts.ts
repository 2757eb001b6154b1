// Some subterms have no node of their own: the numbers inside a numeral, and the parts of a list or bag. A left side with
// the collection's operator on top reaches its parts by extension. A variable is tried on them one by one.
import { elementSorts, SubBags, suits, type Share } from "../match/sub-bags.js";
import { open, seal, sizeOfBag } from "../term/bag.js";
import { denominatorOf, integer, isInteger, numeratorOf, RATIONAL, type Integer } from "../term/literal.js";
import type { Pattern, Variable } from "../term/pattern.js";
import { elementOf, lengthOf, slice } from "../term/sequence.js";
import { isSubsort, type Op } from "../term/signature.js";
import { isOp, type Node, type Term } from "../term/term.js";
import { coresOf } from "../theory/collapse.js";
import type { Run } from "./run.js";

export interface Part {
  readonly part: Term;
  /** Gives the normal form of the whole with another term in the part's place. */
  readonly put: (replacement: Term) => Term;
  /** In a list or bag, the arguments that make the whole with another term in the part's place. */
  readonly around?: (replacement: Term) => Term[];
}

const plus = (left: Integer, right: Integer): Integer => integer(BigInt(left) + BigInt(right));

/** The parts of a term that one left side may match. */
export abstract class Parts {
  constructor(protected readonly run: Run) {}

  /** The parts other than the whole, from the outside in. */
  abstract inside(whole: Term): Iterable<Part>;

  /** The whole, and then the parts inside it. */
  *of(whole: Term): Iterable<Part> {
    yield { part: whole, put: (term) => term };
    yield* this.inside(whole);
  }

  /** The whole with the first part inside it for which `attempt` gives a term replaced by that. */
  replaceInside(whole: Term, attempt: (part: Term) => Term | undefined): Term | undefined {
    for (const { part, put } of this.inside(whole)) {
      const replacement = attempt(part);
      if (replacement !== undefined) return put(replacement);
    }
    return undefined;
  }

  protected tick(): void {
    this.run.meter.tick();
  }
}

/** Those that a pattern may match without collapsing, or undefined for all. */
function naturalsOf(pattern: Pattern): Integer[] | undefined {
  if (pattern.kind === "literal") return isInteger(pattern.value) && pattern.value >= 0 ? [pattern.value] : [];
  if (pattern.kind === "application") return pattern.op.attributes.special === "successor" ? undefined : [];
  const { literals } = pattern.sort.signature;
  const sorts = [literals.positive, ...(pattern.sort.kind.literalRefinements ?? [])];
  return sorts.some((sort) => sort !== undefined && isSubsort(sort, pattern.sort)) ? undefined : [0];
}

/** 3 is `s s s 0`, -3 is `- 3`, and 2/3 is `2 / 3`. */
export class NumeralParts extends Parts {
  /** The natural numbers that the left side may match, in falling order. Undefined if it may match any. */
  private readonly only: readonly Integer[] | undefined;

  constructor(run: Run, left: Pattern) {
    super(run);
    const naturals = coresOf(left).map((core) => naturalsOf(core.left));
    if (naturals.every((each) => each !== undefined)) {
      this.only = [...new Set(naturals.flat())].sort((x, y) => (x < y ? 1 : -1));
    }
  }

  *inside(value: Term): Iterable<Part> {
    const at = (part: Integer): Part => ({ part, put: (term) => this.raise(term, plus(value as Integer, -part)) });
    if (isOp(value, RATIONAL)) yield* this.under("divide", [numeratorOf(value), denominatorOf(value)]);
    else if (!isInteger(value)) return;
    else if (value < 0) yield* this.under("negate", [-value]);
    else if (this.only !== undefined) yield* this.only.filter((part) => part < value).map(at);
    else for (let part: Integer = value; part > 0; this.tick()) yield at((part = plus(part, -1)));
  }

  private *under(hook: string, args: readonly Term[]): Iterable<Part> {
    const { run } = this;
    for (const [index, arg] of args.entries()) {
      for (const { part, put } of this.of(arg)) {
        yield { part, put: (term) => run.apply(run.signature.companion(hook), args.with(index, put(term))) };
      }
    }
  }

  /** The normal form of `s_^height(base)`. */
  private raise(base: Term, height: Integer): Term {
    const { run } = this;
    if (isInteger(base) && base >= 0 && !run.program.reducesLiterals) return plus(base, height);
    const successor = run.signature.companion("successor");
    for (let built = 0; built < height; built++, this.tick()) base = run.apply(successor, [base]);
    return base;
  }
}

/** The parts of two elements or more. A single element is an argument, and has its turn as one. */
export class CollectionParts extends Parts {
  private readonly share: Share;

  /** If the parts are `numbered`, those of a bag come in Maude's order. */
  constructor(
    run: Run,
    op: Op,
    { sort }: Variable,
    private readonly numbered = false,
  ) {
    super(run);
    const ours = elementSorts(op, [sort]);
    this.share = { count: 1, sort, atMostOne: false, ours, theirs: [op.kind.top], largestFirst: true };
  }

  inside(whole: Term): Iterable<Part> {
    const node = whole as Node;
    return node.op.shape !== "bag" ? this.ofList(node) : this.numbered ? this.byWhatIsLeft(node) : this.ofBag(node);
  }

  private *byWhatIsLeft(bag: Node): Iterable<Part> {
    const { op } = bag;
    const { ours, theirs } = this.share;
    const outside = { ...this.share, ours: theirs, theirs: ours, largestFirst: false, numbered: true, isOutside: true };
    for (const ways = new SubBags(bag, outside, this.run); ways.next() && sizeOfBag(ways.rest) > 1; this.tick()) {
      if (sizeOfBag(ways.part as Node) === 0) continue;
      const left = seal(ways.part as Node);
      yield { part: seal(ways.rest), around: (term) => [term, left], put: (term) => this.run.apply(op, [term, left]) };
    }
  }

  private *ofBag(bag: Node): Iterable<Part> {
    const { op } = bag;
    for (const ways = new SubBags(bag, this.share, this.run); ways.next() && isOp(ways.part, op); this.tick()) {
      const { part, rest } = ways;
      if (sizeOfBag(rest) > 0) yield { part, put: (term) => this.run.reduceInto(open(op, rest), [term]) };
    }
  }

  private *ofList(list: Node): Iterable<Part> {
    const { op } = list;
    const length = lengthOf(list);
    const between = (from: number, to: number): Term[] => (from < to ? [slice(list, from, to)] : []);
    for (let start = 0, limit = 0; start < length; start++) {
      for (limit = Math.max(limit, start); limit < length && suits(elementOf(list, limit), this.share.ours, this.run);)
        limit++;
      for (let end = start === 0 ? Math.min(limit, length - 1) : limit; end > start + 1; end--, this.tick()) {
        const around = (term: Term): Term[] => [...between(0, start), term, ...between(end, length)];
        yield { part: slice(list, start, end), around, put: (term) => this.run.apply(op, around(term)) };
      }
    }
  }
}
