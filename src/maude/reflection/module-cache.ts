// A program uses a few modules all the time, and may build thousands that it uses once. Whatever is kept for long is
// dear to collect, so a module is kept for long only once it has been wanted again after it was dropped.
import { equal, hashOf } from "../../term/order.js";
import type { Term } from "../../term/term.js";

const NEW = 4;
const PROVEN = 128;
const REMEMBERED_HASHES = 4096;

interface Entry<Value> {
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
  private readonly fresh = new Map<number, Entry<Value>>();
  private readonly proven = new Map<number, Entry<Value>>();
  private readonly dropped = new Int32Array(REMEMBERED_HASHES);

  get(key: readonly Term[], create: () => Value): Value {
    const hash = hashOfAll(key);
    const known = this.proven.get(hash) ?? this.fresh.get(hash);
    if (known !== undefined && areEqual(known.key, key)) return known.value;
    const value = create();
    const [entries, most] = this.dropped[hash % REMEMBERED_HASHES] === hash ? [this.proven, PROVEN] : [this.fresh, NEW];
    if (entries.size >= most) {
      const oldest = entries.keys().next().value!;
      entries.delete(oldest);
      this.dropped[oldest % REMEMBERED_HASHES] = oldest;
    }
    entries.set(hash, { key, value });
    return value;
  }

  clear(): void {
    this.fresh.clear();
    this.proven.clear();
  }
}
