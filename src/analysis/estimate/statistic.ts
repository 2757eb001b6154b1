import type { Sample } from "./batch.js";
import type { Interval, QueryEstimate } from "./result.js";
import type { Patience, Verdict, Width } from "./stopping.js";

export interface Goal {
  readonly alpha: number;
  /** Without one, each statistic has its default. */
  readonly width?: Width;
  /** The default width of a difference, as a share of its larger term. */
  readonly share?: number;
  readonly samples?: number;
  readonly patience: Patience;
  /** A bias that is allowed for on both sides of the interval. */
  readonly slack?: number;
  /** Each run counts by the number of values that it has recorded. */
  readonly pools?: boolean;
  /** The samples have twins, and the estimate is of the difference. */
  readonly versus?: NonNullable<QueryEstimate["versus"]>["parameters"];
  /** The value of each run is kept until it is taken. */
  readonly keepsValues?: boolean;
}

/** What is made of a query's samples, in bounded memory. */
export interface Statistic {
  /** The runs that were not discarded. */
  readonly count: number;
  /** The count of the first look. */
  readonly first: number;
  /** The half-width to reach, at the present estimate. */
  readonly wanted: number;
  /** Set once no further run can change the result. */
  readonly isCertain: boolean;
  /** Returns the run's own value, or NaN if it has none. */
  add(sample: Sample): number;
  /** Only for a count above 0. */
  interval(alpha: number): Interval;
  look(): Verdict;
  /** Why an interval has no finite ends. */
  readonly unbounded: string;
  describe(): Pick<QueryEstimate, "kind" | "deviation" | "histogram" | "note" | "distribution" | "versus">;
}
