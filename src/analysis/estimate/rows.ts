// What a planned run gives a query: a row of numbers, which crosses threads and machines as it is.

/** Work that yields now and then, so that its caller can give way. */
export type Work<Result> = Generator<void, Result, void>;

export interface Row {
  readonly row: readonly number[];
  readonly mark?: number;
}

/** The stretches of a replication, and how many of them are its warm-up. The rest is its window. */
export const STRETCHES = 32;
export const WARM_STRETCHES = 8;

export const MIDDLE = (WARM_STRETCHES + STRETCHES) / 2;

/** The row of a replication starts with these. Then come the stretches of each gauge, and then any recorded values. */
export const Field = {
  /** Over the window, and over each half of it. NaN if a record is missing there. */
  value: 0,
  firstHalf: 1,
  secondHalf: 2,
  /** Of a run that is pooled with others: the number of values recorded. */
  weight: 3,
  steps: 4,
  /** Bits of `Sign`. */
  signs: 5,
  /** Where the recorded values start. They come in parts, each after its length and the weight of each value in it. */
  records: 6,
  stretches: 7,
} as const;

export const Sign = {
  ended: 1,
  /** It ended, or decided a formula, after the warm-up. */
  endedLate: 2,
  decidedLate: 4,
  /** A formula or an operand is undecided at its end. */
  open: 8,
  /** A pending delay is slow beside its length. */
  slow: 16,
  /** Its condition was taken for false only because the run was cut off. */
  cut: 32,
  /** A record is missing from many of its stretches. */
  sparse: 64,
} as const;
