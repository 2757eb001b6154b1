// The results of estimate and exact.
import * as Plot from "@observablehq/plot";
import type { EstimateResult, ExactResult, ExactResults, Histogram, QueryEstimate, SweepPoint } from "../../index.js";
import {
  atPoint,
  byQuery,
  parametersOf,
  sweptValues,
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
import { type Child, html, table, withAttributes } from "../dom.js";
import { figure } from "../figure.js";
import { colour } from "../palette.js";
import { chart, horizontalAxis, verticalAxis, widthOf } from "./chart.js";
import { courseView, distributionView } from "./measures.js";
import { caveat, figuresRow, headline } from "./headline.js";
import { keyOf } from "./timeline.js";

interface Banded {
  readonly x: number;
  readonly value: number | null;
  readonly low: number | null;
  readonly high: number | null;
  readonly sure: boolean;
}

const ACCENT = colour("accent");
const INKS = ["accent", "rose", "teal", "violet", "green", "warn", "ink", "muted"] as const;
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

function histogramView({ mean, histogram, ...result }: QueryEstimate, width: number): Child {
  const query = result.versus ? `difference in ${result.query}` : result.query;
  // A repetition of splitting gives a number, and not true or false.
  const kind = result.splitting ? "mean" : result.kind;
  const { from, width: step, counts } = histogram;
  if (counts.length === 0) return undefined;
  const { grid, ...vertical } = verticalAxis(result.splitting ? "repetitions" : "runs", [0, ...counts], true);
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

function bandMarks(points: readonly Banded[], ink = ACCENT): Plot.Markish[] {
  const dots = points.length <= MOST_DOTS ? points : points.filter(({ sure }) => !sure);
  return [
    Plot.areaY(points, { x: "x", y1: "low", y2: "high", fill: ink, fillOpacity: 0.18 }),
    points.length === 1 ? Plot.ruleX(points, { x: "x", y1: "low", y2: "high", stroke: ink }) : undefined,
    Plot.lineY(points, { x: "x", y: "value", stroke: ink, strokeWidth: 1.8 }),
    Plot.dot(
      dots.filter(({ sure }) => sure),
      { x: "x", y: "value", r: 2.6, fill: ink },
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

/** Along the first parameter, with a curve for each combination of the others. `bounds` draws the upper edge too. */
function sweep(
  query: string,
  rows: readonly Partial<SweepPoint>[],
  all: readonly Banded[],
  width: number,
  bounds = false,
): Child {
  const [[parameter]] = parametersOf(rows[0]);
  const family = new Map<string, Banded[]>();
  rows.forEach((row, index) => {
    const name = atPoint({ parameters: Object.fromEntries(parametersOf(row).slice(1)) }).slice(0, -2);
    if (!family.get(name)?.push(all[index])) family.set(name, [all[index]]);
  });
  const curves = [...family].slice(0, INKS.length);
  const points = curves.flatMap(([, each]) => each);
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
  const marks = curves.flatMap(([, each], index) => {
    const [sorted, ink] = [each.toSorted((left, right) => left.x - right.x), colour(INKS[index])];
    return [
      ...bandMarks(sorted, ink),
      bounds ? Plot.lineY(sorted, { x: "x", y: "high", stroke: ink, strokeWidth: 1.8 }) : undefined,
    ];
  });
  const key = family.has("")
    ? undefined
    : keyOf(
        curves.map(([name], index) => [name, INKS[index]]),
        width,
        40,
      );
  const below = key?.height ?? 0;
  const frame = { ...FRAME, height: 300 + below, marginBottom: FRAME.marginBottom + below, width, ...margins };
  const made = chart(`${query} against ${parameter}`, {
    ...frame,
    x: { ...x, inset: 8, labelOffset: key && FRAME.marginBottom - 3 },
    y,
    marks: [grid, ...marks],
  });
  if (key) made.append(withAttributes(key.marks, { transform: "translate(0 306)" }));
  return figure(
    "Sweep",
    made,
    note(family.size > curves.length && `Only the first ${curves.length} of ${family.size} curves are drawn.`),
  );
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
  const [{ query }] = results;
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
      sweptValues(results),
      `the band is the ${confidence} interval`,
      `seed ${seed}`,
    ]),
    caveats(results),
    sweep(query, results, points, width),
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
    note(groups.length > MOST_QUERIES && `Only the first ${MOST_QUERIES} queries are shown. The CSV has them all.`),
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
  const [header, ...rows] = exactTable(results);
  return [
    head(sweptValues(results)),
    sweep(query, results, points, width, !results.every(isOneValue)),
    table(header, rows, "numbers"),
    remarksOnBounds(results).map(note),
  ];
}
