// Any temporal formula, through the automaton of its negation.
import { Inconclusive } from "../../diagnostic/errors.js";
import { Interrupted } from "../../diagnostic/interrupt.js";
import type { Edge } from "../../explore/graph.js";
import type { Atom, Step } from "../../property/query.js";
import { type Finding, type Lasso, type Ltl, LtlSearch } from "../../explore/ltl/index.js";
import { memoryIsShort, outOfMemory, Pacer } from "../progress.js";
import { describeWithReasons } from "../search/describe.js";
import { DEFAULT_MAX_STATES } from "../search/question.js";
import { START, type GraphOptions, type StateGraph, type TransitionSystem } from "../transition-system.js";
import { withWhatGrows } from "../what-grows.js";
import { FairModel } from "./fair-model.js";
import { isSettledAtEnd } from "./settled.js";
import type { CheckOptions, Counterexample, Decision } from "./verdict.js";

export interface Temporal {
  readonly text: string;
  readonly ltl: Ltl;
  readonly atoms: readonly Atom[];
}

const STOPPED_CLOCK =
  "the formula is false only on a loop that stops the clock, where a pending event can never happen; " +
  "give an action on the loop a duration above 0";

const ALIKE_EVENTS =
  "the formula is false on a loop, but that may starve one of several delays which differ only in their local " +
  "variables; give those variables different names, or use exact";

const hasRepeats = (events: readonly number[]): boolean => new Set(events).size < events.length;

const FINAL: Atom = { text: "final", type: "boolean", counters: [], value: (state) => state.final };

/** What a look for cycles allocates, in bytes for each state, with room for a few automaton states each. */
const LOOK_BYTES = 100;

async function explore(search: LtlSearch, graph: StateGraph, formula: string, options: CheckOptions): Promise<Finding> {
  const pacer = new Pacer();
  try {
    while (!options.signal?.aborted) {
      const finding = search.step();
      if (finding !== undefined) return finding;
      if (!pacer.due()) continue;
      options.onProgress?.({ formula, states: graph.size });
      if (memoryIsShort(LOOK_BYTES * graph.size)) throw outOfMemory();
      await pacer.pause();
    }
    throw new Interrupted();
  } catch (error) {
    const lasso = error instanceof Inconclusive ? search.lastLook() : undefined;
    if (lasso === undefined) throw error;
    return { kind: "counterexample", lasso };
  }
}

async function decide(
  system: TransitionSystem,
  graph: StateGraph,
  { text: formula, ltl, atoms }: Temporal,
  options: CheckOptions,
  keepsEnds = false,
): Promise<Decision> {
  const { maxStates = DEFAULT_MAX_STATES } = options;
  const verdict = (outcome: Decision["outcome"], more?: Partial<Decision>): Decision => {
    return {
      formula,
      outcome,
      states: Math.min(graph.size, maxStates),
      reduced: graph.reduced || graph.hasSkipped === true,
      ...more,
    };
  };
  const stepsAlong = (edges: readonly Edge[]): Step[] =>
    edges.flatMap(({ state, index }) => (index < 0 ? [] : graph.steps(state, index)));
  try {
    const model = new FairModel(graph, [...atoms, FINAL], maxStates);
    const show = (lasso: Lasso): Counterexample => {
      const start = { state: START, index: model.first.indexOf(lasso.prefix[0]?.state ?? lasso.knot) };
      const [prefix, cycle] = [stepsAlong([start, ...lasso.prefix]), stepsAlong(lasso.cycle)];
      const view = graph.view(lasso.knot);
      return { prefix, cycle, state: describeWithReasons(system, view, prefix, atoms), final: view.final };
    };
    const ends: Ltl = { kind: "eventually", operand: { kind: "atom", index: atoms.length } };
    const claim: Ltl = keepsEnds ? { kind: "and", left: ltl, right: ends } : ltl;
    const finding = await explore(new LtlSearch(model, claim, { finite: true }), graph, formula, options);
    if (finding.kind === "none") return verdict("holds");
    if (finding.kind === "stalled") return verdict("unknown", { reason: STOPPED_CLOCK, loop: show(finding.lasso) });
    if (model.fairness && finding.lasso.cycle.some(({ state }) => hasRepeats(graph.pending(state)))) {
      return verdict("unknown", { reason: ALIKE_EVENTS });
    }
    return verdict("fails", { counterexample: show(finding.lasso) });
  } catch (error) {
    if (error instanceof Inconclusive) return verdict("unknown", { stop: withWhatGrows(error, system, graph) });
    throw error;
  }
}

/**
 * Where the end of a run settles the formula, one order of events stands for all, provided that every run in that
 * order ends. So the reduced graph is asked for that as well, and a loop in it sends the question to the whole graph.
 * So does a loop in a sparse graph, which knows nothing of fairness.
 */
export async function checkTemporal(
  system: TransitionSystem,
  question: Temporal,
  options: CheckOptions,
): Promise<Decision> {
  const reduction = options.reduction !== false && isSettledAtEnd(question.ltl, question.atoms) ? "ends" : undefined;
  const whole: GraphOptions = { maxStates: options.maxStates, timing: "orders", fair: true, symbolic: true };
  const observed = options.reduction !== false && (reduction || !hasNext(question.ltl)) ? question.atoms : undefined;
  let graph = system.graph({ ...whole, reduction, observed });
  const isPartial = graph.reduced || graph.isSparse === true;
  let verdict = await decide(system, graph, question, options, isPartial && reduction !== undefined);
  if (isPartial && ((verdict.counterexample ?? verdict.loop)?.cycle.length ?? 0) > 0)
    verdict = await decide(system, (graph = system.graph(whole)), question, options);
  if (verdict.reason !== ALIKE_EVENTS || !graph.renames) return verdict;
  return decide(system, system.graph({ ...whole, keepsNames: true }), question, options);
}

function hasNext(formula: Ltl): boolean {
  if ("operand" in formula) return formula.kind === "next" || hasNext(formula.operand);
  return "left" in formula && (hasNext(formula.left) || hasNext(formula.right));
}
