// A program uses a few modules all the time, and may build thousands that it uses once. Whatever is kept for long is
// dear to collect, so a module is kept for long only once it has been wanted again after it was dropped.
import { equal, hashOf } from "../../term/order.js";
import type { Term } from "../../term/term.js";

const NEW = 4;
const PROVEN = 128;
const REMEMBERED_HASHES = 4096;

interface Entry<Value> {
  readonly hash: number;
  readonly key: readonly Term[];
  readonly value: Value;
}

export function hashOfAll(terms: readonly Term[]): number {
  let hash = 0;
  for (let i = 0; i < terms.length; i++) hash = (Math.imul(hash, 31) + hashOf(terms[i])) & 0x3fffffff;
  return hash;
}

export function areEqual(left: readonly Term[], right: readonly Term[]): boolean {
  for (let i = 0; i < left.length; i++) if (!equal(left[i], right[i])) return false;
  return true;
}

/** Its keys are lists of terms, all of one length. */
export class ModuleCache<Value> {
  /** Oldest first. A `Map` would do harm: the tables that it outgrows keep their entries until a full collection. */
  private readonly fresh: Entry<Value>[] = [];
  private readonly proven: Entry<Value>[] = [];
  private readonly dropped = new Int32Array(REMEMBERED_HASHES);

  get(key: readonly Term[], create: () => Value): Value {
    const hash = hashOfAll(key);
    const fits = (entry: Entry<Value>): boolean => entry.hash === hash && areEqual(entry.key, key);
    const known = this.fresh.find(fits) ?? this.proven.find(fits);
    if (known !== undefined) return known.value;
    const value = create();
    const [entries, most] = this.dropped[hash % REMEMBERED_HASHES] === hash ? [this.proven, PROVEN] : [this.fresh, NEW];
    if (entries.push({ hash, key, value }) > most) {
      const oldest = entries.shift()!;
      this.dropped[oldest.hash % REMEMBERED_HASHES] = oldest.hash;
    }
    return value;
  }

  clear(): void {
    this.fresh.length = this.proven.length = 0;
  }
}
