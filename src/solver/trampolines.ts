// Makes Z3 twice as fast by keeping its calls inside WebAssembly.
//
// Z3's build catches C++ exceptions in JavaScript: each call that may throw goes out to an import `invoke_SIGNATURE`,
// which calls back in through the function table, inside a `try`. Those crossings are half of a small query's time.
// invokers.wat has the same imports in WebAssembly, with its own `try`. Z3's code is not touched.
import { forwarders, invokers } from "../generated/trampolines.js";

/** The imports through which C++ throws. Any other exception, such as a full stack, must pass C++'s handlers by. */
const THROWERS = ["__cxa_throw", "__cxa_rethrow", "__resumeException"];

/** Z3's imports with `invoke_…` replaced. `connect` takes the instance that is made with them, before it runs. */
export function withTrampolines(
  given: WebAssembly.Imports,
  pulse: () => void,
): { imports: WebAssembly.Imports; connect(instance: WebAssembly.Instance): void } {
  // The standard has since replaced `try`, so an engine may lack it.
  if (!WebAssembly.validate(invokers)) return { imports: given, connect() {} };
  const { table, ...forwarding } = new WebAssembly.Instance(new WebAssembly.Module(forwarders)).exports;
  const env: WebAssembly.ModuleImports = { ...given.env, ...forwarding };
  let thrownByCpp = false;
  for (const name of THROWERS) {
    const thrower = given.env[name] as (...args: number[]) => never;
    env[name] = (...args: number[]) => ((thrownByCpp = true), thrower(...args));
  }
  const connect = (instance: WebAssembly.Instance): void => {
    const exports = instance.exports as Record<string, (...args: number[]) => number>;
    const recover = (stack: number): boolean => {
      exports._emscripten_stack_restore(stack);
      if (!thrownByCpp) return false;
      thrownByCpp = false;
      exports.setThrew(1, 0);
      return true;
    };
    const z3 = { save: exports.emscripten_stack_get_current, recover, pulse, table: exports.__indirect_function_table };
    const real = new WebAssembly.Instance(new WebAssembly.Module(invokers), { z3 }).exports;
    Object.keys(forwarding).forEach((name, i) => (table as WebAssembly.Table).set(i, real[name]));
  };
  return { imports: { ...given, env }, connect };
}
