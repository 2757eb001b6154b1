import type { Command } from "commander";
import { InputError, type Model, type TestOptions, type TestVerdict, type Warning } from "../../index.js";
import { confidenceOf, counted, decimal, intervalText } from "../../library/figures.js";
import { languageOf } from "../../library/language.js";
import { loadWith } from "../../library/load.js";
import { parseParameters } from "../../library/parameters.js";
import { TEST_ALPHA, worstOf } from "../../library/testing.js";
import { hasTests } from "../../maude/model/directives.js";
import { describeInputError, EXIT, reportInconclusive } from "../failure.js";
import { readSource } from "../files.js";
import { modelsUnder, sameFile } from "../folders.js";
import { interruption } from "../interruption.js";
import { type ErrorJson, errorsOf, printJson } from "../json.js";
import { stderr, stdout } from "../output.js";
import { ProgressLine } from "../progress.js";
import { bold, dim, green, indented, inline, print, red, yellow } from "../text/style.js";
import { count, integer, time } from "../values.js";
import { type AnalysisFlags, hooksOf, loadOptionsOf, withModelFlags } from "./analysis.js";
import { lassoLines } from "./check.js";
import { solutionLines } from "./search.js";

type Flags = AnalysisFlags & Pick<TestOptions, "seed" | "maxStates" | "until" | "maxSteps" | "workers">;

interface FileResult {
  file: string;
  results: TestVerdict[];
  warnings?: Warning[];
}

function evidence({ by, states, value, low = NaN, high = NaN, samples = 0 }: TestVerdict): string {
  if (value === undefined) return states === undefined ? by : `${by}, ${counted(states, "state")}`;
  if (by === "exact") return `exact gives ${decimal(value, 13)}`;
  const interval = intervalText({ mean: value, low, high });
  return `estimate gives ${interval} at ${confidenceOf(TEST_ALPHA)}, ${counted(samples, "run")}`;
}

function verdictLines(verdict: TestVerdict): string[] {
  const { test, outcome, by, file, line, counterexample, solution } = verdict;
  const word = { holds: green, fails: red, unknown: yellow }[outcome](outcome.padEnd(7));
  const lines = [`${word} ${inline(test)} ${dim(`(${evidence(verdict)})`)}`];
  if (outcome !== "holds" && file !== undefined) lines.push(`  at ${inline(file)}:${line}`);
  if (counterexample) lines.push(...indented(lassoLines("Counterexample", counterexample)), "");
  if (solution) lines.push(...indented(solutionLines(solution, 1)));
  else if (outcome === "fails" && by === "search") lines.push("  No reachable state satisfies it.");
  return indented(lines);
}

function summary(files: readonly FileResult[], broken: number): string {
  const results = files.flatMap(({ results }) => results);
  const having = (outcome: TestVerdict["outcome"]): number => results.filter((each) => each.outcome === outcome).length;
  const tested = files.filter(({ results }) => results.length > 0).length;
  const parts = [
    green(`${having("holds")} passed`),
    having("fails") > 0 && red(`${having("fails")} failed`),
    having("unknown") > 0 && yellow(`${having("unknown")} inconclusive`),
  ];
  const remarks = [
    files.length > tested && `${counted(files.length - tested, "file")} without assert or expect`,
    broken > 0 && red(`${counted(broken, "file")} with errors`),
  ];
  return [`${parts.filter(Boolean).join(", ")} in ${counted(tested, "file")}`, ...remarks].filter(Boolean).join("; ");
}

async function test(paths: string[], flags: Flags): Promise<number> {
  const { seed, maxStates, until, maxSteps, workers } = flags;
  const { params } = parseParameters(flags.param ?? [], false);
  const models = modelsUnder(paths.length === 0 ? ["."] : paths);
  const progress = new ProgressLine();
  const files: FileResult[] = [];
  const failures: { path: string; error: InputError; excusable: boolean }[] = [];
  const imported: string[] = [];
  // A test that fails must not pass because nobody read on.
  stdout.outlivesReader = true;

  async function load(path: string, named: boolean): Promise<Model | undefined> {
    const source = readSource(path);
    if ((flags.language ?? languageOf(path)) === "maude" && !hasTests(source)) {
      // Most Maude files are no models, and have no first state.
      if (named) files.push({ file: path, results: [] });
      return undefined;
    }
    const options = loadOptionsOf(path, flags, params, progress);
    const resolve: typeof options.resolve = (name, from) => {
      const found = options.resolve?.(name, from);
      if (typeof found === "object" && "name" in found) imported.push(found.name);
      return found;
    };
    return loadWith(source, { ...options, resolve }, hooksOf(flags));
  }

  for (const { path, named } of models) {
    if (interruption().aborted) break;
    let model: Model | undefined;
    try {
      if ((model = await load(path, named)) === undefined) continue;
      let heading = [bold(inline(path))];
      const { results, warnings } = await model.test({
        ...{ seed, maxStates, until, maxSteps, workers, signal: interruption() },
        onProgress: ({ test }) => progress.show(() => `${inline(path)}: ${inline(test)}`),
        onResult(verdict) {
          progress.clear();
          if (!flags.json) print([...heading, ...verdictLines(verdict)]);
          heading = [];
          if (verdict.reason !== undefined) reportInconclusive(`${path}: ${verdict.test}: ${verdict.reason}`);
        },
      });
      files.push({ file: path, results, warnings });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failures.push({ path, error, excusable: !named && model === undefined });
    } finally {
      progress.clear();
    }
  }

  // A file that others import need not be a whole model. Its own errors are also theirs.
  const broken = failures.filter(({ path, excusable }) => !excusable || !imported.some((each) => sameFile(each, path)));
  const outcomes = files.flatMap(({ results }) => results.map(({ outcome }) => outcome));
  const wasCut = interruption().aborted;
  if (outcomes.length === 0 && broken.length === 0 && !wasCut) {
    const hint = "Add an assert or an expect to a model, as in expect none stuck.";
    throw new InputError(`there is nothing to test in ${paths.join(", ") || "this folder"}`, undefined, hint);
  }
  const errors: ErrorJson[] = broken.flatMap(({ path, error }) => {
    stderr.write((error.file === undefined ? `${inline(path)}:\n` : "") + describeInputError(error));
    return errorsOf(error).map((each) => ({ ...each, file: each.file ?? path }));
  });
  const outcome = worstOf(wasCut || errors.length > 0 ? [...outcomes, "unknown"] : outcomes);
  if (flags.json) printJson({ outcome, files, ...(errors.length > 0 && { errors }) });
  else print(["", summary(files, broken.length)]);
  if (errors.length > 0) return EXIT.badInput;
  return { holds: EXIT.done, fails: EXIT.no, unknown: EXIT.inconclusive }[outcome];
}

export function defineTest(command: Command): typeof test {
  command
    .summary("check the asserts and expects of models")
    .description("Checks each assert and each expect of the models in these files and folders.")
    .argument("[paths...]", "files and folders (default: this folder)")
    .option("--seed <n>", "the seed of estimates (default: 1)", integer)
    .option("--max-states <n>", "give up on a test after this many states (default: five million)", count)
    .option("--until <time>", "the horizon of an estimate's runs", time)
    .option("--max-steps <n>", "give up on a run after this many events (default: ten million)", count)
    .option("--workers <n>", "threads for estimates (default: one for each core)", count)
    .addHelpText("after", "\nExample:\n  sscc test examples/retry.sscc");
  withModelFlags(command);
  return test;
}
