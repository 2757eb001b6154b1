import { clipped, counted, decimal, grouped } from "../library/figures.js";
import type { Diagram, DiagramEdge, DiagramState } from "../library/inspection/diagram.js";

export const MOST_DOT_STATES = 20_000;
const MOST_LINES = 12;
const LONGEST_LINE = 100;

/** Graphviz reads backslash escapes and character entities even in a plain string. */
function escaped(text: string): string {
  const plain = clipped(text, LONGEST_LINE).replace(/\p{Cc}+/gu, " ");
  return plain.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
}

function nodeStatement({ lines, kind, marked }: DiagramState, state: number): string {
  const shown = lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES - 1), "…"] : lines;
  const style = ["rounded", ...(kind === "open" ? ["dashed"] : []), ...(marked ? ["filled"] : [])];
  const attributes = [
    `label="${state}\\n${shown.map((line) => `${escaped(line)}\\l`).join("")}"`,
    ...(style.length > 1 ? [`style="${style.join(",")}"`] : []),
    ...(kind === "final" || kind === "stuck" ? ["peripheries=2"] : []),
    ...(kind === "stuck" ? ['color="#b45309"'] : []),
  ];
  return `s${state} [${attributes.join(", ")}];`;
}

function edgeStatement({ from, to, rule, space, process, probability, onRoute }: DiagramEdge): string {
  const lines = [`${rule} ${space}`.trim(), process, probability < 1 - 1e-12 ? decimal(probability) : ""];
  const label = lines.filter(Boolean).map(escaped).join("\\n");
  return `${from < 0 ? "start" : `s${from}`} -> s${to} [label="${label}"${onRoute ? ", penwidth=2.5" : ""}];`;
}

export function shortfallOf({ states, size }: Diagram): string | undefined {
  return states.length < size ? `only the first ${grouped(states.length)} of ${counted(size, "state")}` : undefined;
}

/** A state graph in Graphviz's language. */
export function dotOf(diagram: Diagram, title: string): string {
  const caption = [title, shortfallOf(diagram) ?? ""].filter(Boolean).map(escaped).join("\\n");
  const statements = [
    `graph [label="${caption}", labelloc=t, fontname="Helvetica"];`,
    'node [shape=box, style=rounded, fillcolor="#dcefe3", fontname="Courier", fontsize=10];',
    'edge [fontname="Courier", fontsize=9];',
    "start [shape=point];",
    ...diagram.states.map(nodeStatement),
    ...diagram.edges.map(edgeStatement),
  ];
  return `digraph states {\n${statements.map((statement) => `  ${statement}\n`).join("")}}\n`;
}
