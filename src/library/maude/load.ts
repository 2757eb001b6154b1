import { type Text, sourceOf } from "../decode.js";
import { guarded } from "../limits.js";
import { takeSolverFrom } from "../load.js";
import type { Maude, MaudeOptions } from "./types.js";

/** Reads the modules of a Maude file, and runs none of its commands. Throws `InputError`. */
export function loadMaude(text: Text = "", options: MaudeOptions = {}): Promise<Maude> {
  return guarded(async () => {
    const source = sourceOf(text, "<maude>");
    if (options.solverUrl !== undefined) await takeSolverFrom(String(options.solverUrl));
    return (await import("./modules.js")).openModules(source, options);
  });
}
