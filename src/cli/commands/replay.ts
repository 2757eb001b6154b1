// run --replay
import type { ReplayResult } from "../../index.js";
import { counted, decimal } from "../../library/figures.js";
import { loadWith } from "../../library/load.js";
import { parseParameters } from "../../library/parameters.js";
import { EXIT } from "../failure.js";
import { readSource } from "../files.js";
import { interruption } from "../interruption.js";
import { printJson } from "../json.js";
import { ProgressLine } from "../progress.js";
import { stateLines } from "../text/state.js";
import { dim, green, paragraphs, print, red, section, yellow } from "../text/style.js";
import { traceText } from "../text/trace.js";
import { type AnalysisFlags, hooksOf, loadOptionsOf } from "./analysis.js";

export interface ReplayFlags {
  replay?: string;
  which?: number;
}

function replayLines(result: ReplayResult): string[] {
  const { outcome, seed, time, steps, trace, cycleFrom = trace.length } = result;
  const word = { final: green("final"), stuck: red("stuck"), limit: yellow("end of the trace") }[outcome];
  const when = time === null ? "" : ` at time ${decimal(time)},`;
  const prefix = traceText(trace.slice(0, cycleFrom));
  const cycle = traceText(trace.slice(cycleFrom), prefix.lines.length + 1);
  return paragraphs([
    section("Trace", prefix.lines),
    section("The cycle, once", cycle.lines),
    [`${word}${when} after ${counted(steps, "step")}${seed === null ? "" : ` ${dim(`(seed ${seed})`)}`}`],
    stateLines(result, [...prefix.numbers, ...cycle.numbers]),
  ]);
}

export async function replay(file: string, saved: string, flags: AnalysisFlags & ReplayFlags): Promise<number> {
  const { params } = parseParameters(flags.param ?? [], false);
  const [source, trace] = [readSource(file), readSource(saved)];
  const model = await loadWith(source, loadOptionsOf(file, flags, params, new ProgressLine()), hooksOf(flags));
  const result = await model.replay(trace, { which: flags.which, signal: interruption() });
  if (flags.json) printJson(result);
  else print(replayLines(result));
  return EXIT.done;
}
