// Coalitions, and the runs that an agent cannot tell apart, side by side.
import type { Alternative } from "../../index.js";
import { clipped } from "../../library/figures.js";
import {
  type KnowledgeReason,
  type Pair,
  type Row,
  coalitionTexts,
  lastRunOf,
  pairsOf,
  sentenceOf,
  sideBySide,
} from "../../library/knowledge.js";
import { type Child, code, html } from "../dom.js";
import { spaceName } from "../player/details.js";

const LONGEST = 400;

function pairView(pair: Pair): Child {
  const { steps, spaces } = sideBySide(pair);
  const row = ({ cells, differs }: Row): Child =>
    html(
      "tr",
      differs ? "differs" : "",
      cells.map((cell) => html("td", "", cell !== "" && code(clipped(cell, LONGEST)))),
    );
  const heading = (titles: readonly string[]): Child =>
    html(
      "tr",
      "",
      titles.map((title) => html("th", { scope: "col" }, title)),
    );
  const ends = spaces.length > 0 && [heading(pair.titles.map((title) => `${title} ends with`)), spaces.map(row)];
  return html("table", "two-runs", html("thead", "", heading(pair.titles)), html("tbody", "", steps.map(row), ends));
}

/** `own` is the run that the reason is about, and `reasonList` gives the reasons of another. */
export function knowledgeView(
  reason: KnowledgeReason,
  own: Alternative,
  reasonList: (run: Alternative) => Child,
): Child {
  const [before, between, claim, after] = sentenceOf(reason);
  const sentence = [before, spaceName(clipped(reason.space, LONGEST)), between, code(clipped(claim, LONGEST)), after];
  if (reason.kind === "coalitions") {
    const item = (text: string): Child => html("li", "", text.startsWith("{") ? code(clipped(text, LONGEST)) : text);
    return [sentence, html("ul", "", coalitionTexts(reason).map(item))];
  }
  const pairs = pairsOf(reason, own);
  const last = lastRunOf(reason);
  const inner = last && reasonList(last);
  return [
    sentence,
    pairs.map((pair) => [
      reason.kind === "chain" && html("p", "", spaceName(clipped(pair.space, LONGEST)), " cannot tell these apart:"),
      pairView(pair),
    ]),
    inner && pairs.length > 0 && html("p", "note", `${pairs.at(-1)!.titles[1]} ends where`),
    inner,
  ];
}
