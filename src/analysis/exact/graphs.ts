// The state graphs of some queries. Queries share one unless they need different things kept in the states.
import { needsWorlds } from "../../property/epistemic.js";
import { atomsOf, counterText, operandsOf, type Query, SOLVER } from "../../property/query.js";
import { type Informed, withKnowledge } from "../knowledge/index.js";
import type { Specification } from "../specification.js";
import type { GraphCounter, TransitionSystem } from "../transition-system.js";
import { gaugesOf, type Objective } from "./objective.js";
import type { ExactOptions } from "./result.js";
import { GraphSource } from "./source.js";

interface Group {
  readonly queries: Query[];
  /** Those that have not been explored yet. */
  readonly waiting: Set<Query>;
  informed?: Promise<Informed>;
  /** By the reduction that was asked for. */
  readonly sources: Map<Objective["reduction"], GraphSource>;
}

function countersOf(query: Query): GraphCounter[] {
  if (query.kind === "average") return (["total", "records"] as const).map((kind) => ({ kind, name: query.record }));
  return [...atomsOf(query).flatMap(({ counters }) => counters), ...operandsOf(query).flatMap(countersOf)];
}

export class Graphs {
  private readonly groups = new Map<Query, Group>();

  constructor(
    private readonly specification: Specification,
    queries: readonly Query[],
    private readonly options: ExactOptions,
  ) {
    const byNeeds = new Map<string, Group>();
    for (const query of queries) {
      const atoms = atomsOf(query);
      const kept = new Set(atoms.flatMap(({ reads = [] }) => reads).filter((key) => key !== SOLVER));
      // Gauges that the transitions report are not kept in the states, and so are in no query's way.
      for (const gauge of gaugesOf(query)) kept.delete(counterText(gauge));
      const needs = JSON.stringify([atoms.some(needsWorlds), ...[...kept].sort()]);
      if (!byNeeds.has(needs)) byNeeds.set(needs, { queries: [], waiting: new Set(), sources: new Map() });
      const group = byNeeds.get(needs)!;
      group.queries.push(query);
      group.waiting.add(query);
      this.groups.set(query, group);
    }
  }

  systemFor(query: Query): Promise<Informed> {
    const { specification, options } = this;
    const group = this.groups.get(query)!;
    const atoms = group.queries.flatMap(atomsOf);
    const onProgress = ({ states }: { states: number }): void => options.onProgress?.({ phase: "exploring", states });
    return (group.informed ??= specification
      .system(atoms)
      .then((system) => withKnowledge(system, atoms, { ...options, onProgress })));
  }

  sourceFor(query: Query, system: TransitionSystem, { reduction, goal, given }: Objective): GraphSource {
    const { queries, waiting, sources } = this.groups.get(query)!;
    const { maxStates } = this.options;
    // A product goes through a state once for each residual that it is paired with.
    const remembers = waiting.size > 1 || goal.kind === "formula" || given !== undefined;
    // A reduced graph would keep the gauges of the other queries in its states.
    const hasGauges = queries.some((each) => gaugesOf(each).length > 0);
    if (reduction !== undefined && this.options.reduction !== false && !hasGauges) {
      const source =
        sources.get(reduction) ?? new GraphSource(system, { maxStates, timing: "orders", reduction }, remembers);
      if (source.reduced) return sources.set(reduction, source).get(reduction)!;
    }
    if (!sources.has(undefined)) {
      const counters = queries.flatMap((each) => [...countersOf(each), ...gaugesOf(each)]);
      sources.set(
        undefined,
        new GraphSource(system, { maxStates, timing: "markov", timers: true, counters }, remembers),
      );
    }
    return sources.get(undefined)!;
  }

  /** The query needs its states no more. They are dropped with the last of its group. */
  release(query: Query): void {
    const group = this.groups.get(query)!;
    group.waiting.delete(query);
    if (group.waiting.size > 0) return;
    group.sources.clear();
    group.informed = undefined;
  }
}
