// The steps that match modulo associativity, commutativity and identity.
import { subtract } from "../match/enumerate.js";
import { fixedTop, groundValue, isElement, isGround } from "../match/shape.js";
import {
  counted,
  isBuildable,
  keyPattern,
  nextPart,
  shareOf,
  shareOutside,
  takesAll,
  type Goal,
  type MatchOrder,
  type Part,
} from "../match/stages.js";
import { type Share, SubBags } from "../match/sub-bags.js";
import { asBag, drop, multiplicity, open, seal, sizeOfBag, slotsOf } from "../term/bag.js";
import { make } from "../term/build.js";
import { equal, hashOf } from "../term/order.js";
import type { Application, Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { fits, boundFor } from "../term/sorts.js";
import type { Node, Term } from "../term/term.js";
import { isLeaf, leafFor, narrow, type Leaf } from "../term/trie.js";
import type { Matcher } from "./matcher.js";
import type { Read } from "./steps.js";

/** Copies of one element that a pattern has taken from a bag. */
export interface Pick extends Part {
  readonly element: Read;
  /** The number of copies that there were to take from. */
  readonly copies: Read<number>;
}

export function matchBag(matcher: Matcher, { op, args }: Application, goal: Goal<Read>): void {
  const { steps } = matcher;
  const bag = steps.value((r) => asBag(op, goal.subject(r)));
  const least = args.filter((arg) => op.unit === undefined || isElement(arg, op)).length;
  const exact = goal.extension === undefined && args.every((arg) => isElement(arg, op));
  steps.test((r) => (exact ? sizeOfBag(bag(r)) === least : sizeOfBag(bag(r)) >= least));
  new BagMatcher(matcher, op, bag, goal).match(args);
}

/** The elements with this top symbol and this hash of their key, and equal to `whole`, as far as each is given. */
function* candidates(
  bag: Node,
  top: Op | undefined,
  hash: number | undefined,
  whole: (() => Term) | undefined,
  order: MatchOrder,
): Generator<Term> {
  const slots = slotsOf(bag);
  for (const group of top === undefined ? slots : [slots[top.slot]]) {
    let trie = hash === undefined ? group : narrow(group, hash);
    if (whole !== undefined && !isLeaf(trie)) trie = leafFor(trie, hash!, whole());
    const walk = isLeaf(trie) ? undefined : order.walk(trie);
    for (let leaf = walk ? walk.next() : (trie as Leaf); leaf; leaf = walk?.next() ?? null) {
      for (let i = 0; i < leaf.length; i += 3) if (hash === undefined || leaf[i] === hash) yield leaf[i + 1];
    }
  }
}

function* waysOf(state: { readonly ways: SubBags; readonly isOver: boolean }): Generator<{ part: Term; rest: Node }> {
  const { ways } = state;
  while (!state.isOver && ways.next()) yield { part: ways.part, rest: ways.rest };
}

export class BagMatcher {
  /** What has been taken from `bag`. */
  picks: Pick[] = [];

  constructor(
    private readonly matcher: Matcher,
    private readonly op: Op,
    private bag: Read<Node>,
    private readonly goal: Omit<Goal<Read>, "pattern" | "subject">,
  ) {}

  match(args: readonly Pattern[]): void {
    this.matchParts(counted(args));
  }

  private matchParts(parts: readonly Part[]): void {
    const { matcher, op, goal } = this;
    const { steps } = matcher;
    while (parts.length > 0) {
      const [part, others] = nextPart(op, parts, steps.scope, matcher.order, goal.extension);
      const known = this.knownValue(part.pattern);
      const outside =
        known === undefined && goal.extension && shareOutside(op, this.picks, [part, ...others], matcher.order);
      if (outside) return this.leaveOutside(outside, parts);
      parts = others;
      if (isElement(part.pattern, op)) {
        if (known === undefined) this.seek(part);
        else this.take(part, known);
      } else if (known !== undefined) this.subtract(known, part);
      else if (others.length === 0 && part.count === 1 && goal.extension === undefined)
        return this.takeRest(part.pattern);
      else this.share(part, others);
    }
    const rest = this.remainder();
    if (goal.extension === undefined) steps.test((r) => sizeOfBag(rest(r)) === 0);
    else matcher.context = { rest };
  }

  /** Takes copies of an element, if the bag still has them. */
  take(part: Part, element: Read): void {
    const { bag, picks } = this;
    const copies = this.matcher.steps.value((r) =>
      picks.reduce(
        (left, pick) => (equal(pick.element(r), element(r)) ? left - pick.count : left),
        multiplicity(bag(r), element(r)),
      ),
    );
    this.matcher.steps.test((r) => copies(r) >= part.count);
    this.picks = [...picks, { ...part, element, copies }];
  }

  /** Gives a fresh copy of what is left each time, open for editing. */
  private remainder(): Read<Node> {
    const { op, bag, picks } = this;
    return (r) => {
      const rest = open(op, bag(r));
      for (const { element, count } of picks) drop(rest, element(r), count);
      return rest;
    };
  }

  private knownValue(pattern: Pattern): Read | undefined {
    if (pattern.kind === "variable") return this.matcher.steps.scope.get(pattern)?.code;
    const value = isGround(pattern) ? groundValue(pattern) : undefined;
    return value === undefined ? undefined : () => value;
  }

  private build(pattern: Pattern): Read {
    const known = this.knownValue(pattern);
    if (known !== undefined) return known;
    const { op, args } = pattern as Application;
    const values = args.map((arg) => this.build(arg));
    return (r) =>
      make(
        op,
        values.map((value) => value(r)),
      );
  }

  private seek(part: Part): void {
    const { matcher, bag } = this;
    const { pattern } = part;
    const top = fixedTop(pattern);
    const known = top && matcher.indexes ? keyPattern(pattern as Application, matcher.steps.scope) : undefined;
    const key = known && this.build(known);
    const whole = key && isBuildable(pattern, matcher.steps.scope) ? this.build(pattern) : undefined;
    const element = matcher.steps.each((r) =>
      candidates(bag(r), top, key && hashOf(key(r)), whole && (() => whole(r)), matcher.order),
    );
    this.take(part, element);
    matcher.match([{ pattern, subject: element, unreduced: this.goal.unreduced === "lazy" ? "lazy" : undefined }]);
  }

  private subtract(value: Read, { count }: Part): void {
    const rest = this.remainder();
    const difference = this.matcher.steps.value((r) => subtract(rest(r), value(r), count));
    this.matcher.steps.test((r) => difference(r) !== undefined);
    [this.bag, this.picks] = [difference as Read<Node>, []];
  }

  private takeRest(pattern: Pattern): void {
    const { matcher, op, bag } = this;
    const { steps } = matcher;
    // Testing the whole bag once leaves a bound on it, which what is left inherits.
    if (pattern.kind === "variable" && !pattern.sort.isKind && boundFor(op, pattern.sort) !== undefined)
      steps.value((r) => sizeOfBag(bag(r)) > 1 && fits(bag(r), pattern.sort, matcher.sorting));
    const rest = steps.value(this.remainder());
    if (op.unit === undefined) steps.test((r) => sizeOfBag(rest(r)) > 0);
    matcher.match([{ pattern, subject: steps.value((r) => seal(rest(r))), unreduced: this.goal.unreduced }]);
  }

  private leaveOutside(share: Share, parts: readonly Part[]): void {
    const { matcher, op } = this;
    const rest = this.remainder();
    const way = matcher.steps.each((r) =>
      waysOf({ ways: new SubBags(rest(r), share, matcher.sorting), isOver: false }),
    );
    new BagMatcher(matcher, op, (r) => way(r).rest, { ...this.goal, extension: undefined }).matchParts(parts);
    matcher.context = { rest: (r) => open(op, way(r).part) };
  }

  private share(part: Part, others: readonly Part[]): void {
    const { matcher, goal } = this;
    const share = shareOf(this.op, part, others, goal.extension !== undefined, matcher.order);
    const rest = this.remainder();
    const state = matcher.steps.value((r) => ({ ways: new SubBags(rest(r), share, matcher.sorting), isOver: false }));
    const way = matcher.steps.each((r) => waysOf(state(r)));
    matcher.match([{ pattern: part.pattern, subject: (r) => way(r).part, unreduced: goal.unreduced }]);
    if (takesAll(part.pattern, goal.extension) && others.length === 0)
      matcher.steps.test((r) => (state(r).isOver = true));
    [this.bag, this.picks] = [(r) => way(r).rest, []];
  }
}
