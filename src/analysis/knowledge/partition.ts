import { Inconclusive } from "../../diagnostic/errors.js";

/** The states of a graph in classes, which are numbered from 0 in the order of their first states. */
export class Classes {
  private lists: { readonly first: Int32Array; readonly next: Int32Array } | undefined;

  constructor(
    /** By state. */
    readonly of: Int32Array,
    readonly count: number,
  ) {}

  /** The lowest state of the class. */
  first(number: number): number {
    return (this.lists ??= this.linked()).first[number];
  }

  /** The next state of the same class, or -1. Call `first` before. */
  next(state: number): number {
    return this.lists!.next[state];
  }

  private linked(): NonNullable<Classes["lists"]> {
    const { of } = this;
    const [first, next] = [new Int32Array(this.count).fill(-1), new Int32Array(of.length)];
    for (let state = of.length - 1; state >= 0; state--) {
      next[state] = first[of[state]];
      first[of[state]] = state;
    }
    return { first, next };
  }
}

/** States are in one class if they have the same label. It overwrites the labels, which are small numbers. */
export function byLabel(labels: Int32Array): Classes {
  const numbers = new Int32Array(labels.reduce((most, label) => Math.max(most, label), 0) + 1).fill(-1);
  let count = 0;
  for (let state = 0; state < labels.length; state++) {
    if (numbers[labels[state]] < 0) numbers[labels[state]] = count++;
    labels[state] = numbers[labels[state]];
  }
  return new Classes(labels, count);
}

/** States are in one class if they are so in both. */
export function meet(one: Classes, other: Classes): Classes {
  const labels = new Int32Array(one.of.length);
  const [metIn, labelOf] = [new Int32Array(other.count).fill(-1), new Int32Array(other.count)];
  for (let number = 0; number < one.count; number++) {
    for (let state = one.first(number); state >= 0; state = one.next(state)) {
      const crossing = other.of[state];
      if (metIn[crossing] !== number) {
        metIn[crossing] = number;
        labelOf[crossing] = state;
      }
      labels[state] = labelOf[crossing];
    }
  }
  return byLabel(labels);
}

/** States are in one class if a chain joins them, each link of which is in a class of one of these. By union-find. */
export function join([base, ...others]: readonly Classes[]): Classes {
  const parents = Int32Array.from({ length: base.count }, (_, i) => i);
  const rootOf = (number: number): number => {
    while (parents[number] !== number) number = parents[number] = parents[parents[number]];
    return number;
  };
  for (const { of, count } of others) {
    const met = new Int32Array(count).fill(-1);
    for (let state = 0; state < of.length; state++) {
      if (met[of[state]] < 0) met[of[state]] = base.of[state];
      else parents[rootOf(base.of[state])] = rootOf(met[of[state]]);
    }
  }
  return byLabel(base.of.map(rootOf));
}

/** The graph of every order of events has each state that any other graph has, so this is never expected. */
export const unreachable = (): Inconclusive =>
  new Inconclusive("a state was met that looks like no reachable state, so nothing can be inferred there");
