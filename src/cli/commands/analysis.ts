// What the five analyses share on the command line: the flags that name a model, and the way a result leaves.
import { type Command, Option } from "commander";
import {
  InputError,
  type LanguageName,
  type Model,
  type Sweep,
  type LoadOptions,
  type Source,
  type Reading,
} from "../../index.js";
import { languageOf, LANGUAGES, READINGS } from "../../library/language.js";
import { loadWith } from "../../library/load.js";
import type { Hooks } from "../../library/model.js";
import { parseParameters } from "../../library/parameters.js";
import type { Finding } from "../../report/finding.js";
import { EXIT, reportInconclusive, reportWarning } from "../failure.js";
import { readSource, resolveSource } from "../files.js";
import { pollInterrupts } from "../interruption.js";
import { afterResult, printJson } from "../json.js";
import { ClosedPipe, stdout, showCode } from "../output.js";
import { ProgressLine } from "../progress.js";
import type { ReportFlags } from "../report.js";
import { print, dim } from "../text/style.js";
import { count, repeated } from "../values.js";

export interface AnalysisFlags extends ReportFlags {
  json?: boolean;
  param?: string[];
  data?: string[];
  rules?: string;
  init?: string;
  module?: string;
  reading?: Reading;
  strategy?: string;
  assign?: string;
  language?: LanguageName;
  solverLimit?: number;
  showCode?: boolean;
}

export interface Job {
  readonly model: Model;
  readonly sweep?: Sweep[];
  readonly progress: ProgressLine;
}

export interface Answer {
  /** Its `result` is the JSON value. */
  readonly finding: Finding;
  /** Its text, less what has been printed on the way. */
  readonly lines: () => string[];
  /** Why it is incomplete. */
  readonly reasons: readonly (string | undefined)[];
  /** Completes a file of the command's own. */
  readonly save?: () => void;
  /** No solution, or a property fails. That stands even where another part of the answer is inconclusive. */
  readonly negative?: boolean;
}

export function withModelFlags(command: Command, { sweeps = false } = {}): Command {
  const sweep = sweeps ? ", or sweep it: n=1..10, p=0.1..0.9:0.2, k=2,3,5" : "";
  return command
    .optionsGroup("Model:")
    .option("--param <name=value>", `set a param (repeatable)${sweep}`, repeated)
    .option("--data <table=file>", "read a table from another file (repeatable)", repeated)
    .option("--rules <file>", "run an edited copy of the calculus's rules")
    .option("--init <term>", "the first state of a Maude model")
    .option("--module <name>", "the module of that term (default: the last)")
    .addOption(
      new Option("--reading <name>", "what a step of a Maude model is (default: by its operators)").choices(READINGS),
    )
    .option("--strategy <expr>", "restrict the rewrites of a Maude model by a strategy")
    .option("--assign <method>", "give its steps probabilities by a method of umaudemc's, or by the one in @file")
    .addOption(new Option("--language <name>", "the language, if the extension does not say").choices(LANGUAGES))
    .option("--solver-limit <n>", "the work that Z3 may spend on one query (default: 5000000)", count)
    .optionsGroup("Output:")
    .option("--json", "print the result as JSON")
    .option("--watch", "run again whenever a file that was read changes");
}

export function withAnalysisFlags(command: Command, options: { sweeps?: boolean } = {}): Command {
  return withModelFlags(command, options).option(
    "--report <file>",
    "also write a page with pictures, as one HTML file",
  );
}

export const DOT_FLAG = ["--dot <file>", "also write the state graph, for Graphviz"] as const;
export const CSV_FLAG = ["--csv <file>", "also write the table of results"] as const;

function languageFor(file: string): LanguageName {
  const language = languageOf(file);
  if (language !== undefined) return language;
  const extensions = LANGUAGES.map((name) => `.${name}`).join(", ");
  throw new InputError(
    `cannot tell the language of ${file === "-" ? "standard input" : file}`,
    undefined,
    `Give --language NAME, or end the file's name in one of ${extensions}.`,
  );
}

function tablesOf(assignments: readonly string[]): Record<string, Source> {
  const tables = new Map<string, Source>();
  for (const assignment of assignments) {
    const [, name, file] = /^\s*([^=]+?)\s*=(.+)$/.exec(assignment) ?? [];
    if (name === undefined) {
      throw new InputError(
        `--data ${assignment} names no table and file`,
        undefined,
        "Write it as --data Links=other.csv.",
      );
    }
    if (tables.has(name)) throw new InputError(`--data gives the table ${name} twice`);
    tables.set(name, readSource(file));
  }
  return Object.fromEntries(tables);
}

function readingLines({ result }: Finding): string[] {
  const { reading } = result as { reading?: Reading };
  return reading === undefined ? [] : [dim(`reading: ${reading}`)];
}

export function loadOptionsOf(
  file: string,
  flags: AnalysisFlags,
  params: LoadOptions["params"],
  progress: ProgressLine,
): LoadOptions & { rules?: Source; data?: Record<string, Source> } {
  return {
    language: flags.language ?? languageFor(file),
    params,
    data: tablesOf(flags.data ?? []),
    rules: flags.rules === undefined ? undefined : readSource(flags.rules),
    init: flags.init,
    module: flags.module,
    reading: flags.reading,
    strategy: flags.strategy,
    assign: flags.assign?.startsWith("@") ? readSource(flags.assign.slice(1)).text : flags.assign,
    resolve: resolveSource,
    solverLimit: flags.solverLimit,
    onWarning(warning) {
      progress.clear();
      reportWarning(warning);
    },
  };
}

export const hooksOf = (flags: AnalysisFlags): Hooks => ({
  poll: pollInterrupts,
  onSource: flags.showCode ? showCode : undefined,
});

/** Loads the model, gets the answer from `analyse`, prints it, and gives the exit code. */
export async function perform(
  file: string,
  flags: AnalysisFlags,
  analyse: (job: Job) => Promise<Answer>,
  { sweeps = false, asked }: { sweeps?: boolean; asked?: readonly string[] } = {},
): Promise<number> {
  const { params, sweep } = parseParameters(flags.param ?? [], sweeps);
  const writes = (flags.report ?? flags.dot ?? flags.csv ?? flags.samplesOut) !== undefined;
  const reporter = writes ? new (await import("../report.js")).Reporter(flags) : undefined;
  stdout.outlivesReader = writes;
  const source = readSource(file);
  const progress = new ProgressLine();
  const [options, hooks] = [loadOptionsOf(file, flags, params, progress), { ...hooksOf(flags), asked }];
  const model = await (reporter?.load(source, options, hooks) ?? loadWith(source, options, hooks));
  const answer = await analyse({ model, sweep, progress }).finally(() => progress.clear());
  try {
    if (flags.json) printJson(answer.finding.result);
    else print([...answer.lines(), ...readingLines(answer.finding)]);
  } catch (error) {
    // A property that fails must not pass for one that holds because nobody read on.
    if (!(error instanceof ClosedPipe)) throw error;
  } finally {
    // Neither a closed pipe nor a file that cannot be written costs the other its result.
    await Promise.resolve()
      .then(answer.save)
      .finally(() => reporter?.write(answer.finding))
      .catch(afterResult);
  }
  const reasons = new Set(answer.reasons.filter((reason) => reason !== undefined));
  reasons.forEach((reason) => reportInconclusive(reason));
  return answer.negative ? EXIT.no : reasons.size > 0 ? EXIT.inconclusive : EXIT.done;
}
