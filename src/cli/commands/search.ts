import type { Command } from "commander";
import type { SearchOptions, SearchResult, Solution } from "../../index.js";
import { assignment, atPoint, counted } from "../../library/figures.js";
import { otherBindings } from "../../library/knowledge.js";
import { interruption } from "../interruption.js";
import { stateLines } from "../text/state.js";
import { bold, green, indented, inline, paragraphs, print, red, section, yellow } from "../text/style.js";
import { traceText } from "../text/trace.js";
import { count, natural } from "../values.js";
import { type AnalysisFlags, DOT_FLAG, perform, withAnalysisFlags } from "./analysis.js";
import { type SpreadFlags, spreadOptions, sweptAnswer, withSpreadFlags } from "./verdicts.js";

type Flags = AnalysisFlags &
  SpreadFlags &
  Pick<SearchOptions, "all" | "weakest" | "limit" | "depth" | "maxStates" | "reduction">;

export function solutionLines(solution: Solution, number: number, before = ""): string[] {
  const bindings = inline(assignment(solution.bindings));
  const title = bold(`${before}Solution ${number}`) + (bindings && `, with ${bindings}`);
  const { lines, numbers } = traceText(solution.trace);
  return [
    title,
    ...indented(
      paragraphs([
        section("Also with", otherBindings(solution).map(inline)),
        section("Trace", lines),
        stateLines(solution, numbers, solution.trace),
      ]),
    ),
    "",
  ];
}

function conclusion({ outcome, states, solutions, reason, depth }: SearchResult): string {
  const covered = counted(states, "state");
  if (outcome === "none") return `${red("none")}: no solution in ${covered}, and the search is complete`;
  const found = solutions.length === 0 ? "no solution" : counted(solutions.length, "solution");
  const word = outcome === "found" ? green(outcome) : yellow(outcome);
  const reach = depth === undefined ? "" : `, which cover the first ${counted(depth, "event")}`;
  return `${word}: ${found} in ${covered}${reason === undefined ? "" : ` so far${reach}`}`;
}

function search(file: string, query: string, flags: Flags): Promise<number> {
  return perform(
    file,
    flags,
    async ({ model, sweep, progress }) => {
      const { all, weakest, limit, depth, maxStates, reduction } = flags;
      const options = {
        all,
        weakest,
        limit,
        depth,
        maxStates,
        reduction,
        signal: interruption(),
        ...spreadOptions(flags, { progress }),
      };
      if (sweep !== undefined) {
        const result = await model.search(query, {
          ...{ ...options, sweep },
          onProgress: ({ states, ...point }) => progress.show(() => atPoint(point) + counted(states, "state")),
        });
        const first = result.results.find(({ solutions }) => solutions.length > 0);
        const example = (): string[] =>
          first ? solutionLines(first.solutions[0], 1, inline(atPoint(first))).slice(0, -1) : [];
        return sweptAnswer({ analysis: "sweep", query, result }, example);
      }
      let found = 0;
      const result = await model.search(query, {
        ...options,
        onProgress: ({ states }) => progress.show(() => `${counted(states, "state")}, ${counted(found, "solution")}`),
        onSolution: (solution) => {
          found++;
          if (flags.json) return;
          progress.clear();
          print(solutionLines(solution, found));
        },
      });
      return {
        finding: { analysis: "search", query, result },
        lines: () => [
          conclusion(result),
          ...(result.condition === undefined ? [] : [`exactly for the inputs where ${inline(result.condition)}`]),
        ],
        reasons: [result.reason],
        negative: result.outcome === "none",
      };
    },
    { sweeps: true, asked: [query] },
  );
}

export function withGraphFlags(command: Command): Command {
  return command
    .option("--max-states <n>", "give up after this many states", count)
    .option("--no-reduction", "follow every order of events, even where one is enough");
}

export function defineSearch(command: Command): typeof search {
  command
    .summary("find reachable states")
    .description("Finds reachable states where an expression holds, over every choice and feasible order of events.")
    .argument("<file>", "the model")
    .argument("<expression>", "a state expression, in quotes")
    .option("--all", "list one solution for each distinct map of stores")
    .option("--weakest", "also give all the inputs for which there is a solution")
    .option("--limit <n>", "stop after this many solutions (default: 1, or none with --all)", count)
    .option("--depth <n>", "look at most this many events ahead", natural)
    .addHelpText("after", "\nExample:\n  sscc search examples/knowledge.sscc 'some s: knows(s, Y > 9)'");
  withAnalysisFlags(withSpreadFlags(withGraphFlags(command)), { sweeps: true }).option(...DOT_FLAG);
  return search;
}
