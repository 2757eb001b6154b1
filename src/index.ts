export { load, type LoadOptions } from "./library/load.js";
export { loadMaude } from "./library/maude/load.js";
export type {
  Maude,
  MaudeMatch,
  MaudeMatchOptions,
  MaudeModule,
  MaudeOperator,
  MaudeOptions,
  MaudeRewriteOptions,
  MaudeSearchOptions,
  MaudeSolution,
  MaudeStep,
  MaudeStrategyOptions,
  MaudeSubstitution,
  MaudeTerm,
  MaudeValue,
} from "./library/maude/types.js";
export type { Text } from "./library/decode.js";
export type {
  CheckResult,
  CheckSweep,
  CheckSweepOptions,
  EstimateOptions,
  EstimateResult,
  ExactOptions,
  ExactResult,
  ExactResults,
  ExactSweep,
  Model,
  Quatex,
  ReplayResult,
  RunResult,
  SearchResult,
  SearchSweep,
  SearchSweepOptions,
  TestResult,
} from "./library/model.js";
export type { InitialOptions, InitialState, State, Successor } from "./library/states.js";
export type { TestOptions, TestVerdict } from "./library/testing.js";
export type { ReplayOptions } from "./analysis/replay.js";
export type { Reading } from "./analysis/specification.js";
export type { LanguageName } from "./library/language.js";
export type { Sweep, SweepPoint } from "./library/sweep.js";
export { Inconclusive, InputError, type Source, type Span } from "./diagnostic/errors.js";
export type { Warning } from "./diagnostic/warnings.js";
export { version } from "./generated/version.js";

export type { RunOptions, RunProgress } from "./analysis/run.js";
export type { SearchOptions, SearchProgress, Solution } from "./analysis/search/index.js";
export type { CheckOptions, CheckProgress, Counterexample, Verdict } from "./analysis/check/index.js";
export type {
  EstimateProgress,
  Histogram,
  Interval,
  LongRun,
  QueryEstimate,
  RunValues,
} from "./analysis/estimate/result.js";
export type { ExactProgress } from "./analysis/exact/result.js";
export type { Blocked, StateDescription } from "./analysis/transition-system.js";
export type { Alternative, Conjunct, Reason, Step, Value } from "./property/query.js";
