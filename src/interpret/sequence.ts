// The steps that match modulo associativity and identity.
import { at, follows, length, outside, part } from "../match/enumerate.js";
import { mayHaveTop } from "../match/shape.js";
import { itemsOf, leastOf, type Goal, type Item } from "../match/stages.js";
import type { Application } from "../term/pattern.js";
import { fits, hasBound, boundFor } from "../term/sorts.js";
import type { Matcher } from "./matcher.js";
import type { Read } from "./steps.js";

type Index = Read<number>;

function* range(from: number, to: number, step: 1 | -1): Generator<number> {
  for (let i = from; (to - i) * step >= 0; i += step) yield i;
}

function* emptyLast(from: number, limit: number): Generator<number> {
  yield* range(from + 1, limit, 1);
  if (limit >= from) yield from;
}

export function matchSequence(matcher: Matcher, application: Application, goal: Goal<Read>): void {
  const { steps } = matcher;
  const { op } = application;
  const { subject, extension, unreduced } = goal;
  const items = itemsOf(application);
  const size = steps.value((r) => length(op, subject(r)));
  const open = extension !== undefined;

  function element({ pattern }: Item, index: Index): void {
    const value = steps.value((r) => at(op, subject(r), index(r)));
    matcher.match([{ pattern, subject: value, unreduced: unreduced === "lazy" ? "lazy" : undefined }]);
  }

  function stretch({ pattern }: Item, from: Index, to: Index): void {
    // Testing the whole list once leaves a bound on it, which all its parts inherit.
    if (pattern.kind === "variable" && !pattern.sort.isKind && boundFor(op, pattern.sort) !== undefined)
      steps.value((r) => size(r) > 2 && !hasBound(subject(r)) && fits(subject(r), pattern.sort, matcher.sorting));
    matcher.match([{ pattern, subject: steps.value((r) => part(op, subject(r), from(r), to(r))), unreduced }]);
  }

  /** Gives where the items end, which with an extension may be before `to`. */
  function cover(left: readonly Item[], from: Index, to: Index): Index {
    if (left.length === 0) {
      if (!open) steps.test((r) => from(r) === to(r));
      return from;
    }
    const [first, ...others] = left;
    const last = left[left.length - 1];
    if (first.single) {
      element(first, from);
      return cover(
        others,
        steps.value((r) => from(r) + 1),
        to,
      );
    }
    if (last.single && !open) {
      const before = steps.value((r) => to(r) - 1);
      element(last, before);
      return cover(left.slice(0, -1), from, before);
    }
    const { pattern, least } = first;
    const bound = pattern.kind === "variable" && !op.oneSided ? steps.scope.get(pattern)?.code : undefined;
    if (others.length === 0 && !open && bound === undefined) {
      stretch(first, from, to);
      return to;
    }
    const needed = leastOf(others);
    if (bound !== undefined) {
      const end = steps.value((r) => follows(op, subject(r), from(r), to(r) - needed, bound(r)));
      steps.test((r) => end(r) >= 0);
      return cover(others, end, to);
    }
    const most = mayHaveTop(pattern, op) ? Infinity : 1;
    const isEmptyLast =
      pattern.kind === "variable" && matcher.isGreedy(pattern) && least === 0 && others[0]?.single === false;
    const end = steps.each((r): Iterable<number> => {
      const limit = Math.min(to(r) - needed, from(r) + most);
      if (others.length === 0 && !matcher.order.numbered) return range(limit, from(r) + least, -1);
      return isEmptyLast ? emptyLast(from(r), limit) : range(from(r) + least, limit, 1);
    });
    const isLater = others[0]?.single === true;
    if (!isLater) stretch(first, from, end);
    const reached = cover(others, end, to);
    if (isLater) stretch(first, from, end);
    return reached;
  }

  const least = leastOf(items);
  if (!open) {
    const exact = items.every((item) => item.single);
    steps.test((r) => (exact ? size(r) === least : size(r) >= least));
    return void cover(items, () => 0, size);
  }
  const start = steps.each((r) => range(0, size(r) - least, 1));
  const end = cover(items, start, size);
  steps.test((r) => end(r) - start(r) >= Math.min(2, size(r)));
  matcher.context = {
    before: (r) => outside(op, subject(r), 0, start(r)),
    after: (r) => outside(op, subject(r), end(r), size(r)),
  };
}
