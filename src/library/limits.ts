import { Inconclusive, adviceForMore } from "../diagnostic/errors.js";
import { forbidSolver } from "../solver/loader.js";

function noRoomForSolver(): Inconclusive {
  return new Inconclusive("there is no room for Z3, which reserves 2 GB of address space; raise ulimit -v and -d", {
    kind: "memory",
  });
}

/** From now on, what needs Z3 in this thread is inconclusive. */
export const doWithoutSolver = (): void => forbidSolver(noRoomForSolver());

/** A limit of the JavaScript engine is a limit like any other. Every other error stays as it is. */
export function asLimit(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  // Firefox throws an InternalError where the others throw a RangeError.
  if (error.name !== "RangeError" && error.name !== "InternalError") return error;
  if (/call stack|recursion/i.test(error.message)) {
    return new Inconclusive(
      `the computation is nested too deeply, and may never end; if it does end, ${adviceForMore("stack")}`,
      { kind: "stack" },
    );
  }
  if (/^WebAssembly.*memory/i.test(error.message)) {
    return noRoomForSolver();
  }
  if (/allocation failed|Invalid (string|array|typed array) length|too big|maximum size/i.test(error.message)) {
    return new Inconclusive(`a value has grown too large to hold (${error.message})`, { kind: "work" });
  }
  return error;
}

export async function guarded<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw asLimit(error);
  }
}
