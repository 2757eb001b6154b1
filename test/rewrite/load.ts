import { builtins } from "../../src/builtin/index.js";
import { createHost, type Host } from "../../src/host/host.js";
import { loadTheory } from "../../src/maude/module/load.js";
import { Run } from "../../src/rewrite/run.js";
import { Program } from "../../src/theory/program.js";

export function loadRun(text: string, host: Partial<Host> = {}) {
  const loaded = loadTheory({ name: "test.maude", text });
  const run = new Run(new Program(loaded.theory, builtins), createHost(host));
  const term = (source: string) => run.evaluate(loaded.parseTerm({ name: "term", text: source }));
  return { run, term, print: loaded.print, reduce: (source: string) => loaded.print(term(source)) };
}
