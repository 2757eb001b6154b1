import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import { INTERRUPTED } from "../progress.js";
import { freshSeed } from "../random.js";
import type { Specification } from "../specification.js";
import { recording, type Consumer, type Experiment, type ResolvedFiles, type Stage } from "./batch.js";
import { type Course, plainCourse, splitCourse } from "./course.js";
import { LongRunCourse } from "./long-run.js";
import { readQuestions } from "./questions.js";
import type { EstimateOptions, EstimateProgress, EstimateResult, Questions, RunValues } from "./result.js";
import { Sampler } from "./sampler.js";
import { Schedule } from "./schedule.js";
import { FOR_PLAIN_RUNS, type Width } from "./stopping.js";

export type * from "./result.js";

export const DEFAULT_ALPHA = 0.05;
const PROGRESS_MILLISECONDS = 40;

function checkOptions({ alpha, samples, seed, until, maxSteps, split, versus }: EstimateOptions): void {
  const need = (flag: string, value: number | undefined, valid: (value: number) => boolean, what: string): void => {
    if (value !== undefined && !valid(value)) throw new InputError(`${flag} must be ${what}, not ${value}`);
  };
  need("--alpha", alpha, (x) => x > 0 && x < 1, "between 0 and 1");
  need("--samples", samples, (x) => Number.isSafeInteger(x) && x > 0, "a whole number above 0");
  need("--seed", seed, Number.isSafeInteger, "a whole number");
  need("--until", until, (x) => x >= 0, "0 or more");
  need("--max-steps", maxSteps, (x) => x >= 0, "0 or more");
  if (split !== undefined && typeof split !== "string") throw new InputError("--split takes a state expression");
  if (versus !== undefined && Object.keys(versus).length === 0) throw new InputError("--versus changes no parameter");
}

function widthOf(delta: EstimateOptions["delta"]): Width | undefined {
  if (delta === undefined) return undefined;
  const isShare = typeof delta === "string" && delta.trim().endsWith("%");
  const size = Number(isShare ? delta.trim().slice(0, -1) : delta);
  if (!(size > 0 && size < Infinity)) throw new InputError(`--delta must be above 0, not ${delta}`);
  return isShare ? { relative: size / 100 } : { absolute: size };
}

function progressOf(courses: readonly Course[]): EstimateProgress {
  const tallies = courses.map(({ tally }) => tally);
  const busy = tallies.filter(({ runs, done }) => runs > 0 && !done);
  const slowest = (busy.length > 0 ? busy : tallies).reduce((a, b) => (b.expectedRuns > a.expectedRuns ? b : a));
  const { runs, expectedRuns: expected, question } = slowest;
  return {
    runs,
    expected: Number.isFinite(expected) ? expected : 2 * runs + 1,
    query: question.text,
    interval: slowest.latest,
  };
}

/** Shorter runs come first, so that a query which moves on to longer ones finds the others there. Plain runs come last. */
function rankOf({ plan, first }: Stage): [number, number] {
  if (plan?.kind === "replication") return [plan.length, -first];
  return plan === undefined
    ? [Infinity, 1]
    : plan.kind === "pace" || plan.kind === "thresholds"
      ? [-1, 0]
      : [Infinity, 0];
}

/** Takes each course through its stages. Those that ask for the same runs get them together. */
async function follow(courses: readonly Course[], schedule: Schedule, finished: Set<Course>): Promise<void> {
  const stages = courses.map((course) => course.stages());
  const waiting = new Map<number, Stage>();
  const resume = (query: number): void => {
    const { done, value } = stages[query].next();
    if (!done) return void waiting.set(query, value);
    waiting.delete(query);
    finished.add(courses[query]);
  };
  stages.forEach((_, query) => resume(query));
  while (waiting.size > 0) {
    const { plan, first } = [...waiting.values()].reduce((a, b) => {
      const [ours, theirs] = [rankOf(a), rankOf(b)];
      return theirs[0] < ours[0] || (theirs[0] === ours[0] && theirs[1] < ours[1]) ? b : a;
    });
    const consumers = new Map<number, Consumer>();
    for (const [query, stage] of waiting) {
      if (stage.first === first && JSON.stringify(stage.plan) === JSON.stringify(plan))
        consumers.set(query, stage.consumer);
    }
    try {
      await schedule.run(plan, first, consumers);
    } finally {
      for (const [query, { done }] of consumers) if (done) resume(query);
    }
    if ([...consumers.values()].some(({ done }) => !done)) throw new Inconclusive(INTERRUPTED, { kind: "interrupted" });
  }
}

/** Gives a function that tells of the runs before a given one, and forgets them. */
function reporter(courses: readonly Course[], hear: (sample: RunValues) => void): (before: number) => void {
  let run = 0;
  return (before) => {
    const queries = courses.map(({ tally: { question } }) => {
      return question.parameter
        ? `${question.text}, ${question.parameter.name}=${question.parameter.value}`
        : question.text;
    });
    const columns = courses.map(({ tally }) => tally.values.splice(0, before - run));
    for (let i = 0; columns.some(({ length }) => i < length); i++) {
      hear({ run: run++, queries, values: columns.map((column) => (Number.isFinite(column[i]) ? column[i] : null)) });
    }
  };
}

/** Means, probabilities and quantiles with confidence intervals. Queries of one kind come from the same runs. */
export async function estimate(
  specification: Specification,
  asked: Questions,
  options: EstimateOptions = {},
): Promise<EstimateResult> {
  checkOptions(options);
  const {
    alpha = DEFAULT_ALPHA,
    seed = freshSeed(),
    maxSteps = 1e7,
    samples,
    until,
    versus,
    executor,
    signal,
  } = options;
  const width = widthOf(options.delta);
  const split = options.split === undefined ? undefined : { name: "--split", text: options.split };
  const imports: ResolvedFiles = [];
  const querySet = await readQuestions(
    specification,
    "quatex" in asked ? { ...asked, resolve: recording(asked.resolve, imports) } : asked,
    split,
  );
  const experiment: Experiment = {
    questions:
      "quatex" in asked
        ? { quatex: asked.quatex, step: asked.step, constants: asked.constants, changed: asked.changed, imports }
        : asked,
    seed,
    until: until === Infinity ? undefined : until,
    maxSteps: Math.min(maxSteps, Number.MAX_SAFE_INTEGER),
    versus,
    split,
  };
  const courses = querySet.questions.map((question): Course => {
    const goal = {
      ...{ alpha, samples, versus, patience: FOR_PLAIN_RUNS, keepsValues: options.onSample !== undefined },
      width: question.delta === undefined ? width : { absolute: question.delta },
    };
    if (split !== undefined) return splitCourse(question, goal, querySet.level!.text);
    return question.limit ? new LongRunCourse(question, goal, experiment) : plainCourse(question, goal);
  });

  let reported = performance.now();
  const stopped = (): boolean => {
    if (options.onProgress && performance.now() - reported >= PROGRESS_MILLISECONDS) {
      reported = performance.now();
      options.onProgress(progressOf(courses));
    }
    return signal?.aborted === true;
  };
  const report = options.onSample ? reporter(courses, options.onSample) : (): void => undefined;
  const finished = new Set<Course>();
  let schedule: Schedule | undefined;
  try {
    if (signal?.aborted) throw new Inconclusive(INTERRUPTED, { kind: "interrupted" });
    const samplesHere = executor?.helpsCaller !== false;
    const sampler = samplesHere ? await Sampler.open(specification, experiment, querySet, options.twin) : undefined;
    schedule = new Schedule(sampler, executor, experiment, stopped, report);
    await follow(courses, schedule, finished);
  } catch (error) {
    if (!(error instanceof Inconclusive)) throw error;
    for (const course of courses) if (!finished.has(course)) course.tally.giveUp(error.message);
  } finally {
    await schedule?.close();
  }
  report(Infinity);
  return { seed, alpha, results: courses.map((course) => course.result()) };
}
