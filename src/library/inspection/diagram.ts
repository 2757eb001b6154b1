// The part of a state graph that an analysis explored, in words.
import { START, type StateDescription } from "../../analysis/transition-system.js";
import { cellLines, valueText } from "../figures.js";
import { pathOf, type Route } from "./replay.js";
import { leadingStep, type WatchedGraph, type Watcher } from "./watcher.js";

export type { Region } from "../../analysis/transition-system.js";

export interface DiagramState {
  /** What it holds, one thing to a line. */
  readonly lines: readonly string[];
  /** What a small node can say of it, if anything. */
  readonly brief?: string;
  /** `open`: the analysis had its answer before it had seen all the transitions from here. */
  readonly kind: "inner" | "final" | "stuck" | "open";
  /** It is a solution, or the state that a counterexample leads to. */
  readonly marked: boolean;
}

export interface DiagramEdge {
  /** -1 for an edge into a first state. */
  readonly from: number;
  readonly to: number;
  readonly rule: string;
  readonly space: string;
  readonly process: string;
  /** Of this branch, given its choice. */
  probability: number;
  onRoute: boolean;
}

export interface Diagram {
  readonly states: readonly DiagramState[];
  readonly edges: readonly DiagramEdge[];
  /** The graph's size, which is more than is listed if it outgrew the watcher. */
  readonly size: number;
  readonly reduced: boolean;
  /** Its states are Maude terms, so the process of an edge is only a part of its state again. */
  readonly ofTerms: boolean;
}

const at = (space: string): string => (space === "" ? "" : `${space} `);

function contents({ spaces = {}, cells = {}, mailboxes = {}, variables = {}, term }: StateDescription): string[] {
  return [
    ...(term === undefined ? [] : [term]),
    ...Object.entries(spaces).flatMap(([path, store]) => {
      const held = [...store, ...cellLines(cells[path]), ...(mailboxes[path] ?? [])];
      return held.length === 0 ? [] : [`${path}: ${held.join(", ")}`];
    }),
    ...Object.entries(variables).map(([name, value]) => `${name} = ${value}`),
  ];
}

export function stateLines(state: StateDescription): string[] {
  const { pending = [], blocked, observed } = state;
  return [
    ...contents(state),
    ...pending.map(({ space, process }) => `pending: ${at(space)}${process}`),
    ...blocked.map(({ space, process }) => `blocked: ${at(space)}${process}`),
    ...Object.entries(observed).map(([name, x]) => `${name} = ${valueText(x)}`),
  ];
}

export function diagramOf(watcher: Watcher, graph: WatchedGraph, routes: readonly Route[]): Diagram {
  const { inner, system, size, reduced } = graph;
  const count = Math.min(size, watcher.mostStates);
  const paths = routes.map((route) => pathOf(watcher, route));
  const onRoute = new Set(paths.flatMap(({ legs }) => legs.map(({ state, index }) => `${state} ${index}`)));
  const firsts = graph.transitions.get(START) ?? [];
  const marked = new Set(paths.map(({ end }) => end ?? (firsts.length === 1 ? firsts[0].target : undefined)));
  const edges = new Map<string, DiagramEdge>();
  const cut = new Set<number>();
  for (const [from, transitions] of graph.transitions) {
    transitions.forEach(({ target: to, choice, probability }, index) => {
      if (to >= count) return void cut.add(from);
      const { rule = "", space = "", process = "" } = leadingStep(inner, from, index) ?? {};
      const key = `${from} ${to} ${choice} ${rule} ${space} ${process}`;
      if (!edges.has(key)) edges.set(key, { from, to, rule, space, process, probability: 0, onRoute: false });
      edges.get(key)!.probability += probability;
      edges.get(key)!.onRoute ||= onRoute.has(`${from} ${index}`);
    });
  }
  const states = Array.from({ length: count }, (_, state): DiagramState => {
    const view = inner.view(state);
    const description = system.describe(view);
    const whole = graph.expanded.has(state) && !cut.has(state);
    return {
      lines: stateLines(description),
      brief: description.spaces === undefined ? contents(description).join(", ") || undefined : undefined,
      kind: view.final ? (view.stuck ? "stuck" : "final") : whole ? "inner" : "open",
      marked: marked.has(state),
    };
  });
  const ofTerms = count > 0 && system.describe(inner.view(0)).term !== undefined;
  return { states, edges: [...edges.values()], size, reduced, ofTerms };
}
