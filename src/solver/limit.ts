// The work allowed for one check, in Z3's own units (`rlimit`), which are the same on every machine.
import { InputError } from "../diagnostic/errors.js";

const DEFAULT_LIMIT = 5_000_000;
/** Z3 takes the limit in 32 bits. */
const HIGHEST_LIMIT = 4_000_000_000;

/** Those of the computations under way in this thread. They share one solver, so the highest holds for all. */
const limits: number[] = [];

export const solverLimit = (): number =>
  limits.length === 0 ? DEFAULT_LIMIT : limits.reduce((a, b) => Math.max(a, b));

export function checkSolverLimit(limit: number | undefined): void {
  if (limit === undefined || (Number.isInteger(limit) && limit >= 1 && limit <= HIGHEST_LIMIT)) return;
  throw new InputError(`--solver-limit must be a whole number from 1 to ${HIGHEST_LIMIT}, not ${limit}`);
}

export async function withSolverLimit<T>(limit: number | undefined, compute: () => T | Promise<T>): Promise<T> {
  checkSolverLimit(limit);
  const own = limit ?? DEFAULT_LIMIT;
  limits.push(own);
  try {
    return await compute();
  } finally {
    limits.splice(limits.indexOf(own), 1);
  }
}
