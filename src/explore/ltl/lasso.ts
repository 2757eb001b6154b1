// Short counterexamples: the shortest way into a bad component, and then greedily round it.
import { type Arc, type Edge, START } from "../graph.js";
import { BreadthFirst } from "../search.js";
import { type Component, type Components, type Unmet, afterEdge } from "./components.js";
import type { Lasso } from "./model.js";
import type { Product } from "./product.js";

interface Hop {
  readonly node: number;
  readonly edge: number;
}

type Test = (node: number, edge: number, target: number) => boolean;

/** Along `allowed` edges, to the nearest one that is `wanted`. There is one. */
function shortestPath(product: Product, sources: readonly number[], allowed: Test, wanted: Test): Hop[] {
  function successors(node: number): (Hop & Arc)[] {
    if (node === START) return sources.map((target) => ({ node, edge: -1, target }));
    const hops: (Hop & Arc)[] = [];
    for (let edge = product.firstEdge(node), end = product.endOfEdges(node); edge < end; edge++) {
      const target = product.targets.get(edge);
      if (allowed(node, edge, target)) hops.push({ node, edge, target });
    }
    return hops;
  }
  const search = new BreadthFirst({ successors });
  do {
    for (let hop = search.follow(); hop !== undefined; hop = search.follow()) {
      if (hop.node === START || !wanted(hop.node, hop.edge, hop.target)) continue;
      const [, ...path] = search.pathTo(hop.node);
      return [...path.map(({ state, index }) => successors(state)[index]), hop];
    }
  } while (search.advance());
  throw new Error("the product has no path where its components say there is one");
}

function approach(product: Product, isGoal: (node: number) => boolean): [hops: Hop[], end: number] {
  const root = product.roots.find(isGoal);
  if (root !== undefined) return [[], root];
  const hops = shortestPath(
    product,
    product.roots,
    () => true,
    (_node, _edge, target) => isGoal(target),
  );
  return [hops, product.targets.get(hops[hops.length - 1].edge)];
}

const project = (product: Product, hops: readonly Hop[]): Edge[] =>
  hops.map(({ node, edge }) => product.project(node, edge));

export function pathToViolation(product: Product): Lasso {
  const [hops, end] = approach(product, (node) => node === product.violated);
  return { prefix: project(product, hops), knot: product.stateOf(end), cycle: [] };
}

/** Into the nearest of the components, and round a cycle that leaves no more unmet than the whole does. */
export function lassoInto(product: Product, { groups, passable }: Components, components: readonly Component[]): Lasso {
  const byId = new Map(components.map((each) => [each.id, each]));
  const [prefix, knot] = approach(product, (node) => byId.has(groups[node]));
  const { id, unmet: least } = byId.get(groups[knot])!;
  const inside: Test = (node, edge, target) => groups[target] === id && passable?.(node, edge) !== false;
  const home = (from: number): Hop[] => shortestPath(product, [from], inside, (_n, _e, target) => target === knot);
  const after = (unmet: Unmet | undefined, hops: readonly Hop[]): Unmet =>
    hops.reduce((sofar, { node, edge }) => afterEdge(product, sofar, node, edge), unmet)!;
  const isEnough = (unmet: Unmet): boolean =>
    unmet.promises.length === 0 && unmet.events.every((each) => least.events.includes(each));

  let cycle = home(knot);
  if (!isEnough(after(undefined, cycle))) {
    // What any edge from the knot leaves unmet is among these, so the first leg meets something.
    const events = new Set<number>();
    for (let edge = product.firstEdge(knot); edge < product.endOfEdges(knot); edge++) {
      for (const event of afterEdge(product, undefined, knot, edge).events) events.add(event);
    }
    let unmet: Unmet = { promises: product.automaton.eventualities, events: [...events] };
    let at = knot;
    for (cycle = []; !isEnough(unmet);) {
      const before = unmet;
      const leg = shortestPath(
        product,
        [at],
        inside,
        (node, edge) => afterEdge(product, before, node, edge) !== before,
      );
      cycle = cycle.concat(leg);
      unmet = after(unmet, leg);
      at = product.targets.get(leg[leg.length - 1].edge);
    }
    if (at !== knot) cycle = cycle.concat(home(at));
  }
  return tighten(project(product, prefix), project(product, cycle));
}

const same = (a: Edge, b: Edge): boolean => a.state === b.state && a.index === b.index;

/** The same path of the model, without the turns that only the automaton needed. */
function tighten(prefix: readonly Edge[], turns: readonly Edge[]): Lasso {
  let period = 1;
  while (turns.length % period !== 0 || !turns.every((edge, i) => same(edge, turns[i % period]))) period++;
  let rolled = 0;
  while (rolled < prefix.length && same(prefix[prefix.length - 1 - rolled], turns[period - 1 - (rolled % period)])) {
    rolled++;
  }
  const cut = period - (rolled % period);
  const cycle = [...turns.slice(cut, period), ...turns.slice(0, cut)];
  return { prefix: prefix.slice(0, prefix.length - rolled), knot: cycle[0].state, cycle };
}
