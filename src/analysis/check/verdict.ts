import type { Inconclusive } from "../../diagnostic/errors.js";
import type { Step } from "../../property/query.js";
import type { Control } from "../progress.js";
import type { StateDescription } from "../transition-system.js";

export interface CheckProgress {
  formula: string;
  states: number;
}

export interface CheckOptions extends Control<CheckProgress> {
  /** For each formula. Default five million. */
  readonly maxStates?: number;
  /** With `false`, every order of events is followed, even where one would do. */
  readonly reduction?: boolean;
}

/** A run that takes the steps of `prefix`, and then those of `cycle` again and again. */
export interface Counterexample {
  prefix: Step[];
  /** Empty where the run has ended, or where the formula is false however it goes on. */
  cycle: Step[];
  /** The state after `prefix`. */
  state: StateDescription;
  /** Whether that state is final. */
  final: boolean;
  /** Where inputs have no values: some for which this is a run. */
  inputs?: StateDescription["inputs"];
}

export interface Verdict {
  formula: string;
  outcome: "holds" | "fails" | "unknown";
  /** The states met. */
  states: number;
  /** Whether one order of events stood for all. */
  reduced: boolean;
  counterexample?: Counterexample;
  /** Why the outcome is unknown. */
  reason?: string;
  /** A loop that stops the clock, where that is the reason. The formula is false on it. */
  loop?: Counterexample;
}

/** A verdict, with what cut its check short. */
export interface Decision extends Verdict {
  readonly stop?: Inconclusive;
}

export interface CheckResult {
  results: Verdict[];
}
