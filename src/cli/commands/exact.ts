import type { Command } from "commander";
import type { ExactOptions } from "../../index.js";
import { atPoint, counted } from "../../library/figures.js";
import { interruption } from "../interruption.js";
import { exactLines, exactSweepLines } from "../text/numbers.js";
import { count, fraction } from "../values.js";
import { type AnalysisFlags, CSV_FLAG, DOT_FLAG, perform, withAnalysisFlags } from "./analysis.js";

type Flags = AnalysisFlags & Pick<ExactOptions, "maxStates" | "precision">;

function exact(file: string, query: string, flags: Flags): Promise<number> {
  return perform(
    file,
    flags,
    async ({ model, sweep, progress }) => {
      const result = await model.exact(query, {
        sweep,
        maxStates: flags.maxStates,
        precision: flags.precision,
        signal: interruption(),
        onProgress: ({ phase, states, ...point }) =>
          progress.show(() => `${atPoint(point)}${phase}, ${counted(states, "state")}`),
      });
      const finding = { analysis: "exact", result } as const;
      if (!("results" in result)) return { finding, lines: () => exactLines(result), reasons: [result.reason] };
      const reasons = result.results.map((each) => each.reason && atPoint(each) + each.reason);
      return { finding, lines: () => exactSweepLines(result.results), reasons };
    },
    { sweeps: true },
  );
}

export function defineExact(command: Command): typeof exact {
  command
    .summary("compute a mean or a probability from the state graph")
    .description("Computes a mean or a probability from the state graph, with a proven bound on the error.")
    .argument("<file>", "the model")
    .argument("<query>", "a state expression or a temporal formula, in quotes")
    .option("--max-states <n>", "give up after this many states (default: five million)", count)
    .option("--precision <e>", "the relative error to stay within (default: 1e-9)", fraction)
    .addHelpText("after", "\nExample:\n  sscc exact examples/tasks.sscc hired");
  withAnalysisFlags(command, { sweeps: true })
    .option(...DOT_FLAG)
    .option(...CSV_FLAG);
  return exact;
}
