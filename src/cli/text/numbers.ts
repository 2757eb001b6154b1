import type { EstimateResult, ExactResult, Histogram, QueryEstimate, SweepPoint } from "../../index.js";
import {
  byQuery,
  clipped,
  confidenceOf,
  decimal,
  errorCells,
  estimateTable,
  exactCells,
  exactTable,
  figures,
  grouped,
  methodOf,
  parametersOf,
  remarksOn,
  remarksOnBounds,
} from "../../library/figures.js";
import { stdout } from "../output.js";
import { bold, cyan, dim, indented, inline, paragraphs, table } from "./style.js";

const WIDEST_QUERY = 100;
const MOST_BARS = 10;
const LONGEST_BAR = 36;

function histogramLines({ from, width, counts }: Histogram): string[] {
  const group = Math.ceil(counts.length / MOST_BARS);
  const bars = Array.from({ length: Math.ceil(counts.length / group) }, (_, bar) =>
    counts.slice(bar * group, (bar + 1) * group).reduce((sum, count) => sum + count, 0),
  );
  if (!(bars.length > 1)) return [];
  const tallest = Math.max(...bars);
  const rows = bars.map((count, bar) => {
    const eighths = Math.ceil((count / tallest) * LONGEST_BAR * 8);
    const drawn = "█".repeat(eighths >> 3) + " ▏▎▍▌▋▊▉"[eighths & 7].trim();
    return [dim(decimal(from + bar * group * width)), `${cyan(drawn)} ${dim(grouped(count))}`];
  });
  return table(rows, [0]);
}

const remarks = (result: QueryEstimate): string[] => remarksOn(result).map(inline);

const title = (query: string): string => bold(clipped(inline(query), WIDEST_QUERY));

function single(result: QueryEstimate, confidence: string): string[] {
  if (result.mean === null) return [title(result.query), "  unknown"];
  const [mean, low, high] = figures(result);
  const rows = [
    result.outcome === "unknown" ? [`${result.kind} so far`, mean] : [result.kind, bold(mean)],
    [`${confidence} interval`, `[${low}, ${high}]${result.outcome === "unknown" ? ", with no guarantee" : ""}`],
    ...(result.kind === "mean" && result.deviation !== null ? [["deviation", decimal(result.deviation, 4)]] : []),
    ["samples", grouped(result.samples)],
    ...methodOf(result).map((row) => row.map(inline)),
  ];
  const histogram = stdout.terminal && result.kind !== "probability" ? histogramLines(result.histogram) : [];
  return [title(result.query), ...indented(paragraphs([[...table(rows), ...remarks(result)], histogram]))];
}

function curve(results: readonly QueryEstimate[], confidence: string): string[] {
  const [header, ...rows] = estimateTable(results, confidence, (low, high) => `[${low}, ${high}]`).map((row) =>
    row.map(inline),
  );
  return [
    title(results[0].query),
    ...indented(table([header.slice(0, -1).map(dim), ...rows], [...header.slice(0, -3).keys(), header.length - 2])),
  ];
}

export function estimateLines({ seed, alpha, results }: EstimateResult): string[] {
  const confidence = confidenceOf(alpha);
  const parts = byQuery(results).map((group) =>
    group[0].parameter === undefined ? single(group[0], confidence) : curve(group, confidence),
  );
  return paragraphs([...parts, [dim(`seed ${seed}`)]]);
}

export function exactLines(results: readonly (ExactResult & Partial<SweepPoint>)[]): string[] {
  return paragraphs(
    byQuery(results).map((group) => (group[0].parameter === undefined ? oneExact(group[0]) : exactCurve(group))),
  );
}

function oneExact(result: ExactResult): string[] {
  const values = exactCells(result).map(([name, text]) => [name, bold(text)]);
  const rows = [...values, errorCells(result), ["states", grouped(result.states)]].filter((row) => row.length > 0);
  return [title(result.query), ...indented([...table(rows), ...remarksOnBounds([result]).map(inline)])];
}

function exactCurve(results: readonly (ExactResult & Partial<SweepPoint>)[]): string[] {
  const [header, ...rows] = exactTable(results);
  const names = header.slice(0, -1).map((name) => dim(inline(name)));
  const lines = table(
    [names, ...rows.map((row) => row.with(-1, dim(row.at(-1)!)))],
    [...parametersOf(results[0]).keys(), names.length - 1],
  );
  return [title(results[0].query), ...indented([...lines, ...remarksOnBounds(results).map(inline)])];
}
