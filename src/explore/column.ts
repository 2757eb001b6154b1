/** A typed array is slow to make, and the search of a rewrite condition needs only a few places. */
const LONGEST_ON_HEAP = 256;

/** A growing array of 32-bit integers, which soon leaves the garbage-collected heap. A place never written reads as 0. */
export class Column {
  length = 0;
  private items: number[] | Int32Array = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

  get(index: number): number {
    return index < this.length ? this.items[index] : 0;
  }

  set(index: number, value: number): void {
    if (index >= this.length) {
      if (index >= this.items.length) this.grow(index);
      this.length = index + 1;
    }
    this.items[index] = value;
  }

  /** Returns the new item's index. */
  push(value: number): number {
    this.set(this.length, value);
    return this.length - 1;
  }

  pop(): number {
    const last = this.items[--this.length];
    this.items[this.length] = 0;
    return last;
  }

  private grow(index: number): void {
    const { items } = this;
    if (Array.isArray(items) && index < LONGEST_ON_HEAP) while (items.length <= index) items.push(0);
    else (this.items = new Int32Array(Math.max(2 * items.length, index + 1))).set(items);
  }
}
