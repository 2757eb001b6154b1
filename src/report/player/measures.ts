// What the layout of the tree of spaces and its drawing must agree on.

/** The width of a character of the pictures' monospaced font. */
export const CHARACTER = 6.63;

export const CARD = { padding: 8, header: 21, row: 15, gap: 4, mostRows: 5 } as const;

const rows = (lines: number): number => Math.min(lines, CARD.mostRows);

/** `data` counts cells and messages. */
export function cardHeight(conjuncts: number, data: number, processes: number): number {
  const zone = (lines: number): number => (lines === 0 ? 0 : rows(lines) * CARD.row + 2 * CARD.gap);
  return CARD.header + zone(conjuncts) + zone(data) + zone(processes);
}
