// One point of a sweep, on a thread.
import { resolverOf, type Samples, type Survey } from "../analysis/estimate/batch.js";
import { languages } from "../calculi/index.js";
import { Inconclusive, InputError } from "../diagnostic/errors.js";
import type { LanguageName } from "../library/language.js";
import { asLimit } from "../library/limits.js";
import { LoadedModel } from "../library/model.js";
import { packAnswer, unpackAnswer } from "../library/spread.js";
import type { Task } from "./task.js";

const ANALYSES = ["search", "check", "estimate", "exact"];
const keptRules = new Map<string, unknown>();

/** Without an `answer` where the model or the query is at fault: the caller then meets that fault itself. */
export async function answerPoint(task: Task, survey: Survey, index: number): Promise<Samples> {
  const { source, files, solverLimit } = task;
  const { params, asked } = survey.points[index];
  const warnings: NonNullable<Samples["warnings"]>[number][] = [];
  const nothing = { values: new Float64Array(), marks: new Uint8Array(), failures: [], milliseconds: 0, warnings };
  if (!ANALYSES.includes(survey.analysis) || !Object.hasOwn(languages, task.language)) return nothing;
  try {
    const options = { ...task.options, params: { ...task.options.params, ...params }, resolve: resolverOf(files) };
    const model = new LoadedModel(
      await languages[task.language](),
      { language: task.language as LanguageName, source, options, solverLimit },
      { onWarning: ({ message, span, hint }) => warnings.push({ message, span, hint }) },
      { keptRules },
    );
    const ask = model[survey.analysis] as (asked: unknown, options: object) => Promise<object>;
    const alone = survey.analysis === "estimate" ? { workers: 1 } : {};
    const result = await ask.call(model, asked, { ...unpackAnswer<object>(survey.options), ...alone });
    return { ...nothing, answer: packAnswer({ ...result, warnings: undefined, reading: undefined }) };
  } catch (error) {
    if (error instanceof InputError || asLimit(error) instanceof Inconclusive) return nothing;
    throw error;
  }
}
