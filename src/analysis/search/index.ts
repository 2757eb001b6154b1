import { InputError } from "../../diagnostic/errors.js";
import type { AllBindings, Atom, Query, StateView, Step } from "../../property/query.js";
import { withKnowledge } from "../knowledge/index.js";
import type { Control } from "../progress.js";
import type { Specification } from "../specification.js";
import type { GraphOptions, StateDescription } from "../transition-system.js";
import { withWhatGrows } from "../what-grows.js";
import { describeWithReasons } from "./describe.js";
import { DEFAULT_MAX_STATES, checkAtom, checkCount, refuseMeasure, spanIn } from "./question.js";
import { Reach } from "./reach.js";

export interface SearchProgress {
  states: number;
  depth: number;
  solutions: number;
}

export interface SearchOptions extends Control<SearchProgress> {
  /** One solution for each distinct map of stores, and not just the first. */
  readonly all?: boolean;
  /** The most solutions to find: by default one, or with `all` any number. */
  readonly limit?: number;
  /** The most events on the way to a solution. */
  readonly depth?: number;
  /** Default five million. */
  readonly maxStates?: number;
  /** With `false`, every order of events is followed, even where one would do. */
  readonly reduction?: boolean;
  /** Goes through every state, to find all the inputs for which there is a solution. */
  readonly weakest?: boolean;
  /** Hears of each solution as it is found. */
  readonly onSolution?: (solution: Solution) => void;
}

export interface Solution extends StateDescription, Partial<AllBindings> {
  /** What the query's leading quantified names stand for. */
  bindings: Record<string, string>;
  trace: Step[];
}

export interface SearchResult {
  outcome: "found" | "none" | "unknown";
  /** The states examined. */
  states: number;
  /** Whether one order of events stood for all. */
  reduced: boolean;
  solutions: Solution[];
  /** Present when the search was cut short, so that there may be more solutions than are listed. */
  reason?: string;
  /** With `reason`: no solution within this many events was missed, on the orders that were followed. */
  depth?: number;
  /** With `weakest`, unless the search was cut short: exactly the inputs for which some solution is reachable. */
  condition?: string;
}

function conditionOf(query: Query): Atom {
  if (query.kind !== "formula") throw refuseMeasure("search", query);
  if (query.formula.kind !== "atom") {
    throw new InputError(
      "search looks for states, so it takes no temporal operator",
      spanIn(query),
      "Search for F in place of eventually F, or decide the formula with sscc check.",
    );
  }
  checkAtom("search", query, query.formula.atom);
  return query.formula.atom;
}

/** A depth counts events in one order, and other orders pass through other states on their way to the same ends. */
function reductionFor(atom: Atom, { reduction, all, limit = 1, depth }: SearchOptions): GraphOptions["reduction"] {
  if (reduction === false || depth !== undefined) return undefined;
  if (atom.onlyAtEnd) return "ends";
  return atom.stable && !all && limit === 1 ? "growth" : undefined;
}

/** Without some orders, there is still a solution if there was one, and every final one. */
const maySkip = (atom: Atom, { reduction, all, limit = 1, depth }: SearchOptions): boolean =>
  reduction !== false && depth === undefined && (atom.onlyAtEnd === true || (!all && limit === 1));

/** The reachable states where a condition holds, nearest first. */
export async function search(
  specification: Specification,
  query: Query,
  options: SearchOptions = {},
): Promise<SearchResult> {
  const { all, limit = all ? Infinity : 1, maxStates = DEFAULT_MAX_STATES, signal, onProgress, onSolution } = options;
  checkCount("--limit", limit, 1);
  checkCount("--depth", options.depth, 0);
  checkCount("--max-states", maxStates, 1);
  const atom = conditionOf(query);
  const informed = await withKnowledge(await specification.system([atom]), [atom], {
    ...options,
    onProgress: (coverage) => onProgress?.({ ...coverage, solutions: 0 }),
  });
  if (informed.stop !== undefined)
    return {
      outcome: "unknown",
      states: informed.states,
      reduced: false,
      solutions: [],
      reason: informed.stop.message,
    };
  const { system } = informed;
  const graph = system.graph({
    maxStates: options.maxStates,
    timing: "orders",
    symbolic: true,
    reduction: reductionFor(atom, options),
    observed: maySkip(atom, options) ? [atom] : undefined,
  });
  const solutions: Solution[] = [];
  const keys = new Set<string>();
  const reached: StateView[] = [];
  const isWhole = options.weakest === true && system.conditionFor !== undefined;
  let accepted = 0;
  const reach = new Reach(graph, {
    maxStates,
    maxDepth: options.depth ?? Infinity,
    signal,
    onProgress: (coverage) => onProgress?.({ ...coverage, solutions: solutions.length }),
    wanted: () => (isWhole ? Infinity : limit - solutions.length),
    accepts(state) {
      if (atom.value(state) !== true) return false;
      if (isWhole) reached.push(state);
      if (accepted >= limit) return false;
      const key = all ? system.solutionKey?.(state) : undefined;
      const isNew = key === undefined || keys.size < keys.add(key).size;
      if (isNew) accepted++;
      return isNew;
    },
    report(state, trace) {
      const description = describeWithReasons(system, state, trace, [atom]);
      const solution = { ...description, bindings: atom.bindings?.(state) ?? {}, ...atom.allBindings?.(state), trace };
      solutions.push(solution);
      onSolution?.(solution);
    },
  });
  const stop = await reach.explore();
  const reason = stop && withWhatGrows(stop, system, graph).message;
  const outcome = solutions.length > 0 ? "found" : reason === undefined ? "none" : "unknown";
  const coverage = reason === undefined ? {} : reach.depth < 0 ? { reason } : { reason, depth: reach.depth };
  const isKnown = options.weakest === true && reason === undefined;
  const weakest = isKnown && { condition: system.conditionFor?.(reached) ?? String(solutions.length > 0) };
  return {
    outcome,
    states: reach.states,
    reduced: graph.reduced || graph.hasSkipped === true,
    solutions,
    ...coverage,
    ...weakest,
  };
}
