// Drafts in the browser's storage. Each has a place of its own, so that an example, a link or a second tab never
// replaces something that the user wrote.
import type { LanguageName } from "../library/language.js";
import { asDraft, type Draft, textsIn } from "./draft.js";

export interface StoredDraft {
  readonly id: string;
  readonly draft: Draft;
  /** The edited rules of other languages than the draft's, which come back with their language. */
  readonly rulesAside: Readonly<Partial<Record<LanguageName, string>>>;
  /** When it was last changed. */
  readonly time: number;
  /** It differs from the example, link or file that it began as. */
  readonly edited: boolean;
  /** The fingerprint of that beginning. Version 1 kept none. */
  readonly origin?: string;
  /** It is a link or a file as it was opened. It never changes: the user works on a copy. */
  readonly opened?: "link" | "file";
}

const PREFIX = "sscc.draft.1.";
const CURRENT = "sscc.current";
export const MOST_DRAFTS = 20;
const MOST_UNCHANGED = 4;

/** A browser may refuse storage altogether, and anything may have been stored. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Equal for drafts with the same texts and name. The language and the fields do not count. */
export function fingerprint({ draft, rulesAside }: Pick<StoredDraft, "draft" | "rulesAside">): string {
  const rules = Object.entries({ ...rulesAside, [draft.language]: draft.rules }).filter(
    ([, text]) => text !== undefined,
  );
  const texts = [draft.name.replace(/\.\w+$/, ""), draft.text, rules.sort(), Object.entries(draft.files ?? {}).sort()];
  const all = JSON.stringify(texts).replaceAll("\\r\\n", "\\n");
  let [low, high] = [1, 2];
  for (let i = 0; i < all.length; i++) {
    low = Math.imul(low ^ all.charCodeAt(i), 0x9e3779b1) ^ (low >>> 15);
    high = Math.imul(high ^ all.charCodeAt(i), 0x85ebca6b) ^ (high >>> 13);
  }
  return [all.length, low >>> 0, high >>> 0].map((part) => part.toString(36)).join("-");
}

export function storedDraft(id: string): StoredDraft | undefined {
  return attempt(() => {
    const stored = JSON.parse(localStorage.getItem(PREFIX + id)!) as Record<string, unknown>;
    const { time, edited, origin, opened, rulesAside } = stored;
    const draft = asDraft(stored.draft);
    return (
      draft && {
        ...{ id, draft, rulesAside: textsIn(rulesAside), time: Number(time) || 0, edited: edited === true },
        origin: typeof origin === "string" ? origin : undefined,
        opened: opened === "link" || opened === "file" ? opened : undefined,
      }
    );
  });
}

/** The newest first. */
export function storedDrafts(): StoredDraft[] {
  const keys = attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX))) ?? [];
  return keys.flatMap((key) => storedDraft(key.slice(PREFIX.length)) ?? []).sort((a, b) => b.time - a.time);
}

/** What this tab showed last, or else any tab. */
export function lastShown(): StoredDraft | undefined {
  return (
    storedDraft(attempt(() => sessionStorage.getItem(CURRENT)) ?? "") ?? storedDrafts().find(({ opened }) => !opened)
  );
}

export const freshId = (): string => `${Date.now().toString(36)}${Math.random().toString(36).slice(2, 8)}`;

/** Calls `listener` with the id of each draft that another tab writes. */
export function onDraftStored(listener: (id: string) => void): void {
  addEventListener(
    "storage",
    ({ key, newValue }) => newValue !== null && key?.startsWith(PREFIX) && listener(key.slice(PREFIX.length)),
  );
}

/** False if the browser would not keep it. What can be had again makes room for the user's own text. */
export function storeDraft({ id, ...stored }: StoredDraft): boolean {
  const write = (): boolean => {
    localStorage.setItem(PREFIX + id, JSON.stringify(stored));
    if (!stored.opened) sessionStorage.setItem(CURRENT, id);
    return true;
  };
  if (attempt(write)) return true;
  const spare = stored.edited ? storedDrafts().filter((each) => !each.edited && each.id !== id) : [];
  return spare.reverse().some((each) => {
    localStorage.removeItem(PREFIX + each.id);
    return attempt(write);
  });
}

/**
 * Each kind has places of its own, so that only the user's drafts can push one of them out. It gives those that are
 * pushed out. `examples` has the fingerprints of the examples, which version 1 kept as drafts once they were touched.
 */
export function dropOldDrafts(currentId: string, examples: ReadonlySet<string>): StoredDraft[] {
  const all = storedDrafts().sort((a, b) => Number(b.id === currentId) - Number(a.id === currentId));
  const seen = new Set<string>();
  const own = all.filter((each) => {
    const print = fingerprint(each);
    const key = `${print} ${each.draft.language}`;
    return each.edited && !examples.has(print) && !seen.has(key) && seen.add(key);
  });
  const opened = all.filter((each) => each.opened);
  const others = all.filter((each) => !own.includes(each) && !each.opened);
  const lost = own.slice(MOST_DRAFTS);
  for (const { id } of [...lost, ...opened.slice(MOST_DRAFTS), ...others.slice(MOST_UNCHANGED)]) {
    localStorage.removeItem(PREFIX + id);
  }
  return lost;
}
