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
import { bold, cyan, dim, indented, inline, table, yellow } from "./style.js";

const WIDEST_CELL = 56;

function pairLines(pair: Pair): string[] {
  const { steps, spaces } = sideBySide(pair);
  const row = ({ cells, differs }: Row): string[] => {
    const [left, right] = cells.map((cell) => clipped(inline(cell), WIDEST_CELL));
    return differs ? [left, yellow("≠"), right] : [dim(left), dim("│"), dim(right)];
  };
  const heading = (left: string, right = left): string[] => [bold(left), dim("│"), bold(right)];
  return table([
    heading(...pair.titles),
    ...steps.map(row),
    ...(spaces.length > 0 ? [heading("ends with")] : []),
    ...spaces.map(row),
  ]);
}

/** `own` is the run that the reason is about, and `whyLines` gives the reasons of another. */
export function knowledgeLines(
  reason: KnowledgeReason,
  own: Alternative,
  whyLines: (run: Alternative) => string[],
): string[] {
  const [before, between, claim, after] = sentenceOf(reason);
  const pairs = pairsOf(reason, own);
  const runs = pairs.flatMap((pair) => [
    ...(reason.kind === "chain" ? [`${cyan(inline(pair.space))} cannot tell these apart:`] : []),
    ...pairLines(pair),
  ]);
  const last = lastRunOf(reason);
  const inner = last === undefined ? [] : whyLines(last);
  const there =
    pairs.length === 0 || inner.length === 0 ? inner : [`${pairs.at(-1)!.titles[1]} ends where`, ...indented(inner)];
  const details = reason.kind === "coalitions" ? coalitionTexts(reason).map(inline) : [...runs, ...there];
  return [`${before}${cyan(inline(reason.space))}${between}${inline(claim)}${after}`, ...indented(details, "    ")];
}
