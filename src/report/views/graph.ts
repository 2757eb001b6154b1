import { clipped, counted } from "../../library/figures.js";
import type { DiagramState } from "../../library/inspection/diagram.js";
import { type Child, code, html, svg, table } from "../dom.js";
import type { GraphPicture } from "../data.js";
import { canvas, figure, legend } from "../figure.js";
import type { GraphLayout, Point } from "../layout.js";
import { type Colour, colour } from "../palette.js";

const MOST_LINES = 16;

const shortened = ({ lines }: DiagramState): string[] =>
  [...lines.slice(0, MOST_LINES), ...(lines.length > MOST_LINES ? ["…"] : [])].map((line) => clipped(line, 160));

function arrowhead([x, y]: Point, [tipX, tipY]: Point): string {
  const [dx, dy] = [(tipY - y) * 0.42, (x - tipX) * 0.42];
  return `M${tipX} ${tipY}L${(x + dx).toFixed(1)} ${(y + dy).toFixed(1)}L${(x - dx).toFixed(1)} ${(y - dy).toFixed(1)}z`;
}

function node(state: DiagramState, { x, y, width, height, label }: GraphLayout["states"][number], mark: Colour): Child {
  const ink = state.marked ? mark : state.kind === "stuck" ? "warn" : undefined;
  const outline = (inset: number, fill: string): Child =>
    svg("rect", {
      ...{ x: x - width / 2 + inset, y: y - height / 2 + inset, width: width - 2 * inset, height: height - 2 * inset },
      ...{
        rx: height / 2 - inset,
        fill,
        stroke: colour(ink ?? "line"),
        "stroke-dasharray": state.kind === "open" && !ink && "3 2",
      },
    });
  return svg(
    "g",
    { class: "state" },
    svg("title", {}, shortened(state).join("\n")),
    outline(0, colour(ink ? (`${ink}-wash` as Colour) : "paper")),
    (state.kind === "final" || state.kind === "stuck") && outline(2.5, "none"),
    svg("text", { x, y: y + 3.8, "text-anchor": "middle", fill: colour(ink ?? "ink") }, label),
  );
}

/** `marks` names what a marked state is. */
export function graphView(picture: GraphPicture | undefined, marks?: "solution" | "counterexample"): Child {
  if (picture === undefined) return undefined;
  if ("whyNot" in picture) return html("p", "note", picture.whyNot);
  const { diagram, layout } = picture;
  const mark = marks === "solution" ? "good" : "bad";
  const edges = diagram.edges.map(({ rule, space, process, onRoute }, index) => {
    const { curve, tip, label, labelAt } = layout.edges[index];
    const ink = colour(onRoute ? mark : "line");
    return svg(
      "g",
      { class: "edge" },
      svg("title", {}, clipped(`${rule} ${space} ${process}`, 240)),
      svg("path", {
        d: `M${curve[0]}C${curve.slice(1).join(" ")}`,
        fill: "none",
        stroke: ink,
        "stroke-width": onRoute ? 1.8 : 1,
      }),
      svg("path", { d: arrowhead(curve.at(-1)!, tip), fill: ink }),
      labelAt &&
        svg(
          "text",
          {
            x: labelAt[0],
            y: labelAt[1] + 3,
            "text-anchor": "middle",
            "font-size": 10,
            fill: colour(onRoute ? "ink" : "muted"),
          },
          label,
        ),
    );
  });
  const nodes = diagram.states.map((state, index) => node(state, layout.states[index], mark));
  const has = (kind: DiagramState["kind"]): boolean => diagram.states.some((state) => state.kind === kind);
  const start = svg("circle", { cx: layout.start.x, cy: layout.start.y, r: 3, fill: colour("muted") });
  const drawing = canvas(
    `A state graph of ${counted(nodes.length, "state")}`,
    layout.width,
    layout.height,
    edges,
    start,
    nodes,
  );
  const rows = diagram.states.map((state, index) => [
    String(index),
    shortened(state).map((line) => html("div", "", code(line))),
    diagram.edges.flatMap(({ from, to }) => (from === index ? [to] : [])).join(", ") ||
      (state.kind === "open" ? "not explored" : state.kind),
  ]);
  return html(
    "div",
    "graph",
    figure(
      "State graph",
      drawing,
      legend({
        [`dot ${mark}`]: diagram.states.some(({ marked }) => marked) && (marks ?? false),
        "dot final": (has("final") || has("stuck")) && "final",
        "dot open": has("open") && "not explored further",
      }),
      diagram.reduced && html("p", "note", "One order of events stands for all."),
    ),
    html("details", "", html("summary", "", "Every state in words"), table(["State", "Holds", "Leads to"], rows)),
  );
}
