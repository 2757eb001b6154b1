// Once a delay has stood still while others ran, no matrix of differences can say how their remaining times relate.
// A region says it exactly: a polyhedron with a coordinate for each variable of a zone, as in the state classes of Lime
// and Roux ("Expressiveness and analysis of scheduling extended time Petri nets", 2003).
import { coordinate, plus, Polyhedron } from "./polyhedron.js";
import { type Affine, negated } from "./simplex.js";
import { inOrder, isPoint, type Remaining, Zone } from "./zone.js";

/** What a transition begins with: the end of a delay with that variable, of a free one, or of none. */
export type Ending = Remaining | "free" | "none";

/** All that the zone itself says. */
export function regionOf(zone: Zone): Polyhedron {
  const { variables } = zone;
  const at = (i: number): Affine => coordinate(variables.length, i + 1);
  const differences = variables.flatMap((x, i) =>
    variables.flatMap((y, k) => (zone.isTight(x, y) ? [atMost(plus(at(i), -1n, at(k)), zone.bound(x, y), zone)] : [])),
  );
  return new Polyhedron(variables.length, [...variables.flatMap((x, i) => rangeOf(at(i), x, zone)), ...differences]);
}

/** Whether the delay can have no more time left than any other that runs. */
export function canEndFirstIn(region: Polyhedron, { variables }: Zone, first: Remaining): boolean {
  const at = (x: Remaining): Affine => coordinate(region.dimension, x.origin + 1);
  return region.meet(variables.filter((x) => x.running).map((x) => plus(at(x), -1n, at(first)))).simplex.feasible;
}

/** The region of `target`, which a transition made of `source`. */
export function regionAfter(region: Polyhedron, source: Zone, ending: Ending, target: Zone): Polyhedron {
  // The coordinates are the target's variables, then the time that passes, then what cancelled delays had left.
  const kept = target.variables.length;
  const places = new Map(target.variables.map(({ origin }, i) => [origin, i + 1]));
  const cancelled = source.variables.filter((x) => x !== ending && !places.has(x.origin));
  cancelled.forEach(({ origin }, i) => places.set(origin, kept + 2 + i));
  const dimension = kept + 1 + cancelled.length;
  const passed = coordinate(dimension, kept + 1);
  const before = source.variables.map((x) =>
    x === ending
      ? passed
      : plus(coordinate(dimension, places.get(x.origin)!), x.running && ending !== "none" ? 1n : 0n, passed),
  );
  const fresh = target.variables.flatMap((x, i) =>
    x.origin < 0 ? rangeOf(coordinate(dimension, i + 1), x, target) : [],
  );
  return region.preimage(dimension, before).meet(fresh).projected(kept);
}

/** The least zone in whole units that holds the region, and the region again, both in the variables' one order. */
export function hullOf(region: Polyhedron, { scale, variables, time }: Zone): [Zone, Polyhedron] {
  const { dimension, simplex } = region;
  const at = (i: number): Affine => coordinate(dimension, i + 1);
  const most = (affine: Affine): number => {
    const ratio = simplex.maximum(affine);
    if (ratio === undefined) return Infinity;
    const [top, bottom] = [ratio[0] * BigInt(scale), ratio[1]];
    return Number(top / bottom + (top % bottom > 0n ? 1n : 0n));
  };
  const ranges = variables.map((x, i) => ({ ...x, low: 0 - most(negated(at(i))), high: most(at(i)), origin: i }));
  const sorted = ranges.toSorted(inOrder);
  const matrix = sorted.map((x) => sorted.map((y) => most(plus(at(x.origin), -1n, at(y.origin)))));
  const placed = sorted.map((x, i) => ({ ...x, row: x.running && !isPoint(x) ? i : -1, origin: i }));
  const moved = ranges.map((x) => at(sorted.indexOf(x)));
  return [new Zone(scale, placed, matrix, time), region.preimage(dimension, moved)];
}

const atMost = (affine: Affine, units: number, { scale }: Zone): Affine =>
  affine.map((each, i) => (i === 0 ? BigInt(units) : -each * BigInt(scale)));

function rangeOf(affine: Affine, { low, high }: Remaining, zone: Zone): Affine[] {
  return [atMost(negated(affine), -low, zone), ...(high === Infinity ? [] : [atMost(affine, high, zone)])];
}
