import type { CheckResult, EstimateResult, ExactResult, ExactResults, RunResult, SearchResult } from "../index.js";

/** An analysis and its JSON value. */
export type Finding =
  | { readonly analysis: "run"; readonly result: RunResult }
  | { readonly analysis: "search"; readonly query: string; readonly result: SearchResult }
  | { readonly analysis: "check"; readonly result: CheckResult }
  | { readonly analysis: "estimate"; readonly result: EstimateResult }
  | { readonly analysis: "exact"; readonly result: ExactResult | ExactResults };
