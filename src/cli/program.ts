import { Command, CommanderError } from "commander";
import { version } from "../generated/version.js";
import { InputError } from "../index.js";
import { languageOf } from "../library/language.js";
import { defineCheck } from "./commands/check.js";
import { defineEstimate } from "./commands/estimate.js";
import { defineExact } from "./commands/exact.js";
import { defineLsp } from "./commands/lsp.js";
import { defineRun } from "./commands/run.js";
import { defineSearch } from "./commands/search.js";
import { defineTest } from "./commands/test.js";
import { defineWorker } from "./commands/worker.js";
import { EXIT, printable, shortened } from "./failure.js";
import { printErrors } from "./json.js";
import { hasFlag } from "./launch.js";
import { stderr, stdout } from "./output.js";
import { definePlayground } from "./playground.js";
import type { CommandName } from "./route.js";

/** Declares a command's arguments and flags, and gives the function that takes them and returns the exit code. */
type Definition = (command: Command) => (...args: never[]) => Promise<number>;

const DEFINITIONS: Record<CommandName, Definition> = {
  run: defineRun,
  search: defineSearch,
  check: defineCheck,
  estimate: defineEstimate,
  exact: defineExact,
  test: defineTest,
  worker: defineWorker,
  playground: definePlayground,
  lsp: defineLsp,
};

const ABOUT = `
Maude:
  sscc FILE.maude...   run Maude files
  sscc                 open the Maude prompt

Exit codes: 0 done, found or holds; 1 no solution, or fails; 2 bad input; 3 inconclusive.

Example:
  sscc run examples/containers.sscc`;

/** Commander quotes a word that it does not know, and that word may be the address of a queue. */
function complaint(text: string): string {
  const plain = printable(text)
    .replace(/(?<=:\/\/)\S*@/g, "***@")
    .replace(/^error: /, "");
  const hint = plain.startsWith("too many arguments") ? "Put a query in quotes, so that it is one argument.\n" : "";
  return `sscc: ${shortened(plain, 500)}${hint}`;
}

/** The whole command line. `onExit` hears the exit code of the command that was run. */
export function createProgram(onExit: (code: number) => void): Command {
  const program = new Command("sscc")
    .description("Runs, searches, checks and measures models of concurrent systems.")
    .version(version)
    .exitOverride()
    .addHelpText("after", ABOUT)
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      outputError: (text, write) => write(complaint(text)),
      getOutHelpWidth: () => 100,
      getErrHelpWidth: () => 100,
      getOutHasColors: () => stdout.colour,
      getErrHasColors: () => stderr.colour,
    })
    .showHelpAfterError("See sscc --help.");
  for (const [name, define] of Object.entries(DEFINITIONS)) {
    const command = program.command(name).showHelpAfterError(`See sscc ${name} --help.`);
    const act = define(command);
    command
      // These apply to Maude files too, and have been taken out already. They are here for the help.
      .optionsGroup("Engine:")
      .option("--max-memory <mb>", "the heap, in megabytes (default: 60% of the machine's memory)")
      .option("--max-stack <mb>", "the stack, in megabytes (default: 1024)")
      .option("--show-code", "print the JavaScript that the rules compile to, on standard error")
      .action(async (...args) => onExit(await act(...(args as never[]))));
  }
  return program;
}

export async function runProgram(args: readonly string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return EXIT.done;
    const fault = error instanceof CommanderError ? usageError(error) : error;
    if (fault instanceof InputError && hasFlag(args, "--json")) printErrors(fault);
    if (error instanceof CommanderError) return EXIT.badInput;
    throw error;
  }
}

/** Commander has printed it already. */
function usageError({ code, message }: CommanderError): InputError {
  if (code === "commander.help") return new InputError("a command is missing", undefined, "See sscc --help.");
  const [first, hint] = complaint(`${message}\n`).slice("sscc: ".length).split("\n");
  return new InputError(first, undefined, hint.replace(/^\((.*)\)$/, "$1") || undefined);
}

async function dispatch(args: readonly string[]): Promise<number> {
  if (languageOf(args[0] ?? "") !== undefined && !args[0].toLowerCase().endsWith(".maude")) {
    throw new InputError(`a command must come before ${args[0]}`, undefined, `To run it once: sscc run ${args[0]}`);
  }
  let code: number = EXIT.done;
  // Like the other flags of the engine, it may stand before the command.
  if (args[0] === "--show-code" && args.length > 1) args = [args[1], args[0], ...args.slice(2)];
  await createProgram((result) => (code = result))
    .hook("preAction", (_, command) => void command.setOptionValue("words", args))
    .parseAsync(args, { from: "user" });
  return code;
}
