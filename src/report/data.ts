// All that the views need, as plain data. The slow part of a picture happens here: in the playground, in the worker.
import type { SweepPoint } from "../index.js";
import { Inconclusive } from "../diagnostic/errors.js";
import { byQuery, counted, decimal, parametersOf } from "../library/figures.js";
import { type Region, type Diagram, diagramOf } from "../library/inspection/diagram.js";
import { type Recording, recordRoute, recordRun, type Route } from "../library/inspection/replay.js";
import type { WatchedGraph, Watcher } from "../library/inspection/watcher.js";
import { asLimit } from "../library/limits.js";
import { type Finding, verdictsOf } from "./finding.js";
import { type GraphLayout, layOutGraph, layOutTree, type TreeLayout } from "./layout.js";

export interface Playback extends Recording {
  /** Where the calculus has spaces. */
  readonly tree?: TreeLayout;
  /** Of a run. One that is cut off at a horizon goes on after its last event. */
  readonly endTime?: number;
}

export type GraphPicture = { readonly diagram: Diagram; readonly layout: GraphLayout } | { readonly whyNot: string };

/** Playbacks and graphs are in the order of the solutions, formulas or values of the finding. */
export interface ReportData {
  readonly finding: Finding;
  readonly playbacks: readonly (Playback | undefined)[];
  readonly graphs: readonly GraphPicture[];
  /** By the text of a condition on the inputs. */
  readonly regions?: ReadonlyMap<string, Region>;
}

export const MOST_DRAWN_STATES = 80;
const MOST_DRAWN_EDGES = 200;
const MOST_PLAYBACKS = 8;

/** For each solution or formula, its trace, if it has one. */
function routesOf(finding: Finding): (Route | undefined)[] {
  if (finding.analysis === "check") return finding.result.results.map((each) => each.counterexample ?? each.loop);
  if (finding.analysis !== "search") return [];
  return finding.result.solutions.map((state) => ({ prefix: state.trace, cycle: [], state }));
}

export interface Exploration {
  readonly title: string;
  readonly graph: WatchedGraph;
  readonly routes: readonly Route[];
}

function withPoint(title: string, point: Partial<SweepPoint>): string {
  const values = parametersOf(point).map(([name, value]) => `${name} = ${decimal(value, 12)}`);
  return values.length === 0 ? title : `${title}, with ${values.join(", ")}`;
}

/** The state graphs behind a finding, each with the traces that lie in it. */
export function explorationsOf(finding: Finding, { graphs }: Watcher): Exploration[] {
  const routes = routesOf(finding);
  return graphs.map((graph, index): Exploration => {
    if (finding.analysis === "search") return { title: finding.query, graph, routes: routes as Route[] };
    if (finding.analysis === "check") {
      return { title: finding.result.results[index].formula, graph, routes: routes[index] ? [routes[index]] : [] };
    }
    if (finding.analysis === "sweep") {
      const row = verdictsOf(finding)[index];
      const routes =
        "solutions" in row
          ? row.solutions.map((state) => ({ prefix: state.trace, cycle: [], state }))
          : [row.counterexample ?? row.loop];
      return { title: withPoint(row.query, row), graph, routes: routes.filter((route) => route !== undefined) };
    }
    if (finding.analysis !== "exact") return { title: "", graph, routes: [] };
    if (!("results" in finding.result)) return { title: finding.result.query, graph, routes: [] };
    const groups = byQuery(finding.result.results);
    const queries = groups.map(([{ query }]) => query).join("; ");
    return { title: withPoint(queries, groups[0][index] ?? {}), graph, routes: [] };
  });
}

async function pictureOf(watcher: Watcher, { graph, routes }: Exploration): Promise<GraphPicture> {
  const edges = [...graph.transitions.values()].reduce((sum, each) => sum + each.length, 0);
  if (graph.size === 0) return { whyNot: "No state was reached, so there is no graph to draw." };
  if (graph.size > MOST_DRAWN_STATES || edges > MOST_DRAWN_EDGES) {
    const size = graph.size > MOST_DRAWN_STATES ? counted(graph.size, "state") : counted(edges, "transition");
    return { whyNot: `The state graph has ${size}, which is too many to read. The flag --dot writes it for Graphviz.` };
  }
  try {
    const diagram = diagramOf(watcher, graph, routes);
    return { diagram, layout: await layOutGraph(diagram) };
  } catch (error) {
    const cause = asLimit(error);
    if (cause instanceof Inconclusive) return { whyNot: `The state graph cannot be drawn: ${cause.message}.` };
    throw error;
  }
}

export async function playbackOf(recording: Recording): Promise<Playback> {
  return { ...recording, tree: await layOutTree(recording.film) };
}

/** `watcher` has seen the analysis. An aborted `signal` shortens the playbacks. */
export async function reportDataOf(finding: Finding, watcher: Watcher, signal?: AbortSignal): Promise<ReportData> {
  if (finding.analysis === "run") {
    const playback = await playbackOf(await recordRun(watcher, finding.result, { share: 1, signal }));
    return { finding, playbacks: [{ ...playback, endTime: finding.result.time }], graphs: [] };
  }
  const routes = routesOf(finding);
  const told = new Set(routes.filter((route) => route !== undefined).slice(0, MOST_PLAYBACKS));
  const playbacks: (Playback | undefined)[] = [];
  for (const route of routes) {
    const recording = route && told.has(route) && (await recordRoute(watcher, route, { share: 1 / told.size, signal }));
    playbacks.push(recording ? await playbackOf(recording) : undefined);
  }
  const sweeps =
    finding.analysis === "exact" && "results" in finding.result && finding.result.results[0].parameter !== undefined;
  const graphs: GraphPicture[] = [];
  for (const exploration of sweeps || finding.analysis === "sweep" ? [] : explorationsOf(finding, watcher)) {
    graphs.push(await pictureOf(watcher, exploration));
  }
  const weakest = finding.analysis === "search" ? finding.result.condition : undefined;
  const conditions = weakest === undefined ? [...told].flatMap(({ state }) => state.condition ?? []) : [weakest];
  const regions = conditions.flatMap((text) => {
    const region = watcher.graphs.map(({ system }) => system.regionOf?.(text)).find(Boolean);
    return region === undefined ? [] : [[text, region] as const];
  });
  return { finding, playbacks, graphs, regions: new Map(regions) };
}
