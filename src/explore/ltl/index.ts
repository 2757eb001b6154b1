// LTL model checking, on the fly: a search of the product for a reachable cycle that the automaton accepts.
//
// By default the product is explored depth first and breadth first in turn, so that neither a wide model nor an infinite
// branch hides a counterexample. What has been explored is checked for cycles each time it has doubled.
import { Column } from "../column.js";
import { type Component, Components } from "./components.js";
import type { Ltl } from "./formula.js";
import { lassoInto, pathToViolation } from "./lasso.js";
import type { Finding, Lasso, Model } from "./model.js";
import { NestedSearch } from "./nested.js";
import { Product } from "./product.js";

export type { Ltl } from "./formula.js";
export type { Fairness, Finding, Lasso, Model } from "./model.js";

export interface LtlOptions {
  /** Lets a counterexample end, with an empty cycle, where every way of going on falsifies the formula. */
  readonly finite?: boolean;
  /** `nested` goes depth first, as Maude does, to the first cycle. It is not `finite`, and assumes no fairness. */
  readonly order?: "nested";
}

/** Small models are explored whole before the first look, which gives them their shortest prefix. */
const FIRST_LOOK = 256;

export class LtlSearch {
  private readonly product: Product;
  private readonly nested: NestedSearch | undefined;
  private readonly stack = new Column();
  private oldest = 0;
  private expansions = 0;
  private nextLook = FIRST_LOOK;

  constructor(
    model: Model,
    formula: Ltl,
    private readonly options: LtlOptions = {},
  ) {
    this.product = new Product(model, formula);
    this.nested = options.order === "nested" ? new NestedSearch(this.product) : undefined;
  }

  /** Explores one more node. It returns a finding once that is final. */
  step(): Finding | undefined {
    const { product, stack, nested } = this;
    if (nested !== undefined) return nested.step();
    while (this.oldest < product.size && product.isExpanded(this.oldest)) this.oldest++;
    if (this.oldest === product.size) return this.conclude(true);
    const deep = ++this.expansions % 2 === 0;
    while (deep && stack.length > 0 && product.isExpanded(stack.get(stack.length - 1))) stack.pop();
    const node = deep && stack.length > 0 ? stack.pop() : this.oldest;
    product.expand(node, this.options.finite === true);
    if (product.violated >= 0) return { kind: "counterexample", lasso: pathToViolation(product) };
    for (let edge = product.endOfEdges(node) - 1; deep && edge >= product.firstEdge(node); edge--) {
      if (!product.isExpanded(product.targets.get(edge))) stack.push(product.targets.get(edge));
    }
    if (this.expansions < this.nextLook) return undefined;
    this.nextLook *= 2;
    const finding = this.conclude(false);
    return finding.kind === "none" ? undefined : finding;
  }

  /** Explores all that it takes. */
  finish(): Finding {
    for (;;) {
      const finding = this.step();
      if (finding !== undefined) return finding;
    }
  }

  /** A counterexample within what has been explored, for a search that must stop early. */
  lastLook(): Lasso | undefined {
    const finding = this.conclude(false);
    return finding.kind === "none" ? undefined : finding.lasso;
  }

  private conclude(complete: boolean): Finding {
    const { product } = this;
    const components = new Components(product);
    const accepting = components.split(product.roots, 0);
    const fair = accepting.filter(({ unmet }) => unmet.events.length === 0);
    if (fair.length > 0) return { kind: "counterexample", lasso: lassoInto(product, components, fair) };
    const { fairness } = product.model;
    if (!complete || fairness === undefined || accepting.length === 0) return { kind: "none" };
    const suspects = accepting.map(({ nodes }) => nodes);
    const blocked = this.stalledWithin(components, accepting, (state, event) => fairness.enables(state, event));
    if (blocked !== undefined) return blocked;
    // An event whose range starts at 0 is always enabled. But it may well draw more, and then waits for the clock too.
    const timeless = new Components(product, (node, edge) => {
      const { state, index } = product.project(node, edge);
      return index >= 0 && fairness.isInstant(state, index);
    });
    const isSure = (state: number, event: number): boolean =>
      fairness.isDue(state, event) && fairness.enables(state, event);
    const loops = suspects.flatMap((nodes) => timeless.split(nodes, 0));
    return this.stalledWithin(timeless, loops, isSure) ?? { kind: "none" };
  }

  /** As for Streett automata: takes out the states where a starved event could happen, and looks at what is left. */
  private stalledWithin(
    components: Components,
    unfair: Component[],
    canHappen: (state: number, event: number) => boolean,
  ): Finding | undefined {
    const { product } = this;
    const stalled: Component[] = [];
    for (let next = unfair.pop(); next !== undefined; next = unfair.pop()) {
      const { id, nodes, unmet } = next;
      const enabling = nodes.filter((node) => unmet.events.some((event) => canHappen(product.stateOf(node), event)));
      for (const node of enabling) components.groups[node] = -1;
      if (enabling.length === 0) stalled.push(next);
      else for (const part of components.split(nodes, id)) unfair.push(part);
    }
    return stalled.length === 0 ? undefined : { kind: "stalled", lasso: lassoInto(product, components, stalled) };
  }
}
