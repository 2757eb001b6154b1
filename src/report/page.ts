// A report: one page that needs nothing else.
import { commandOf } from "./finding.js";
import { reportScript, reportScriptHash, reportStyle } from "../generated/reportAssets.js";
import { version } from "../generated/version.js";
import type { Source, Warning } from "../index.js";
import { clipped, counted } from "../library/figures.js";
import { type Child, html, withDocument } from "./dom.js";
import type { ReportData } from "./data.js";
import { paletteCss } from "./palette.js";
import { findingView } from "./views/index.js";

export interface Provenance {
  /** Reproduces the finding. */
  readonly command: string;
  /** The model first, and then any other file that was read. */
  readonly sources: readonly Source[];
}

const WIDTH = 920;
const MOST_SOURCE_CHARACTERS = 400_000;
const LONGEST_OPEN_SOURCE = 80;
const VOID = new Set(["input", "meta", "link"]);

const escaped = (text: string): string =>
  text.replace(/[&<>"]/g, (sign) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" })[sign]!);

/** linkedom's own serialiser leaves some text raw, such as a title's. */
function serialised(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escaped(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  const opening = `<${localName}${[...attributes].map(({ name, value }) => ` ${name}="${escaped(value)}"`).join("")}>`;
  return VOID.has(localName) ? opening : `${opening}${[...childNodes].map(serialised).join("")}</${localName}>`;
}

function sourceView({ name, text }: Source, room: number, first: boolean): Child {
  const shown = text.slice(0, room).trimEnd();
  const count = shown.split("\n").length;
  const numbers = Array.from({ length: Math.min(count, 99_999) }, (_, index) => index + 1).join("\n");
  return html(
    "details",
    { class: "source", open: first && count <= LONGEST_OPEN_SOURCE },
    html("summary", "", html("code", "", name), " ", html("span", "note", counted(count, "line"))),
    html(
      "div",
      { class: "listing", tabindex: 0 },
      html("pre", { "aria-hidden": "true" }, numbers),
      html("pre", "", html("code", "", shown)),
    ),
    text.length > room && html("p", "note", `Left out: the last ${counted(text.length - room, "character")}.`),
  );
}

function warningView({ file, line, column, message, hint }: Warning): Child {
  const place = file !== undefined && [html("code", "", `${file}:${line}:${column}`), ": "];
  const said = clipped(hint === undefined ? message : `${message}. ${hint}`, 4000);
  return html("p", "block warn warning", html("b", "", "Warning: "), place, said);
}

function body(report: ReportData, { command, sources }: Provenance): HTMLElement {
  const room = Math.floor(MOST_SOURCE_CHARACTERS / sources.length);
  return html(
    "main",
    "report",
    html(
      "header",
      "masthead",
      html("p", "kicker", `sscc ${commandOf(report.finding)}`),
      html("h1", "", sources[0].name.split(/[/\\]/).at(-1)),
      html("pre", { class: "command", "aria-label": "The command that reproduces this" }, html("code", "", command)),
    ),
    html("noscript", "", html("p", "note", "Without JavaScript, each slider stays at its last state.")),
    report.finding.result.warnings?.map(warningView),
    findingView(report, WIDTH),
    html(
      "section",
      "answer",
      html("h2", "", "The model"),
      sources.map((source, index) => sourceView(source, room, index === 0)),
    ),
    html("footer", "note", `Made by sscc ${version}`),
  );
}

/** `document` lends its elements, and is not changed. */
export function reportPage(report: ReportData, provenance: Provenance, document: Document): string {
  const players = report.playbacks.flatMap((playback) =>
    playback ? [{ film: playback.film, tree: playback.tree }] : [],
  );
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src '${reportScriptHash}'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escaped(`${provenance.sources[0].name}: sscc ${commandOf(report.finding)}`)}</title>
<style>${paletteCss()}${reportStyle}</style>
</head>
<body>
${withDocument(document, () => serialised(body(report, provenance)))}
<script type="application/json" id="players">${JSON.stringify(players).replaceAll("<", "\\u003c")}</script>
<script>${reportScript}</script>
</body>
</html>
`;
}
