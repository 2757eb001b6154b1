// The minimal parts of a set that suffice for something, smallest first. They are the minimal hitting sets of the
// correction sets, each of which is what a largest insufficient part leaves out. That is the duality by which minimal
// unsatisfiable sets are found, here as Reiter's tree with iterative deepening, which learns corrections as it goes.
import { Inconclusive } from "../diagnostic/errors.js";
import { Undecided } from "./query.js";

/** Of the members with these numbers. What suffices still does with more members. */
export type Suffices = (members: readonly number[]) => boolean;

export interface Listing {
  readonly coalitions: readonly (readonly number[])[];
  readonly complete: boolean;
}

/** A query costs about as much as this many nodes of the tree. */
const QUERY = 20;
const WORK_FOR_THE_SMALLEST = 2_000_000 * QUERY;
const WORK_FOR_THE_REST = 20_000 * QUERY;
/** A correction repays its queries if there are no more than these for each member that it rules out. */
const QUERIES_FOR_A_MEMBER = 4;

export class Coalitions {
  private readonly found: number[][] = [];
  /** Each coalition has a member in each of these. */
  private readonly corrections: number[][] = [];
  private readonly chosen: number[] = [];
  private readonly isChosen: Uint8Array;
  /** The coalitions with these members are under an earlier branch. */
  private readonly isPassed: Uint8Array;
  private nextSize = 0;
  private work = 0;
  private mostWork = WORK_FOR_THE_SMALLEST;
  /** While it is positive, no correction is sought. Where any `k` members suffice, none says more than one query. */
  private debt = 0;
  private readonly rest = this.bySize();

  constructor(
    private readonly size: number,
    private readonly suffices: Suffices,
    private readonly poll: () => void,
  ) {
    [this.isChosen, this.isPassed] = [new Uint8Array(size), new Uint8Array(size)];
  }

  /** One of the smallest, if the members suffice at all. */
  smallest(): readonly number[] | undefined {
    if (this.found.length === 0) this.rest.next();
    return this.found[0];
  }

  /** No more than `most`, by size and then by their members. It also stops where the next is too hard to find. */
  list(most: number): Listing {
    let complete = this.smallest() === undefined;
    this.mostWork = this.work + WORK_FOR_THE_REST;
    try {
      while (!complete && this.found.length <= most) complete = this.rest.next().done === true;
    } catch (error) {
      if (!(error instanceof Undecided || error instanceof TooManyParts)) throw error;
    }
    return { coalitions: this.found.slice(0, most).sort(bySizeAndMembers), complete };
  }

  private *bySize(): Generator<void> {
    while (this.nextSize < Infinity) {
      const size = this.nextSize;
      this.nextSize = Infinity;
      yield* this.extend(size);
    }
  }

  /** Finds those of this size that have the chosen members. All smaller ones are known, so these are minimal. */
  private *extend(size: number): Generator<void> {
    const { chosen, isChosen, isPassed } = this;
    this.spend(1);
    if (this.found.some((coalition) => coalition.every((member) => isChosen[member]))) return;
    const unmet = this.corrections.filter((correction) => !correction.some((member) => isChosen[member]));
    if (unmet.length === 0) {
      const members = chosen.toSorted((a, b) => a - b);
      if (this.ask(members)) return yield void this.found.push(members);
      unmet.push(this.correction());
    }
    const options = unmet.map((each) => each.filter((member) => !isPassed[member])).sort((a, b) => a.length - b.length);
    if (options[0].length === 0) return;
    const least = chosen.length + countDisjoint(options);
    if (least > size) return void (this.nextSize = Math.min(this.nextSize, least));
    for (const member of options[0]) {
      chosen.push(member);
      isChosen[member] = 1;
      yield* this.extend(size);
      isChosen[chosen.pop()!] = 0;
      isPassed[member] = 1;
    }
    for (const member of options[0]) isPassed[member] = 0;
  }

  /** For chosen members that do not suffice: others, of which they need one. */
  private correction(): number[] {
    const others = Array.from({ length: this.size }, (_, i) => i).filter((member) => !this.isChosen[member]);
    if (this.debt-- > 0) return others;
    const kept = [...this.chosen];
    const correction: number[] = [];
    const before = this.work;
    const mayReach = (more: readonly number[]): boolean => {
      try {
        return this.ask([...kept, ...more]);
      } catch (error) {
        if (error instanceof Undecided) return true;
        throw error;
      }
    };
    const add = (more: readonly number[], isTooMany: boolean): void => {
      if (!isTooMany && !mayReach(more)) return void kept.push(...more);
      if (more.length === 1) return void correction.push(more[0]);
      const [middle, refused] = [more.length >> 1, correction.length];
      add(more.slice(0, middle), false);
      add(more.slice(middle), correction.length === refused);
    };
    if (others.length > 0) add(others, false);
    this.debt = 2 * ((this.work - before) / QUERY - QUERIES_FOR_A_MEMBER * kept.length);
    this.corrections.push(correction);
    return correction;
  }

  private ask(members: readonly number[]): boolean {
    this.spend(QUERY);
    return this.suffices(members);
  }

  private spend(work: number): void {
    this.poll();
    if ((this.work += work) > this.mostWork) throw new TooManyParts(this.size);
  }
}

class TooManyParts extends Inconclusive {
  constructor(size: number) {
    super(`too many parts of these ${size} spaces come close to knowing it; ask about a smaller group`, {
      kind: "work",
    });
  }
}

/** Sets with no member in common need a member each. */
function countDisjoint(sets: readonly (readonly number[])[]): number {
  if (sets.length === 1) return 1;
  const taken = new Set<number>();
  let count = 0;
  for (const set of sets) {
    if (set.some((member) => taken.has(member))) continue;
    for (const member of set) taken.add(member);
    count++;
  }
  return count;
}

function bySizeAndMembers(a: readonly number[], b: readonly number[]): number {
  const place = a.findIndex((member, i) => member !== b[i]);
  return a.length - b.length || a[place] - b[place];
}
