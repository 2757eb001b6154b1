// The ways in which a part of a bag pattern, such as a variable, can take any number of the bag's elements.
import { distinctCount, drop, emptyBag, open, orderedLeaf, putElement, seal, sizeOfBag, slotsOf } from "../term/bag.js";
import { isSubsort, type Op, type Sort } from "../term/signature.js";
import { fits, type Sorting } from "../term/sorts.js";
import type { Node, Term } from "../term/term.js";
import { EMPTY } from "../term/trie.js";
import { leastOf } from "../term/walk.js";

/** A part of a bag pattern that may take any number of elements. */
export interface Share {
  /** How often it occurs in the pattern. */
  readonly count: number;
  readonly sort: Sort;
  readonly atMostOne: boolean;
  /** The sorts of the elements that it can take, and of those that the parts after it can. */
  readonly ours: readonly Sort[];
  readonly theirs: readonly Sort[];
  readonly largestFirst: boolean;
  /** Whether the ways come in Maude's order: from the empty one up, and within a size in colexicographic order. */
  readonly numbered?: boolean;
  /** Whether it is what lies outside a match, which may be nothing. Its `part` is then a bag that is only read. */
  readonly isOutside?: boolean;
}

/** The sorts of the elements that a collection of one of these sorts can have. */
export function elementSorts(op: Op, sorts: readonly Sort[]): Sort[] {
  if (op.refinements !== undefined && sorts.length > 0) return [op.kind.top];
  const found = new Set(sorts);
  for (const sort of found) {
    for (const { domain, range } of op.declarations) if (isSubsort(range, sort)) domain.forEach((d) => found.add(d));
  }
  return [...found];
}

export function suits(element: Term, sorts: readonly Sort[], sorting: Sorting): boolean {
  for (let i = 0; i < sorts.length; i++) if (fits(element, sorts[i], sorting)) return true;
  return false;
}

/** After each `next` that returns true, `part` is a value that the share can take and `rest` is the bag then left. */
export class SubBags {
  part: Term = 0;
  rest: Node;
  private started = false;
  /** Whether the first way was found without reading the elements. */
  private guessed = false;
  private selections: Selections | undefined = undefined;

  constructor(
    private readonly bag: Node,
    private readonly share: Share,
    private readonly sorting: Sorting,
  ) {
    this.rest = bag;
  }

  next(): boolean {
    const { bag, share } = this;
    if (!this.started) {
      this.started = true;
      if (share.count > 1 && bag.op.unit === undefined && distinctCount(bag) === sizeOfBag(bag)) return false;
      const size = share.count === 1 && !share.numbered ? sizeOfBag(bag) : 0;
      this.guessed =
        size === 1 ? this.takeOnly() : size > 1 && (share.largestFirst ? this.takeAll() : this.takeLeast());
      if (this.guessed) return true;
    }
    if (this.selections === undefined) {
      this.selections = new Selections(bag, share, this.sorting);
      if (this.guessed) this.selections.next();
    }
    if (!this.selections.next()) return false;
    this.rest = open(bag.op, bag);
    this.part = this.selections.takeFrom(this.rest);
    return true;
  }

  private takeAll(): boolean {
    const { bag, share } = this;
    if (share.atMostOne || !fits(bag, share.sort, this.sorting)) return false;
    this.part = bag;
    this.rest = emptyBag(bag.op);
    return true;
  }

  private takeOnly(): boolean {
    const { bag, share } = this;
    this.part = seal(bag);
    this.rest = emptyBag(bag.op);
    return suits(this.part, share.ours, this.sorting);
  }

  private takeLeast(): boolean {
    const { bag, share } = this;
    const slots = slotsOf(bag);
    // If the bag has a sort that the others can take, then so has each of its elements.
    if (slots[0] !== EMPTY || !suits(bag, share.theirs, this.sorting)) return false;
    let slot = 1;
    while (slots[slot] === EMPTY) slot++;
    const least = leastOf(slots[slot])[1];
    if (!suits(least, share.ours, this.sorting)) return false;
    this.part = least;
    drop((this.rest = open(bag.op, bag)), least, 1);
    return true;
  }
}

/** The sub-multisets that a share can take, size by size, and within a size in lexicographic order. */
class Selections {
  /** The elements that only the share can take, and those that it may leave, each with the most copies it can take. */
  private readonly forced: { element: Term; count: number }[] = [];
  private readonly optional: Term[] = [];
  /** By index into `optional`: the copies from there on. */
  private readonly room: number[] = [];
  /** Indexes into `optional`, with repeats, in ascending order. */
  private readonly chosen: number[] = [];
  /** The largest number of optional copies, or -1 if there is no way. */
  private readonly most: number;
  private sizesTried = 0;

  constructor(
    bag: Node,
    private readonly share: Share,
    private readonly sorting: Sorting,
    private readonly op = bag.op,
  ) {
    const { forced, optional, room } = this;
    const leaf = orderedLeaf(bag);
    let possible = true;
    for (let i = 0; i < leaf.length && possible; i += 3) {
      const [element, copies] = [leaf[i + 1], leaf[i + 2] as number];
      const count =
        copies >= share.count && suits(element, share.ours, this.sorting) ? Math.floor(copies / share.count) : 0;
      if (!suits(element, share.theirs, this.sorting)) {
        forced.push({ element, count });
        possible = count * share.count === copies;
      } else if (count > 0) {
        optional.push(element);
        room.push(count);
      }
    }
    for (let i = room.push(0) - 2; i >= 0; i--) room[i] += room[i + 1];
    const limit = share.atMostOne ? forced.reduce((left, { count }) => left - count, 1) : room[0];
    this.most = possible ? Math.min(room[0], limit) : -1;
  }

  next(): boolean {
    const { chosen, room, most, forced } = this;
    const { largestFirst, numbered, isOutside } = this.share;
    if (numbered && this.advanceFront()) return true;
    // Give up copies from the end until the later elements have room for them.
    for (let missing = 1; chosen.length > 0; missing++) {
      const index = chosen.pop()! + 1;
      if (room[index] >= missing) return this.fill(index, missing);
    }
    while (this.sizesTried <= most) {
      const turn = this.sizesTried++;
      // Smallest first, the empty part comes last: it is seldom the one that is meant.
      const size = largestFirst ? most - turn : forced.length > 0 || numbered ? turn : (turn + 1) % (most + 1);
      if (size > 0 || forced.length > 0 || this.op.unit !== undefined || isOutside) return this.fill(0, size);
    }
    return false;
  }

  /** Moves the first copy that can move to the next element, and those before it back to the start. At the end, none is left. */
  private advanceFront(): boolean {
    const { chosen, room } = this;
    for (let i = 0; i < chosen.length; i++) {
      const target = chosen[i] + 1;
      if (chosen[i + 1] === chosen[i] || target === this.optional.length) continue;
      if (chosen[i + room[target] - room[target + 1]] === target) continue;
      const later = chosen.splice(0).slice(i + 1);
      this.fill(0, i);
      chosen.push(target, ...later);
      return true;
    }
    chosen.length = 0;
    return false;
  }

  private fill(index: number, missing: number): true {
    const { chosen, room } = this;
    for (; missing > 0; index++) {
      for (let copies = room[index] - room[index + 1]; copies > 0 && missing > 0; copies--, missing--)
        chosen.push(index);
    }
    return true;
  }

  /** Takes the selection out of an open bag, as often as the share occurs, and gives it as a term. */
  takeFrom(rest: Node): Term {
    const { chosen, optional, forced } = this;
    const times = this.share.count;
    for (const index of chosen) drop(rest, optional[index], times);
    const { isOutside } = this.share;
    if (chosen.length === 1 && forced.length === 0 && !isOutside) return optional[chosen[0]];
    const part = open(this.op);
    for (const { element, count } of forced) {
      putElement(part, element, count);
      drop(rest, element, count * times);
    }
    for (const index of chosen) putElement(part, optional[index], 1);
    return isOutside ? part : seal(part);
  }
}
