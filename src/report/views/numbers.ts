// The results of estimate and exact.
import * as Plot from "@observablehq/plot";
import type { EstimateResult, ExactResult, ExactResults, Histogram, QueryEstimate } from "../../index.js";
import {
  byQuery,
  confidenceOf,
  counted,
  decimal,
  errorCells,
  estimateTable,
  exactCells,
  exactTable,
  exactText,
  figures,
  grouped,
  isOneValue,
  methodOf,
  remarksOn,
  remarksOnBounds,
} from "../../library/figures.js";
import { type Child, html, table } from "../dom.js";
import { figure } from "../figure.js";
import { colour } from "../palette.js";
import { chart, horizontalAxis, verticalAxis, widthOf } from "./chart.js";
import { courseView, distributionView } from "./measures.js";
import { caveat, figuresRow, headline } from "./headline.js";

interface Banded {
  readonly x: number;
  readonly value: number | null;
  readonly low: number | null;
  readonly high: number | null;
  readonly sure: boolean;
}

const ACCENT = colour("accent");
const FRAME = { height: 240, marginTop: 28, marginRight: 18, marginBottom: 40 };
const MOST_QUERIES = 40;
const MOST_DOTS = 60;

const note = (text: string | false | undefined): Child => text && html("p", "note", text);

/** A query that is too long for an axis stands whole in the headline. */
const axisLabel = (query: string, width: number): string => (widthOf(query) < width - 40 ? query : "value");

/** Whether each run's value is the lower edge of its bin, as with small counts. Only then do the edges have its mean. */
function takesOnlyEdges({ from, width, counts }: Histogram, mean: number | null): boolean {
  const runs = counts.reduce((sum, count) => sum + count, 0);
  const meanBin = counts.reduce((sum, count, bin) => sum + count * bin, 0) / runs;
  return mean !== null && Math.abs((mean - from) / width - meanBin) < 1e-9;
}

function histogramView({ query, mean, histogram, ...result }: QueryEstimate, width: number): Child {
  // A repetition of splitting gives a number, and not true or false.
  const kind = result.splitting ? "mean" : result.kind;
  const { from, width: step, counts } = histogram;
  if (counts.length === 0) return undefined;
  const { grid, ...vertical } = verticalAxis("runs", [0, ...counts], true);
  const frame = { ...FRAME, width, ...vertical };
  const whole = step === 0 || (step === 1 && Number.isInteger(from) && kind === "probability");
  if (whole) {
    const name = (value: number): string => (kind === "probability" ? String(value === 1) : decimal(value, 12));
    const bars = counts.map((runs, bin) => ({ value: name(from + bin * step), runs }));
    const domain = kind === "probability" ? ["false", "true"] : [bars[0].value];
    const marks = [grid, Plot.barY(bars, { x: "value", y: "runs", fill: ACCENT, fillOpacity: 0.75 }), Plot.ruleY([0])];
    const x = { type: "band", domain, label: axisLabel(query, width), padding: 0.5, tickSize: 0 } as const;
    return figure("Histogram", chart(`The values of ${query}`, { ...frame, x, marks }));
  }
  const first = takesOnlyEdges(histogram, mean) ? from - step / 2 : from;
  const bins = counts.map((runs, bin) => ({ from: first + bin * step, to: first + (bin + 1) * step, runs }));
  const [range, integers] = [[first, bins.at(-1)!.to], first !== from && step >= 1];
  const horizontal = horizontalAxis(axisLabel(query, width), range, width, frame.marginLeft, integers);
  const marks = [
    grid,
    Plot.rectY(
      bins.filter(({ runs }) => runs > 0),
      { x1: "from", x2: "to", y: "runs", fill: ACCENT, fillOpacity: 0.75, insetLeft: 0.5, insetRight: 0.5 },
    ),
    Plot.ruleY([0]),
    Plot.ruleX([mean], { stroke: colour("ink"), strokeDasharray: "3 2" }),
    Plot.text([mean], { x: (value) => value, text: () => "mean", frameAnchor: "top", dy: -12, fill: colour("ink") }),
  ];
  return figure("Histogram", chart(`The values of ${query}`, { ...frame, ...horizontal, marks }));
}

const heightsOf = (points: readonly Banded[]): (number | null)[] => points.flatMap(({ low, high }) => [low, high]);

function bandMarks(points: readonly Banded[]): Plot.Markish[] {
  const dots = points.length <= MOST_DOTS ? points : points.filter(({ sure }) => !sure);
  return [
    Plot.areaY(points, { x: "x", y1: "low", y2: "high", fill: ACCENT, fillOpacity: 0.18 }),
    points.length === 1 ? Plot.ruleX(points, { x: "x", y1: "low", y2: "high", stroke: ACCENT }) : undefined,
    Plot.lineY(points, { x: "x", y: "value", stroke: ACCENT, strokeWidth: 1.8 }),
    Plot.dot(
      dots.filter(({ sure }) => sure),
      { x: "x", y: "value", r: 2.6, fill: ACCENT },
    ),
    Plot.dot(
      dots.filter(({ sure }) => !sure),
      { x: "x", y: "value", r: 3.2, fill: colour("paper"), stroke: colour("warn") },
    ),
  ];
}

function narrowing({ query, kind, narrowing: intervals }: QueryEstimate, confidence: string, width: number): Child {
  if (intervals.length < 2) return undefined;
  const points = intervals.map(({ samples, mean, low, high }) => ({ x: samples, value: mean, low, high, sure: true }));
  const { grid, ...vertical } = verticalAxis(`${kind}, with its ${confidence} interval`, heightsOf(points));
  const ticks = [points[0].x, points.at(-1)!.x];
  // The powers of ten, where they keep clear of the two ends.
  const factor = (ticks[1] / ticks[0]) ** ((widthOf(grouped(ticks[1])) + 8) / (width - 2 * vertical.marginLeft));
  for (let power = 10, last = ticks[0]; power * factor <= ticks[1]; power *= 10)
    if (power >= last * factor) ticks.push((last = power));
  const options = {
    ...{ ...FRAME, width, ...vertical, marks: [grid, ...bandMarks(points)] },
    marginRight: widthOf(grouped(ticks[1])) / 2 + 4,
    x: { type: "log", label: "samples", ticks, tickFormat: grouped },
  } as const;
  return figure("The interval narrowing", chart(`The interval of ${query} as the samples grew`, options));
}

function sweep(
  query: string,
  parameter: string,
  points: readonly Banded[],
  width: number,
  ...more: Plot.Markish[]
): Child {
  if (!points.some(({ low }) => Number.isFinite(low))) return undefined;
  const { grid, y, marginLeft } = verticalAxis(axisLabel(query, width), heightsOf(points));
  const values = points.map(({ x }) => x);
  const { x, ...margins } = horizontalAxis(
    axisLabel(parameter, width),
    values,
    width,
    marginLeft,
    values.every(Number.isInteger),
  );
  const marks = [grid, ...bandMarks(points), ...more];
  const options = { ...FRAME, height: 300, width, ...margins, x: { ...x, inset: 8 }, y, marks };
  return figure("Sweep", chart(`${query} against ${parameter}`, options));
}

function oneEstimate(result: QueryEstimate, confidence: string, seed: number, width: number): Child {
  const [mean, low, high] = figures(result);
  const known = result.outcome === "estimated";
  const half = width >= 640 ? Math.floor((width - 24) / 2) : width;
  return [
    headline(known ? "plain" : "warn", known ? "estimate" : "unknown", result.query, [
      counted(result.samples, "sample"),
      `seed ${seed}`,
      ...remarksOn(result),
    ]),
    caveat(result.reason),
    result.mean !== null &&
      figuresRow([
        [known ? result.kind : `${result.kind} so far`, mean],
        [known ? `${confidence} interval` : "interval, with no guarantee", `${low} to ${high}`],
        result.kind === "mean" && result.deviation !== null && ["deviation", decimal(result.deviation, 4)],
        ...methodOf(result),
      ]),
    courseView(result, confidence, width),
    html(
      "div",
      "pair",
      distributionView(result, half) ?? histogramView(result, half),
      narrowing(result, confidence, half),
    ),
  ];
}

const caveats = (results: readonly { reason?: string }[]): Child =>
  [...new Set(results.flatMap(({ reason }) => reason ?? []))].slice(0, 3).map(caveat);

function sweptEstimates(results: readonly QueryEstimate[], confidence: string, seed: number, width: number): Child {
  const [{ query, parameterName = "parameter" }] = results;
  const known = results.every(({ outcome }) => outcome === "estimated");
  const points = results.map(({ parameter, mean, low, high, reason }) => ({
    x: parameter!,
    value: mean,
    low,
    high,
    sure: !reason,
  }));
  const [header, ...rows] = estimateTable(results, confidence, (low, high) => `${low} to ${high}`);
  return [
    headline(known ? "plain" : "warn", known ? "estimate" : "unknown", query, [
      `${counted(results.length, "value")} of ${parameterName}`,
      `the band is the ${confidence} interval`,
      `seed ${seed}`,
    ]),
    caveats(results),
    sweep(query, parameterName, points, width),
    table(header, rows, "numbers"),
  ];
}

export function estimateView({ seed, alpha, results }: EstimateResult, width: number): Child {
  const confidence = confidenceOf(alpha);
  return sections(byQuery(results), (group) =>
    group[0].parameter === undefined
      ? oneEstimate(group[0], confidence, seed, width)
      : sweptEstimates(group, confidence, seed, width),
  );
}

function sections<Group>(groups: readonly Group[], view: (group: Group) => Child): Child {
  return [
    groups.slice(0, MOST_QUERIES).map((group) => html("section", "answer", view(group))),
    note(
      groups.length > MOST_QUERIES &&
        `Only the first ${MOST_QUERIES} queries are shown. The flag --csv writes them all.`,
    ),
  ];
}

export function exactView(result: ExactResult | ExactResults, width: number): Child {
  const groups = byQuery("results" in result ? result.results : [result]);
  return groups.length === 1 ? oneExact(groups[0], width) : sections(groups, (group) => oneExact(group, width));
}

/** One query's result, or its sweep. */
function oneExact(results: ExactResults["results"], width: number): Child {
  const [result] = results;
  const { query, parameterName } = result;
  const known = results.every(({ outcome }) => outcome === "computed");
  const head = (fact: string): Child => [
    headline(known ? "plain" : "warn", known ? "exact" : "unknown", results[0].query, [fact]),
    caveats(results),
  ];
  if (parameterName === undefined) {
    return [
      head(counted(result.states, "state")),
      result.min !== null && figuresRow([...exactCells(result), errorCells(result)]),
      remarksOnBounds(results).map(note),
    ];
  }
  const points = results.map((each) => {
    // Digits that the table does not show are rounding, and must not look like a trend.
    const [low, high] = [each.min, each.max].map((value) => Number(exactText(value, each)));
    return { x: each.parameter!, value: low, low, high, sure: !each.reason };
  });
  const upper = results.every(isOneValue)
    ? []
    : [Plot.lineY(points, { x: "x", y: "high", stroke: ACCENT, strokeWidth: 1.8 })];
  const [header, ...rows] = exactTable(results);
  return [
    head(`${counted(results.length, "value")} of ${parameterName}`),
    sweep(query, parameterName, points, width, ...upper),
    table(header, rows, "numbers"),
    remarksOnBounds(results).map(note),
  ];
}
