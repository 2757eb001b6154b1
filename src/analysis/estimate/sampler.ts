import { refuseKnowledge } from "../../property/epistemic.js";
import { Pacer } from "../progress.js";
import type { Specification } from "../specification.js";
import { resolverOf, type Batch, type Experiment, type Failure, type Plan, type Samples } from "./batch.js";
import { readQuestions, type QuerySet } from "./questions.js";
import { paceOf, replicate } from "./replication.js";
import type { Row, Work } from "./rows.js";
import { Runs } from "./runs.js";
import { findThresholds, repetition } from "./splitting.js";
import { Walker, failureOf } from "./walker.js";

async function walkerOf(
  specification: Specification,
  experiment: Experiment,
  isTwin: boolean,
  read?: QuerySet,
): Promise<Walker> {
  const asked = experiment.questions;
  read ??= await readQuestions(
    specification,
    "quatex" in asked
      ? {
          ...asked,
          resolve: resolverOf(asked.imports),
          constants: { ...asked.constants, ...(isTwin && asked.changed) },
        }
      : asked,
    experiment.split,
  );
  if (read.atoms !== "all") refuseKnowledge(read.atoms);
  return new Walker(await specification.system(read.atoms), read, experiment, isTwin);
}

/** Runs batches of one experiment on this thread, one batch at a time. */
export class Sampler {
  private readonly pacer = new Pacer();

  private constructor(
    private readonly walker: Walker,
    private readonly twin: Walker | undefined,
  ) {}

  /** `twin` is the model that the experiment's `versus` has changed. */
  static async open(
    specification: Specification,
    experiment: Experiment,
    read?: QuerySet,
    twin?: Specification,
  ): Promise<Sampler> {
    return new Sampler(
      await walkerOf(specification, experiment, false, read),
      twin && (await walkerOf(twin, experiment, true)),
    );
  }

  /** After each pause it asks `stopped`, and gives up the batch if so. */
  async sample(batch: Batch, stopped: () => boolean): Promise<Samples | undefined> {
    const samples = await this.sampleOn(this.walker, batch, stopped);
    if (samples === undefined || this.twin === undefined) return samples;
    const twin = await this.sampleOn(this.twin, batch, stopped);
    return twin && { ...samples, twin, milliseconds: samples.milliseconds + twin.milliseconds };
  }

  private async sampleOn(walker: Walker, batch: Batch, stopped: () => boolean): Promise<Samples | undefined> {
    const { pacer } = this;
    const started = performance.now();
    const runs = batch.plan === undefined ? new Runs(walker, batch) : new PlannedRuns(walker, batch, batch.plan);
    while (runs.proceed(pacer)) {
      await pacer.pause();
      if (stopped()) return undefined;
    }
    const { values, marks, failures } = runs;
    return { values, marks, failures, milliseconds: performance.now() - started };
  }
}

/** A batch under way whose samples are rows. */
class PlannedRuns {
  readonly marks: Uint8Array;
  readonly failures: Failure[] = [];
  private readonly rows: (readonly number[] | undefined)[];
  private readonly work: Work<void>;

  constructor(
    private readonly walker: Walker,
    private readonly batch: Batch,
    private readonly plan: Plan,
  ) {
    this.marks = new Uint8Array(batch.count * batch.queries.length);
    this.rows = Array.from(this.marks, () => undefined);
    this.work = this.all();
  }

  /** Works until a pause is due, and returns whether there is more to do. */
  proceed(pacer: Pacer): boolean {
    while (!this.work.next().done) if (pacer.due()) return true;
    return false;
  }

  get values(): Float64Array {
    const { rows } = this;
    const values = new Float64Array(rows.reduce((length, row = []) => length + 2 + row.length, 0));
    let end = rows.length;
    for (const [place, row = []] of rows.entries()) {
      values[place] = end;
      values[end] = row.length;
      values.set(row, end + 1);
      end += 1 + row.length;
    }
    return values;
  }

  private *all(): Work<void> {
    const { walker, batch, failures } = this;
    for (let offset = 0; offset < batch.count; offset++) {
      const run = batch.first + offset;
      const alive = batch.queries.filter((query) => !failures.some((each) => each.query === query));
      if (alive.length === 0) return;
      const fail = (query: number, error: unknown): void => void failures.push(failureOf(error, walker, query, run));
      const keep = (query: number, { row, mark = 0 }: Row): void => {
        const place = batch.queries.indexOf(query) * batch.count + offset;
        this.rows[place] = row;
        this.marks[place] = mark;
      };
      yield* this.one(run, alive, keep, fail);
      yield;
    }
  }

  private *one(
    run: number,
    queries: readonly number[],
    keep: (query: number, row: Row) => void,
    fail: (query: number, error: unknown) => void,
  ): Work<void> {
    const { walker, plan } = this;
    if (plan.kind === "replication" || plan.kind === "records") {
      return yield* replicate(walker, run, plan.kind === "records" ? undefined : plan.length, queries, keep, fail);
    }
    for (const query of queries) {
      try {
        if (plan.kind === "pace") keep(query, yield* paceOf(walker, run));
        else if (plan.kind === "thresholds") keep(query, yield* findThresholds(walker, run, query));
        else keep(query, yield* repetition(walker, run, query, plan.ladders[Number(walker.isTwin)]));
      } catch (error) {
        fail(query, error);
      }
    }
  }
}
