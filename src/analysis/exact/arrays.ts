/** The unit roundoff of doubles: one operation errs by at most this share of its result. */
export const ROUNDOFF = 2 ** -53;

/** A long computation that yields now and then, so that its driver can give way. */
export type Work<Result> = Generator<void, Result, void>;

/** The array itself if it holds `length` entries, or else a larger copy. */
export function withRoom<T extends Int32Array | Float64Array | Uint8Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(
    Math.max(length, Math.ceil(array.length * 1.5), 16),
  );
  larger.set(array);
  return larger;
}

/** The greatest size of any entry. */
export function largestOf(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** Integers by least key. An integer may be in it more than once. */
export class Heap {
  size = 0;
  private keys = new Float64Array(0);
  private items = new Int32Array(0);

  get leastKey(): number {
    return this.keys[0];
  }

  push(key: number, item: number): void {
    let place = this.size++;
    if (place === this.keys.length) {
      this.keys = withRoom(this.keys, place + 1);
      this.items = withRoom(this.items, place + 1);
    }
    const { keys, items } = this;
    for (let parent; place > 0 && keys[(parent = (place - 1) >> 1)] > key; place = parent) {
      keys[place] = keys[parent];
      items[place] = items[parent];
    }
    keys[place] = key;
    items[place] = item;
  }

  pop(): number {
    const { keys, items } = this;
    const least = items[0];
    const size = --this.size;
    const key = keys[size];
    let place = 0;
    for (let child = 1; child < size; place = child, child = 2 * child + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      keys[place] = keys[child];
      items[place] = items[child];
    }
    keys[place] = key;
    items[place] = items[size];
    return least;
  }
}
