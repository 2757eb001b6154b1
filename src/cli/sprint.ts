import { statSync } from "node:fs";
import { Interrupted, watchInterrupts } from "../diagnostic/interrupt.js";
import { languageOf } from "../library/language.js";
import { forbidSolver } from "../library/hooks.js";
import { reportOutputFailure } from "./failure.js";
import { runMaude } from "./maude.js";
import { stderr, stdout } from "./output.js";
import { standardInput } from "./standard-input.js";

export interface Sprint {
  readonly done?: number;
  readonly unread?: Uint8Array;
}

/**
 * Within a long computation, a sprint lasts about what a worker costs to start. Modules and short commands may go on for
 * longer, since the worker would have to read them again.
 */
const BUDGET_MS = { within: 40, between: 250 };
const LARGEST_FILE = 8192;

function isSmallFile(path: string): boolean {
  try {
    const found = statSync(path);
    return languageOf(path) === "maude" && found.isFile() && found.size <= LARGEST_FILE;
  } catch {
    return false;
  }
}

/** What a Maude session does to the world is to print and to read standard input, so holding back both undoes it. */
export async function rehearse(args: readonly string[], budgetMs?: typeof BUDGET_MS): Promise<string | undefined> {
  const start = process.cpuUsage();
  watchInterrupts((moment) => budgetMs !== undefined && process.cpuUsage(start).user > budgetMs[moment] * 1000);
  forbidSolver(new Interrupted());
  standardInput.reserve();
  stdout.withheld = stderr.withheld = true;
  const code = await runMaude(args).catch(() => undefined);
  const [printed, complaints] = [stdout.release(), stderr.release()];
  return code === 0 && complaints === "" ? printed : undefined;
}

/**
 * Starting a worker takes longer than running a small Maude file does, so such a file is tried on the main thread first.
 * If it ends quickly and cleanly, `done` is the exit code. Otherwise nothing has been printed, and a worker must start
 * afresh, with `unread` put back before standard input.
 */
export async function sprint(args: readonly string[]): Promise<Sprint> {
  const files = args.filter((arg) => !arg.startsWith("-"));
  if (files.length === 0 || !files.every(isSmallFile)) return {};
  if (args.some((arg) => arg.startsWith("--") || arg === "-interactive")) return {};
  const printed = await rehearse(args, BUDGET_MS);
  if (printed === undefined) return { unread: standardInput.unread };
  try {
    stdout.write(printed);
    return { done: 0 };
  } catch (error) {
    return { done: reportOutputFailure(error) };
  }
}
