import type { Command } from "commander";
import type { ExactOptions, ExactResults } from "../../index.js";
import { atPoint, counted } from "../../library/figures.js";
import { interruption } from "../interruption.js";
import { exactLines } from "../text/numbers.js";
import { count, fraction } from "../values.js";
import { type AnalysisFlags, CSV_FLAG, DOT_FLAG, perform, withAnalysisFlags } from "./analysis.js";
import { type SpreadFlags, spreadOptions, withSpreadFlags } from "./verdicts.js";

type Flags = AnalysisFlags & SpreadFlags & Pick<ExactOptions, "maxStates" | "precision">;

function exact(file: string, queries: string[], flags: Flags): Promise<number> {
  return perform(
    file,
    flags,
    async ({ model, sweep, progress }) => {
      const options: ExactOptions = {
        sweep,
        ...spreadOptions(flags, { progress }),
        maxStates: flags.maxStates,
        precision: flags.precision,
        signal: interruption(),
        onProgress: ({ phase, states, ...point }) =>
          progress.show(() => `${atPoint(point)}${phase}, ${counted(states, "state")}`),
      };
      const result = await (queries.length === 1 ? model.exact(queries[0], options) : model.exact(queries, options));
      const results: ExactResults["results"] = "results" in result ? result.results : [result];
      const reasons = results.map(
        (each) => each.reason && atPoint(each) + (queries.length > 1 ? `${each.query}: ` : "") + each.reason,
      );
      return { finding: { analysis: "exact", result }, lines: () => exactLines(results), reasons };
    },
    { sweeps: true, asked: queries },
  );
}

export function defineExact(command: Command): typeof exact {
  command
    .summary("compute a mean or a probability from the state graph")
    .description("Computes a mean or a probability from the state graph, with a proven bound on the error.")
    .argument("<file>", "the model")
    .argument("<query...>", "state expressions, temporal formulas or measures, each in quotes")
    .option("--max-states <n>", "give up after this many states (default: five million)", count)
    .option("--precision <e>", "the relative error to stay within (default: 1e-9)", fraction)
    .addHelpText("after", "\nExample:\n  sscc exact examples/chains/tandem.sscc 'longrun jobs' 'jobs at 0.2'");
  withAnalysisFlags(withSpreadFlags(command), { sweeps: true })
    .option(...DOT_FLAG)
    .option(...CSV_FLAG);
  return exact;
}
