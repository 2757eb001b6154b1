// Graphviz places the tree of spaces and the state graph. It is given sizes and never a model's text; the views draw.
import type { Graph, Viz } from "@viz-js/viz";
import { clipped, decimal } from "../library/figures.js";
import type { Diagram, DiagramEdge } from "../library/inspection/diagram.js";
import type { Film } from "../library/inspection/film.js";
import { comparePaths, lastName, parentOf } from "../library/paths.js";
import { CARD, CHARACTER, cardHeight } from "./player/measures.js";

export type Point = readonly [x: number, y: number];

/** By its centre. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface TreeLayout {
  readonly width: number;
  readonly height: number;
  /** A large tree has a dot for each space, and not a card. */
  readonly compact: boolean;
  readonly spaces: readonly (Box & { readonly path: string; readonly parent: number })[];
}

export interface GraphLayout {
  readonly width: number;
  readonly height: number;
  /** Where the edges into the first states begin. */
  readonly start: Box;
  readonly states: readonly (Box & { readonly label: string })[];
  /** `curve` is a cubic spline, and the arrow goes from its end to `tip`. */
  readonly edges: readonly { curve: readonly Point[]; tip: Point; label: string; labelAt?: Point }[];
}

interface Placed {
  bb: string;
  objects: { name: string; pos: string; width: string; height: string }[];
  edges?: { id: string; pos: string; lp?: string }[];
}

const POINTS_PER_INCH = 72;
const MARGIN = 8;
const MOST_CARDS = 32;
const MOST_CARDS_IN_A_ROW = 8;
const ROW_WIDTH = 680;
const LONGEST_BRIEF = 28;

let graphviz: Promise<Viz> | undefined;

const inches = (points: number): number => points / POINTS_PER_INCH;
const rounded = (value: number): number => Math.round(value * 10) / 10;

async function place(graph: Graph): Promise<{
  width: number;
  height: number;
  placed: Placed;
  point(text: string): Point;
  box(name: number): Box;
}> {
  const viz = await (graphviz ??= import("@viz-js/viz").then(({ instance }) => instance()));
  const placed = JSON.parse(viz.renderString(graph, { format: "json0" })) as Placed;
  const [, , width, height] = placed.bb.split(",").map(Number);
  const nodes = new Map(placed.objects.map((node) => [node.name, node]));
  const point = (text: string): Point => {
    const [x, y] = text.split(",").slice(-2).map(Number);
    return [rounded(x + MARGIN), rounded(height - y + MARGIN)];
  };
  const box = (name: number): Box => {
    const node = nodes.get(String(name))!;
    const [x, y] = point(node.pos);
    return { x, y, width: rounded(+node.width * POINTS_PER_INCH), height: rounded(+node.height * POINTS_PER_INCH) };
  };
  return { width: Math.ceil(width + 2 * MARGIN), height: Math.ceil(height + 2 * MARGIN), placed, point, box };
}

/** The most that each space ever holds, so that its card keeps its place while the slider moves. */
function needsOf({ lines, frames }: Film): Map<string, { characters: number; height: number }> {
  const counts = new Map<string, Record<string, number>>();
  const longest = new Map<string, number>();
  const needs = new Map<string, { characters: number; height: number }>();
  for (const { changes } of frames) {
    for (const [part, space, held, leftOut] of changes) {
      const [path] = lines[space];
      counts.set(path, { ...counts.get(path), [part]: (held?.length ?? 0) + leftOut });
      const indent = part === "store" || part === "cells" ? 0 : 2;
      const lengths = (held ?? []).map((line) => lines[line][0].length + indent);
      longest.set(path, Math.max(longest.get(path) ?? 0, part === "conflict" ? path.length + 14 : 0, ...lengths));
    }
    for (const [, space] of changes) {
      const [path] = lines[space];
      const { store, cells = 0, mailbox = 0, pending = 0, blocked = 0 } = counts.get(path)!;
      if (store === undefined) continue;
      const height = Math.max(needs.get(path)?.height ?? 0, cardHeight(store, cells + mailbox, pending + blocked));
      needs.set(path, { characters: Math.max(longest.get(path)!, path.length), height });
    }
  }
  return needs;
}

export async function layOutTree(film: Film): Promise<TreeLayout | undefined> {
  const needs = needsOf(film);
  if (needs.size === 0) return undefined;
  const depthOf = (path: string): number => (path === "/" ? 0 : path.split("/").length - 1);
  const paths = [...needs.keys()].sort((a, b) => depthOf(a) - depthOf(b) || comparePaths(a, b));
  const places = new Map(paths.map((path, index) => [path, index]));
  const parents = paths.map((path) => (path === "/" ? -1 : (places.get(parentOf(path)) ?? -1)));
  const rows: string[][] = [];
  for (const path of paths) (rows[depthOf(path)] ??= []).push(path);
  const rowOf = (path: string): string[] => rows[depthOf(path)];
  const compact = paths.length > MOST_CARDS || paths.some((path) => rowOf(path).length > MOST_CARDS_IN_A_ROW);
  const sizeOf = (path: string): [number, number] => {
    if (compact) return [Math.max(16, Math.min(lastName(path).length, 8) * 5.5 + 8), 16];
    const row = rowOf(path);
    const fitting = Math.max(16, Math.min(row.length === 1 ? 64 : 36, ROW_WIDTH / row.length / CHARACTER - 5));
    const characters = Math.max(7, Math.min(needs.get(path)!.characters, Math.floor(fitting)));
    return [characters * CHARACTER + 2 * CARD.padding + 1, Math.max(...row.map((each) => needs.get(each)!.height))];
  };
  const { width, height, box } = await place({
    graphAttributes: { ordering: "out", nodesep: inches(compact ? 4 : 14), ranksep: inches(compact ? 13 : 22) },
    nodeAttributes: { shape: "box", fixedsize: true, label: "" },
    edgeAttributes: { arrowhead: "none" },
    nodes: paths
      .map(sizeOf)
      .map(([x, y], i) => ({ name: `${i}`, attributes: { width: inches(x), height: inches(y) } })),
    edges: parents.flatMap((parent, child) => (parent < 0 ? [] : [{ tail: `${parent}`, head: `${child}` }])),
  });
  return { width, height, compact, spaces: paths.map((path, i) => ({ path, parent: parents[i], ...box(i) })) };
}

function edgeLabel({ rule, process, probability }: DiagramEdge, byRule: boolean, room: number): string {
  const what = clipped(byRule || process === "" ? rule : process, room);
  return probability > 1 - 1e-12 ? what : [decimal(probability, 3), what].filter(Boolean).join(" · ");
}

export async function layOutGraph({ states, edges, ofTerms }: Diagram): Promise<GraphLayout> {
  const briefs = states.every(({ brief }) => brief !== undefined && brief.length <= LONGEST_BRIEF);
  const labels = states.map(({ brief }, state) => (briefs ? brief! : String(state)));
  // A process says more than its rule's label, but only if enough of it fits.
  const room = edges.length > 60 ? 12 : 22;
  const labelled = ofTerms && edges.some(({ rule }) => rule !== "");
  const byRule =
    briefs || labelled || edges.filter(({ process }) => process.length > 2 * room).length > edges.length / 2;
  const oneRule =
    (ofTerms ? briefs : byRule) && new Set(edges.filter(({ from }) => from >= 0).map(({ rule }) => rule)).size === 1;
  const edgeLabels = edges.map((edge) => edgeLabel(oneRule ? { ...edge, rule: "" } : edge, byRule, room));
  const { width, height, placed, point, box } = await place({
    graphAttributes: { nodesep: inches(16), ranksep: inches(18) },
    nodeAttributes: { shape: briefs ? "box" : "circle", fixedsize: true, label: "", height: inches(26) },
    edgeAttributes: { fontname: "Courier", fontsize: 10, arrowsize: 0.7 },
    nodes: [
      { name: "-1", attributes: { shape: "point", width: inches(6), height: inches(6) } },
      ...labels.map((label, state) => ({
        name: `${state}`,
        attributes: { width: inches(briefs ? Math.max(26, label.length * CHARACTER + 18) : 26) },
      })),
    ],
    edges: edges.map(({ from, to, onRoute }, id) => ({
      tail: `${from}`,
      head: `${to}`,
      attributes: { id, weight: onRoute ? 4 : 1, label: edgeLabels[id] && "x".repeat(edgeLabels[id].length + 2) },
    })),
  });
  const drawn = new Map((placed.edges ?? []).map((edge) => [Number(edge.id), edge]));
  return {
    width,
    height,
    start: box(-1),
    states: labels.map((label, state) => ({ label, ...box(state) })),
    edges: edgeLabels.map((label, id) => {
      const { pos, lp } = drawn.get(id)!;
      const [tip, ...curve] = pos.split(" ").map(point);
      return { curve, tip, label, labelAt: lp === undefined ? undefined : point(lp) };
    }),
  };
}
