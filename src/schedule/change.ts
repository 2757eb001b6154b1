// What a match of an attempt does to the configuration, in either tier.
import { patternKey } from "../match/shape.js";
import { netChange, type Part } from "../match/stages.js";
import { asBag, forEachElement } from "../term/bag.js";
import type { Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import type { Reactor } from "./instance.js";
import type { Attempt } from "./plan.js";
import type { Reaction } from "./reaction.js";

/** The products are evaluated before anything changes, and become active in the order in which they were written. */
export function changeOf<Pick extends Part>(
  op: Op,
  { reaction, index, action }: Attempt,
  picks: readonly Pick[],
): { dropped: Pick[]; products: Pattern[]; keepsActive: boolean; losesRest: boolean } {
  const { picks: dropped, products } = netChange(op, picks, reaction.products);
  const takeOut = (pattern: Pattern | undefined): boolean => {
    const place = pattern === undefined ? -1 : products.findIndex((each) => patternKey(each) === patternKey(pattern));
    return place >= 0 && products.splice(place, 1).length > 0;
  };
  const keepsActive = action !== "list" && takeOut(reaction.elements[index]);
  return { dropped, products, keepsActive, losesRest: reaction.rest !== undefined && !takeOut(reaction.rest) };
}

export const subjectAmong = <Pick extends Part>(
  { elements, subject }: Reaction,
  picks: readonly Pick[],
): Pick | undefined => picks.find(({ pattern }) => patternKey(pattern) === patternKey(elements[subject]));

/** A match that has the active element in two places is listed for the first, so none of these may be that element. */
export const pickedEarlier = <Pick extends Part>({ reaction, index }: Attempt, picks: readonly Pick[]): Pick[] =>
  picks.filter(
    ({ pattern }) => reaction.elements.findIndex((each) => patternKey(each) === patternKey(pattern)) < index,
  );

export function dropAll(reactor: Reactor, term: Term): void {
  forEachElement(asBag(reactor.bag.op, term), (element, count) => reactor.drop(element, count));
}
