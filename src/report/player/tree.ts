// The tree of spaces in one frame.
import { clipped, grouped } from "../../library/figures.js";
import type { Part } from "../../library/inspection/film.js";
import { lastName, shortPath } from "../../library/paths.js";
import { type Child, svg } from "../dom.js";
import type { TreeLayout } from "../layout.js";
import { type Colour, colour } from "../palette.js";
import { CARD, CHARACTER, cardHeight } from "./measures.js";
import { type Entry, type Place, type Scene, sizeOf } from "./scene.js";

type Spot = TreeLayout["spaces"][number];

interface Row {
  readonly text: string;
  readonly ink: Colour;
  readonly fresh?: boolean;
  readonly mark?: "pending" | "blocked" | "message";
}

const processCount = (place: Place): number => sizeOf(place.pending) + sizeOf(place.blocked);
const dataCount = (place: Place): number => sizeOf(place.cells) + sizeOf(place.mailbox);

function heightOf(spot: Spot, place: Place | undefined, compact: boolean): number {
  if (compact) return spot.height;
  return place?.store ? cardHeight(sizeOf(place.store), dataCount(place), processCount(place)) : CARD.header;
}

/** Keeps what is new, and what is in conflict, where not all fits. */
function fitted(rows: readonly Row[], total: number): Row[] {
  if (total <= CARD.mostRows && total === rows.length) return [...rows];
  const rank = (row: Row): number => Number(row.fresh === true) * 2 + Number(row.ink !== "ink");
  const kept = new Set(
    rows
      .toReversed()
      .sort((a, b) => rank(b) - rank(a))
      .slice(0, Math.min(total, CARD.mostRows) - 1),
  );
  return [...rows.filter((row) => kept.has(row)), { text: `${grouped(total - kept.size)} more`, ink: "muted" }];
}

function zone(rows: readonly Row[], top: number, width: number): Child {
  const room = Math.floor((width - 2 * CARD.padding) / CHARACTER);
  return rows.map(({ text, ink, fresh, mark }, index) => {
    const y = top + CARD.gap + index * CARD.row;
    const [x, middle] = [CARD.padding, y + CARD.row / 2];
    const marks = {
      pending: { d: `M${x} ${middle - 3.5}l7 3.5l-7 3.5z`, fill: colour("accent") },
      blocked: { d: `M${x} ${middle - 3.5}h2.5v7h-2.5zm4 0h2.5v7h-2.5z`, fill: colour("warn") },
      message: { d: `M${x} ${middle - 3}h8v6h-8zl4 3.5l4 -3.5`, fill: "none", stroke: colour("violet") },
    };
    return [
      fresh &&
        svg("rect", {
          class: "fresh",
          x: 3,
          y,
          width: width - 6,
          height: CARD.row,
          rx: 3,
          fill: colour("accent-wash"),
        }),
      mark && svg("path", marks[mark]),
      svg(
        "text",
        { x: x + (mark ? 2 * CHARACTER - 1 : 0), y: middle + 3.8, fill: colour(ink) },
        clipped(text, mark ? room - 2 : room),
      ),
    ];
  });
}

function card({ path, width }: Spot, place: Place): Child {
  const conflicting = new Set(place.conflict?.entries.map(({ line }) => line[0]));
  const rowsOf = (entries: readonly Entry[] = [], mark?: Row["mark"]): Row[] =>
    entries.map(({ line: [text], fresh }) => {
      return { text, fresh, mark, ink: mark === "blocked" ? "warn" : !mark && conflicting.has(text) ? "bad" : "ink" };
    });
  const conjuncts = sizeOf(place.store);
  const processes = [...rowsOf(place.pending?.entries, "pending"), ...rowsOf(place.blocked?.entries, "blocked")];
  const data = [...rowsOf(place.cells?.entries), ...rowsOf(place.mailbox?.entries, "message")];
  const [dataTop, divide] = [cardHeight(conjuncts, 0, 0), cardHeight(conjuncts, dataCount(place), 0)];
  const height = cardHeight(conjuncts, dataCount(place), processCount(place));
  const rules = [...new Set([dataTop, divide])].filter((y) => y > CARD.header && y < height);
  const [edge, tint]: Colour[] = place.conflict
    ? ["bad", "bad-wash"]
    : place.changed
      ? ["accent", "accent-wash"]
      : ["line", "wash"];
  const room = Math.floor((width - 2 * CARD.padding) / CHARACTER);
  const band = height === CARD.header ? { rx: 6 } : undefined;
  return [
    svg("rect", { width, height, rx: 6, fill: colour(band ? tint : "paper") }),
    !band && svg("path", { d: `M0 ${CARD.header}V6q0-6 6-6H${width - 6}q6 0 6 6V${CARD.header}z`, fill: colour(tint) }),
    rules.map((y) => svg("path", { d: `M0 ${y}H${width}`, stroke: colour("rule") })),
    svg("rect", {
      width,
      height,
      rx: 6,
      fill: "none",
      stroke: colour(edge),
      "stroke-width": edge === "line" ? 0.8 : 1.6,
    }),
    svg(
      "text",
      { x: CARD.padding, y: 14.5, "font-weight": 700, fill: colour(edge === "line" ? "ink" : edge) },
      place.conflict ? `${shortPath(path, Math.max(room - 13, 3))} inconsistent` : shortPath(path, room),
    ),
    zone(fitted(rowsOf(place.store!.entries), conjuncts), CARD.header, width),
    zone(fitted(data, dataCount(place)), dataTop, width),
    zone(fitted(processes, processCount(place)), divide, width),
  ];
}

function dot({ path, width, height }: Spot, place: Place): Child {
  const solid = place.conflict ? "bad" : place.pending ? "accent" : place.blocked ? "warn" : undefined;
  const fill = colour(solid ?? (place.visited ? "accent-wash" : "paper"));
  const stroke = colour(solid ?? (place.visited ? "accent" : "line"));
  const ring = { x: -3, y: -3, width: width + 6, height: height + 6, rx: height / 2 + 3, "stroke-width": 1.6 };
  const label = { x: width / 2, y: height / 2 + 3.2, "text-anchor": "middle", "font-size": 9 };
  return [
    place.changed && svg("rect", { ...ring, fill: "none", stroke: colour("accent") }),
    svg("rect", { width, height, rx: height / 2, fill, stroke, "stroke-width": 0.8 }),
    svg("text", { ...label, fill: colour(solid ? "paper" : "ink") }, clipped(lastName(path), 8)),
  ];
}

/** A space that does not exist yet keeps its place. */
function ghost({ path, width }: Spot, height: number, compact: boolean): Child {
  const room = Math.floor((width - 2 * CARD.padding) / CHARACTER);
  return [
    svg("rect", {
      width,
      height,
      rx: compact ? height / 2 : 6,
      fill: "none",
      stroke: colour("rule"),
      "stroke-dasharray": "3 3",
    }),
    !compact && svg("text", { x: CARD.padding, y: 14.5, fill: colour("line") }, shortPath(path, room)),
  ];
}

function tooltip(path: string, place: Place | undefined): string {
  if (!place?.store) return `${path} does not exist yet`;
  const texts = (part: Part, label: string): string[] =>
    (place[part]?.entries ?? []).slice(-12).map(({ line }) => label + clipped(line[0], 200));
  return [
    path,
    ...texts("store", ""),
    ...texts("cells", "cell "),
    ...texts("mailbox", "message "),
    ...texts("pending", "pending: "),
    ...texts("blocked", "blocked: "),
  ].join("\n");
}

export function drawTree({ spaces, compact }: TreeLayout, { places }: Scene): Child {
  const top = (spot: Spot): number => spot.y - spot.height / 2;
  const links = spaces.map((child) => {
    if (child.parent < 0) return undefined;
    const parent = spaces[child.parent];
    const from = top(parent) + heightOf(parent, places.get(parent.path), compact);
    const turn = (top(parent) + parent.height + top(child)) / 2;
    const exists = places.get(child.path)?.store !== undefined;
    return svg("path", {
      d: `M${parent.x} ${from}V${turn}H${child.x}V${top(child)}`,
      fill: "none",
      stroke: colour(exists ? "line" : "rule"),
      "stroke-dasharray": exists ? undefined : "3 3",
    });
  });
  const nodes = spaces.map((spot) => {
    const place = places.get(spot.path);
    const body = !place?.store
      ? ghost(spot, heightOf(spot, place, compact), compact)
      : (compact ? dot : card)(spot, place);
    const state = !place?.store ? "absent" : place.changed ? "changed" : "unchanged";
    const transform = `translate(${(spot.x - spot.width / 2).toFixed(1)} ${top(spot).toFixed(1)})`;
    return svg("g", { class: `space ${state}`, transform }, svg("title", {}, tooltip(spot.path, place)), body);
  });
  // Solid links share stretches with dashed ones, and must lie on top.
  const dashed = (link: SVGElement | undefined): number => Number(link?.hasAttribute("stroke-dasharray") ?? false);
  return [links.sort((a, b) => dashed(b) - dashed(a)), nodes];
}
