// What search and check print for a sweep.
import type { Command } from "commander";
import type { EstimateOptions } from "../../index.js";
import { atPoint, byQuery, verdictTable } from "../../library/figures.js";
import { type Finding, verdictsOf } from "../../report/finding.js";
import { printable } from "../failure.js";
import { stderr } from "../output.js";
import { bold, dim, green, indented, inline, paragraphs, red, table, yellow } from "../text/style.js";
import { count } from "../values.js";
import type { Answer, Job } from "./analysis.js";

export type SpreadFlags = Pick<EstimateOptions, "workers" | "queue">;

export function withSpreadFlags(command: Command): Command {
  return command
    .option("--workers <n>", "threads for a sweep (default: one for each core)", count)
    .option("--queue <url>", "hand a sweep to `sscc worker`s through this Redis or Valkey");
}

export function spreadOptions(
  { workers, queue }: SpreadFlags,
  { progress }: Pick<Job, "progress">,
): SpreadFlags & Pick<EstimateOptions, "onNotice"> {
  const onNotice = (text: string): void => {
    progress.clear();
    stderr.write(`sscc: ${printable(text)}\n`);
  };
  return { workers, queue, onNotice };
}

const PAINT = { found: green, holds: green, none: red, fails: red, unknown: yellow };

/** `example` shows the first solution or counterexample. */
export function sweptAnswer(finding: Finding & { analysis: "sweep" }, example: () => string[]): Answer {
  const results = verdictsOf(finding);
  const tableOf = (group: typeof results): string[] => {
    const [header, ...rows] = verdictTable(group);
    const painted = rows.map((row, i) => row.with(-2, PAINT[group[i].outcome](row.at(-2)!)));
    const numbers = [...header.keys()].filter((column) => column !== header.length - 2);
    return [
      bold(inline(group[0].query)),
      ...indented(table([header.map((name) => dim(inline(name))), ...painted], numbers)),
    ];
  };
  const outcomes = results.map(({ outcome }) => outcome);
  return {
    finding,
    lines: () => paragraphs([...byQuery(results).map(tableOf), example()]),
    reasons: results.map((each) => each.reason && atPoint(each) + each.reason),
    negative: outcomes.includes("fails") || outcomes.every((outcome) => outcome === "none"),
  };
}
