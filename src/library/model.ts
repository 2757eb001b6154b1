import type { CheckOptions, CheckResult as PlainCheckResult } from "../analysis/check/index.js";
import type * as estimation from "../analysis/estimate/result.js";
import type {
  ExactOptions as PlainExactOptions,
  ExactProgress,
  ExactResult as PlainExactResult,
} from "../analysis/exact/result.js";
import { freshSeed } from "../analysis/random.js";
import type { ReplayOptions, ReplayResult as PlainReplayResult } from "../analysis/replay.js";
import type { RunOptions, RunResult as PlainRunResult } from "../analysis/run.js";
import type { SearchOptions, SearchResult as PlainSearchResult } from "../analysis/search/index.js";
import type { Language, LanguageOptions, Specification, WithReading, Reading } from "../analysis/specification.js";
import { InputError, type Source } from "../diagnostic/errors.js";
import { type Warned, type Warning, Warnings } from "../diagnostic/warnings.js";
import { createHost, type HostOptions } from "../host/host.js";
import { sourceOf, type Text } from "./decode.js";
import { executorOf, type Parallelism } from "./executor.js";
import type { LanguageName } from "./language.js";
import { guarded } from "./limits.js";
import type { LoadOptions } from "./load.js";
import { type Callee, unknownOptions } from "./options.js";
import type { InitialOptions, InitialState, State, StateSpace, Successor } from "./states.js";
import { numberOf, type Sweep, type SweepPoint, swept } from "./sweep.js";
import type { Estimator, TestOptions, TestResult as PlainTestResult } from "./testing.js";

export interface Quatex {
  readonly quatex: Text;
  /** How far `#` moves: one event (the default), or to the end of the run. */
  readonly step?: "event" | "run";
  /** The values of `$name`, beside those of `params`. */
  readonly constants?: Readonly<Record<string, number>>;
}

export interface EstimateOptions
  extends Omit<estimation.EstimateOptions, "executor" | "twin" | "onProgress" | "onSample">, Parallelism {
  readonly onSample?: (sample: estimation.RunValues & Partial<SweepPoint>) => void;
  readonly sweep?: Sweep;
  readonly onProgress?: (progress: estimation.EstimateProgress & Partial<SweepPoint>) => void;
}

export interface ExactOptions extends Omit<PlainExactOptions, "onProgress" | "modelArguments"> {
  readonly sweep?: Sweep;
  readonly onProgress?: (progress: ExactProgress & Partial<SweepPoint>) => void;
}

export interface RunResult extends PlainRunResult, Warned, WithReading {}
export interface SearchResult extends PlainSearchResult, Warned, WithReading {}
export interface CheckResult extends PlainCheckResult, Warned, WithReading {}
export interface EstimateResult extends estimation.EstimateResult, Warned, WithReading {}
export interface ExactResult extends PlainExactResult, Warned, WithReading {}

export interface TestResult extends PlainTestResult, Warned, WithReading {}
export interface ReplayResult extends PlainReplayResult, Warned, WithReading {}

export interface ExactSweep extends Warned, WithReading {
  results: (ExactResult & SweepPoint)[];
}

/** One result for each query, in their order, and in a sweep for each value. */
export interface ExactResults extends Warned, WithReading {
  results: (ExactResult & Partial<SweepPoint>)[];
}

/** Each method returns its command's JSON value. Calls are independent of each other, and may overlap. */
export interface Model {
  readonly language: LanguageName;
  /** Those of loading. Each result repeats them. */
  readonly warnings: readonly Warning[];
  run(options?: RunOptions): Promise<RunResult>;
  search(query: string, options?: SearchOptions): Promise<SearchResult>;
  /** Without a formula, it decides the model's `assert`s. */
  check(formula?: string, options?: CheckOptions): Promise<CheckResult>;
  estimate(queries: string | readonly string[] | Quatex, options?: EstimateOptions): Promise<EstimateResult>;
  exact(query: string, options: ExactOptions & { readonly sweep: Sweep }): Promise<ExactSweep>;
  exact(query: string, options?: ExactOptions & { readonly sweep?: undefined }): Promise<ExactResult>;
  exact(query: string, options: ExactOptions): Promise<ExactResult | ExactSweep>;
  /** Several queries share one state graph. */
  exact(queries: readonly string[], options?: ExactOptions): Promise<ExactResults>;
  /** Decides the model's `assert`s and `expect`s. */
  test(options?: TestOptions): Promise<TestResult>;
  /** Follows a trace: a result of `run`, `search`, `check` or `test`, a part of one, or its JSON as text. */
  replay(saved: Text | object, options?: ReplayOptions): Promise<ReplayResult>;
  /** The first states. There are several where the model starts with a random choice. */
  initial(options?: InitialOptions): Promise<InitialState[]>;
  /** The states that one event leads to. There are none for a final state. */
  successors(state: State): Promise<Successor[]>;
}

/** All that a specification is made from. */
export interface Recipe {
  readonly language: LanguageName;
  readonly source: Source;
  readonly options: LanguageOptions;
  readonly solverLimit?: number;
}

type Params = LanguageOptions["params"];

const withParams = (recipe: Recipe, params: Params): Recipe => ({
  ...recipe,
  options: { ...recipe.options, params: { ...recipe.options.params, ...params } },
});

const querySource = (query: string): Source => sourceOf(query, "<query>");

/** The words that name a model on the command line. */
function commandWords({ source, options, solverLimit }: Recipe): string[] {
  const { params = {}, rules, init, module, reading, strategy, assign } = options;
  const flags = Object.entries({
    rules: rules?.name,
    init,
    module,
    reading,
    strategy,
    assign,
    "solver-limit": solverLimit?.toString(),
  }).filter(([, value]) => value !== undefined);
  return [
    source.name,
    ...Object.entries(params).flatMap(([name, value]) => ["--param", `${name}=${value}`]),
    ...Object.entries(options.data ?? {}).flatMap(([table, { name }]) => ["--data", `${table}=${name}`]),
    ...flags.flatMap(([flag, value]) => [`--${flag}`, value!]),
  ];
}

const isQuatex = (queries: unknown): queries is Quatex => "quatex" in Object(queries);

function questionsOf(
  queries: string | readonly string[] | Quatex,
  options: LanguageOptions,
  versus?: Params,
): estimation.Questions {
  if (!isQuatex(queries)) return { queries: [queries].flat().map(querySource) };
  const numbersOf = (params: Params = {}): Record<string, number> =>
    Object.fromEntries(Object.entries(params).map(([name, value]) => [name, numberOf(String(value))]));
  return {
    quatex: sourceOf(queries.quatex, "<quatex>"),
    step: queries.step,
    constants: { ...numbersOf(options.params), ...queries.constants },
    changed: numbersOf(versus),
    resolve: options.resolve,
  };
}

/** What the command line and the playground add to the options. */
export interface Hooks extends Pick<HostOptions, "poll" | "onSource"> {
  /** Wraps each specification that is read, for a report that draws what an analysis explores. */
  readonly adapt?: (read: Language) => Language;
}

/** A specification has one run, whose chance an analysis sets, so it serves one call at a time. */
interface Instance {
  readonly specification: Specification;
  /** The warnings of that call. */
  readonly caller: { warnings: Warnings };
}

/** Does `work` on a specification, which has these params if any are given. */
type Analyse = <Result>(
  work: (specification: Specification, recipe: Recipe) => Promise<Result>,
  params?: Params,
) => Promise<Result>;

/** The analyses are imported on first use, so that a command loads only its own. */
export class LoadedModel implements Model {
  readonly language: LanguageName;
  readonly warnings: readonly Warning[];
  private readonly read: Language;
  private readonly told: Warnings;
  private readonly ofLoading: Warnings;
  private readonly hasListener: boolean;
  private idle: Instance | undefined;
  private walker: typeof import("./states.js") | undefined;
  /** By what they track. */
  private readonly spaces = new Map<string, Promise<StateSpace>>();

  constructor(
    read: Language,
    private readonly recipe: Recipe,
    given: LoadOptions,
    private readonly hooks: Hooks,
  ) {
    this.language = recipe.language;
    this.read = hooks.adapt?.(read) ?? read;
    this.hasListener = given.onWarning !== undefined;
    this.told = new Warnings(given.onWarning);
    this.ofLoading = new Warnings(this.told.add);
    this.checkOptions("load", given, this.ofLoading);
    if (!/\S/.test(recipe.source.text)) this.ofLoading.add(new InputError(`${recipe.source.name} is empty`));
    this.idle = this.instantiate(recipe, this.ofLoading);
    this.warnings = this.ofLoading.toJSON();
  }

  run(options: RunOptions = {}): Promise<RunResult> {
    return this.call("run", options, (analyse) =>
      analyse(async (specification) => (await import("../analysis/run.js")).run(specification, options)),
    );
  }

  search(query: string, options: SearchOptions = {}): Promise<SearchResult> {
    return this.call("search", options, (analyse) =>
      analyse(async (specification) => {
        const parsed = specification.parseQuery(querySource(query));
        return (await import("../analysis/search/index.js")).search(specification, parsed, options);
      }),
    );
  }

  check(formula?: string, options: CheckOptions = {}): Promise<CheckResult> {
    return this.call("check", options, (analyse) =>
      analyse(async (specification) => {
        const parsed = formula === undefined ? undefined : specification.parseQuery(querySource(formula));
        return (await import("../analysis/check/index.js")).check(specification, parsed, options);
      }),
    );
  }

  estimate(queries: string | readonly string[] | Quatex, options: EstimateOptions = {}): Promise<EstimateResult> {
    return this.call("estimate", options, async (analyse, warnings) => {
      const { sweep, seed = freshSeed(), workers, queue, onNotice, onProgress, onSample, ...rest } = options;
      if (isQuatex(queries)) this.checkOptions("a QuaTEx query", queries, warnings);
      const { estimate } = await import("../analysis/estimate/index.js");
      const once = (params?: Params, point?: SweepPoint): Promise<EstimateResult> =>
        analyse(
          async (specification, recipe) =>
            estimate(specification, questionsOf(queries, recipe.options, rest.versus), {
              ...rest,
              seed,
              twin: rest.versus && this.instantiate(withParams(recipe, rest.versus), warnings).specification,
              onSample: onSample && ((sample) => onSample({ ...sample, ...point })),
              executor: await executorOf(recipe, { workers, queue, onNotice }, warnings.add),
              onProgress: onProgress && ((progress) => onProgress({ ...progress, ...point })),
            }),
          params,
        );
      if (sweep === undefined) return once();
      let alpha = 0;
      const results = await swept(sweep, rest.signal, async (params, point) => {
        const result = await once(params, point);
        if (result.results.some(({ parameter }) => parameter !== undefined)) {
          throw new InputError("only one parameter can be swept at a time, and this QuaTEx has a parametric query");
        }
        alpha = result.alpha;
        return result.results;
      });
      return { seed, alpha, results };
    });
  }

  exact(query: string, options: ExactOptions & { readonly sweep: Sweep }): Promise<ExactSweep>;
  exact(query: string, options?: ExactOptions & { readonly sweep?: undefined }): Promise<ExactResult>;
  exact(query: string, options: ExactOptions): Promise<ExactResult | ExactSweep>;
  /** Several queries share one state graph. */
  exact(queries: readonly string[], options?: ExactOptions): Promise<ExactResults>;
  exact(queries: string | readonly string[], options: ExactOptions = {}): Promise<ExactResult | ExactResults> {
    return this.call("exact", options, async (analyse): Promise<ExactResult | ExactResults> => {
      const { sweep, onProgress, ...rest } = options;
      const { exactAll } = await import("../analysis/exact/index.js");
      const once = (params?: Params, point?: SweepPoint): Promise<ExactResult[]> =>
        analyse(
          (specification, recipe) =>
            exactAll(
              specification,
              [queries].flat().map((query) => specification.parseQuery(querySource(query))),
              {
                ...rest,
                modelArguments: commandWords(recipe),
                onProgress: onProgress && ((progress) => onProgress({ ...progress, ...point })),
              },
            ),
          params,
        );
      if (sweep !== undefined) return { results: await swept(sweep, rest.signal, once) };
      const results = await once();
      return Array.isArray(queries) ? { results } : results[0];
    });
  }

  test(options: TestOptions = {}): Promise<TestResult> {
    return this.call("test", options, (analyse, warnings) =>
      analyse(async (specification, recipe) => {
        const { seed = 1, until, maxSteps, workers, signal } = options;
        const estimator: Estimator = async (query, precision) => {
          const { estimate } = await import("../analysis/estimate/index.js");
          const executor = await executorOf(recipe, { workers }, warnings.add);
          const settings = { ...precision, seed, until, maxSteps, signal, executor };
          return (await estimate(specification, questionsOf(query, recipe.options), settings)).results[0];
        };
        return (await import("./testing.js")).test(specification, estimator, options);
      }),
    );
  }

  replay(saved: Text | object, options: ReplayOptions = {}): Promise<ReplayResult> {
    return this.call("replay", options, async (analyse, warnings) => {
      const { parseSaved, savedTrace } = await import("../analysis/saved-trace.js");
      const { replay } = await import("../analysis/replay.js");
      const isText = typeof saved === "string" || saved instanceof Uint8Array || "text" in Object(saved);
      const value = isText ? parseSaved(sourceOf(saved as Text, "<trace>")) : saved;
      const trace = savedTrace(value, options.which, warnings.add);
      return analyse((specification) => replay(specification, trace, options, warnings.add));
    });
  }

  initial(options: InitialOptions = {}): Promise<InitialState[]> {
    return guarded(async () => {
      const { StateSpace } = await import("./states.js");
      this.checkOptions("initial", options, this.told);
      const track = [options.track ?? []].flat();
      const key = JSON.stringify(track);
      if (!this.spaces.has(key)) {
        this.spaces.set(key, StateSpace.open(this, this.instantiate(this.recipe, this.told).specification, track));
      }
      return (await this.spaces.get(key)!).initial();
    });
  }

  successors(state: State): Promise<Successor[]> {
    return guarded(async () => (this.walker ??= await import("./states.js")).successorsOf(this, state));
  }

  private call<Result extends object>(
    callee: Callee,
    options: object,
    compute: (analyse: Analyse, warnings: Warnings) => Promise<Result>,
  ): Promise<Result & Warned> {
    return guarded(async () => {
      const warnings = new Warnings(this.told.add);
      this.ofLoading.all.forEach(warnings.add);
      this.checkOptions(callee, options, warnings);
      let reading: Reading | undefined;
      const analyse: Analyse = async (analysis, params) => {
        const work: typeof analysis = (specification, recipe) =>
          analysis(specification, recipe).finally(() => (reading = specification.reading));
        const { recipe } = this;
        if (params !== undefined) {
          const changed = withParams(recipe, params);
          return work(this.instantiate(changed, warnings).specification, changed);
        }
        const instance = this.idle ?? this.instantiate(recipe, warnings);
        this.idle = undefined;
        instance.caller.warnings = warnings;
        const result = await work(instance.specification, recipe);
        this.idle = instance;
        return result;
      };
      const result = await compute(analyse, warnings);
      if (reading !== undefined) Object.assign(result, { reading });
      return warnings.all.length === 0 ? result : { ...result, warnings: warnings.toJSON() };
    });
  }

  /** Each has a solver of its own, which goes when it does. */
  private instantiate({ source, options, solverLimit }: Recipe, warnings: Warnings): Instance {
    const caller = { warnings };
    const { poll, onSource } = this.hooks;
    const host = createHost({ poll, onSource, solverLimit, warn: (warning) => caller.warnings.add(warning) });
    return { specification: this.read(source, options, host), caller };
  }

  private checkOptions(callee: Callee, options: object, warnings: Warnings): void {
    for (const warning of unknownOptions(callee, options)) {
      const isNew = !this.told.all.some(({ message }) => message === warning.message);
      if (isNew && !this.hasListener) console.warn(`sscc: ${warning.message}. ${warning.hint}`);
      warnings.add(warning);
    }
  }
}
