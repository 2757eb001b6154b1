// Drafts in the browser's storage. Each has a place of its own, so that an example, a link or a second tab never
// replaces something that the user wrote.
import { asDraft, type Draft } from "./draft.js";

export interface StoredDraft {
  readonly id: string;
  readonly draft: Draft;
  /** When it was last changed. */
  readonly time: number;
  /** Its text is the user's own, and not just an example or a link that was opened. */
  readonly edited: boolean;
}

const PREFIX = "sscc.draft.1.";
const CURRENT = "sscc.current";
const MOST_DRAFTS = 20;

/** A browser may refuse storage altogether, and anything may have been stored. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function read(id: string): StoredDraft | undefined {
  return attempt(() => {
    const { draft, time, edited } = JSON.parse(localStorage.getItem(PREFIX + id)!) as Record<string, unknown>;
    const valid = asDraft(draft);
    return valid && { id, draft: valid, time: Number(time) || 0, edited: edited === true };
  });
}

/** The newest first. */
export function storedDrafts(): StoredDraft[] {
  const keys = attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX))) ?? [];
  return keys.flatMap((key) => read(key.slice(PREFIX.length)) ?? []).sort((a, b) => b.time - a.time);
}

/** What this tab showed last, or else any tab. */
export function lastShown(): StoredDraft | undefined {
  return read(attempt(() => sessionStorage.getItem(CURRENT)) ?? "") ?? storedDrafts()[0];
}

export const freshId = (): string => `${Date.now().toString(36)}${Math.random().toString(36).slice(2, 8)}`;

/** Calls `listener` with the id of each draft that another tab writes. */
export function onDraftStored(listener: (id: string) => void): void {
  addEventListener(
    "storage",
    ({ key, newValue }) => newValue !== null && key?.startsWith(PREFIX) && listener(key.slice(PREFIX.length)),
  );
}

/** False if the browser would not keep it. */
export function storeDraft({ id, draft, edited }: Omit<StoredDraft, "time">): boolean {
  const kept = attempt(() => {
    localStorage.setItem(PREFIX + id, JSON.stringify({ draft, edited, time: Date.now() }));
    sessionStorage.setItem(CURRENT, id);
    return true;
  });
  return kept === true;
}

/** Drops the oldest drafts, and sooner those that were only looked at. */
export function dropOldDrafts(): void {
  const all = storedDrafts();
  const surplus = [
    ...all.filter(({ edited }) => edited).slice(MOST_DRAFTS),
    ...all.filter(({ edited }) => !edited).slice(4),
  ];
  for (const { id } of surplus) localStorage.removeItem(PREFIX + id);
}
