import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import { Interrupted } from "../../diagnostic/interrupt.js";
import type { Atom } from "../../property/query.js";
import { type Integral, integralsOn } from "../integrals.js";
import { errorInRun, placed } from "../run-error.js";
import type { Simulator, TransitionSystem } from "../transition-system.js";
import type { Experiment, Failure } from "./batch.js";
import type { Question, QuerySet } from "./questions.js";

/** Steps between two chances to give way. */
export const STRIDE = 256;

/** One model with its questions, and a simulator that keeps the integrals which they read. */
export class Walker {
  readonly simulator: Simulator;
  readonly questions: readonly Question[];
  readonly level?: Atom;
  private readonly integrals: readonly Integral[];

  constructor(
    readonly system: TransitionSystem,
    { questions, atoms, level }: QuerySet,
    readonly experiment: Experiment,
    /** It is the model that `versus` has changed. */
    readonly isTwin: boolean,
  ) {
    this.simulator = system.simulator();
    this.questions = questions;
    this.level = level;
    this.integrals = integralsOn(this.simulator, atoms === "all" ? [] : atoms);
  }

  restart(random: () => number): void {
    this.simulator.restart(random);
    for (let i = 0; i < this.integrals.length; i++) this.integrals[i].start(this.simulator);
  }

  advance(until: number): "moved" | "final" | "horizon" {
    const { simulator, integrals } = this;
    const outcome = simulator.advance(until);
    if (outcome === "moved") for (let i = 0; i < integrals.length; i++) integrals[i].see(simulator, simulator.time);
    return outcome;
  }

  save(): (random: () => number) => void {
    const restore = this.simulator.save?.();
    if (restore === undefined) throw new Inconclusive("the runs of this model cannot be split");
    if (this.integrals.length === 0) return restore;
    const sums = this.integrals.map((integral) => integral.save());
    return (random) => {
      restore(random);
      for (const sum of sums) sum();
    };
  }
}

/** It throws an error that is no fault of the model or of the query. A repetition of splitting is no run to replay. */
export function failureOf(error: unknown, walker: Walker, query: number, run: number): Failure {
  if (error instanceof Interrupted) throw error;
  const { system, simulator, experiment, isTwin } = walker;
  const { seed, versus = {}, split } = experiment;
  const changes = Object.entries(isTwin ? versus : {}).map(([name, value]) => ` --param ${name}=${value}`);
  const replay = `sscc run --seed ${seed} --sample ${run}${changes.join("")}`;
  if (error instanceof InputError) {
    const { message, span, hint } = split
      ? placed(error, `This arose in a split run with --seed ${seed}, at time ${+simulator.time.toPrecision(6)}.`)
      : placed(errorInRun(error, system, simulator, seed, run), `To replay it: ${replay}`);
    return { query, run, kind: "input", message, span, hint };
  }
  if (!(error instanceof Inconclusive)) throw error;
  const { kind, message } = error;
  // The solver's message shows its query, which says more than the run does.
  return { query, run, kind, message: split || kind === "solver" ? message : `${message} (${replay} replays the run)` };
}
