import type {
  CheckResult,
  CheckSweep,
  EstimateResult,
  ExactResult,
  ExactResults,
  RunResult,
  SearchResult,
  SearchSweep,
} from "../index.js";

/** An analysis and its JSON value. */
export type Finding =
  | { readonly analysis: "run"; readonly result: RunResult }
  | { readonly analysis: "search"; readonly query: string; readonly result: SearchResult }
  | { readonly analysis: "check"; readonly result: CheckResult }
  /** Of a search for `query`, or without one, of a check. */
  | { readonly analysis: "sweep"; readonly query?: string; readonly result: SearchSweep | CheckSweep }
  | { readonly analysis: "estimate"; readonly result: EstimateResult }
  | { readonly analysis: "exact"; readonly result: ExactResult | ExactResults };

export type SweptVerdict = (SearchSweep | CheckSweep)["results"][number];

export function verdictsOf({
  query = "",
  result,
}: Finding & { analysis: "sweep" }): (SweptVerdict & { query: string })[] {
  return result.results.map((row) => ({ ...row, query: "formula" in row ? row.formula : query }));
}

export const commandOf = (finding: Finding): string =>
  finding.analysis !== "sweep" ? finding.analysis : finding.query === undefined ? "check" : "search";
