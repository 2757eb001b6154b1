// One frame in words: what the picture has no room for, and all there is of a calculus without spaces.
import { counted, grouped } from "../../library/figures.js";
import type { Line } from "../../library/inspection/film.js";
import { comparePaths } from "../../library/paths.js";
import { type Child, code, html, table } from "../dom.js";
import { type Entry, type Holding, type Place, type Scene, sizeOf } from "./scene.js";

const MOST_ALERTS = 12;
const MOST_BUSY_SPACES = 12;

export const spaceName = (path: string): Child => path !== "" && html("code", "path", path);

const more = (count = 0): Child => count > 0 && html("p", "note", `and ${grouped(count)} more`);

const inOrder = (places: Iterable<readonly [string, Place]>): (readonly [string, Place])[] =>
  [...places].sort(([a], [b]) => comparePaths(a, b));

function block(title: string, body: Child, name = ""): HTMLElement {
  return html("section", `block ${name}`, html("h4", "", title), body);
}

export function stepLine([rule, space, process]: Line): Child {
  return [rule !== "" && html("span", "rule", rule), " ", spaceName(space), " ", code(process)];
}

function chips(holding: Holding | undefined, name: string): Child {
  const chip = ({ line, fresh }: Entry): Child => [html("code", `chip ${name}${fresh ? " fresh" : ""}`, line[0]), " "];
  return [holding?.entries.map(chip), more(holding?.leftOut)];
}

export function spacesTable(places: Iterable<readonly [string, Place]>): HTMLElement {
  const spaces = inOrder(places).filter(([, place]) => place.store);
  const hasData = spaces.some(([, { cells, mailbox }]) => cells ?? mailbox);
  const rows = spaces.map(([path, place]) => [
    spaceName(path),
    sizeOf(place.store) === 0 ? html("span", "note", "empty") : chips(place.store, ""),
    ...(hasData ? [chips(place.cells, ""), chips(place.mailbox, "")] : []),
    [chips(place.pending, "pending"), chips(place.blocked, "blocked")],
  ]);
  return table(["Space", "Store", ...(hasData ? ["Cells", "Mailbox"] : []), "Processes"], rows, "spaces");
}

function alerts({ places }: Scene): Child {
  const all = inOrder(places);
  const conflicts = all.flatMap(([path, { conflict }]) => (conflict ? [{ path, conflict }] : []));
  const blocked = all.flatMap(([path, place]) => (place.blocked?.entries ?? []).map(({ line }) => ({ path, line })));
  const blockedCount = all.reduce((sum, [, place]) => sum + sizeOf(place.blocked), 0);
  const explained = ([text, ...details]: Line): Child => [code(text), " ", html("span", "why", details.join("; "))];
  return [
    conflicts.slice(0, MOST_ALERTS).map(({ path, conflict }) =>
      block(
        "Inconsistent",
        [
          html("p", "", "The store of ", spaceName(path), " has conjuncts that cannot hold together:"),
          html(
            "ul",
            "",
            conflict.entries.map(({ line }) => html("li", "", explained(line))),
          ),
          more(conflict.leftOut),
        ],
        "bad",
      ),
    ),
    conflicts.length > MOST_ALERTS &&
      html("p", "note", `and ${counted(conflicts.length - MOST_ALERTS, "more inconsistent store")}`),
    blocked.length > 0 &&
      block(
        "Blocked",
        [
          html(
            "ul",
            "",
            blocked
              .slice(0, MOST_ALERTS)
              .map(({ path, line }) => html("li", "", spaceName(path), " ", explained(line))),
          ),
          more(blockedCount - Math.min(blocked.length, MOST_ALERTS)),
        ],
        "warn",
      ),
  ];
}

function values(title: string, holding: Holding | undefined): Child {
  const chip = ({ line: [name, value], fresh }: Entry): Child => [
    html("code", `chip${fresh ? " fresh" : ""}`, `${name} = `, html("b", "", value)),
    " ",
  ];
  return holding && block(title, [holding.entries.map(chip), more(holding.leftOut)]);
}

/** `compact` says that the picture shows no store, and is undefined where there is no picture. */
export function describeScene(scene: Scene, compact: boolean | undefined): Child {
  const { frame, steps, places } = scene;
  const { term, variables, observed } = places.get("") ?? {};
  const busy = [...places].filter(([, place]) => place.store && (place.changed || place.pending || place.blocked));
  const threads = [...places].filter(([, place]) => !place.store && place.pending);
  const thread = ([path, { pending }]: [string, Place]): Child => [
    pending!.entries.map(({ line, fresh }) =>
      html("li", "", spaceName(path), " ", html("code", `chip pending${fresh ? " fresh" : ""}`, line[0])),
    ),
    pending!.leftOut > 0 && html("li", "", more(pending!.leftOut)),
  ];
  return [
    term &&
      block("State", html("pre", "term", term.entries.map(({ line }) => line[0]).join(""), term.leftOut > 0 && " …")),
    values("Variables", variables),
    threads.length > 0 && block("Threads", html("ul", "", threads.map(thread))),
    compact === true &&
      busy.length > 0 &&
      block("Active spaces", [spacesTable(busy.slice(0, MOST_BUSY_SPACES)), more(busy.length - MOST_BUSY_SPACES)]),
    alerts(scene),
    values("Observed", observed),
    steps.length > (frame.event === 0 ? 0 : 1) &&
      block(frame.event === 0 ? "Rules applied at the start" : "Rules applied in this event", [
        html(
          "ol",
          "steps",
          steps.map((step) => html("li", "", stepLine(step))),
        ),
        more(frame.moreSteps),
      ]),
  ];
}
