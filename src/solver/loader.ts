// Z3 costs half a second and 100 MB, so it is loaded only when it is needed. Like an imported module, it is loaded once
// for a thread, and starts no thread of its own. What a `Solver` puts into it is in a context of that solver's.
import { Inconclusive } from "../diagnostic/errors.js";
import { withTrampolines } from "./trampolines.js";
import type { Z3Instance, Z3Module } from "./z3-module.js";

/** Z3's script. It fills in the object that it is given, as soon as `instantiateWasm` has answered. */
export type Initialise = (module: object) => Promise<unknown>;

/** Where Z3 comes from, if not from Node's package. */
export type Z3Source = () => Promise<{ initialise: Initialise; code: WebAssembly.Module }>;

const thread: {
  refusal?: Error;
  source?: Z3Source;
  code?: WebAssembly.Module;
  loading?: Promise<void>;
  instance?: Z3Instance;
} = {};

/** Z3's code, if this thread has compiled it. Another thread that is given it need not read and check it again. */
export const compiledSolver = (): WebAssembly.Module | undefined => thread.code;

export function useCompiledSolver(code: WebAssembly.Module): void {
  thread.code = code;
}

export function setSolverSource(source: Z3Source): void {
  thread.source = source;
}

/** For a process that has no room for Z3, and that even compiling it could end. */
export function forbidSolver(refusal: Error): void {
  thread.refusal = refusal;
}

function packaged(): { script(): Initialise; binary(): BufferSource } {
  if (thread.refusal !== undefined) throw thread.refusal;
  if (globalThis.process?.getBuiltinModule === undefined) {
    throw new Error("it needs Node 20.16 or later, or in a browser the option solverUrl");
  }
  const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
  return {
    script: () => require("z3-solver/build/z3-built.js"),
    binary: () => process.getBuiltinModule("node:fs").readFileSync(require.resolve("z3-solver/build/z3-built.wasm")),
  };
}

/** Compiling goes on in the background while the caller reads its model. */
const fromPackage: Z3Source = async () => {
  const { script, binary } = packaged();
  const compiling = thread.code ?? WebAssembly.compile(binary());
  return { initialise: script(), code: await compiling };
};

/** Runs Z3's script up to where it waits for its code. `finish` takes an instance of that, made with `imports`. */
function start(initialise: Initialise): { imports: WebAssembly.Imports; finish(made: WebAssembly.Instance): void } {
  let asked: { given: WebAssembly.Imports; receive: (...made: unknown[]) => void } | undefined;
  const module = {
    print() {},
    printErr() {},
    instantiateWasm: (given: WebAssembly.Imports, receive: () => void) => ((asked = { given, receive }), {}),
  };
  // A script that fails throws at once, and its promise only repeats that.
  initialise(module).catch(() => {});
  if (asked === undefined) throw new Error("its script is of another version");
  const { given, receive } = asked;
  const instance: Z3Instance = { module: module as unknown as Z3Module, contexts: [] };
  const { imports, connect } = withTrampolines(given, () => instance.onPulse?.());
  return {
    imports,
    finish(made) {
      connect(made);
      receive(made, thread.code);
      thread.instance ??= instance;
    },
  };
}

function failure(error: unknown): Inconclusive {
  if (error instanceof Inconclusive) return error;
  const cause = error instanceof Error ? error.message : String(error);
  const lacksRoom = error instanceof RangeError && /memory/i.test(cause);
  const advice = lacksRoom ? "; it reserves 10 GB of addresses, so lift any ulimit -v" : "";
  return new Inconclusive(`Z3 could not be loaded: ${cause}${advice}`, { kind: "solver" });
}

async function load(): Promise<void> {
  const { initialise, code } = await (thread.source ?? fromPackage)();
  if (thread.instance !== undefined) return;
  const { imports, finish } = start(initialise);
  finish(await WebAssembly.instantiate((thread.code = code), imports));
}

/** Loads Z3 ahead of the first query. */
export async function loadSolver(): Promise<void> {
  if (thread.instance !== undefined) return;
  return (thread.loading ??= load().catch((error: unknown) => {
    thread.loading = undefined;
    throw failure(error);
  }));
}

/** Call before work that may have a query. On Node the first query loads Z3, but a browser has to fetch it beforehand. */
export async function prepareSolver(mayAsk: () => boolean): Promise<void> {
  if (thread.source !== undefined && thread.instance === undefined && mayAsk()) await loadSolver();
}

export function loadedZ3(): Z3Instance {
  if (thread.instance !== undefined) return thread.instance;
  try {
    if (thread.source !== undefined) throw new Error("a query came before it was fetched");
    const { script, binary } = packaged();
    const code = (thread.code ??= new WebAssembly.Module(binary()));
    const { imports, finish } = start(script());
    finish(new WebAssembly.Instance(code, imports));
    return thread.instance!;
  } catch (error) {
    throw failure(error);
  }
}
