// All that Maude files need, which is built into one script so that V8 can cache its bytecode.
import { runMaude } from "./maude.js";
import { rehearse } from "./sprint.js";

export { sprint } from "./sprint.js";

export async function serveCommand(): Promise<void> {
  return (await import("./serve.js")).serve(runMaude);
}

export async function warmUp(args: readonly string[]): Promise<boolean> {
  return (await rehearse(args)) !== undefined;
}
