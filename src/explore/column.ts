/** A growing array of 32-bit integers, outside the garbage-collected heap. A place never written reads as 0. */
export class Column {
  length = 0;
  /** V8 makes an array of up to 64 bytes without asking the system for memory. */
  private items = new Int32Array(16);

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
    const items = new Int32Array(Math.max(2 * this.items.length, index + 1));
    items.set(this.items);
    this.items = items;
  }
}
