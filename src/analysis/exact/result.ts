export interface ExactOptions {
  /** Default five million. */
  readonly maxStates?: number;
  /** The relative error to stay within. Default 1e-9. */
  readonly precision?: number;
  /** With `false`, follows every order of events even where one would do. */
  readonly reduction?: boolean;
  /** The words that name the model on the command line (its file, `--param`s, `--init`), for the `estimate` command that a reason suggests. */
  readonly modelArguments?: readonly string[];
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: ExactProgress) => void;
}

export interface ExactProgress {
  phase: "exploring" | "solving";
  states: number;
}

export interface ExactResult {
  query: string;
  /** Equal for a Markov chain. `Infinity` for an infinite mean, and null where the outcome is unknown. */
  min: number | null;
  max: number | null;
  states: number;
  outcome: "computed" | "unknown";
  /** Why the outcome is unknown, and what to do. */
  reason?: string;
  /** A proven bound on the relative error of `min` and of `max`. */
  error?: number;
  /** Where terms of opposite signs cancel, so that no relative bound holds: a bound on the absolute error. */
  absoluteError?: number;
  /**
   * `chain`: a Markov chain or a regenerative process, with one value. `choices`: the least and greatest value over every way of choosing.
   * `orders`: bounds over all orders of events, which contain the value and need not be tight.
   */
  kind?: "chain" | "choices" | "orders";
  /** For `orders`: the durations that make no Markov chain. For a quantile: a tie that rounding cannot decide. */
  note?: string;
}
