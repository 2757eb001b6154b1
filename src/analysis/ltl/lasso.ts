// Short counterexamples: the shortest way into a bad component, and then greedily round it.
import { type Component, type Components, type Debt, afterEdge } from "./components.js";
import type { Edge, Lasso } from "./model.js";
import type { Product } from "./product.js";

interface Hop {
  readonly node: number;
  readonly edge: number;
}

type Test = (node: number, edge: number, target: number) => boolean;

/** Breadth first, along `allowed` edges, to the nearest one that is `wanted`. There is one. */
function shortestPath(product: Product, sources: readonly number[], allowed: Test, wanted: Test): Hop[] {
  const arrivals = new Int32Array(2 * product.size);
  const queue = [...sources];
  for (const source of sources) arrivals[2 * source] = -1;
  for (const node of queue) {
    for (let edge = product.firstEdge(node), end = product.endOfEdges(node); edge < end; edge++) {
      const target = product.targets.get(edge);
      if (!allowed(node, edge, target)) continue;
      if (wanted(node, edge, target)) {
        const hops = [{ node, edge }];
        for (let at = node; arrivals[2 * at] > 0; at = arrivals[2 * at] - 1) {
          hops.push({ node: arrivals[2 * at] - 1, edge: arrivals[2 * at + 1] });
        }
        return hops.reverse();
      }
      if (arrivals[2 * target] !== 0) continue;
      [arrivals[2 * target], arrivals[2 * target + 1]] = [node + 1, edge];
      queue.push(target);
    }
  }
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

export function pathToDoom(product: Product): Lasso {
  const [hops, end] = approach(product, (node) => node === product.doomed);
  return { prefix: project(product, hops), knot: product.stateOf(end), cycle: [] };
}

/** Into the nearest of the components, and round a cycle that owes no more than the whole component does. */
export function lassoInto(product: Product, { groups, passable }: Components, components: readonly Component[]): Lasso {
  const byId = new Map(components.map((each) => [each.id, each]));
  const [prefix, knot] = approach(product, (node) => byId.has(groups[node]));
  const { id, debt: least } = byId.get(groups[knot])!;
  const inside: Test = (node, edge, target) => groups[target] === id && passable?.(node, edge) !== false;
  const home = (from: number): Hop[] => shortestPath(product, [from], inside, (_n, _e, target) => target === knot);
  const after = (debt: Debt | undefined, hops: readonly Hop[]): Debt =>
    hops.reduce((sofar, { node, edge }) => afterEdge(product, sofar, node, edge), debt)!;
  const isPaid = (debt: Debt): boolean =>
    debt.promises.length === 0 && debt.events.every((each) => least.events.includes(each));

  let cycle = home(knot);
  if (!isPaid(after(undefined, cycle))) {
    // What any edge from the knot leaves owing is among these, so the first leg pays something off.
    const events = new Set<number>();
    for (let edge = product.firstEdge(knot); edge < product.endOfEdges(knot); edge++) {
      for (const event of afterEdge(product, undefined, knot, edge).events) events.add(event);
    }
    let debt: Debt = { promises: product.automaton.eventualities, events: [...events] };
    let at = knot;
    for (cycle = []; !isPaid(debt);) {
      const owed = debt;
      const leg = shortestPath(product, [at], inside, (node, edge) => afterEdge(product, owed, node, edge) !== owed);
      cycle = cycle.concat(leg);
      debt = after(debt, leg);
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
