import { recording, resolverOf, type Experiment, type ResolvedFiles, type Survey } from "../analysis/estimate/batch.js";
import type { LanguageOptions, Specification } from "../analysis/specification.js";
import { languages } from "../calculi/index.js";
import { InputError, type Source } from "../diagnostic/errors.js";
import { createHost, type Host } from "../host/host.js";

export interface PortableModel {
  readonly language: string;
  readonly source: Source;
  readonly options: LanguageOptions;
  readonly solverLimit?: number;
}

/** All that a thread or a machine needs for one estimate, as plain JSON. It reads no file. */
export interface Task {
  readonly id: string;
  readonly language: string;
  readonly source: Source;
  readonly options: Omit<LanguageOptions, "resolve">;
  readonly files: ResolvedFiles;
  readonly experiment: Experiment | Survey;
  readonly solverLimit?: number;
}

async function read(
  { language, source, options, solverLimit }: PortableModel,
  warn?: Host["warn"],
): Promise<Specification> {
  const found = Object.entries(languages).find(([name]) => name === language);
  if (found === undefined) throw new InputError(`there is no language ${language}`);
  return (await found[1]())(source, options, createHost({ solverLimit, warn }));
}

export async function packTask(id: string, model: PortableModel, experiment: Experiment | Survey): Promise<Task> {
  const { language, source } = model;
  const { resolve, ...options } = model.options;
  const files: ResolvedFiles = [];
  // Only reading a model tells which other files it needs, and it needs none without one of these words.
  if (resolve && (language === "maude" || options.rules || /import|data/.test(source.text))) {
    await read({ language, source, options: { ...options, resolve: recording(resolve, files) } });
  }
  return { id, language, source, options, files, experiment, solverLimit: model.solverLimit };
}

export function specificationOf(
  { language, source, options, files, solverLimit }: Omit<Task, "id" | "experiment">,
  warn?: Host["warn"],
): Promise<Specification> {
  return read({ language, source, options: { ...options, resolve: resolverOf(files) }, solverLimit }, warn);
}
