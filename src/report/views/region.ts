// The inputs for which a state is reached: in words, and for two numbers as a region of the plane.
import * as Plot from "@observablehq/plot";
import type { StateDescription } from "../../index.js";
import type { Region } from "../../library/inspection/diagram.js";
import { assignment, clipped } from "../../library/figures.js";
import { type Child, code, html } from "../dom.js";
import { figure } from "../figure.js";
import { colour } from "../palette.js";
import { chart, horizontalAxis, verticalAxis } from "./chart.js";
import { type ReportData } from "../data.js";

const SIDE = 380;

export function regionView(region: Region | undefined, width: number): Child {
  if (region === undefined) return undefined;
  const { x, y, cells } = region;
  const [dx, dy] = [x, y].map(({ values }) => (values[1] - values[0]) / 2);
  const ends = (values: readonly number[], half: number): number[] => [values[0] - half, values.at(-1)! + half];
  const [across, up] = [ends(x.values, dx), ends(y.values, dy)];
  // Neighbours of one kind are one rectangle.
  const runs = cells.flatMap((row, j) =>
    row.flatMap((kind, i) => {
      if (kind === "outside" || row[i - 1] === kind) return [];
      const next = row.findIndex((other, k) => k > i && other !== kind);
      const x2 = x.values.at(next < 0 ? -1 : next - 1)! + dx;
      const fill = colour(kind === "inside" ? "accent" : "rule");
      return { x1: x.values[i] - dx, x2, y1: y.values[j] - dy, y2: y.values[j] + dy, fill };
    }),
  );
  const size = Math.min(width, SIDE + 80);
  const vertical = verticalAxis(y.name, y.values);
  const horizontal = horizontalAxis(x.name, x.values, size, vertical.marginLeft);
  const ticks = (vertical.y.ticks as number[]).filter((tick) => tick >= up[0] && tick <= up[1]);
  const picture = chart(`The region of ${x.name} and ${y.name}`, {
    ...{ ...horizontal, width: size, height: SIDE, marginTop: 26, marginBottom: 38, color: { type: "identity" } },
    x: { ...horizontal.x, domain: across, labelAnchor: "right" },
    y: { ...vertical.y, domain: up, ticks },
    marks: [
      Plot.rect(runs, { x1: "x1", x2: "x2", y1: "y1", y2: "y2", fill: "fill", shapeRendering: "crispEdges" }),
      Plot.frame({ stroke: colour("line") }),
    ],
  });
  const note = [
    "Coloured inputs meet the condition. The grey ones are ruled out by the inputs' ",
    code("where"),
    ". The picture is sampled on a grid, and the region may go on past its edges.",
  ];
  return figure("Inputs", picture, html("p", "note", note));
}

export function inputsView(
  { inputs, condition }: StateDescription,
  regions: ReportData["regions"],
  width: number,
): Child {
  if (inputs === undefined) return undefined;
  const all = condition && [", and for all inputs where ", code(clipped(condition, 2000))];
  return [
    html("p", "", "This happens for ", code(assignment(inputs)), all, "."),
    regionView(regions?.get(condition!), width),
  ];
}
