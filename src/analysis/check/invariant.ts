// A formula that says something of every reachable state needs no automaton.
import type { Atom, Formula, StateView } from "../../property/query.js";
import { describeWithReasons } from "../search/describe.js";
import { DEFAULT_MAX_STATES } from "../search/question.js";
import { Reach } from "../search/reach.js";
import type { GraphOptions, TransitionSystem } from "../transition-system.js";
import { withWhatGrows } from "../what-grows.js";
import type { CheckOptions, Counterexample, Decision } from "./verdict.js";

/** The atom has this value in every state. */
export interface Invariant {
  readonly atom: Atom;
  readonly value: boolean;
}

/** The invariants that the formula, or else its negation, is the conjunction of. */
export function invariantsOf(formula: Formula, value = true, everywhere = false): Invariant[] | undefined {
  if (formula.kind === "atom") return everywhere ? [{ atom: formula.atom, value }] : undefined;
  if (formula.kind === "not") return invariantsOf(formula.operand, !value, everywhere);
  if (formula.kind === "always" || formula.kind === "eventually") {
    return (formula.kind === "always") === value ? invariantsOf(formula.operand, value, true) : undefined;
  }
  if ((formula.kind !== "and" && formula.kind !== "or") || (formula.kind === "and") !== value) return undefined;
  const [left, right] = [formula.left, formula.right].map((each) => invariantsOf(each, value, everywhere));
  return left && right && [...left, ...right];
}

function reductionFor(invariants: readonly Invariant[]): GraphOptions["reduction"] {
  const breaches = invariants.map(({ atom, value }) => (value ? atom.negation : atom));
  if (breaches.every((each) => each?.onlyAtEnd)) return "ends";
  return breaches.every((each) => each?.stable) ? "growth" : undefined;
}

export async function checkInvariants(
  system: TransitionSystem,
  formula: string,
  invariants: readonly Invariant[],
  options: CheckOptions,
): Promise<Decision> {
  const { maxStates = DEFAULT_MAX_STATES, reduction, signal, onProgress } = options;
  const graph = system.graph({
    maxStates: options.maxStates,
    timing: "orders",
    symbolic: true,
    reduction: reduction === false ? undefined : reductionFor(invariants),
    observed: reduction === false ? undefined : invariants.map(({ atom }) => atom),
  });
  const broken = (state: StateView): Invariant | undefined =>
    invariants.find(({ atom, value }) => atom.value(state) !== value);
  let counterexample: Counterexample | undefined;
  const reach = new Reach(graph, {
    maxStates,
    maxDepth: Infinity,
    signal,
    onProgress: ({ states }) => onProgress?.({ formula, states }),
    wanted: () => 1,
    accepts: (state) => broken(state) !== undefined,
    report(view, prefix) {
      const state = describeWithReasons(system, view, prefix, [broken(view)!.atom]);
      counterexample = { prefix, cycle: [], state, final: view.final };
    },
  });
  const stop = await reach.explore();
  const covered = { states: reach.states, reduced: graph.reduced || graph.hasSkipped === true };
  if (counterexample !== undefined) return { formula, outcome: "fails", ...covered, counterexample };
  if (stop !== undefined) return { formula, outcome: "unknown", ...covered, stop: withWhatGrows(stop, system, graph) };
  return { formula, outcome: "holds", ...covered };
}
