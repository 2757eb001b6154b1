// Where in a configuration the partners of an element can be, going by the patterns of the statements.
import { Scope } from "../match/scope.js";
import { fixedTop } from "../match/shape.js";
import { keyPattern } from "../match/stages.js";
import type { PatternMatcher } from "../rewrite/pattern-matchers.js";
import type { Run } from "../rewrite/run.js";
import { hashOf } from "../term/order.js";
import type { Application, Pattern } from "../term/pattern.js";
import { TermMap } from "../term/table.js";
import { isOp, type Term } from "../term/term.js";
import type { Reaction } from "./reaction.js";

export const ALL_SLOTS = -1;

/** A number for the elements of one slot that have one key. Two such groups seldom share it. */
export const groupOf = (slot: number, key: number): number => key ^ (slot << 25);

/** Of any configuration: the elements in some groups, and those in some slots. */
export class Neighbourhood {
  private readonly groups: number[] = [];
  /** A bit for each. */
  slots = 0;

  has(slot: number, group: number): boolean {
    if ((this.slots >> slot) & 1) return true;
    for (let i = 0; i < this.groups.length; i++) if (this.groups[i] === group) return true;
    return false;
  }

  /** With the key 0, the whole slot. */
  add(slot: number, key: number): void {
    if (key === 0) this.slots |= 1 << slot;
    else if (!this.groups.includes(groupOf(slot, key))) this.groups.push(groupOf(slot, key));
  }

  /** Returns whether that made it larger. */
  include(other: Neighbourhood): boolean {
    const { slots, groups } = this;
    const { length } = groups;
    this.slots |= other.slots;
    for (const group of other.groups) if (!groups.includes(group)) groups.push(group);
    return this.slots !== slots || groups.length > length;
  }
}

/** One element of a statement, with the others. The key of each is given if a match of that one tells it. */
interface Place {
  readonly pattern: Pattern;
  readonly matcher: PatternMatcher;
  readonly partners: readonly { readonly slot: number | undefined; readonly key: Pattern | undefined }[];
}

export class Neighbourhoods {
  private readonly places: readonly Place[];
  private readonly known = new TermMap<Neighbourhood>();

  /** None of the statements has a variable for the other elements. */
  constructor(
    private readonly run: Run,
    reactions: readonly Reaction[],
  ) {
    this.places = reactions.flatMap(({ elements }) =>
      elements.length < 2 ? [] : elements.map((pattern, i) => this.placeOf(pattern, elements.toSpliced(i, 1))),
    );
  }

  /** Has all the other elements of every match that has this one. */
  of(element: Term): Neighbourhood {
    let found = this.known.get(element);
    if (found === undefined) {
      const made = new Neighbourhood();
      this.forEachPlace(element, (slot, key) => (slot === undefined ? (made.slots = ALL_SLOTS) : made.add(slot, key)));
      this.known.set(element, (found = made));
    }
    return found;
  }

  /** A bit for each slot in which some statement seeks a partner without knowing its key. */
  get wholeSlots(): number {
    const unkeyed = this.places.flatMap(({ partners }) => partners).filter(({ key }) => key === undefined);
    return unkeyed.reduce((bits, { slot }) => bits | (slot === undefined ? ALL_SLOTS : 1 << slot), 0);
  }

  private placeOf(pattern: Pattern, others: readonly Pattern[]): Place {
    const matcher = this.run.matcher(pattern);
    const scope = matcher.variables.reduce((outer, each) => outer.bind(each, { code: "" }), new Scope());
    const partners = others.map((other) => {
      const top = fixedTop(other);
      return { slot: top?.slot, key: top && keyPattern(other as Application, scope) };
    });
    return { pattern, matcher, partners };
  }

  /** Visits each slot that can have a partner, with the key that it must have, or 0. Without a slot, it can be anywhere. */
  forEachPlace(element: Term, visit: (slot: number | undefined, key: number) => void): void {
    this.run.unobserved(() => {
      for (const { pattern, matcher, partners } of this.places) {
        const top = fixedTop(pattern);
        if (top !== undefined && !isOp(element, top)) continue;
        for (const values of matcher.in(element)) {
          for (const { slot, key } of partners)
            visit(slot, key ? hashOf(this.run.construct(key, { variables: matcher.variables, values })) : 0);
        }
      }
    });
  }
}
