// The strongly connected components of the product, by Tarjan's algorithm without recursion, and the acceptance
// conditions that each leaves unmet.
import type { Product } from "./product.js";

/** What is put off on every one of some edges. A cycle through just those edges counts if that is nothing. */
export interface Unmet {
  readonly promises: readonly number[];
  readonly events: readonly number[];
}

export interface Component {
  /** What `groups` holds for its nodes. */
  readonly id: number;
  readonly nodes: Int32Array;
  readonly unmet: Unmet;
}

const NONE: readonly number[] = [];

/** The same array if nothing is lost. */
function common(kept: readonly number[], other: readonly number[]): readonly number[] {
  if (kept === other || kept.every((each) => other.includes(each))) return kept;
  return kept.filter((each) => other.includes(each));
}

/** What is unmet once this edge is counted too: the same object if the edge meets none of it. */
export function afterEdge(product: Product, unmet: Unmet | undefined, node: number, edge: number): Unmet {
  const { fairness } = product.model;
  let [promises, events] = [product.promises(node, edge), NONE];
  if (fairness !== undefined && unmet?.events.length !== 0) {
    const { state, index } = product.project(node, edge);
    if (index >= 0) events = fairness.postponed(state, index);
  }
  if (unmet === undefined) return { promises, events };
  [promises, events] = [common(unmet.promises, promises), common(unmet.events, events)];
  return promises === unmet.promises && events === unmet.events ? unmet : { promises, events };
}

/** Which edges a cycle may use. */
export type Passable = (node: number, edge: number) => boolean;

export class Components {
  /** For each node: 0 at first, then the component that it was last found in, or -1 once it is out of the question. */
  readonly groups: Int32Array;
  private lastId = 0;
  /** The order of the visit, from 1, and the least such number known to be reachable. */
  private readonly order: Int32Array;
  private readonly low: Int32Array;
  private readonly cursor: Int32Array;
  private readonly path: Int32Array;
  private readonly open: Int32Array;

  constructor(
    private readonly product: Product,
    readonly passable?: Passable,
  ) {
    const column = (): Int32Array => new Int32Array(product.size);
    [this.groups, this.order, this.low] = [column(), column(), column()];
    [this.cursor, this.path, this.open] = [column(), column(), column()];
  }

  /** The components, among the nodes of a group, that have a cycle on which every promise is kept. */
  split(nodes: Iterable<number>, group: number): Component[] {
    const { product, passable, groups, order, low, cursor, path, open } = this;
    const found: Component[] = [];
    let [depth, opened, visits] = [0, 0, 0];
    const enter = (node: number): void => {
      order[node] = low[node] = ++visits;
      cursor[node] = product.firstEdge(node);
      path[depth++] = open[opened++] = node;
    };
    for (const root of nodes) {
      if (groups[root] === group) enter(root);
      while (depth > 0) {
        const node = path[depth - 1];
        const end = product.endOfEdges(node);
        let fresh = -1;
        while (fresh < 0 && cursor[node] < end) {
          const target = product.targets.get(cursor[node]++);
          if (groups[target] !== group || passable?.(node, cursor[node] - 1) === false) continue;
          if (order[target] === 0) fresh = target;
          else low[node] = Math.min(low[node], order[target]);
        }
        if (fresh >= 0) {
          enter(fresh);
          continue;
        }
        if (--depth > 0) low[path[depth - 1]] = Math.min(low[path[depth - 1]], low[node]);
        if (low[node] !== order[node]) continue;
        const start = open.lastIndexOf(node, opened - 1);
        const component = this.close(start, opened);
        if (component !== undefined) found.push(component);
        opened = start;
      }
    }
    return found;
  }

  private close(start: number, end: number): Component | undefined {
    const { product, groups, open } = this;
    const id = ++this.lastId;
    for (let i = start; i < end; i++) [groups[open[i]], this.order[open[i]]] = [id, 0];
    let unmet: Unmet | undefined;
    for (let i = start; i < end && (unmet === undefined || unmet.promises.length + unmet.events.length > 0); i++) {
      const node = open[i];
      for (let edge = product.firstEdge(node), last = product.endOfEdges(node); edge < last; edge++) {
        if (groups[product.targets.get(edge)] !== id || this.passable?.(node, edge) === false) continue;
        unmet = afterEdge(product, unmet, node, edge);
      }
    }
    return unmet?.promises.length === 0 ? { id, nodes: open.slice(start, end), unmet } : undefined;
  }
}
