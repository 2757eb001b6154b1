// The entry of a sampling thread.
import type { Samples } from "../analysis/estimate/batch.js";
import { Sampler } from "../analysis/estimate/sampler.js";
import { withSolverLimit } from "../solver/limit.js";
import { useCompiledSolver } from "../solver/loader.js";
import { specificationOf } from "./task.js";
import type { Assignment } from "./threads.js";

/** A worker of the queue may serve a few estimates in turn. */
const MOST_LOADED = 4;

const loaded = new Map<string, Sampler>();
let last: Promise<unknown> = Promise.resolve();

async function perform({ task, batch, solver }: Assignment): Promise<Samples | undefined> {
  if (solver !== undefined) useCompiledSolver(solver);
  const sampler = loaded.get(task.id) ?? (await Sampler.open(await specificationOf(task), task.experiment));
  loaded.delete(task.id);
  loaded.set(task.id, sampler);
  if (loaded.size > MOST_LOADED) loaded.delete(loaded.keys().next().value!);
  return batch && sampler.sample(batch, () => false);
}

/** The next assignment is sent before this one ends, and must wait its turn. */
export default function accept(assignment: Assignment): Promise<Samples | undefined> {
  const result = last.then(() => withSolverLimit(assignment.task.solverLimit, () => perform(assignment)));
  last = result.catch(() => undefined);
  return result;
}
