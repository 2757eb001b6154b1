// Observable Plot, in the colours and frame of the other pictures.
import * as Plot from "@observablehq/plot";
import { decimal } from "../../library/figures.js";
import { currentDocument, withAttributes } from "../dom.js";
import { sized } from "../figure.js";
import { colour, SANS } from "../palette.js";

export type Chart = ReturnType<typeof Plot.plot>;

export const GRID = { stroke: colour("rule"), strokeOpacity: 1 } as const;

export function chart(label: string, options: Plot.PlotOptions & { width: number; height: number }): Chart {
  const made = Plot.plot({ ...options, document: currentDocument() });
  made.querySelector("style")?.remove();
  // Plot names each group of marks, which a screen reader would read out in place of the picture's own name.
  for (const group of made.querySelectorAll("[aria-label]")) group.removeAttribute("aria-label");
  return sized(withAttributes(made, { "font-family": SANS, "font-size": 11 }), label, options.width, options.height);
}

/** At least the width of a text in a chart, in any of the fonts that it may get. */
export const widthOf = (text: string): number => 7.2 * text.length + 4 * text.replace(/[ -?a-ln-vx-z]/g, "").length;

/** The margin that lets the longest of these labels stand left of a chart. */
export const marginFor = (labels: readonly string[]): number => Math.ceil(Math.max(0, ...labels.map(widthOf))) + 12;

/** Values closer than this share of their size differ only by rounding. */
const FLAT = 1e-13;

interface Ticks {
  readonly domain: [number, number];
  readonly ticks: number[];
  tickFormat(value: number): string;
}

/**
 * At most `most` round numbers within the range of the values, or with `around`, from below it to above it.
 * Plot's own labels have a fixed number of decimals, and so differ from the terminal's on flat, tiny and huge values.
 */
function ticksOver(values: readonly (number | null)[], most: number, whole: boolean, around: boolean): Ticks {
  const finite = values.filter((value): value is number => Number.isFinite(value)).sort((a, b) => a - b);
  const [low, high] = [finite[0] ?? 0, finite.at(-1) ?? 0];
  const size = Math.max(-low, high);
  if (high - low <= FLAT * size) {
    const room = size / 1024 || 1;
    return { domain: [low - room, low + room], ticks: [low], tickFormat: (value) => decimal(value, 12) };
  }
  const finest = Math.floor(Math.log10(high / most - low / most));
  for (let exponent = Math.max(finest, whole ? 0 : -323); ; exponent++) {
    for (const digit of [1, 2, 5]) {
      const at = (index: number): number => Number(`${index * digit}e${exponent}`);
      const [first, last] = around
        ? [Math.floor(low / at(1) + 1e-9), Math.ceil(high / at(1) - 1e-9)]
        : [Math.ceil(low / at(1) - 1e-9), Math.floor(high / at(1) + 1e-9)];
      if (last - first >= most) continue;
      const ticks = Array.from({ length: last - first + 1 }, (_, index) => at(first + index)).filter(Number.isFinite);
      const domain: Ticks["domain"] = [Math.min(low, ...ticks), Math.max(high, ...ticks)];
      return { domain, ticks, tickFormat: (value) => decimal(value, 15) };
    }
  }
}

export function verticalAxis(
  label: string,
  values: readonly (number | null)[],
  whole = false,
): { y: Plot.ScaleOptions; marginLeft: number; grid: Plot.Markish } {
  const axis = ticksOver(values, 7, whole, true);
  const marginLeft = marginFor(axis.ticks.map(axis.tickFormat));
  return { y: { ...axis, label, tickSize: 0 }, marginLeft, grid: Plot.gridY(axis.ticks, GRID) };
}

/** With as many labels as fit side by side, and margins for half of one at each end. */
export function horizontalAxis(
  label: string,
  values: readonly number[],
  width: number,
  left: number,
  whole = false,
): { x: Plot.ScaleOptions; marginLeft: number; marginRight: number } {
  for (let most = 12; ; most--) {
    const axis = ticksOver(values, most, whole, false);
    const room = marginFor(axis.ticks.map(axis.tickFormat));
    const [marginLeft, marginRight] = [Math.max(left, room / 2), Math.max(18, room / 2)];
    if (most === 1 || axis.ticks.length * room <= width - marginLeft - marginRight)
      return { x: { ...axis, label }, marginLeft, marginRight };
  }
}
