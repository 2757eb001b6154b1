// Decides the answers that a model gives for itself: its `assert`s and its `expect`s.
import type { Counterexample } from "../analysis/check/index.js";
import type { QueryEstimate } from "../analysis/estimate/result.js";
import type { ExactResult } from "../analysis/exact/result.js";
import { INTERRUPTED } from "../analysis/progress.js";
import type { SearchOptions, SearchResult, Solution } from "../analysis/search/index.js";
import type { Expectation, Specification } from "../analysis/specification.js";
import { Inconclusive, InputError } from "../diagnostic/errors.js";
import { needsGraph } from "../property/epistemic.js";
import { type Query, atomsOf } from "../property/query.js";

export interface TestOptions {
  /** Of the estimates. Default 1, so that a test gives the same verdict every time. */
  readonly seed?: number;
  /** For each test. Default five million. */
  readonly maxStates?: number;
  /** The horizon and the most events of an estimate's runs. */
  readonly until?: number;
  readonly maxSteps?: number;
  readonly workers?: number;
  readonly signal?: AbortSignal;
  /** Hears of each test as it starts. */
  readonly onProgress?: (progress: { test: string }) => void;
  readonly onResult?: (result: TestVerdict) => void;
}

export interface TestVerdict {
  /** The `assert` or `expect`, as it is written. */
  test: string;
  /** Where an `expect` stands. */
  file?: string;
  line?: number;
  outcome: "holds" | "fails" | "unknown";
  by: "check" | "search" | "exact" | "estimate";
  states?: number;
  /** The value that was computed or estimated, and for an estimate its interval and its runs. */
  value?: number;
  low?: number;
  high?: number;
  samples?: number;
  /** Why the outcome is unknown. */
  reason?: string;
  counterexample?: Counterexample;
  /** What a failed `expect none` has found. */
  solution?: Solution;
}

export interface TestResult {
  outcome: TestVerdict["outcome"];
  results: TestVerdict[];
}

/** An estimate by the query's text, since other threads read the model for themselves. */
export type Estimator = (query: string, options: { alpha: number; delta?: number }) => Promise<QueryEstimate>;

type Finding = Omit<TestVerdict, "test">;
type Wanted = Exclude<Expectation["answer"], string>;

export const TEST_ALPHA = 0.01;
/** The half-widths that are tried in turn, in tolerances. The first only catches a value that is far out. */
const HALF_WIDTHS = [4, 0.75, 0.375, 0.1875, 0.09];
/** With more states than this, an estimate is tried before the graph is finished, which it may never be. */
const STATES_BEFORE_ESTIMATE = 200_000;

export function worstOf(outcomes: readonly TestVerdict["outcome"][]): TestVerdict["outcome"] {
  return outcomes.includes("fails") ? "fails" : outcomes.includes("unknown") ? "unknown" : "holds";
}

/** The verdict of `exact`, if it gives one value. */
function byExact(result: ExactResult, { value: wanted, tolerance = 0 }: Wanted): Finding | undefined {
  const { outcome, min, max, states, error = 0, absoluteError = 0 } = result;
  if (outcome !== "computed" || min === null || max === null) return undefined;
  // Both the computed value and the written one have been rounded.
  const slack = (Number.isFinite(min) ? Math.abs(min) * (error + 1e-12) : 0) + absoluteError;
  if (min !== max && !(max - min <= 2 * slack)) return undefined;
  const holds = Math.abs(min - wanted) <= tolerance + slack;
  return { outcome: holds ? "holds" : "fails", by: "exact", states, value: min };
}

class Tester {
  constructor(
    private readonly specification: Specification,
    private readonly estimate: Estimator,
    private readonly options: TestOptions,
  ) {}

  private get limits(): Pick<SearchOptions, "maxStates" | "signal"> {
    return { maxStates: this.options.maxStates, signal: this.options.signal };
  }

  async assertion(formula: Query): Promise<Finding> {
    const { check } = await import("../analysis/check/index.js");
    const [{ outcome, states, reason, counterexample }] = (await check(this.specification, formula, this.limits))
      .results;
    return { outcome, by: "check", states, reason, counterexample };
  }

  async expectation({ query, answer }: Expectation): Promise<Finding> {
    if (typeof answer !== "string") return this.value(query, answer);
    const { search } = await import("../analysis/search/index.js");
    const { outcome, states, reason, solutions }: SearchResult = await search(this.specification, query, this.limits);
    if (outcome === "unknown") return { outcome, by: "search", states, reason };
    if (outcome === answer) return { outcome: "holds", by: "search", states };
    return { outcome: "fails", by: "search", states, solution: solutions[0] };
  }

  private async value(query: Query, wanted: Wanted): Promise<Finding> {
    if (atomsOf(query).some(needsGraph)) return this.withoutEstimate(query, wanted);
    // Without a tolerance no estimate can pass, so there the graph is worth waiting for.
    const first = await this.exact(query, wanted.tolerance ? STATES_BEFORE_ESTIMATE : Infinity);
    const computed = first && byExact(first, wanted);
    if (computed !== undefined) return computed;
    if (this.options.signal?.aborted) return { outcome: "unknown", by: "exact", reason: INTERRUPTED };
    const estimated = await this.byEstimate(query, wanted);
    if (estimated.outcome !== "unknown" || first !== undefined || this.options.signal?.aborted) return estimated;
    return byExact((await this.exact(query, Infinity))!, wanted) ?? estimated;
  }

  private async withoutEstimate(query: Query, wanted: Wanted): Promise<Finding> {
    const { exact } = await import("../analysis/exact/index.js");
    const result = await exact(this.specification, query, this.limits);
    const reason = result.reason ?? `the value is from ${result.min} to ${result.max}, as the order of events is open`;
    return byExact(result, wanted) ?? { outcome: "unknown", by: "exact", states: result.states, reason };
  }

  /** Undefined past `mostStates`. As `maxStates`, that bound would switch off the stop on states that keep growing. */
  private async exact(query: Query, mostStates: number): Promise<ExactResult | undefined> {
    const { exact } = await import("../analysis/exact/index.js");
    const { maxStates, signal } = this.options;
    const enough = new AbortController();
    try {
      const result = await exact(this.specification, query, {
        maxStates,
        signal: enough.signal,
        onProgress: ({ states }) => void ((states > mostStates || signal?.aborted) && enough.abort()),
      });
      return result.states > mostStates ? undefined : result;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // `estimate` takes queries that `exact` refuses. A fault of the model is an error there too, or is never met.
      if (error.span !== undefined && error.span.source.name !== "<query>") throw error;
      return { query: query.text, min: null, max: null, states: 0, outcome: "unknown" };
    }
  }

  /** It holds once the interval lies within the tolerance, and fails once it lies outside. */
  private async byEstimate(query: Query, { value: wanted, tolerance = 0 }: Wanted): Promise<Finding> {
    let figures: Omit<Finding, "outcome"> = { by: "estimate" };
    for (const delta of tolerance === 0 ? [undefined] : HALF_WIDTHS.map((width) => width * tolerance)) {
      const { mean, low, high, samples, outcome, reason } = await this.estimate(query.text, {
        alpha: TEST_ALPHA,
        delta,
      });
      if (outcome === "unknown" || mean === null || low === null || high === null) {
        return { outcome: "unknown", ...figures, reason };
      }
      figures = { by: "estimate", value: mean, low, high, samples };
      if (high < wanted - tolerance || low > wanted + tolerance) return { outcome: "fails", ...figures };
      if (tolerance > 0 && low >= wanted - tolerance && high <= wanted + tolerance) {
        return { outcome: "holds", ...figures };
      }
    }
    const reason =
      tolerance === 0
        ? "exact gives no single value, and an estimate needs a tolerance; add one with within"
        : "the value is too near the end of the tolerance to tell; widen it, or move it towards the estimate";
    return { outcome: "unknown", ...figures, reason };
  }
}

/** The `assert`s, and then the `expect`s. */
export async function test(
  specification: Specification,
  estimate: Estimator,
  options: TestOptions,
): Promise<TestResult> {
  const tester = new Tester(specification, estimate, options);
  const results: TestVerdict[] = [];
  const { assertions, expectations = [] } = specification;

  async function decide(
    heading: Pick<TestVerdict, "test" | "file" | "line">,
    by: TestVerdict["by"],
    work: () => Promise<Finding>,
  ): Promise<void> {
    options.onProgress?.({ test: heading.test });
    const stopped = (reason: string): Finding => ({ outcome: "unknown", by, reason });
    const finding = options.signal?.aborted
      ? stopped(INTERRUPTED)
      : await work().catch((error: unknown) => {
          if (error instanceof Inconclusive) return stopped(error.message);
          throw error;
        });
    const given = Object.entries({ ...heading, ...finding }).filter(([, value]) => value !== undefined);
    results.push(Object.fromEntries(given) as unknown as TestVerdict);
    options.onResult?.(results.at(-1)!);
  }

  for (const formula of assertions) {
    await decide({ test: `assert ${formula.text}` }, "check", () => tester.assertion(formula));
  }
  for (const expectation of expectations) {
    const { text, span, answer } = expectation;
    const { file, line } = new InputError("", span);
    await decide({ test: `expect ${text}`, file, line }, typeof answer === "string" ? "search" : "exact", () =>
      tester.expectation(expectation).catch((error: unknown) => {
        const isOfQuery = error instanceof InputError && (error.file ?? "<query>") === "<query>";
        throw isOfQuery ? new InputError(error.message, span, error.hint) : error;
      }),
    );
  }
  return { outcome: worstOf(results.map(({ outcome }) => outcome)), results };
}
