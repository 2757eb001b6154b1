import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import { INTERRUPTED } from "../progress.js";
import { freshSeed } from "../random.js";
import type { Specification } from "../specification.js";
import { recording, type Experiment, type ResolvedFiles } from "./batch.js";
import { readQuestions } from "./questions.js";
import type { EstimateOptions, EstimateProgress, EstimateResult, Questions } from "./result.js";
import { Sampler } from "./sampler.js";
import { Schedule } from "./schedule.js";
import { Tally } from "./tally.js";

export type * from "./result.js";

const PROGRESS_MILLISECONDS = 40;

function checkOptions({ alpha, delta, samples, seed, until, maxSteps }: EstimateOptions): void {
  const need = (flag: string, value: number | undefined, valid: (value: number) => boolean, what: string): void => {
    if (value !== undefined && !valid(value)) throw new InputError(`${flag} must be ${what}, not ${value}`);
  };
  need("--alpha", alpha, (x) => x > 0 && x < 1, "between 0 and 1");
  need("--delta", delta, (x) => x > 0 && x < Infinity, "above 0");
  need("--samples", samples, (x) => Number.isSafeInteger(x) && x > 0, "a whole number above 0");
  need("--seed", seed, Number.isSafeInteger, "a whole number");
  need("--until", until, (x) => x >= 0, "0 or more");
  need("--max-steps", maxSteps, (x) => x >= 0, "0 or more");
}

function progressOf(tallies: readonly Tally[]): EstimateProgress {
  const slowest = tallies.reduce((a, b) => (b.expectedRuns > a.expectedRuns ? b : a));
  const { runs, expectedRuns: expected, question } = slowest;
  return { runs, expected, query: question.text, interval: slowest.interval() };
}

/** Means and probabilities with confidence intervals, all from the same runs. */
export async function estimate(
  specification: Specification,
  asked: Questions,
  options: EstimateOptions = {},
): Promise<EstimateResult> {
  checkOptions(options);
  const { alpha = 0.05, seed = freshSeed(), maxSteps = 1e7, delta, samples, until, executor, signal } = options;
  const imports: ResolvedFiles = [];
  const querySet = await readQuestions(
    specification,
    "quatex" in asked ? { ...asked, resolve: recording(asked.resolve, imports) } : asked,
  );
  const experiment: Experiment = {
    questions:
      "quatex" in asked ? { quatex: asked.quatex, step: asked.step, constants: asked.constants, imports } : asked,
    seed,
    until: until === Infinity ? undefined : until,
    maxSteps: Math.min(maxSteps, Number.MAX_SAFE_INTEGER),
  };
  const tallies = querySet.questions.map((question) => new Tally(question, { alpha, delta, samples }));

  let reported = performance.now();
  const schedule = new Schedule(tallies, experiment, () => {
    if (options.onProgress && performance.now() - reported >= PROGRESS_MILLISECONDS) {
      reported = performance.now();
      options.onProgress(progressOf(tallies));
    }
    return signal?.aborted === true;
  });
  let reason = INTERRUPTED;
  try {
    if (signal?.aborted) throw new Inconclusive(INTERRUPTED, { kind: "interrupted" });
    if (executor?.helpsCaller === false) await schedule.delegate(await executor.start(experiment));
    else await schedule.work(await Sampler.open(specification, experiment, querySet), executor);
  } catch (error) {
    if (!(error instanceof Inconclusive)) throw error;
    reason = error.message;
  }
  for (const tally of tallies) if (!tally.done) tally.giveUp(reason);
  return { seed, alpha, results: tallies.map((tally) => tally.result()) };
}
