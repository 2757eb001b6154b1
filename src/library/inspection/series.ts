// How the cells and mailboxes of a model change along a run.
import type { StateDescription } from "../../analysis/transition-system.js";
import type { Value } from "../../property/query.js";

export interface Point {
  readonly event: number;
  readonly time?: number;
  readonly value: Value | string;
}

/** Each point's value lasts until the next. */
export interface Series {
  readonly space: string;
  /** A cell's name. Without one, the values count the messages in the mailbox. */
  readonly cell?: string;
  readonly points: Point[];
}

const MOST_SERIES = 200;

export class SeriesRecorder {
  private readonly series = new Map<string, Series>();
  private first: Omit<Point, "value"> | undefined;

  note(event: number, time: number | undefined, { cells = {}, mailboxes = {} }: StateDescription): void {
    const first = (this.first ??= { event, time });
    const add = (space: string, cell: string | undefined, value: Point["value"]): void => {
      const key = JSON.stringify([space, cell]);
      if (!this.series.has(key) && this.series.size < MOST_SERIES) {
        const wasEmpty = cell === undefined && event > first.event;
        this.series.set(key, { space, cell, points: wasEmpty ? [{ ...first, value: 0 }] : [] });
      }
      const points = this.series.get(key)?.points;
      if (points?.at(-1)?.value !== value) points?.push({ event, time, value });
    };
    for (const [space, values] of Object.entries(cells)) {
      for (const [cell, value] of Object.entries(values)) add(space, cell, value);
    }
    for (const [space, { length }] of Object.entries(mailboxes)) add(space, undefined, length);
    for (const { space, cell } of this.series.values()) {
      if (cell === undefined && !Object.hasOwn(mailboxes, space)) add(space, undefined, 0);
    }
  }

  /** Those whose value changes. */
  changing(): Series[] {
    return [...this.series.values()].filter(({ points }) => points.length > 1);
  }
}
