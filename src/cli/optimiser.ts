// V8 optimises hot functions on background threads. Rewriting has hundreds of them, and with V8's usual inlining that
// queue takes longer than most jobs do. With less inlining, optimised code arrives sooner and runs about as fast.
const FLAGS = [
  "--max-inlined-bytecode-size=120",
  "--max-inlined-bytecode-size-cumulative=240",
  "--no-turbo-inline-array-builtins",
  "--no-turbo-loop-peeling",
  "--interrupt-budget=130000",
];

/**
 * Call it once the bundle is loaded, as V8 rejects bytecode that was cached under other flags. It complains of a flag
 * that it does not know, so they are set only for Node 20's V8, on which they were measured.
 */
export function tuneOptimiser(): void {
  if (process.versions.v8.startsWith("11.")) process.getBuiltinModule("node:v8").setFlagsFromString(FLAGS.join(" "));
}
