// Results in words, alike on a terminal and on a page.
import type { QueryEstimate } from "../analysis/estimate/result.js";
import type { ExactResult } from "../analysis/exact/result.js";
import type { RunResult } from "../analysis/run.js";
import type { Value } from "../property/query.js";
import type { SweepPoint } from "./sweep.js";

export function clipped(text: string, width: number): string {
  return text.length <= width ? text : `${text.slice(0, width - 1)}…`;
}

/** Whole numbers in full, and others to a number of significant digits. */
export function decimal(value: number, digits = 6): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "undefined" : value > 0 ? "infinity" : "-infinity";
  if (Number.isSafeInteger(value)) return String(value);
  const whole = Math.floor(Math.log10(Math.abs(value))) + 1;
  return String(Number(value.toPrecision(Math.min(whole < 16 ? Math.max(digits, whole + 1) : digits, 17))));
}

export const valueText = (value: Value | string): string =>
  typeof value === "number" ? decimal(value) : String(value);

export function cellLines(cells: Readonly<Record<string, Value | string>> = {}): string[] {
  return Object.entries(cells).map(([name, value]) => `${name} = ${valueText(value)}`);
}

export function assignment(values: Readonly<Record<string, Value | string>>): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");
}

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** How a run ended. A limit that the user set is named; any other has a reason of its own. */
export function endingOf({ outcome, limit, reason }: RunResult, name = `--${limit}`): string {
  return outcome !== "limit" ? outcome : reason === undefined ? `stopped by ${name}` : "stopped";
}

/** Names the value of a sweep that a line is about. */
/** QuaTEx's `parametric` gives a row its one parameter, and no `parameters`. */
export function parametersOf({
  parameters,
  parameterName = "parameter",
  parameter,
}: Partial<SweepPoint>): [string, number][] {
  return parameters ? Object.entries(parameters) : parameter === undefined ? [] : [[parameterName, parameter]];
}

export function atPoint(point: Partial<SweepPoint>): string {
  const values = parametersOf(point).map(([name, value]) => `${name}=${decimal(value, 12)}`);
  return values.length === 0 ? "" : `${values.join(", ")}: `;
}

const namesAt = (point: Partial<SweepPoint>): string[] => parametersOf(point).map(([name]) => name);
const cellsAt = (point: Partial<SweepPoint>): string[] => parametersOf(point).map(([, value]) => decimal(value, 12));

export function sweptValues(rows: readonly Partial<SweepPoint>[]): string {
  const names = namesAt(rows[0]);
  return `${counted(rows.length, names.length === 1 ? "value" : "combination")} of ${names.join(", ")}`;
}

/** A sweep of search or check as rows of text, the first of them its header. */
export function verdictTable(results: readonly (SweepPoint & { outcome: string; states: number })[]): string[][] {
  const rows = results.map((each) => [...cellsAt(each), each.outcome, grouped(each.states)]);
  return [[...namesAt(results[0]), "outcome", "states"], ...rows];
}

export const confidenceOf = (alpha: number): string => `${decimal(100 * (1 - alpha), 10)}%`;

/** The three figures of an estimate, to the digit at which the interval's width begins, and two more. */
export function figures({
  mean,
  low,
  high,
}: {
  mean: number | null;
  low: number | null;
  high: number | null;
}): string[] {
  const width = low === null || high === null ? 0 : high - low;
  const places = 2 - Math.floor(Math.log10(width));
  const size = Math.max(Math.abs(low ?? 0), Math.abs(high ?? 0));
  if (places > 6 && places < 300 && size < 1e-4 && size < 1e9 * width) {
    const outwards = [
      Math.round(mean! * 10 ** places),
      Math.floor(low! * 10 ** places + 1e-6),
      Math.ceil(high! * 10 ** places - 1e-6),
    ];
    return outwards.map((digits) => (digits === 0 ? "0" : Number(`${digits}e-${places}`).toExponential()));
  }
  if (!(places >= 0 && places <= 10))
    return [mean, low, high].map((x) => (x === null ? "?" : decimal(x, width > 0 && places > 10 ? 12 : 6)));
  // The ends are rounded outwards, so that what is printed still covers the interval.
  const scale = 10 ** places;
  const ends = [Math.floor(low! * scale + 1e-6) / scale, Math.ceil(high! * scale - 1e-6) / scale];
  return [mean, ...ends].map((x) => (x === null ? "?" : x.toFixed(places)));
}

export function intervalText(interval: { mean: number | null; low: number | null; high: number | null }): string {
  const [mean, low, high] = figures(interval);
  return `${mean} in [${low}, ${high}]`;
}

/** As many digits as the bound on the error warrants. */
export function exactText(value: number | null, { error }: ExactResult): string {
  const digits = error ? Math.ceil(-Math.log10(error)) + 1 : 12;
  return value === null ? "unknown" : decimal(value, Math.min(Math.max(digits, 3), 10));
}

export function errorCells({ error, absoluteError }: ExactResult): string[] {
  const [name, bound] = error === undefined ? ["absolute error", absoluteError] : ["relative error", error];
  if (bound === undefined) return [];
  const unit = 10 ** Math.floor(Math.log10(bound));
  return [name, bound === 0 ? "0" : `at most ${(Math.ceil(bound / unit - 1e-9) * unit).toExponential(0)}`];
}

const MEANINGS = {
  chain: [],
  choices: ["These are the least and greatest value over every way of making the open choices."],
  orders: ["These bounds hold over all orders of events. They contain the value, and need not be tight."],
};

export const isOneValue = (result: ExactResult): boolean =>
  exactText(result.min, result) === exactText(result.max, result);

/** What a least and a greatest value stand for, wherever the two differ. */
export function remarksOnBounds(results: readonly ExactResult[]): string[] {
  const open = results.filter((result) => !isOneValue(result) || (result.note && result.kind !== "orders"));
  return [...new Set(open.flatMap(({ kind = "chain", note }) => [...MEANINGS[kind], ...(note ? [note] : [])]))];
}

/** What there is to say of an estimate besides its figures. */
export const remarksOn = ({ discarded, atHorizon, note }: QueryEstimate): string[] => [
  ...(discarded ? [`${counted(discarded, "run")} discarded`] : []),
  ...(atHorizon ? [`${counted(atHorizon, "run")} had not ended at the horizon`] : []),
  ...(note ? [note] : []),
];

/** How an estimate was made, where that was not by plain runs: a name and a text for each fact. */
export function methodOf({ longRun, splitting, versus }: QueryEstimate): string[][] {
  const rows: string[][] = [];
  if (versus !== undefined) {
    const changes = Object.entries(versus.parameters).map(([name, value]) => `${name}=${value}`);
    const [base, changed] = [versus.base, versus.changed].map((value) => (value === null ? "?" : decimal(value, 4)));
    rows.push(["as it is", base], [`with ${changes.join(", ")}`, changed]);
  }
  if (longRun !== undefined) {
    rows.push(
      ["warm-up", `${decimal(longRun.warmUp, 3)} of a run's ${decimal(longRun.length, 3)}`],
      ["events", grouped(longRun.events)],
    );
  }
  if (splitting !== undefined) {
    const { level, thresholds, effort } = splitting;
    rows.push([
      "split",
      `on ${level} at ${counted(thresholds.length, "threshold")}, with ${grouped(effort)} trials for each`,
    ]);
  }
  return rows;
}

/** The points of one query's sweep together, and every other result alone. */
export function byQuery<Result extends { query: string; parameter?: number }>(results: readonly Result[]): Result[][] {
  const groups = new Map<string | number, Result[]>();
  results.forEach((result, index) => {
    const key = result.parameter === undefined ? index : result.query;
    if (!groups.get(key)?.push(result)) groups.set(key, [result]);
  });
  return [...groups.values()];
}

/** A sweep of one query as rows of text, the first of them its header. */
export function estimateTable(
  results: readonly QueryEstimate[],
  confidence: string,
  interval: (low: string, high: string) => string,
): string[][] {
  const [{ kind }] = results;
  const rows = results.map((result) => {
    const [mean, low, high] = figures(result);
    const remarks = [...(result.outcome === "unknown" ? ["inconclusive"] : []), ...remarksOn(result)];
    return [...cellsAt(result), mean, interval(low, high), grouped(result.samples), remarks.join("; ")];
  });
  return [[...namesAt(results[0]), kind, `${confidence} interval`, "samples", ""], ...rows];
}

/** The name and the text of a result's one value, or of its two bounds if `like` has two. */
export function exactCells(result: ExactResult, like = result): string[][] {
  if (isOneValue(like)) return [["value", exactText(result.min, result)]];
  return (["min", "max"] as const).map((side) => [side, exactText(result[side], result)]);
}

export function exactTable(results: readonly (ExactResult & Partial<SweepPoint>)[]): string[][] {
  const widest = results.find((result) => !isOneValue(result)) ?? results[0];
  const rows = results.map((result) => [
    ...cellsAt(result),
    ...exactCells(result, widest).map(([, text]) => text),
    grouped(result.states),
    errorCells(result).join(" "),
  ]);
  return [[...namesAt(results[0]), ...exactCells(widest).map(([name]) => name), "states", ""], ...rows];
}
