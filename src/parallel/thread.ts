// The entry of a sampling thread.
import type { Experiment, Samples } from "../analysis/estimate/batch.js";
import { Sampler } from "../analysis/estimate/sampler.js";
import { Warnings } from "../diagnostic/warnings.js";
import { useCompiledSolver } from "../solver/loader.js";
import { specificationOf, type Task } from "./task.js";
import type { Assignment } from "./threads.js";

/** A worker of the queue may serve a few estimates in turn. */
const MOST_LOADED = 4;

interface Loaded {
  readonly sampler: Sampler;
  readonly unsent: NonNullable<Samples["warnings"]>[number][];
}

const loaded = new Map<string, Loaded>();
let last: Promise<unknown> = Promise.resolve();

async function open(task: Task, experiment: Experiment): Promise<Loaded> {
  const unsent: Loaded["unsent"] = [];
  const warnings = new Warnings(({ message, span, hint }) => unsent.push({ message, span, hint }));
  const { options } = task;
  const changed = { ...task, options: { ...options, params: { ...options.params, ...experiment.versus } } };
  const twin = experiment.versus && (await specificationOf(changed, warnings.add));
  return {
    sampler: await Sampler.open(await specificationOf(task, warnings.add), experiment, undefined, twin),
    unsent,
  };
}

async function perform({ task, batch, solver }: Assignment): Promise<Samples | undefined> {
  if (solver !== undefined) useCompiledSolver(solver);
  const { experiment } = task;
  if ("points" in experiment) {
    const { answerPoint } = await import("./point.js");
    return batch && answerPoint(task, experiment, batch.first);
  }
  const entry = loaded.get(task.id) ?? (await open(task, experiment));
  loaded.delete(task.id);
  loaded.set(task.id, entry);
  if (loaded.size > MOST_LOADED) loaded.delete(loaded.keys().next().value!);
  const samples = batch && (await entry.sampler.sample(batch, () => false));
  return samples && { ...samples, warnings: entry.unsent.splice(0) };
}

/** The next assignment is sent before this one ends, and must wait its turn. */
export default function accept(assignment: Assignment): Promise<Samples | undefined> {
  const result = last.then(() => perform(assignment));
  last = result.catch(() => undefined);
  return result;
}
