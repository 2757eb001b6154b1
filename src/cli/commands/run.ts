import { type Command, Option } from "commander";
import { InputError, type RunOptions, type RunResult, type Step } from "../../index.js";
import { counted, decimal, endingOf } from "../../library/figures.js";
import { interruption } from "../interruption.js";
import { stdout } from "../output.js";
import { stateLines } from "../text/state.js";
import { dim, green, paragraphs, red, yellow } from "../text/style.js";
import { RunningTrace } from "../text/trace.js";
import { count, integer, natural, time } from "../values.js";
import { type AnalysisFlags, perform, withAnalysisFlags } from "./analysis.js";
import { replay, type ReplayFlags } from "./replay.js";

type Flags = AnalysisFlags & ReplayFlags & Pick<RunOptions, "seed" | "sample" | "until" | "maxSteps" | "trace">;

function headline(result: RunResult): string {
  const { outcome, time, steps, seed, sample } = result;
  const word = { final: green, stuck: red, limit: yellow }[outcome](endingOf(result));
  return `${word} at time ${decimal(time)}, after ${counted(steps, "step")} ${dim(`(seed ${seed}${sample === undefined ? "" : `, sample ${sample}`})`)}`;
}

function run(file: string, flags: Flags): Promise<number> {
  if (flags.replay !== undefined) return replay(file, flags.replay, flags);
  if (flags.which !== undefined) throw new InputError("--which applies only to --replay");
  return perform(file, flags, async ({ model, progress }) => {
    const { seed, sample, until, maxSteps } = flags;
    const running = new RunningTrace();
    const printStep = (step: Step): void => {
      progress.clear();
      running.hear(step);
    };
    const result = await model.run({
      seed,
      sample,
      until,
      maxSteps,
      trace: flags.trace && flags.json,
      onStep: flags.trace && !flags.json ? printStep : undefined,
      signal: interruption(),
      onProgress: ({ time, steps }) => {
        stdout.flush();
        if (!running.started || !stdout.terminal)
          progress.show(() => `time ${decimal(time)}, ${counted(steps, "step")}`);
      },
    });
    running.end();
    const lines = (): string[] => paragraphs([[headline(result)], stateLines(result)]);
    return { finding: { analysis: "run", result }, lines, reasons: [result.reason] };
  });
}

export function defineRun(command: Command): typeof run {
  command
    .summary("run a model once")
    .description("Runs a model once, and shows the spaces with their stores, what is blocked and what is observed.")
    .argument("<file>", "the model")
    .option("--seed <n>", "the seed (default: a fresh one, which is printed)", integer)
    .option("--sample <i>", "replay this run of the estimate that had the same seed (default: 0)", natural)
    .option("--until <time>", "stop at this time", time)
    .option("--max-steps <n>", "stop after this many events (default: ten million)", natural)
    .option("--trace", "show each rule that fires, and when")
    .addOption(
      new Option("--replay <file>", "follow a trace or counterexample that was saved with --json").conflicts([
        "seed",
        "sample",
        "until",
        "maxSteps",
        "report",
      ]),
    )
    .option("--which <n>", "of several traces in that file, follow this one (default: 1)", count)
    .addHelpText("after", "\nExample:\n  sscc run examples/containers.sscc --trace");
  withAnalysisFlags(command);
  return run;
}
