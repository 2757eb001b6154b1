import { type Child, html } from "../dom.js";
import type { Playback } from "../data.js";
import { canvas, figure, legend } from "../figure.js";
import type { TreeLayout } from "../layout.js";
import { paint } from "../player/player.js";
import { seriesView } from "./series.js";
import { timeline } from "./timeline.js";

function treeFigure({ width, height, compact }: TreeLayout): Child {
  const keys: Record<string, string> = compact
    ? {
        "dot pending": "has a process",
        "dot blocked": "blocked",
        "dot conflict": "inconsistent",
        "dot visited": "visited",
        "dot changed": "changed",
      }
    : { pending: "under way", blocked: "blocked", fresh: "new in this event" };
  return html("div", "tree", figure("Spaces", canvas("The tree of spaces", width, height), legend(keys)));
}

/** A film at its last frame. `activate` makes its controls work. */
export function playbackView(playback: Playback, width: number): HTMLElement {
  const { film, tree } = playback;
  const last = film.frames.length - 1;
  const button = (name: string, label: string | undefined, text: string): Child =>
    html("button", { type: "button", class: name, "aria-label": label, title: label, disabled: last === 0 }, text);
  const view = html(
    "div",
    "story",
    html(
      "div",
      "transport",
      html(
        "div",
        "controls",
        button("play", undefined, "Play"),
        button("back", "Previous event", "‹"),
        button("forward", "Next event", "›"),
        html("input", {
          type: "range",
          class: "slider",
          min: 0,
          max: last,
          "aria-label": "Event",
          autocomplete: "off",
          disabled: last === 0,
        }),
        html("span", "moment"),
      ),
      html("p", "event"),
    ),
    tree && treeFigure(tree),
    tree ? [timeline(playback, width), html("div", "words")] : [html("div", "words"), timeline(playback, width)],
    seriesView(playback, width),
    tree && html("details", "in-full", html("summary", "", "Every space in full"), html("div", "")),
    film.omissions.length > 0 &&
      html("p", "note omissions", html("b", "", "Not everything is shown. "), film.omissions.join(" ")),
  );
  paint(view, playback, last);
  return view;
}
