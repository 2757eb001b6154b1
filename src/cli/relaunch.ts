import { spawn } from "node:child_process";

/**
 * V8 reserves 10 GB of addresses around Z3's memory to save itself bounds checks, and glibc 64 MB for each thread.
 * Both can be told not to, but only as a process starts. Returns false if this one was told, or Node lacks the flag.
 */
export function relaunchWithLessAddressSpace(): boolean {
  const flag = "--disable-wasm-trap-handler";
  if (process.execArgv.includes(flag) || !process.allowedNodeEnvironmentFlags.has(flag)) return false;
  const env = { MALLOC_ARENA_MAX: "1", ...process.env };
  const child = spawn(process.execPath, [flag, ...process.execArgv, ...process.argv.slice(1)], {
    env,
    stdio: "inherit",
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  child.on("error", () => process.exit(3));
  child.on("exit", (code) => process.exit(code ?? 3));
  return true;
}
