// Numbers variables by what is said of them: colour refinement, and one variable singled out where colours still tie
// (McKay and Piperno, "Practical graph isomorphism, II", 2014, without the backtracking). Variables that tie are nearly
// always interchangeable. Where they are not, two equal states may get different numbers and so stay two, which is sound.
import { scramble } from "../../term/order.js";

/** A part of a state: a hash of all but its variables, and those in the order in which they occur. */
export interface Holder {
  readonly shape: number;
  readonly numbers: readonly number[];
}

type Colours = Map<number, number>;

const mix = (hash: number, next: number): number => scramble(Math.imul(hash, 31) + next + 1);

const countOf = (colours: Colours): number => new Set(colours.values()).size;

function refined(holders: readonly Holder[], first: Colours): Colours {
  for (let colours = first; ;) {
    const next = new Map(Array.from(colours, ([number, colour]) => [number, scramble(colour)]));
    for (const { shape, numbers } of holders) {
      const colour = numbers.reduce(
        (hash, number) => mix(mix(hash, colours.get(number)!), numbers.indexOf(number)),
        shape,
      );
      numbers.forEach((number, place) => next.set(number, (next.get(number)! + mix(colour, place)) | 0));
    }
    if (countOf(next) <= countOf(colours)) return next;
    colours = next;
  }
}

/** From each variable's number to its new one. The new ones count from 1. */
export function canonicalNumbers(holders: readonly Holder[]): Map<number, number> {
  let colours: Colours = new Map(holders.flatMap(({ numbers }) => numbers.map((number) => [number, 0])));
  for (let round = 0; ; round++) {
    colours = refined(holders, colours);
    const sorted = [...colours].sort(([a, x], [b, y]) => x - y || a - b);
    const tied = sorted.find(([, colour], i) => colour === sorted[i + 1]?.[1]);
    if (tied === undefined || round === sorted.length) return new Map(sorted.map(([number], i) => [number, i + 1]));
    colours.set(tied[0], mix(tied[1], round));
  }
}
