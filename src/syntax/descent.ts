// Ohm recurses on nesting, and the usual stack lasts for about a hundred brackets. So deep text is read from the
// inside out: what is inside is then found in Ohm's memo table, and is not entered again.
import type * as ohm from "ohm-js";
import type { Span } from "../diagnostic/errors.js";
import { tokensOf } from "./scan.js";

/** The rules through which all nesting passes. A grammar need not have both. */
const NESTING = ["Expression", "Process"];
/** The tokens after which one of them may start. */
const OPENERS = ["(", "[", "{", ",", ":", "->"];
const STRIDE = 20;

/** Offsets in the span, last first, that cut its nesting into stretches of `STRIDE` levels. None if it is shallow. */
export function restingPlaces(span: Span): number[] {
  if (span.source.text.slice(span.start, span.end).split(/[([{]/, 2 * STRIDE).length < 2 * STRIDE) return [];
  const places = new Set<number>();
  const latest: number[] = [];
  let previous = "";
  for (const { text, start, depth } of tokensOf(span)) {
    if (OPENERS.includes(previous)) latest[depth] = start - span.start;
    if (depth >= 2 * STRIDE && depth % STRIDE === 0) places.add(latest[depth - STRIDE]);
    previous = text;
  }
  return [...places].sort((a, b) => b - a);
}

export function matchOutwards(grammar: ohm.Grammar, text: string, rule: string, places: number[]): ohm.MatchResult {
  const matcher = grammar.matcher();
  let start = text.length;
  for (const place of [...places, 0]) {
    matcher.replaceInputRange(0, 0, text.slice(place, start));
    start = place;
    if (place > 0) for (const inner of NESTING) if (inner in grammar.rules) matcher.match(inner);
  }
  return matcher.match(rule);
}

/** Visits the nested parts of a match, each before the one around it. */
export function visitOutwards(root: ohm.Node, visit: (node: ohm.Node) => unknown): void {
  const nodes = [root];
  for (const node of nodes) if (!node.isLexical()) for (const child of node.children) nodes.push(child);
  for (const node of nodes.reverse()) if (NESTING.includes(node.ctorName)) visit(node);
}
