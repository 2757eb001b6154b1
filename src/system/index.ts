// Theories as transition systems: with the scheduler's time, or one rewrite at a time.
import type { TransitionSystem } from "../analysis/transition-system.js";
import type { Run } from "../rewrite/run.js";
import { type First, openingOf } from "../schedule/opening.js";
import { PlainGraph, PlainSimulator } from "./plain.js";
import type { Presentation } from "./presentation.js";
import { TimedGraph } from "./timed-graph.js";
import { timedRules } from "../schedule/timed-rules.js";
import { TimedSimulator } from "./timed-simulator.js";

export type { Firing, Presentation } from "./presentation.js";

export type { First };

/** For a theory that includes SCHEDULER. docs/scheduling.md says how its rules are scheduled. */
export function timedSystem(run: Run, first: First, presentation: Presentation): TransitionSystem {
  const rules = timedRules(run, presentation.inOrder === true);
  const opening = openingOf(rules, first);
  return {
    simulator: () => new TimedSimulator(rules, opening, presentation),
    graph: (options) => new TimedGraph(rules, opening, presentation, options),
    describe: (state, trace) =>
      presentation.describe(state instanceof TimedSimulator ? state.withDelays() : state, trace),
    solutionKey: presentation.solutionKey?.bind(presentation),
    explains: presentation.explains?.bind(presentation),
    views: presentation.views?.bind(presentation),
  };
}

/** For any other theory: each rewrite is a step, and takes one unit of time. */
export function plainSystem(run: Run, first: First, presentation: Presentation): TransitionSystem {
  return {
    simulator: () => new PlainSimulator(run, first, presentation),
    graph: (options) => new PlainGraph(run, first, presentation, options),
    describe: (state, trace) => presentation.describe(state, trace),
    solutionKey: presentation.solutionKey?.bind(presentation),
  };
}
