import { Inconclusive } from "../../diagnostic/errors.js";
import type { Pacer } from "../progress.js";
import { randomStream } from "../random.js";
import { stepsAdvice } from "../run-error.js";
import type { Simulator } from "../transition-system.js";
import { Mark, type Batch, type Failure } from "./batch.js";
import type { Monitor } from "./monitor.js";
import { STRIDE, type Walker, failureOf } from "./walker.js";

/** A batch of plain runs under way. A query's sample depends on the seed and the run alone, whichever queries go with it. */
export class Runs {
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
  /** The earliest time at which an unsettled query is due. */
  private due = Infinity;
  private readonly simulator: Simulator;

  constructor(
    private readonly walker: Walker,
    private readonly batch: Batch,
  ) {
    const { count, queries } = batch;
    this.values = new Float64Array(count * queries.length);
    this.marks = new Uint8Array(count * queries.length);
    this.monitors = queries.map((query) => walker.questions[query].monitor!);
    this.alive = [...queries.keys()].filter((position) => this.monitors[position] !== undefined);
    this.simulator = walker.simulator;
    this.unsettled = new Int32Array(queries.length);
    this.until = walker.experiment.until ?? Infinity;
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
    const random = randomStream(this.walker.experiment.seed, index);
    this.drew = index > 0;
    this.walker.restart(this.drew ? random : this.noting(random));
    this.show(false);
  }

  private noting(random: () => number): () => number {
    return () => {
      this.drew = true;
      return random();
    };
  }

  private walk(): void {
    const { walker, simulator, until } = this;
    const { maxSteps } = walker.experiment;
    for (let left = STRIDE; left > 0 && this.waiting > 0; left--) {
      const outcome = walker.advance(Math.min(this.due, until));
      if (outcome === "horizon" && this.due <= until) {
        this.show(true);
        continue;
      }
      if (outcome !== "moved") return this.finish(outcome === "horizon" ? Mark.atHorizon : 0);
      if (++this.moves > maxSteps) {
        const advice = stepsAdvice(simulator.time, until);
        throw new Inconclusive(`a run had not ended after ${maxSteps} steps; ${advice}`, { kind: "steps" });
      }
      if (this.watched) this.show(false);
    }
  }

  /** A state, or with `isDue` a time at which the run has stopped for some query. */
  private show(isDue: boolean): void {
    const { unsettled, monitors, simulator } = this;
    let kept = 0;
    let watched = false;
    let due = Infinity;
    for (let i = 0; i < this.waiting; i++) {
      const query = unsettled[i];
      const monitor = monitors[query];
      try {
        let value: number | null | undefined;
        if (isDue) value = monitor.due! <= simulator.time ? monitor.reach!(simulator) : undefined;
        else if (monitor.watching) value = monitor.see(simulator);
        if (value !== undefined) {
          this.record(query, value, 0);
        } else {
          unsettled[kept++] = query;
          watched ||= monitor.watching;
          due = Math.min(due, monitor.due ?? Infinity);
        }
      } catch (error) {
        this.fail(query, error);
      }
    }
    this.waiting = kept;
    this.watched = watched;
    this.due = due;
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
    this.failures.push(failureOf(error, this.walker, this.batch.queries[query], this.batch.first + this.run));
    this.alive = this.alive.filter((other) => other !== query);
  }
}
