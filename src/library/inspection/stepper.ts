// Stepping by hand: a walk through the state graph, in which the user picks each transition.
import { START, type StateDescription, type Transition } from "../../analysis/transition-system.js";
import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import type { Step } from "../../property/query.js";
import { stateLines } from "./diagram.js";
import { type Recording, recordLegs } from "./replay.js";
import { leadingStep, transitionAt, WatchedGraph, type Watcher } from "./watcher.js";

export interface Option {
  /** What a path names it by. */
  readonly index: number;
  /** Options of one choice are branches that chance would decide between. */
  readonly choice: number;
  probability: number;
  readonly step?: Step;
  /** What its state holds and the present one does not. */
  readonly effects: readonly string[];
}

export interface Position {
  /** Absent until a first state has been picked, where there are several. */
  readonly recording?: Recording;
  /** The path that was asked for, with the first state added if there is only one. */
  readonly path: readonly number[];
  /** How much of the path cannot be taken back. */
  readonly fixed: number;
  readonly options: readonly Option[];
  /** There are more options than are listed. */
  readonly more: boolean;
  /** Why some options may be missing: the graph cannot follow them. */
  readonly reason?: string;
  readonly ending?: "final" | "stuck";
}

const MOST_OPTIONS = 200;

export class Stepper {
  private constructor(private readonly graph: WatchedGraph) {}

  static async open(watcher: Watcher): Promise<Stepper> {
    const system = await watcher.specification.system("all");
    return new Stepper(new WatchedGraph(system, system.graph({ timing: "orders" }), watcher));
  }

  /** `asked` lists the index of each transition, from the choice of a first state on. */
  async at(asked: readonly number[]): Promise<Position> {
    const { graph } = this;
    const fixed = transitionAt(graph.inner, START, 1) === undefined ? 1 : 0;
    const path = asked.length < fixed ? [0] : asked;
    let state = START;
    const legs = path.map((index) => {
      const leg = { graph, state };
      const transition = transitionAt(graph.inner, state, index);
      if (transition === undefined) throw new InputError("the model has no such step");
      state = transition.target;
      return { leg, steps: graph.inner.steps(leg.state, index) };
    });
    if (state === START) return { path, fixed, ...this.options(START) };
    const view = graph.view(state);
    const description = graph.system.describe(
      view,
      legs.flatMap(({ steps }) => steps),
    );
    const ending = view.final ? (view.stuck ? "stuck" : "final") : undefined;
    const recording = await recordLegs(legs, description, { share: 1 });
    return { recording, path, fixed, ending, ...this.options(state, description) };
  }

  private options(state: number, present?: StateDescription): Pick<Position, "options" | "more" | "reason"> {
    const { inner, system } = this.graph;
    const transitions: Transition[] = [];
    let reason: string | undefined;
    try {
      for (const transition of inner.successors(state)) if (transitions.push(transition) > MOST_OPTIONS) break;
    } catch (error) {
      if (!(error instanceof Inconclusive)) throw error;
      reason = error.message;
    }
    const more = transitions.splice(MOST_OPTIONS).length > 0;
    const old = new Set(present && stateLines(present));
    const merged = new Map<string, Option>();
    transitions.forEach(({ target, choice, probability }, index) => {
      const key = `${choice} ${target}`;
      if (merged.has(key)) return void (merged.get(key)!.probability += probability);
      const step = leadingStep(inner, state, index);
      const effects = stateLines(system.describe(inner.view(target))).filter((line) => !old.has(line));
      merged.set(key, { index, choice, probability, step, effects });
    });
    return { options: [...merged.values()], more, reason };
  }
}
