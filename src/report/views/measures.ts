// The pictures of the long run and of a quantile.
import * as Plot from "@observablehq/plot";
import type { QueryEstimate } from "../../index.js";
import { decimal } from "../../library/figures.js";
import type { Child } from "../dom.js";
import { figure } from "../figure.js";
import { colour } from "../palette.js";
import { chart, horizontalAxis, verticalAxis, widthOf } from "./chart.js";

const [ACCENT, INK] = [colour("accent"), colour("ink")];
const FRAME = { height: 240, marginTop: 28, marginBottom: 40 };
/** Marked besides the one that was asked for, where their labels have room. */
const USUAL_SHARES = [0.5, 0.9, 0.99];

/** The mean of the replications over time, with its band. The warm-up is shaded, and the estimate runs across the rest. */
export function courseView(
  { query, mean, distribution, longRun }: QueryEstimate,
  confidence: string,
  width: number,
): Child {
  if (longRun === undefined || longRun.course.length < 2) return undefined;
  const { warmUp, length, course } = longRun;
  const level = mean === null || distribution !== undefined ? [] : [mean];
  const label = `${distribution ? "average" : "value"}, with its ${confidence} interval`;
  const { grid, y, marginLeft } = verticalAxis(label, [...level, ...course.flatMap(({ low, high }) => [low, high])]);
  const marks = [
    Plot.rectX([warmUp], { x1: 0, x2: (time) => time, fill: INK, fillOpacity: 0.07 }),
    grid,
    Plot.areaY(course, { x: "time", y1: "low", y2: "high", fill: ACCENT, fillOpacity: 0.18 }),
    Plot.lineY(course, { x: "time", y: "mean", stroke: ACCENT, strokeWidth: 1.8 }),
    Plot.ruleX([warmUp], { stroke: INK }),
    Plot.text([warmUp], {
      x: (time) => time,
      text: () => "warm-up",
      frameAnchor: "top",
      textAnchor: "end",
      dx: -5,
      dy: 5,
      fill: INK,
    }),
    Plot.ruleY(level, { y: (value) => value, x1: warmUp, x2: length, stroke: INK, strokeDasharray: "3 2" }),
  ];
  const options = { ...FRAME, width, ...horizontalAxis("time", [0, length], width, marginLeft), y, marks };
  return figure("Over time", chart(`${query} over time, with the warm-up marked`, options));
}

/** The share of the values up to each value. */
export function distributionView({ query, low, high, distribution }: QueryEstimate, width: number): Child {
  if (distribution === undefined || distribution.points.length === 0) return undefined;
  const { share, points } = distribution;
  const band = low === null || high === null ? [] : [{ low, high }];
  const values = [...points.map(({ value }) => value), ...band.flatMap((ends) => [ends.low, ends.high])];
  const { grid, y, marginLeft } = verticalAxis("share of the values", [0, 1]);
  const horizontal = horizontalAxis("value", values, width, marginLeft, values.every(Number.isInteger));
  const [least, greatest] = horizontal.x.domain as number[];
  const marked = points.filter((point) => point.share === share);
  for (const point of points.filter((each) => USUAL_SHARES.includes(each.share))) {
    if (marked.every((other) => Math.abs(other.share - point.share) > 0.08)) marked.push(point);
  }
  const text = (point: (typeof points)[number]): string =>
    `${decimal(100 * point.share, 8)}%: ${decimal(point.value, 4)}`;
  const room = width - horizontal.marginLeft - horizontal.marginRight;
  const labels = marked.map((point) => {
    const fitsRight = ((greatest - point.value) / (greatest - least)) * room > widthOf(text(point)) + 6;
    const place = {
      textAnchor: fitsRight ? "start" : "end",
      dx: fitsRight ? 6 : -6,
      dy: point.share < 0.1 ? -9 : 11,
    } as const;
    return Plot.text([point], { x: "value", y: "share", text, fill: INK, stroke: colour("paper"), ...place });
  });
  const marks = [
    grid,
    Plot.rectX(band, { x1: "low", x2: "high", fill: ACCENT, fillOpacity: 0.18 }),
    Plot.line(points, {
      x: "value",
      y: "share",
      stroke: ACCENT,
      strokeWidth: 1.8,
      curve: values.every(Number.isInteger) ? "step-before" : "linear",
    }),
    Plot.ruleX(marked, { x: "value", y1: 0, y2: "share", stroke: INK, strokeDasharray: "3 2" }),
    Plot.dot(marked, { x: "value", y: "share", r: 3, fill: ACCENT }),
    labels,
  ];
  return figure(
    "Distribution",
    chart(`The distribution behind ${query}`, { ...FRAME, width, ...horizontal, y, marks }),
  );
}
