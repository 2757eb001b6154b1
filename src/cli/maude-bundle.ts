// All that Maude files need, which is built into one script so that V8 can cache its bytecode.
import { proveShort } from "../maude/command/work-bound.js";
import { readSource } from "./files.js";
import { runMaude } from "./maude.js";
import { tuneOptimiser } from "./optimiser.js";
import { stderr, stdout } from "./output.js";

export { runIfShort } from "./quick-start.js";

export async function serveCommand(): Promise<void> {
  const { serve } = await import("./serve.js");
  tuneOptimiser();
  return serve(runMaude);
}

export async function warmUp(args: readonly string[]): Promise<boolean> {
  stdout.muted = stderr.muted = true;
  proveShort(args.map(readSource));
  return (await runMaude(args)) === 0;
}
