// What happened when: a lane for each space, or where there is only one, for each rule.
import * as Plot from "@observablehq/plot";
import { clipped, counted } from "../../library/figures.js";
import type { Film } from "../../library/inspection/film.js";
import type { Activity } from "../../library/inspection/replay.js";
import { comparePaths, shortPath } from "../../library/paths.js";
import { type Child, html, svg } from "../dom.js";
import type { Playback } from "../data.js";
import { figure } from "../figure.js";
import { type Colour, colour } from "../palette.js";
import type { TimeScale } from "../player/player.js";
import { type Chart, chart, GRID, horizontalAxis, marginFor, widthOf } from "./chart.js";

type Axis = TimeScale["by"];

/** An action from its start to its event, or a wait. An event that took no time has no length. */
interface Span {
  readonly space: string;
  readonly process: string;
  readonly from: number;
  to: number;
  /** The rule of the event that ended it, if one did. */
  rule?: string;
  readonly blocked?: boolean;
}

/** The pending or the blocked processes of one space, and their spans. */
interface Place {
  readonly space: string;
  readonly blocked: boolean;
  held: readonly string[];
  open: Span[];
}

const RULE_COLOURS: readonly Colour[] = ["accent", "rose", "violet", "teal", "green"];
const MOST_SPANS = 3000;
const MOST_ROWS_IN_A_LANE = 6;
const MOST_LANES = 160;
const TALLEST = 440;
const LABEL_HEIGHT = 12;
const BINS = 100;

/** A process is under way from the frame in which it appears to the one in which it is gone or has had its event. */
function spansOf(lines: Film["lines"], frames: Film["frames"], by: Axis, end: number): Span[] {
  const spans: Span[] = [];
  const places = { pending: new Map<string, Place>(), blocked: new Map<string, Place>() };
  const placeOf = (part: keyof typeof places, space: string): Place => {
    if (!places[part].has(space)) places[part].set(space, { space, blocked: part === "blocked", open: [], held: [] });
    return places[part].get(space)!;
  };
  const take = (open: Span[], process: string): Span | undefined => {
    const index = open.findIndex((span) => span.process === process);
    return index < 0 ? undefined : open.splice(index, 1)[0];
  };
  const added = (span: Span): Span => spans[spans.push(span) - 1];
  for (const frame of frames) {
    const now = frame[by] ?? 0;
    const touched = new Set<Place>();
    if (frame.event > 0 && frame.steps.length > 0) {
      const [rule, space, process] = lines[frame.steps[0]];
      const place = placeOf("pending", space);
      Object.assign(take(place.open, process) ?? added({ space, process, from: now, to: now }), { to: now, rule });
      touched.add(place);
    }
    for (const [part, space, numbers] of frame.changes) {
      if (part !== "pending" && part !== "blocked") continue;
      const place = placeOf(part, lines[space][0]);
      place.held = numbers?.map((number) => lines[number][0]) ?? [];
      touched.add(place);
    }
    for (const place of touched) {
      const { space, blocked, open, held } = place;
      place.open = held.map((process) => take(open, process) ?? added({ space, process, from: now, to: end, blocked }));
      for (const span of open) span.to = now;
    }
  }
  return spans;
}

const inOrder = (names: Iterable<string>): string[] => [...new Set(names)].sort(comparePaths);

interface Lanes {
  /** Each lane's name and first row. */
  readonly tops: ReadonlyMap<string, number>;
  readonly rows: number;
}

function plotOf(
  { tops, rows }: Lanes,
  by: Axis,
  end: number,
  width: number,
  top: number,
  marks: (row: number) => Plot.Markish[],
): Chart {
  const row = Math.max(2.5, Math.min(rows <= 8 ? 20 : 13, TALLEST / rows));
  const starts = [...tops.values()];
  let last = -Infinity;
  const labels = [...tops]
    .map(([name, first], i) => ({
      name: name.startsWith("/") ? shortPath(name, 16) : clipped(name, 20),
      y: (first + (starts[i + 1] ?? rows)) / 2,
    }))
    .filter(({ y }) => (y - last) * row >= LABEL_HEIGHT && (last = y) >= 0);
  const left = marginFor(labels.map(({ name }) => name));
  const { x, ...margins } = horizontalAxis(by, [0, end || 1], width, left, by === "event");
  const made = chart("Timeline", {
    ...{ width, height: Math.ceil(rows * row + top + 38), marginTop: top, marginBottom: 38, ...margins },
    x: { ...x, labelAnchor: "right" },
    y: { domain: [rows, 0], axis: null },
    color: { type: "identity" },
    opacity: { type: "identity" },
    marks: [
      row * (rows / tops.size) >= 6 ? Plot.ruleY([...starts, rows], GRID) : Plot.ruleY([0, rows], GRID),
      Plot.text(labels, { y: "y", text: "name", frameAnchor: "left", textAnchor: "end", dx: -8, fill: colour("ink") }),
      ...marks(row),
    ],
  });
  const { domain, range } = made.scale("x")!;
  const scale = JSON.stringify({ by, domain, range });
  const line = { d: `M0 ${top - 4}v${rows * row + 8}`, stroke: colour("ink"), "stroke-width": 1.2 };
  made.append(svg("path", { class: "cursor", "data-scale": scale, ...line }));
  return made;
}

export function keyOf(
  entries: readonly (readonly [string, Colour])[],
  width: number,
  longest = 20,
): { marks: SVGElement; height: number } {
  let [x, y] = [2, 9];
  const items = entries.map(([name, ink]) => {
    const text = clipped(name, longest);
    const length = widthOf(text) + 22;
    if (x + length > width) [x, y] = [2, y + 16];
    x += length;
    return [
      svg("rect", { x: x - length, y: y - 5, width: 9, height: 9, rx: 2, fill: colour(ink) }),
      svg("text", { x: x - length + 14, y: y + 3.5, "text-anchor": "start" }, text),
    ];
  });
  return { marks: svg("g", {}, items), height: y + 17 };
}

function barsOf(all: readonly Span[], by: Axis, end: number, width: number): Chart {
  const bySpace = new Set(all.map(({ space }) => space)).size > 1;
  // Among lanes of rules, a wait would not say whose it is.
  const spans = bySpace || all.every(({ blocked }) => blocked) ? all : all.filter(({ blocked }) => !blocked);
  const kindOf = ({ rule, blocked }: Span): string =>
    blocked ? "blocked" : rule === undefined ? "unfinished" : rule || "unlabelled";
  const laneOf = (span: Span): string => (bySpace ? span.space : kindOf(span));
  const rules = inOrder(spans.flatMap(({ rule }) => rule || []));
  const inkOf = (span: Span): Colour =>
    span.blocked
      ? "warn"
      : span.rule === undefined
        ? "line"
        : bySpace
          ? (RULE_COLOURS[rules.indexOf(span.rule)] ?? "muted")
          : "accent";
  // Spans that overlap in a lane take rows of their own.
  const ends = new Map<string, number[]>();
  const slots = spans.map((span) => {
    const taken = ends.get(laneOf(span)) ?? [];
    ends.set(laneOf(span), taken);
    const free = taken.findIndex((until) => until <= span.from);
    const slot =
      free >= 0 ? free : taken.length < MOST_ROWS_IN_A_LANE ? taken.length : taken.indexOf(Math.min(...taken));
    taken[slot] = Math.max(span.to, taken[slot] ?? 0);
    return slot;
  });
  const tops = new Map<string, number>();
  let rows = 0;
  for (const lane of bySpace ? inOrder(ends.keys()) : ends.keys()) {
    tops.set(lane, rows);
    rows += ends.get(lane)!.length + 0.4;
  }
  const data = spans.map((span, i) => ({
    ...span,
    y: tops.get(laneOf(span))! + slots[i] + 0.7,
    ink: colour(inkOf(span)),
    title: clipped(`${kindOf(span)} ${span.space} ${span.process}`, 160),
  }));
  const isOther = (span: Span): boolean => inkOf(span) === "muted" && rules.length > RULE_COLOURS.length + 1;
  const kinds = new Map(spans.map((span) => [isOther(span) ? "other" : kindOf(span), inkOf(span)]));
  const key = bySpace
    ? keyOf(
        inOrder(kinds.keys()).map((kind) => [kind, kinds.get(kind)!]),
        width,
      )
    : undefined;
  const bar = { y: "y", x1: "from", x2: "to", stroke: "ink", title: "title" } as const;
  const made = plotOf({ tops, rows }, by, end, width, key?.height ?? 8, (row) => [
    Plot.ruleY(
      data.filter(({ blocked }) => blocked),
      { ...bar, strokeWidth: 1.5, strokeDasharray: "3 2" },
    ),
    Plot.ruleY(
      data.filter(({ blocked, from, to }) => !blocked && from < to),
      { ...bar, strokeWidth: Math.max(2, Math.min(row * 0.55, 7)), strokeOpacity: 0.4 },
    ),
    Plot.dot(
      data.filter(({ rule }) => rule !== undefined),
      { x: "to", y: "y", fill: "ink", title: "title", r: Math.max(1.4, Math.min(row * 0.28, 3.6)) },
    ),
  ]);
  if (key) made.append(key.marks);
  return made;
}

function densityOf({ events }: Activity, by: Axis, end: number, width: number): Chart {
  const bySpace = new Set(events.map(({ space }) => space)).size > 1;
  const names = inOrder(events.map(({ space, rule }) => (bySpace ? space : rule)));
  const together = Math.ceil(names.length / MOST_LANES);
  const lanes = new Map(names.map((name, index) => [name, Math.floor(index / together)]));
  const counts = new Map<number, number>();
  for (const event of events) {
    const cell =
      lanes.get(bySpace ? event.space : event.rule)! * BINS + Math.min(BINS - 1, Math.floor((event[by]! / end) * BINS));
    counts.set(cell, (counts.get(cell) ?? 0) + 1);
  }
  const most = Math.max(...counts.values());
  const cells = [...counts].map(([cell, count]) => ({
    x: ((cell % BINS) * end) / BINS,
    y: Math.floor(cell / BINS),
    shade: Number((0.1 + 0.9 * Math.sqrt(count / most)).toFixed(2)),
  }));
  const tops = new Map(
    names.flatMap((name, index) => (index % together === 0 ? [[name, index / together] as const] : [])),
  );
  return plotOf({ tops, rows: tops.size }, by, end, width, 8, (row) => [
    Plot.rect(cells, {
      ...{ x1: "x", x2: ({ x }) => x + end / BINS, y1: "y", y2: ({ y }) => y + 1 },
      ...{
        fill: colour("accent"),
        fillOpacity: "shade",
        insetTop: row > 8 ? 2 : 0,
        insetBottom: row > 8 ? 2 : 0,
        shapeRendering: "crispEdges",
      },
    }),
  ]);
}

/** What a playback is drawn along, and where that ends. */
export function extentOf({ film, endTime = 0 }: Playback): readonly [Axis, number] {
  return endTime > 0 && endTime < Infinity ? ["time", endTime] : ["event", film.frames.at(-1)!.event];
}

export function timeline(playback: Playback, width: number): Child {
  const { film, activity, endTime } = playback;
  const { frames } = film;
  // The jump of a film that went straight to its last state has no lane to be drawn in.
  const jump = frames.findIndex(({ event }, index) => event !== index);
  const drawn = activity || jump < 0 ? frames : frames.slice(0, jump);
  const last = drawn.at(-1);
  if (last === undefined || (last.event === 0 && !endTime)) return undefined;
  const [by, end] = extentOf(playback);
  const note = (text: string): Child => html("p", "note", text);
  if (activity?.events.length) {
    const sample = activity.weight > 1 ? `, judged by a sample of ${counted(activity.events.length, "event")}` : "";
    return figure(
      "Timeline",
      densityOf(activity, by, end, width),
      note(`Too many events to draw singly: a stronger colour means more of them${sample}.`),
    );
  }
  const spans = spansOf(film.lines, drawn, by, drawn === frames ? end : last[by]!).filter(
    ({ rule, from, to }) => rule !== undefined || from < to,
  );
  if (spans.length === 0) return undefined;
  return figure(
    "Timeline",
    barsOf(spans.slice(0, MOST_SPANS), by, end, width),
    spans.length > MOST_SPANS && note(`Only the first ${counted(MOST_SPANS, "action")} are drawn.`),
    drawn !== frames && note(`Only the first ${counted(last.event, "event")} are drawn.`),
  );
}
