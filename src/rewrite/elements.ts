import { keyOf, slotOf } from "../term/bag.js";
import { compare } from "../term/order.js";
import type { Op } from "../term/signature.js";
import type { TermTable } from "../term/table.js";

/** Only the parts with a lower number than this can be elements. */
export const MOST_PARTS = 2 ** 16;

/** What a search on vectors needs to know of the parts that are elements of bags, by their numbers. */
export class Elements {
  /** They compare as the elements stand in a vector. That of a part which has not been entered is 0. */
  readonly ranks = new Float64Array(MOST_PARTS);
  /** The group of those with its top symbol, and of those with its top symbol and its key. 0 is no group. */
  readonly bySymbol = new Int32Array(MOST_PARTS);
  readonly byKey = new Int32Array(MOST_PARTS);
  /** The number of groups. */
  groups = 1;
  private readonly groupNumbers = new Map<Op, Map<number, number>>();
  private readonly ordered = new Uint16Array(MOST_PARTS);
  private count = 0;

  constructor(private readonly parts: TermTable) {}

  /** With the key 0, the elements that have this top symbol. */
  groupOf(top: Op, key: number): number {
    const { groupNumbers } = this;
    const numbers = groupNumbers.get(top) ?? groupNumbers.set(top, new Map()).get(top)!;
    return numbers.get(key) ?? numbers.set(key, this.groups++).get(key)!;
  }

  enter(part: number): void {
    const { parts, ranks, ordered } = this;
    if (ranks[part] !== 0) return;
    const term = parts.termAt(part);
    if (typeof term === "object") {
      this.bySymbol[part] = this.groupOf(term.op, 0);
      if (keyOf(term) !== 0) this.byKey[part] = this.groupOf(term.op, keyOf(term));
    }
    let low = 0;
    for (let high = this.count; low < high;) {
      const middle = (low + high) >> 1;
      const other = parts.termAt(ordered[middle]);
      if ((slotOf(other) - slotOf(term) || compare(other, term)) < 0) low = middle + 1;
      else high = middle;
    }
    const before = low > 0 ? ranks[ordered[low - 1]] : 0;
    const after = low < this.count ? ranks[ordered[low]] : before + 2;
    ordered.copyWithin(low + 1, low, this.count++);
    ordered[low] = part;
    ranks[part] = (before + after) / 2;
    if (ranks[part] === before || ranks[part] === after) for (let i = 0; i < this.count; i++) ranks[ordered[i]] = i + 1;
  }

  /** Writes a vector, whose elements begin at `start`, with some gone and others come. Gives the new length. */
  merge(
    vector: Int32Array,
    start: number,
    length: number,
    removed: readonly number[],
    added: readonly number[],
    into: Int32Array,
  ): number {
    const { ranks } = this;
    let at = 0;
    for (; at < start; at++) into[at] = vector[at];
    let gone = 0;
    let come = 0;
    let nextGone = removed.length > 0 ? removed[0] : -1;
    let nextRank = added.length > 0 ? ranks[added[0]] : Infinity;
    for (let i = start; i < length; i++) {
      const element = vector[i];
      if (element === nextGone) {
        nextGone = ++gone < removed.length ? removed[gone] : -1;
        continue;
      }
      while (nextRank < ranks[element]) {
        into[at++] = added[come++];
        nextRank = come < added.length ? ranks[added[come]] : Infinity;
      }
      into[at++] = element;
    }
    while (come < added.length) into[at++] = added[come++];
    return at;
  }
}
