// A soup tries a statement when the last of its elements arrives, so of two rules that want one message, the first to be
// complete would always win. The built-in calculi are written for that order. A user's rules need not be, so those that
// can have rivals wait until all that is under way has arrived, and then contest what is there.
import { patternKey } from "../match/shape.js";
import { clash, type Reaction } from "./reaction.js";
import type { Offer, Stakes } from "./soup.js";
import { multiplicity } from "../term/bag.js";
import { equal } from "../term/order.js";
import type { Pattern } from "../term/pattern.js";
import { TermMap } from "../term/table.js";
import type { Node, Term } from "../term/term.js";

const consumes = ({ products }: Reaction, element: Pattern): boolean =>
  !products.some((product) => patternKey(product) === patternKey(element));

const mayCompete = (one: Reaction, other: Reaction): boolean =>
  one.elements.some((ours) =>
    other.elements.some((theirs) => !clash(ours, theirs) && (consumes(one, ours) || consumes(other, theirs))),
  );

/** The first rules, and those among the others that may take an element from one of them, and so on. */
export function withRivals<R extends Reaction>(first: readonly R[], others: readonly R[]): R[] {
  const found = new Set(first);
  for (const rule of found) for (const other of others) if (mayCompete(rule, other)) found.add(other);
  return others.filter((rule) => found.has(rule));
}

/** A match that has the element, with its rivals; or none. `offersWith` gives all the matches that have an element. */
export function contestOf(element: Term, offersWith: (element: Term) => Offer[], bag: Node): Offer[] {
  const offers = offersWith(element);
  if (offers.length === 0) return offers;
  const isAsked = new TermMap<true>();
  isAsked.set(element, true);
  const elementsOf = ({ stakes }: Offer): Term[] => [...stakes!.needed, ...stakes!.taken];
  for (const offer of offers) {
    for (const next of elementsOf(offer)) {
      if (isAsked.get(next)) continue;
      for (const other of offersWith(next))
        if (!elementsOf(other).some((each) => isAsked.get(each))) offers.push(other);
      isAsked.set(next, true);
    }
  }
  return offers.length === 1 ? offers : firstContest(offers, bag);
}

/** The first offer, and those that it would spoil or be spoilt by, and so on. The others can wait for their turn. */
function firstContest(offers: readonly Offer[], bag: Node): Offer[] {
  const stakes = offers.map((offer) => offer.stakes!);
  const has = (elements: readonly Term[], wanted: Term): boolean => elements.some((each) => equal(each, wanted));
  const repeats = ({ taken }: Stakes): number => Math.min(...taken.map((each) => multiplicity(bag, each)));
  const isScarce = (element: Term): boolean => {
    const copies = multiplicity(bag, element);
    if (copies === 1) return true;
    const uses = (each: Stakes): number => each.taken.filter((other) => equal(other, element)).length;
    const demand = stakes.reduce((sum, each) => sum + (uses(each) === 0 ? 0 : uses(each) * repeats(each)), 0);
    return demand + Number(stakes.some((each) => uses(each) === 0 && has(each.needed, element))) > copies;
  };
  const scarce = new TermMap<boolean>();
  const spoils = (one: Stakes, other: Stakes): boolean =>
    one.taken.some((each) => {
      if (!has(other.needed, each)) return false;
      if (scarce.get(each) === undefined) scarce.set(each, isScarce(each));
      return scarce.get(each);
    });
  const found = new Set([0]);
  for (const i of found) {
    if (found.size === offers.length) break;
    stakes.forEach((other, k) => {
      if (!found.has(k) && (spoils(stakes[i], other) || spoils(other, stakes[i]))) found.add(k);
    });
  }
  return [...found].map((i) => offers[i]);
}
