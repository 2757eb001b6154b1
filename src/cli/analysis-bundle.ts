// All that the five analyses need, but for reports, which is built into one script so that V8 can cache its bytecode.
import { provideParallel } from "../library/executor.js";
import { stderr, stdout } from "./output.js";
import { runProgram } from "./program.js";

provideParallel(() => import("../parallel/index.js"));

export async function serveCommand(): Promise<void> {
  return (await import("./serve.js")).serve(runProgram);
}

export async function warmUp(args: readonly string[]): Promise<boolean> {
  stdout.muted = stderr.muted = true;
  return (await runProgram(args).catch(() => undefined)) === 0;
}
