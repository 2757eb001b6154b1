import { defaults } from "../host/host.js";
import { setSolverLoader } from "../solver/loader.js";

export { withSolverLimit } from "../solver/limit.js";

/** From now on, `listener` is given the JavaScript of each operator and rule as this thread compiles it. */
export function watchGeneratedCode(listener: (code: string) => void): void {
  defaults.onSource = listener;
}

/** From now on, whatever needs the solver in this thread fails with `error`, and Z3 is not loaded. */
export function withoutSolver(error: Error): void {
  setSolverLoader(() => Promise.reject(error));
}
