import { setTimeout } from "node:timers/promises";
import type { Command } from "commander";
import { InputError } from "../../index.js";
import { EXIT } from "../failure.js";
import { interruption } from "../interruption.js";
import { count } from "../values.js";

const PULSE_MS = 3000;

/** The server ends the thread itself, when the editor says so or goes away. */
async function lsp({ stdio, clientProcessId }: { stdio?: boolean; clientProcessId?: number }): Promise<number> {
  if (!stdio) {
    throw new InputError("the language server needs --stdio", undefined, "An editor starts it as: sscc lsp --stdio");
  }
  (await import("../language-server.js")).serveEditor();
  const signal = interruption();
  while (!signal.aborted && (clientProcessId === undefined || isAlive(clientProcessId))) {
    await setTimeout(PULSE_MS, undefined, { signal }).catch(() => undefined);
  }
  return EXIT.done;
}

function isAlive(id: number): boolean {
  try {
    return process.kill(id, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

export function defineLsp(command: Command): typeof lsp {
  command
    .summary("serve an editor")
    .description(
      "Serves the Language Server Protocol: problems, completion, hover, definitions, references and rename.",
    )
    .option("--stdio", "talk to the editor on standard input and output")
    .option("--clientProcessId <pid>", "end when this process does", count)
    .addHelpText("after", "\nExample:\n  sscc lsp --stdio");
  return lsp;
}
