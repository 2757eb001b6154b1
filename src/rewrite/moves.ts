// What rules do to the elements that they match, worked out once and remembered. As in the Rete algorithm (Forgy, 1982),
// the matches of a rule's first elements are kept, each with what the next element makes of it.
import type { EachMatch } from "../compile/rules.js";
import type { Solutions } from "../compile/statements.js";
import { hashOfElement } from "../explore/encoding.js";
import { elementsOf } from "../term/build.js";
import { hashOf } from "../term/order.js";
import type { Op } from "../term/signature.js";
import type { TermTable } from "../term/table.js";
import type { Term } from "../term/term.js";
import type { LocalRule, Stage } from "../theory/local-rule.js";
import { Elements, MOST_PARTS } from "./elements.js";
import type { Position } from "./places.js";
import type { Run } from "./run.js";
import { eachMatchOf, solutionsOf } from "./tiers.js";

/** A rewrite of a bag, as the numbers of the elements that go and come, each in the order of a vector. */
export class Move {
  /** What it adds to the hash of a vector. */
  readonly hash: number;

  constructor(
    readonly removed: readonly number[],
    /** Undefined if this stands only for the work of conditions that failed. */
    readonly added: readonly number[] | undefined,
    /** Those that it took to find. */
    readonly rewrites: number,
    /** In place of `added`, the elements as terms, if some have too high a number. */
    readonly terms?: readonly Term[],
  ) {
    const sumOf = (parts: readonly number[]): number => parts.reduce((sum, part) => sum + hashOfElement(part), 0);
    this.hash = (sumOf(added ?? []) - sumOf(removed)) | 0;
  }
}

const NONE: readonly never[] = [];

/** One way in which some elements match the first stages of a rule. */
export class PartialMatch {
  /** Once all stages have matched, and the conditions have been tried. */
  moves: readonly Move[] | undefined = undefined;
  /** The first element that was offered, and then the others, with the longer matches that each gives. */
  offered = -1;
  longer: readonly PartialMatch[] = NONE;
  others: Map<number, readonly PartialMatch[]> | undefined = undefined;

  constructor(
    readonly values: readonly Term[],
    /** With repeats. */
    readonly taken: readonly number[],
    /** How many copies of its last element it takes in all. */
    readonly copies: number,
    /** The group in which the next element must be, or 0 if it may be any. */
    readonly group: number,
    readonly isKeyed: boolean,
    /** Whether no stage is left. */
    readonly isWhole: boolean,
  ) {}
}

export interface RememberedRule {
  readonly stages: readonly Stage[];
  readonly empty: PartialMatch;
  /** By element, the matches of the first stage. */
  readonly firsts: (readonly PartialMatch[] | undefined)[];
  readonly matchers: readonly Solutions[];
  readonly conclude: EachMatch;
}

export class Moves {
  readonly elements: Elements;
  /** How many answers have been worked out. */
  learnt = 0;

  constructor(
    private readonly run: Run,
    private readonly parts: TermTable,
  ) {
    this.elements = new Elements(parts);
  }

  remember(rule: LocalRule): RememberedRule {
    const { stages, conclusion } = rule;
    return {
      stages,
      empty: this.partialMatch(stages[0], NONE, NONE),
      firsts: [],
      matchers: stages.map(({ problem }) => solutionsOf(this.run, problem)),
      conclude: eachMatchOf(this.run, conclusion, stages.at(-1)!.problem.variables),
    };
  }

  /** The ways in which an element matches a stage, after a match of the earlier ones. */
  extend(rule: RememberedRule, stage: number, match: PartialMatch, element: number): readonly PartialMatch[] {
    if (match.offered === element) return match.longer;
    const { firsts } = rule;
    const known = stage > 0 ? match.others?.get(element) : element < firsts.length ? firsts[element] : undefined;
    return known ?? this.offer(rule, stage, match, element);
  }

  private offer(rule: RememberedRule, stage: number, match: PartialMatch, element: number): readonly PartialMatch[] {
    const taken = [...match.taken, ...new Array<number>(rule.stages[stage].count).fill(element)];
    const found: PartialMatch[] = [];
    for (const values of rule.matchers[stage](this.parts.termAt(element), match.values))
      found.push(this.partialMatch(rule.stages[stage + 1], values, taken));
    const longer = found.length === 0 ? NONE : found.slice();
    this.learnt += 1 + found.length;
    if (stage === 0) {
      while (rule.firsts.length < element) rule.firsts.push(undefined);
      rule.firsts[element] = longer;
    } else if (match.offered >= 0) (match.others ??= new Map()).set(element, longer);
    else [match.offered, match.longer] = [element, longer];
    return longer;
  }

  private partialMatch(next: Stage | undefined, values: readonly Term[], taken: readonly number[]): PartialMatch {
    const copies = taken.filter((each) => each === taken.at(-1)).length;
    const key =
      next?.key === undefined ? 0 : hashOf(this.run.construct(next.key, { variables: next.problem.given, values }));
    const group = next?.top === undefined ? 0 : this.elements.groupOf(next.top, key);
    return new PartialMatch(values, taken, copies, group, key !== 0, next === undefined);
  }

  /** What the rule does after a match of all its stages. */
  conclude(rule: RememberedRule, op: Op, { values, taken }: PartialMatch): Move[] {
    return this.record(op, taken, (give) => {
      for (const { rewrite } of rule.conclude(this.parts.termAt(taken[0]), values)) give(rewrite());
    });
  }

  /** What rules do to an element and inside it, by the depth at which they apply. */
  inside(op: Op, element: number): Move[][] {
    const { places } = this.run;
    const byDepth: Move[][] = [];
    const walk = places.walk(this.parts.termAt(element));
    for (let position: Position | undefined; (position = walk.next()) !== undefined;) {
      const here = position;
      const moves = this.record(op, [element], (give) => {
        for (const code of here.rules) {
          for (const result of code.results(here.term)) {
            here.quiet = false;
            give(places.replace(here, result));
          }
        }
      });
      let depth = 0;
      for (let above = here.parent; above !== undefined; above = above.parent) depth++;
      while (byDepth.length <= depth) byDepth.push([]);
      for (const move of moves) byDepth[depth].push(move);
    }
    // A plain search does not try again an element in which nothing applies.
    return byDepth.some((moves) => moves.some(({ added }) => added !== undefined)) ? byDepth : [];
  }

  /** The rewrites are counted when the moves are made. */
  private record(op: Op, taken: readonly number[], rewrite: (give: (result: Term) => void) => void): Move[] {
    const { run, parts, elements } = this;
    const byRank = (one: number, other: number): number => elements.ranks[one] - elements.ranks[other];
    const moves: Move[] = [];
    const start = run.rewrites;
    let counted = start;
    rewrite((result) => {
      const terms = elementsOf(op, result);
      const added = terms.map((term) => parts.intern(term));
      const fit = added.every((part) => part < MOST_PARTS);
      if (fit) added.forEach((part) => elements.enter(part));
      const removed = taken.toSorted(byRank);
      const rewrites = run.rewrites - counted;
      moves.push(fit ? new Move(removed, added.sort(byRank), rewrites) : new Move(removed, NONE, rewrites, terms));
      counted = run.rewrites;
    });
    if (run.rewrites > counted) moves.push(new Move(NONE, undefined, run.rewrites - counted));
    run.rewrites = start;
    this.learnt += 1 + moves.length;
    return moves;
  }
}
