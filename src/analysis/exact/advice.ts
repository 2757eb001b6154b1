// What to do where `exact` gives up. The estimate that it suggests is tried first, on a few short runs.
import { commandLine } from "../../diagnostic/command-line.js";
import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import type { Query } from "../../property/query.js";
import type { Failure } from "../estimate/batch.js";
import { querySetOf } from "../estimate/questions.js";
import { Sampler } from "../estimate/sampler.js";
import type { Specification } from "../specification.js";
import type { ExactOptions } from "./result.js";

const TRIAL_RUNS = 8;
const TRIAL_STEPS = 1000;
const HORIZONS = [100, 10, 1, 0.1, 0.01, 0.001];

/** The sentence that follows `cause`, with its leading full stop, or nothing where sampling is no help. */
export async function adviceAfter(
  cause: Inconclusive,
  specification: Specification,
  query: Query,
  { modelArguments: [file, ...flags] = ["FILE"], signal }: ExactOptions,
): Promise<string> {
  const command = commandLine(["sscc", "estimate", file, query.text, ...flags]);
  const failureOf = async (until?: number): Promise<Failure | undefined> => {
    const experiment = { questions: { queries: [] }, seed: 0, until, maxSteps: TRIAL_STEPS };
    const sampler = await Sampler.open(specification, experiment, querySetOf([query]));
    const batch = { id: 0, first: 0, count: TRIAL_RUNS, queries: [0] };
    return (await sampler.sample(batch, () => signal?.aborted === true))?.failures[0];
  };
  if (cause.kind === "memory") return `. To sample it: ${command}`;
  try {
    const isEndless = cause.kind === "horizon";
    const failure = isEndless ? undefined : await failureOf();
    if (!isEndless && failure === undefined) return `. To sample it: ${command}`;
    if (failure !== undefined && failure.kind !== "steps") return "";
    const trial = isEndless ? "" : `. A trial run had no value after ${TRIAL_STEPS} steps`;
    for (const until of HORIZONS) {
      const cut = await failureOf(until);
      if (cut === undefined) return `${trial}. To sample it up to a horizon: ${command} --until ${until}`;
      if (cut.kind !== "steps") break;
    }
    return isEndless ? "" : `${trial}. If longer ones do, to sample it: ${command}`;
  } catch (error) {
    if (error instanceof Inconclusive || error instanceof InputError) return "";
    throw error;
  }
}
