import type { Command } from "commander";
import type { CheckOptions, Counterexample, Verdict } from "../../index.js";
import { atPoint, counted } from "../../library/figures.js";
import { interruption } from "../interruption.js";
import { stateLines } from "../text/state.js";
import { dim, green, indented, inline, paragraphs, red, section, yellow } from "../text/style.js";
import { traceText } from "../text/trace.js";
import { type AnalysisFlags, DOT_FLAG, perform, withAnalysisFlags } from "./analysis.js";
import { type SpreadFlags, spreadOptions, sweptAnswer, withSpreadFlags } from "./verdicts.js";
import { withGraphFlags } from "./search.js";

type Flags = AnalysisFlags & SpreadFlags & Pick<CheckOptions, "maxStates" | "reduction">;

export function lassoLines(title: string, { prefix, cycle, state, final }: Counterexample): string[] {
  const { lines, numbers } = traceText(prefix);
  const sequel = final ? "The run ends here." : "The formula is false however the run goes on from here.";
  return paragraphs([
    section(title, prefix.length === 0 ? ["from the first state"] : lines),
    stateLines(state, numbers, prefix),
    cycle.length === 0 ? [sequel] : section("Then, for ever", traceText(cycle, lines.length + 1).lines),
  ]);
}

function verdictLines({ formula, outcome, states, counterexample, loop }: Verdict): string[] {
  const paint = { holds: green, fails: red, unknown: yellow }[outcome];
  const headline = `${paint(outcome)}: ${inline(formula)} ${dim(`(${counted(states, "state")})`)}`;
  if (counterexample !== undefined) return [headline, ...indented(lassoLines("Counterexample", counterexample))];
  return [headline, ...(loop === undefined ? [] : indented(lassoLines("A loop that stops the clock", loop)))];
}

function check(file: string, formula: string | undefined, flags: Flags): Promise<number> {
  return perform(
    file,
    flags,
    async ({ model, sweep, progress }) => {
      const { maxStates, reduction } = flags;
      const options = { maxStates, reduction, signal: interruption(), ...spreadOptions(flags, { progress }) };
      if (sweep !== undefined) {
        const result = await model.check(formula, {
          ...{ ...options, sweep },
          onProgress: ({ states, ...point }) => progress.show(() => atPoint(point) + counted(states, "state")),
        });
        const first = result.results.find(({ outcome }) => outcome === "fails");
        const example = (): string[] =>
          first ? verdictLines(first).map((line, i) => (i === 0 ? inline(atPoint(first)) + line : line)) : [];
        return sweptAnswer({ analysis: "sweep", result }, example);
      }
      const result = await model.check(formula, {
        ...options,
        onProgress: ({ formula, states }) => progress.show(() => `${counted(states, "state")}: ${inline(formula)}`),
      });
      const { results } = result;
      const lines = (): string[] =>
        results
          .map(verdictLines)
          .flatMap((part, index) => (part.length > 1 && index < results.length - 1 ? [...part, ""] : part));
      const negative = results.some(({ outcome }) => outcome === "fails");
      return { finding: { analysis: "check", result }, lines, reasons: results.map(({ reason }) => reason), negative };
    },
    { sweeps: true, asked: formula === undefined ? [] : [formula] },
  );
}

export function defineCheck(command: Command): typeof check {
  command
    .summary("decide a temporal formula")
    .description("Decides a temporal formula, or the file's asserts, and shows a counterexample for each that fails.")
    .argument("<file>", "the model")
    .argument("[formula]", "a temporal formula, in quotes (default: the file's asserts)")
    .addHelpText("after", "\nExample:\n  sscc check examples/knowledge.sscc 'eventually knows(/, DONE)'");
  withAnalysisFlags(withSpreadFlags(withGraphFlags(command)), { sweeps: true }).option(...DOT_FLAG);
  return check;
}
