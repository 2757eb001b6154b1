import { clipped } from "../library/figures.js";
import { html } from "../report/dom.js";
import type { Pane, Problem } from "./protocol.js";

export type GoTo = (place: { readonly pane?: Pane; readonly file?: string; readonly from: number }) => void;

export function problemView(
  { severity, message, hint, place }: Problem,
  goTo: GoTo,
  withExcerpt: boolean,
): HTMLElement {
  const where =
    place?.pane &&
    html(
      "button",
      { type: "button", class: "link" },
      `${{ model: "Line", rules: "Rules, line", files: `${place.file}, line` }[place.pane]} ${place.line}, column ${place.column}`,
    );
  where?.addEventListener("click", () => goTo(place!));
  const [before, at, after] = place?.excerpt ?? [];
  return html(
    "div",
    `block problem ${severity === "error" ? "bad" : "warn"}`,
    html("p", "", where ?? html("b", "", severity[0].toUpperCase() + severity.slice(1)), ": ", clipped(message, 4000)),
    place && (withExcerpt || !place.pane) && html("pre", "", before, html("mark", "", at || " "), after),
    hint && html("p", "note", clipped(hint, 4000)),
  );
}
