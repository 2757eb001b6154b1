import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import { type EstimateOptions, InputError, type Quatex } from "../../index.js";
import { sourceOf } from "../../library/decode.js";
import { atPoint, counted, intervalText } from "../../library/figures.js";
import { parseConstants, parseVersus } from "../../library/parameters.js";
import { printable } from "../failure.js";
import { readSource } from "../files.js";
import { interruption } from "../interruption.js";
import { stderr } from "../output.js";
import { bar } from "../progress.js";
import { SamplesFile } from "../samples-file.js";
import { estimateLines } from "../text/numbers.js";
import { inline } from "../text/style.js";
import { count, fraction, integer, repeated, time, width } from "../values.js";
import { type AnalysisFlags, CSV_FLAG, perform, withAnalysisFlags } from "./analysis.js";

type Flags = AnalysisFlags &
  Pick<
    EstimateOptions,
    "alpha" | "delta" | "samples" | "seed" | "until" | "maxSteps" | "workers" | "queue" | "split"
  > & {
    versus?: string[];
    quatex?: string;
    step?: Quatex["step"];
    define?: string[];
  };

function questions(queries: string[], { quatex, step, define }: Flags): string[] | Quatex {
  if (quatex === undefined) {
    if (step ?? define) throw new InputError(`--${step ? "step" : "define"} applies only to --quatex`);
    if (queries.length > 0) return queries;
    throw new InputError("there is nothing to estimate", undefined, "Give a query, such as time, or --quatex FILE.");
  }
  if (queries.length > 0) throw new InputError("give either queries or --quatex, and not both");
  const isText = /\beval\b[^]*\[/.test(quatex) && !existsSync(quatex);
  return { quatex: isText ? quatex : readSource(quatex), step, constants: parseConstants(define ?? []) };
}

function estimate(file: string, queries: string[], flags: Flags): Promise<number> {
  const asked = questions(queries, flags);
  const { alpha, delta, samples, seed, until, maxSteps, workers, queue, split } = flags;
  const versus = parseVersus(flags.versus ?? []);
  const samplesFile = flags.samplesOut === undefined ? undefined : new SamplesFile(flags.samplesOut);
  return perform(
    file,
    flags,
    async ({ model, sweep, progress }) => {
      const result = await model.estimate(asked, {
        ...{ alpha, delta, samples, seed, until, maxSteps, workers, queue, sweep, split, versus },
        onSample: samplesFile?.hear,
        signal: interruption(),
        onNotice: (text) => {
          progress.clear();
          stderr.write(`sscc: ${printable(text)}\n`);
        },
        onProgress: ({ runs, expected, query, interval, ...point }) =>
          progress.show(() => {
            const value = interval === undefined ? "" : `  ${intervalText(interval)}`;
            return `${bar(runs / expected)} ${atPoint(point)}${counted(runs, "run")}${value}  ${inline(query)}`;
          }),
      });
      const several = new Set(result.results.map(({ query }) => query)).size > 1;
      const reasons = result.results.map(
        (each) => each.reason && `${several ? `${each.query}: ` : ""}${atPoint(each)}${each.reason}`,
      );
      const finding = { analysis: "estimate", result } as const;
      return { finding, lines: () => estimateLines(result), reasons, save: () => samplesFile?.finish() };
    },
    { sweeps: true, asked: "quatex" in asked ? [sourceOf(asked.quatex, "").text] : asked },
  ).finally(() => samplesFile?.close());
}

export function defineEstimate(command: Command): typeof estimate {
  command
    .summary("estimate means and probabilities by sampling")
    .description("Estimates means and probabilities from many runs, each with a confidence interval.")
    .argument("<file>", "the model")
    .argument("[queries...]", "state expressions or temporal formulas, each in quotes")
    .option("--quatex <file>", "ask in QuaTEx instead: a file, or the text itself")
    .addOption(new Option("--step <unit>", "how far QuaTEx's # moves, by default one event").choices(["event", "run"]))
    .option("-D, --define <name=value>", "the value of QuaTEx's $name (repeatable)", repeated)
    .option("--alpha <a>", "one minus the confidence (default: 0.05)", fraction)
    .option(
      "--delta <d>",
      "the half-width to reach, as 0.02 or 10% (default: 1% of a mean, 0.01 for a probability)",
      width,
    )
    .option("--samples <n>", "take exactly this many runs instead", count)
    .option("--split <level>", "estimate a rare event by splitting on an expression that grows towards it")
    .option("--versus <name=value>", "give the difference that this change of a param makes (repeatable)", repeated)
    .option("--seed <n>", "the seed (default: a fresh one, which is printed)", integer)
    .option("--until <time>", "the horizon of each run", time)
    .option("--max-steps <n>", "give up on a run after this many events (default: ten million)", count)
    .option("--workers <n>", "threads (default: one for each core)", count)
    .option("--queue <url>", "hand the runs to `sscc worker`s through this Redis or Valkey")
    .addHelpText("after", "\nExample:\n  sscc estimate examples/tasks.sscc time hired --delta 0.05");
  withAnalysisFlags(command, { sweeps: true })
    .option(...CSV_FLAG)
    .option("--samples-out <file>", "also write the values of each run, as CSV");
  return estimate;
}
