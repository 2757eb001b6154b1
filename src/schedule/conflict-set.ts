// The instances among which the next instant rule is chosen: all that apply, or a part that the others cannot disturb.
import { multiplicity } from "../term/bag.js";
import { equal } from "../term/order.js";
import { TermMap } from "../term/table.js";
import { argument, isNode, type Node, type Term } from "../term/term.js";
import type { Cluster } from "./commutation.js";
import type { Instance } from "./instance.js";
import type { Reaction } from "./reaction.js";

/** The instances that have a stored element. */
type Lister = (element: Term) => readonly Instance[];

/** Each instance that has one of the elements, once. `elements` may grow meanwhile. */
function* instancesWith(elements: readonly Term[], list: Lister): Generator<Instance> {
  const asked = new TermMap<true>();
  for (const element of elements) {
    if (asked.get(element)) continue;
    for (const each of list(element)) if (!each.footprint!.elements.some((other) => asked.get(other))) yield each;
    asked.set(element, true);
  }
}

/** Every instance has one of the `recent` elements. Those that turn out to be in none are taken off the list. */
export function everyInstance(recent: Term[], list: Lister): Instance[] {
  const useful: Term[] = [];
  const noting: Lister = (element) => {
    const instances = list(element);
    if (instances.length > 0) useful.push(element);
    return instances;
  };
  const found = [...instancesWith(recent, noting)];
  recent.length = 0;
  for (const each of useful) recent.push(each);
  return found;
}

/** As `everyInstance`, but only some instance and those that its cluster weighs against it. */
export function conflictSet(
  recent: Term[],
  list: Lister,
  clusters: ReadonlyMap<Reaction, Cluster>,
  bag: Node,
): readonly Instance[] {
  let found: readonly Instance[] = [];
  while (recent.length > 0 && (found = list(recent.at(-1)!)).length === 0) recent.pop();
  if (found.length === 0) return found;
  const [first] = found;
  const { reaction, elements } = first.footprint!;
  const cluster = clusters.get(reaction);
  const isOurs = ({ footprint }: Instance): boolean => clusters.get(footprint!.reaction) === cluster;
  switch (cluster?.scope) {
    case undefined:
      return [first];
    case "element":
      return elements.length > 1
        ? [first]
        : found.filter((each) => isOurs(each) && each.footprint!.elements.length === 1);
    case "all":
      return everyInstance(recent, list).filter(isOurs);
    case "key": {
      const key = argument(elements[0] as Node, 0);
      const hasKey = (each: Term): boolean =>
        isNode(each) && each.op.shape === "free" && each.op.arity > 0 && equal(argument(each, 0), key);
      return [...instancesWith(recent.filter(hasKey), (each) => list(each).filter(isOurs))];
    }
    case "overlap": {
      const links = (each: Term): boolean => !isNode(each) || !cluster.shared.has(each.op);
      const [linking, linked] = [elements.filter(links), [] as Instance[]];
      for (const each of instancesWith(linking, (element) => list(element).filter(isOurs))) {
        linked.push(each);
        linking.push(...each.footprint!.elements.filter(links));
      }
      return linked.length > 1 && !haveEnough(linked, links, bag) ? linked : [first];
    }
  }
}

/** Whether there are copies enough for each instance to be applied as often as it could be on its own. */
function haveEnough(instances: readonly Instance[], links: (element: Term) => boolean, bag: Node): boolean {
  const [taken, read] = [new TermMap<number>(), new TermMap<number>()];
  const copiesOf = (wanted: Term, elements: readonly Term[]): number =>
    elements.filter((each) => equal(each, wanted)).length;
  return instances.every(({ footprint }) => {
    const [elements, consumed] = [footprint!.elements.filter(links), footprint!.consumed.filter(links)];
    const repeats = Math.min(...consumed.map((each) => multiplicity(bag, each)));
    for (const each of consumed) taken.set(each, (taken.get(each) ?? 0) + repeats);
    return elements.every((each) => {
      read.set(each, Math.max(read.get(each) ?? 0, copiesOf(each, elements) - copiesOf(each, consumed)));
      return (taken.get(each) ?? 0) + read.get(each)! <= multiplicity(bag, each);
    });
  });
}
