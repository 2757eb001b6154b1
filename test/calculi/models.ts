import { readFileSync } from "node:fs";
import { InputError, type LanguageName, type Model, type RunResult, load } from "../../src/index.js";

export const fileText = (path: string): string => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

export const example = (name: string, params?: Record<string, number | string>): Promise<Model> =>
  load(fileText(`examples/${name}`), {
    language: name.split(".").at(-1) as LanguageName,
    params,
    resolve: (path) => fileText(`examples/${path}`),
  });

export async function runOf(text: string, language: LanguageName = "sscc"): Promise<RunResult> {
  return (await load(text, { language })).run({ seed: 1, trace: true });
}

/** The one value of a query on a Markov chain. */
export async function exactly(model: Model, query: string): Promise<number> {
  const { min, max } = await model.exact(query);
  if (typeof min !== "number" || typeof max !== "number" || max - min > 1e-8) throw new Error(`${min} to ${max}`);
  return min;
}

/** The error as `line:column message hint`. */
export async function faultOf(work: () => Promise<unknown>): Promise<string> {
  try {
    await work();
  } catch (error) {
    if (error instanceof InputError) return `${error.line}:${error.column} ${error.message}. ${error.hint ?? ""}`;
    throw error;
  }
  return "accepted";
}

export const linesOf = (error: InputError): string[] =>
  error.problems.map(({ line, column, message }) => `${line}:${column} ${message}`);

/** Each problem that loading finds, as `line:column message`. */
export async function problemsOf(language: string, text: string): Promise<string[]> {
  const error = await load(text, { language: language as LanguageName }).catch((thrown) => thrown);
  if (!(error instanceof InputError)) throw error;
  return linesOf(error);
}
