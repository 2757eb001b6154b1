// Z3 costs half a second and 100 MB, so it is loaded only on request.
import { Inconclusive } from "../diagnostic/errors.js";
import { instantiate } from "./trampolines.js";
import type { Z3Module } from "./z3-module.js";

/** A query met a solver that is not loaded. Loading takes a turn of the event loop, which rewriting cannot give. */
export class SolverNotLoaded extends Error {
  override readonly name = "SolverNotLoaded";

  constructor() {
    super("the solver is not loaded");
  }
}

let compiled: WebAssembly.Module | undefined;

/** Z3's code, if this thread has compiled it. Another thread that is given it need not read and check it again. */
export const compiledSolver = (): WebAssembly.Module | undefined => compiled;

export function useCompiledSolver(module: WebAssembly.Module): void {
  compiled = module;
}

const ignore = (): void => {};

/** A Node that cannot give its own modules without an import leaves the instantiation to Z3's script. */
async function loadInNode(): Promise<unknown> {
  const node = globalThis.process as Partial<NodeJS.Process> | undefined;
  const files = node?.getBuiltinModule?.("node:fs");
  const require = node?.getBuiltinModule?.("node:module").createRequire(import.meta.url);
  if (files === undefined || require === undefined) return (await import("z3-solver/build/z3-built.js")).default();
  // Compiling goes on in the background while the caller reads its model, so it starts before the first `await`.
  const compiling =
    compiled ?? WebAssembly.compile(files.readFileSync(require.resolve("z3-solver/build/z3-built.wasm")));
  const initialise = require("z3-solver/build/z3-built.js") as (options: object) => Promise<unknown>;
  const module = (compiled = await compiling);
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports: WebAssembly.Imports, receive: (...made: unknown[]) => void): object => {
      instantiate(module, imports)
        .then((instance) => receive(instance, module))
        .catch(reject);
      return {};
    };
    initialise({ instantiateWasm, print: ignore, printErr: ignore }).then(resolve, reject);
  });
}

let loader = loadInNode;
let loading: Promise<void> | undefined;
let loaded: Z3Module | undefined;

/** For a browser, where Z3's script stays outside the bundle: `load` gives what that script's `initZ3()` does. */
export function setSolverLoader(load: () => Promise<unknown>): void {
  loader = load;
}

/** Loads Z3 once for this thread. It starts no thread of its own, so it never keeps the process alive. */
export function loadSolver(): Promise<void> {
  return (loading ??= loader().then(
    (module) => void (loaded = module as Z3Module),
    (error: unknown) => {
      loading = undefined;
      const cause = error instanceof Error ? error.message : String(error);
      const advice = error instanceof RangeError ? "; it reserves 10 GB of addresses, so lift any ulimit -v" : "";
      throw new Inconclusive(`Z3 could not be loaded: ${cause}${advice}`);
    },
  ));
}

/** Runs `compute`, and runs it again from its start if it turns out to need the solver. */
export async function withSolver<T>(compute: () => T | Promise<T>): Promise<T> {
  try {
    return await compute();
  } catch (error) {
    if (!(error instanceof SolverNotLoaded)) throw error;
  }
  await loadSolver();
  return compute();
}

export function loadedModule(): Z3Module {
  if (loaded === undefined) throw new SolverNotLoaded();
  return loaded;
}
