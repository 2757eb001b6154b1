import type { ExactResult, QueryEstimate, SweepPoint } from "../index.js";
import type { Finding } from "./finding.js";

type Cell = string | number | null | undefined;

/**
 * A spreadsheet takes a cell for a formula if it starts with one of these signs, quoted or not, and where commas are
 * decimal it starts a new cell at a semicolon. An apostrophe in front makes it text.
 */
const FORMULA = /(^|;)(?=[\s"\p{Cf}]*[=+\-@＝＋－＠])/gu;

function cell(value: Cell): string {
  if (typeof value !== "string")
    return value === Infinity ? "Infinity" : value === -Infinity ? cell("-Infinity") : String(value ?? "");
  const text = value.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").replace(FORMULA, "$1'");
  return /^\w*$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
}

export const csvLine = (cells: readonly Cell[]): string => `${cells.map(cell).join(",")}\r\n`;

/** Several parameters get a column each, after those that every table has. */
function table<Row extends Partial<SweepPoint>>(
  columns: readonly (keyof Row & string)[],
  rows: readonly Row[],
): string {
  const swept = Object.keys(rows[0]?.parameters ?? {});
  const names = swept.length > 1 ? swept : [];
  const cells = (row: Row): Cell[] => [
    ...columns.map((column) => row[column] as Cell),
    ...names.map((name) => row.parameters![name]),
  ];
  return [[...columns, ...names.map((name) => `parameters.${name}`)], ...rows.map(cells)].map(csvLine).join("");
}

const POINT = ["query", "parameterName", "parameter"] as const;

/** One row for each query and value of a sweep, with the names of the JSON fields. Only numbers have such a table. */
export function csvOf(finding: Finding): string | undefined {
  if (finding.analysis === "estimate") {
    const { seed, alpha, results } = finding.result;
    return table<QueryEstimate & { seed: number; alpha: number }>(
      [...POINT, "mean", "low", "high", "samples", "deviation", "alpha", "seed", "outcome", "reason"],
      results.map((result) => ({ ...result, seed, alpha })),
    );
  }
  if (finding.analysis !== "exact") return undefined;
  return table<ExactResult & Partial<SweepPoint>>(
    [...POINT, "min", "max", "states", "error", "absoluteError", "outcome", "reason"],
    "results" in finding.result ? finding.result.results : [finding.result],
  );
}
