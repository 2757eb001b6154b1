import { refuseKnowledge } from "../../property/epistemic.js";
import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import { Interrupted } from "../../diagnostic/interrupt.js";
import { Pacer } from "../progress.js";
import { randomStream } from "../random.js";
import { errorInRun, stepsAdvice } from "../run-error.js";
import type { Specification } from "../specification.js";
import type { Simulator, TransitionSystem } from "../transition-system.js";
import { Mark, resolverOf, type Batch, type Experiment, type Failure, type Samples } from "./batch.js";
import type { Monitor } from "./monitor.js";
import { readQuestions, type QuerySet } from "./questions.js";

/** Steps between two chances to give way. */
const STRIDE = 256;

/** Runs batches of one experiment on this thread, one batch at a time. */
export class Sampler {
  private readonly pacer = new Pacer();
  private readonly simulator: Simulator;

  private constructor(
    private readonly system: TransitionSystem,
    private readonly monitors: readonly Monitor[],
    private readonly experiment: Experiment,
  ) {
    this.simulator = system.simulator();
  }

  static async open(specification: Specification, experiment: Experiment, read?: QuerySet): Promise<Sampler> {
    const asked = experiment.questions;
    const { questions, atoms } =
      read ??
      (await readQuestions(
        specification,
        "quatex" in asked ? { ...asked, resolve: resolverOf(asked.imports) } : asked,
      ));
    if (atoms !== "all") refuseKnowledge(atoms);
    const monitors = questions.map(({ monitor }) => monitor);
    return new Sampler(await specification.system(atoms), monitors, experiment);
  }

  /** After each pause it asks `stopped`, and gives up the batch if so. */
  async sample(batch: Batch, stopped: () => boolean): Promise<Samples | undefined> {
    const { pacer } = this;
    const started = performance.now();
    const runs = new Runs(this.system, this.simulator, this.monitors, this.experiment, batch);
    while (runs.proceed(pacer)) {
      await pacer.pause();
      if (stopped()) return undefined;
    }
    const { values, marks, failures } = runs;
    return { values, marks, failures, milliseconds: performance.now() - started };
  }
}

/** A batch under way. A query's sample depends on the seed and the run alone, whichever queries go with it. */
class Runs {
  readonly values: Float64Array;
  readonly marks: Uint8Array;
  readonly failures: Failure[] = [];
  private readonly monitors: Monitor[];
  /** The positions in `batch.queries` of the queries that have not failed. */
  private alive: number[];
  /** Its first `waiting` entries are the queries that this run has not settled. */
  private readonly unsettled: Int32Array;
  private waiting = 0;
  /** Whether one of those must see each state. */
  private watched = false;
  private run = -1;
  private moves = 0;
  private drew = false;
  private readonly until: number;

  constructor(
    private readonly system: TransitionSystem,
    private readonly simulator: Simulator,
    monitors: readonly Monitor[],
    private readonly experiment: Experiment,
    private readonly batch: Batch,
  ) {
    const { count, queries } = batch;
    this.values = new Float64Array(count * queries.length);
    this.marks = new Uint8Array(count * queries.length);
    this.monitors = queries.map((query) => monitors[query]);
    this.alive = [...queries.keys()];
    this.unsettled = new Int32Array(queries.length);
    this.until = experiment.until ?? Infinity;
  }

  /** Works until a pause is due, and returns whether there is more to do. */
  proceed(pacer: Pacer): boolean {
    do {
      try {
        if (this.waiting === 0) {
          if (++this.run === this.batch.count || this.alive.length === 0) return false;
          this.begin();
        }
        this.walk();
      } catch (error) {
        while (this.waiting > 0) this.fail(this.unsettled[--this.waiting], error);
      }
    } while (!pacer.due());
    return true;
  }

  private begin(): void {
    const { alive, monitors, unsettled } = this;
    for (let i = 0; i < alive.length; i++) monitors[(unsettled[i] = alive[i])].start();
    this.waiting = alive.length;
    this.moves = 0;
    const index = this.batch.first + this.run;
    const random = randomStream(this.experiment.seed, index);
    this.drew = index > 0;
    this.simulator.restart(this.drew ? random : this.noting(random));
    this.show();
  }

  private noting(random: () => number): () => number {
    return () => {
      this.drew = true;
      return random();
    };
  }

  private walk(): void {
    const { simulator, until } = this;
    const { maxSteps } = this.experiment;
    for (let left = STRIDE; left > 0 && this.waiting > 0; left--) {
      const outcome = simulator.advance(until);
      if (outcome !== "moved") return this.finish(outcome === "horizon" ? Mark.atHorizon : 0);
      if (++this.moves > maxSteps) {
        const advice = stepsAdvice(simulator.time, until);
        throw new Inconclusive(`a run had not ended after ${maxSteps} steps; ${advice}`, { kind: "steps" });
      }
      if (this.watched) this.show();
    }
  }

  private show(): void {
    const { unsettled, monitors, simulator } = this;
    let kept = 0;
    let watched = false;
    for (let i = 0; i < this.waiting; i++) {
      const query = unsettled[i];
      const monitor = monitors[query];
      try {
        const value = monitor.watching ? monitor.see(simulator) : undefined;
        if (value !== undefined) {
          this.record(query, value, 0);
        } else {
          unsettled[kept++] = query;
          watched ||= monitor.watching;
        }
      } catch (error) {
        this.fail(query, error);
      }
    }
    this.waiting = kept;
    this.watched = watched;
  }

  private finish(mark: number): void {
    while (this.waiting > 0) {
      const query = this.unsettled[--this.waiting];
      try {
        this.record(query, this.monitors[query].end(this.simulator), mark);
      } catch (error) {
        this.fail(query, error);
      }
    }
  }

  private record(query: number, value: number | null, mark: number): void {
    if (value !== null && !Number.isFinite(value)) throw new Inconclusive(`a run gave ${value}, which has no mean`);
    const place = query * this.batch.count + this.run;
    this.values[place] = value ?? 0;
    this.marks[place] = mark | (value === null ? Mark.discarded : 0) | (this.drew ? 0 : Mark.withoutChance);
  }

  private fail(query: number, error: unknown): void {
    if (error instanceof Interrupted) throw error;
    const place = { query: this.batch.queries[query], run: this.batch.first + this.run };
    if (error instanceof InputError) {
      const { message, span, hint } = errorInRun(error, this.system, this.simulator, this.experiment.seed, place.run);
      this.failures.push({ ...place, kind: "input", message, span, hint });
    } else if (error instanceof Inconclusive) {
      this.failures.push({ ...place, kind: error.kind, message: error.message });
    } else {
      throw error;
    }
    this.alive = this.alive.filter((other) => other !== query);
  }
}
