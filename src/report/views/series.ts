// The value of each cell, and the length of each mailbox, over a run.
import * as Plot from "@observablehq/plot";
import { clipped, grouped } from "../../library/figures.js";
import type { Point, Series } from "../../library/inspection/series.js";
import type { Playback } from "../data.js";
import { type Child, html } from "../dom.js";
import { figure } from "../figure.js";
import { colour } from "../palette.js";
import { type Chart, chart, GRID, horizontalAxis, marginFor, verticalAxis } from "./chart.js";
import { extentOf } from "./timeline.js";

const MOST_PLOTTED = 24;
const MOST_OPEN = 3;
const MOST_NAMES = 12;
const MOST_POINTS = 1500;

const titleOf = ({ space, cell }: Series): string => clipped(`${cell ?? "Messages"} in ${space}`, 80);

function axisOf(values: readonly Point["value"][]): ReturnType<typeof verticalAxis> {
  if (values.every((value) => typeof value === "number"))
    return verticalAxis("", values, values.every(Number.isInteger));
  const domain = [...new Set(values.map(String))].sort().reverse();
  const ticks = domain.filter((_, i) => i % Math.ceil(domain.length / MOST_NAMES) === 0);
  const tickFormat = (name: string): string => clipped(name, 20);
  const y: Plot.ScaleOptions = { type: "point", domain, ticks, tickFormat, label: null, tickSize: 0 };
  return { y, marginLeft: marginFor(ticks.map(tickFormat)), grid: Plot.gridY(ticks, GRID) };
}

/** Of each stretch of many points it keeps the least, the greatest and the last, so that no peak is lost. */
function thinned(points: readonly Point[]): readonly Point[] {
  if (points.length <= MOST_POINTS) return points;
  const length = Math.ceil((3 * points.length) / MOST_POINTS);
  const kept = new Set([points[0]]);
  for (let from = 0; from < points.length; from += length) {
    const stretch = points.slice(from, from + length);
    const sorted = stretch.toSorted((a, b) => Number(a.value > b.value) - Number(a.value < b.value));
    for (const point of [sorted[0], sorted.at(-1)!, stretch.at(-1)!]) kept.add(point);
  }
  return points.filter((point) => kept.has(point));
}

function plotOf(series: Series, by: "time" | "event", end: number, width: number): Chart {
  const points = thinned(series.points);
  const { y, marginLeft, grid } = axisOf(points.map(({ value }) => value));
  const line = points.map((point) => [point[by] ?? 0, y.type === "point" ? String(point.value) : point.value]);
  const { x, ...margins } = horizontalAxis(by, [0, end || 1], width, marginLeft, by === "event");
  return chart(titleOf(series), {
    ...{
      width,
      height: 170,
      marginTop: 12,
      marginBottom: 38,
      ...margins,
      x: { ...x, labelAnchor: "right" },
      y: { ...y, label: null },
    },
    marks: [
      grid,
      Plot.line([...line, [end, line.at(-1)![1]]], { curve: "step-after", stroke: colour("accent"), strokeWidth: 1.4 }),
    ],
  });
}

export function seriesView(playback: Playback, width: number): Child {
  const { series = [], film } = playback;
  if (series.length === 0) return undefined;
  const [by, end] = extentOf(playback);
  const plots = series
    .slice(0, MOST_PLOTTED)
    .map((each) => [each, figure(titleOf(each), plotOf(each, by, end, width))] as const);
  return [
    plots.slice(0, MOST_OPEN).map(([, plot]) => plot),
    plots.slice(MOST_OPEN).map(([each, plot]) => html("details", "", html("summary", "", titleOf(each)), plot)),
    series.length > MOST_PLOTTED && html("p", "note", `${grouped(series.length - MOST_PLOTTED)} more are not plotted.`),
    film.frames.some(({ event }, index) => event !== index) &&
      html("p", "note", "Where states are left out, the plots show the values of a sample of them."),
  ];
}
