/** A typed array is slow to make, and the search of a rewrite condition needs only a few places. */
const LONGEST_ON_HEAP = 256;
const NONE = new Int32Array(0);

/** A growing array of 32-bit integers, which soon leaves the garbage-collected heap. A place never written reads as 0. */
export class Column {
  length = 0;
  /** The one that is not in use is empty. With both in one field, each access would have to test its kind. */
  private few = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  private many = NONE;

  get(index: number): number {
    if (index >= this.length) return 0;
    return this.many === NONE ? this.few[index] : this.many[index];
  }

  set(index: number, value: number): void {
    if (index >= this.length) {
      if (index >= this.few.length + this.many.length) this.grow(index);
      this.length = index + 1;
    }
    if (this.many === NONE) this.few[index] = value;
    else this.many[index] = value;
  }

  /** Returns the new item's index. */
  push(value: number): number {
    this.set(this.length, value);
    return this.length - 1;
  }

  pop(): number {
    const last = this.get(this.length - 1);
    this.set(this.length - 1, 0);
    this.length--;
    return last;
  }

  private grow(index: number): void {
    const { few, many } = this;
    if (index < LONGEST_ON_HEAP) while (few.length <= index) few.push(0);
    else {
      (this.many = new Int32Array(Math.max(2 * many.length, index + 1))).set(many === NONE ? few : many);
      this.few = [];
    }
  }
}
