import { Inconclusive } from "../../diagnostic/errors.js";

type Numbers = Uint8Array | Uint16Array | Int32Array;

/** With no more classes than these, the next state of a class is sought, and no list of them is kept. */
const MOST_SOUGHT = 100;

/** The states of a graph in classes, which are numbered from 0 in the order of their first states. */
export class Classes {
  private nexts: Int32Array | undefined;

  constructor(
    /** By state. */
    readonly of: Numbers,
    private readonly firsts: readonly number[],
  ) {}

  get count(): number {
    return this.firsts.length;
  }

  first(number: number): number {
    return this.firsts[number];
  }

  /** The next state of the same class, or -1. */
  next(state: number): number {
    if (this.count <= MOST_SOUGHT) return this.of.indexOf(this.of[state], state + 1);
    return (this.nexts ??= this.linked())[state];
  }

  private linked(): Int32Array {
    const { of } = this;
    const [later, nexts] = [new Int32Array(this.count).fill(-1), new Int32Array(of.length)];
    for (let state = of.length - 1; state >= 0; state--) {
      nexts[state] = later[of[state]];
      later[of[state]] = state;
    }
    return nexts;
  }
}

/** A small number for each state, in as few bytes as the largest needs. */
export class Labels {
  private numbers: Numbers;
  private room = 2 ** 8;

  constructor(size: number) {
    this.numbers = new Uint8Array(size);
  }

  set(state: number, label: number): void {
    if (label >= this.room) {
      this.room = label < 2 ** 16 ? 2 ** 16 : Infinity;
      this.numbers = label < 2 ** 16 ? new Uint16Array(this.numbers) : new Int32Array(this.numbers);
    }
    this.numbers[state] = label;
  }

  /** States are in one class if their labels have the same key. The classes take the place of the labels. */
  sorted(keyOf = (label: number): number => label): Classes {
    const { numbers } = this;
    const byLabel = new Int32Array(numbers.length === 0 ? 0 : this.largest() + 1).fill(-1);
    const byKey = new Map<number, number>();
    const firsts: number[] = [];
    // All keys come first, so that an exception leaves the labels as they were.
    for (let state = 0; state < numbers.length; state++) {
      if (byLabel[numbers[state]] >= 0) continue;
      const key = keyOf(numbers[state]);
      if (!byKey.has(key)) byKey.set(key, firsts.push(state) - 1);
      byLabel[numbers[state]] = byKey.get(key)!;
    }
    for (let state = 0; state < numbers.length; state++) numbers[state] = byLabel[numbers[state]];
    return new Classes(numbers, firsts);
  }

  private largest(): number {
    let largest = 0;
    for (const label of this.numbers) if (label > largest) largest = label;
    return largest;
  }
}

/** States are in one class if they are so in both. */
export function meet(one: Classes, other: Classes): Classes {
  const labels = new Labels(one.of.length);
  const [metIn, labelOf] = [new Int32Array(other.count).fill(-1), new Int32Array(other.count)];
  for (let [number, count] = [0, 0]; number < one.count; number++) {
    for (let state = one.first(number); state >= 0; state = one.next(state)) {
      const crossing = other.of[state];
      if (metIn[crossing] !== number) {
        metIn[crossing] = number;
        labelOf[crossing] = count++;
      }
      labels.set(state, labelOf[crossing]);
    }
  }
  return labels.sorted();
}

/** States are in one class if a chain joins them, each link of which is in a class of one of these. By union-find. */
export function join([base, ...others]: readonly Classes[]): Classes {
  const parents = Int32Array.from({ length: base.count }, (_, i) => i);
  const rootOf = (number: number): number => {
    while (parents[number] !== number) number = parents[number] = parents[parents[number]];
    return number;
  };
  const labels = new Labels(base.of.length);
  for (let state = 0; state < base.of.length; state++) {
    labels.set(state, base.of[state]);
    for (const other of others) parents[rootOf(base.of[state])] = rootOf(base.of[other.first(other.of[state])]);
  }
  return labels.sorted(rootOf);
}

/** The graph of every order of events has each state that any other graph has, so this is never expected. */
export const unreachable = (): Inconclusive =>
  new Inconclusive("a state was met that looks like no reachable state, so nothing can be inferred there");
