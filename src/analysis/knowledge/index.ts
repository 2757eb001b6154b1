// Gives the states of an analysis their `worlds`, if its question has an `infers` or a `common`.
import { Inconclusive } from "../../diagnostic/errors.js";
import type { Atom } from "../../property/query.js";
import { needsWorlds } from "../../property/epistemic.js";
import type { Control } from "../progress.js";
import { DEFAULT_MAX_STATES } from "../search/question.js";
import type { Coverage } from "../search/reach.js";
import type { TransitionSystem } from "../transition-system.js";
import { withWhatGrows } from "../what-grows.js";
import { KnowledgeGraph } from "./worlds.js";

export interface KnowledgeOptions extends Control<Coverage> {
  readonly maxStates?: number;
  /** As `GraphOptions.fair`, for the graph that the analysis is going to ask for. */
  readonly fair?: boolean;
}

export type Informed =
  | { readonly system: TransitionSystem; readonly stop?: undefined }
  /** The reachable states could not all be made, so nothing can be inferred. */
  | { readonly stop: Inconclusive; readonly states: number };

/** Makes the whole graph, if the atoms need it. A search or a check of the system that it gives then reads that graph. */
export async function withKnowledge(
  system: TransitionSystem,
  atoms: readonly Atom[],
  { maxStates, fair, signal, onProgress }: KnowledgeOptions,
): Promise<Informed> {
  if (!atoms.some(needsWorlds)) return { system };
  const whole = system.graph({ maxStates, timing: "orders", fair });
  const worlds = new KnowledgeGraph(system, whole, fair === true);
  try {
    await worlds.finish(maxStates ?? DEFAULT_MAX_STATES, { signal, onProgress });
  } catch (error) {
    if (!(error instanceof Inconclusive)) throw error;
    return { stop: withWhatGrows(error, system, whole), states: Math.min(whole.size, maxStates ?? DEFAULT_MAX_STATES) };
  }
  const graph: TransitionSystem["graph"] = (options) =>
    options.timing === "orders" && options.counters === undefined ? worlds : system.graph({ ...options, worlds });
  return { system: Object.assign(Object.create(system) as TransitionSystem, { graph }) };
}
