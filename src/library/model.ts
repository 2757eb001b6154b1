import type { CheckOptions, CheckProgress, CheckResult as PlainCheckResult, Verdict } from "../analysis/check/index.js";
import type * as estimation from "../analysis/estimate/result.js";
import type {
  ExactOptions as PlainExactOptions,
  ExactProgress,
  ExactResult as PlainExactResult,
} from "../analysis/exact/result.js";
import { freshSeed } from "../analysis/random.js";
import type { ReplayOptions, ReplayResult as PlainReplayResult } from "../analysis/replay.js";
import type { RunOptions, RunResult as PlainRunResult } from "../analysis/run.js";
import type {
  SearchOptions,
  SearchProgress,
  SearchResult as PlainSearchResult,
  Solution,
} from "../analysis/search/index.js";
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
import { mentions, refuseHiding } from "./query-parameters.js";
import { type Case, casesOf, type Delegation, rowsOf, type Subject } from "./survey.js";
import { numberOf, type Sweep, type SweepPoint, type Values } from "./sweep.js";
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
  readonly sweep?: Sweep | readonly Sweep[];
  readonly onProgress?: (progress: estimation.EstimateProgress & Partial<SweepPoint>) => void;
}

export interface ExactOptions extends Omit<PlainExactOptions, "onProgress" | "modelArguments">, Parallelism {
  readonly sweep?: Sweep | readonly Sweep[];
  readonly onProgress?: (progress: ExactProgress & Partial<SweepPoint>) => void;
}

export interface SearchSweepOptions extends Omit<SearchOptions, "onProgress" | "onSolution">, Parallelism {
  readonly sweep: Sweep | readonly Sweep[];
  readonly onProgress?: (progress: SearchProgress & Partial<SweepPoint>) => void;
  /** Hears of the solutions once the whole sweep is done. */
  readonly onSolution?: (solution: Solution) => void;
}

export interface CheckSweepOptions extends Omit<CheckOptions, "onProgress">, Parallelism {
  readonly sweep: Sweep | readonly Sweep[];
  readonly onProgress?: (progress: CheckProgress & Partial<SweepPoint>) => void;
}

export interface SearchSweep extends Warned, WithReading {
  results: (PlainSearchResult & SweepPoint)[];
}

export interface CheckSweep extends Warned, WithReading {
  results: (Verdict & SweepPoint)[];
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
  search(query: string, options: SearchSweepOptions): Promise<SearchSweep>;
  search(query: string, options?: SearchOptions): Promise<SearchResult>;
  check(formula: string | undefined, options: CheckSweepOptions): Promise<CheckSweep>;
  /** Without a formula, it decides the model's `assert`s. */
  check(formula?: string, options?: CheckOptions): Promise<CheckResult>;
  estimate(queries: string | readonly string[] | Quatex, options?: EstimateOptions): Promise<EstimateResult>;
  exact(query: string, options: ExactOptions & { readonly sweep: Sweep | readonly Sweep[] }): Promise<ExactSweep>;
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
export interface Hooks extends Pick<HostOptions, "poll" | "onSource">, Pick<LanguageOptions, "keptRules"> {
  /** Wraps each specification that is read, for a report that draws what an analysis explores. */
  readonly adapt?: (read: Language) => Language;
  /** The queries that will be asked. A parameter that the model lacks is then no error, if one of them has it. */
  readonly asked?: readonly string[];
}

/** A specification has one run, whose chance an analysis sets, so it serves one call at a time. */
interface Instance {
  readonly specification: Specification;
  /** The warnings of that call. */
  readonly caller: { warnings: Warnings };
}

/** An estimate shares out the runs of each point itself, which suits a few long points better. */
const POINTS_FOR_A_THREAD = 2;
const POINTS_FOR_A_QUEUE = 16;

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
  private readonly recipe: Recipe;
  private readonly subject: Subject;
  private readonly told: Warnings;
  private readonly ofLoading: Warnings;
  private readonly hasListener: boolean;
  private readonly keptRules: LanguageOptions["keptRules"];
  private idle: Instance | undefined;
  private walker: typeof import("./states.js") | undefined;
  /** By what they track. */
  private readonly spaces = new Map<string, Promise<StateSpace>>();

  constructor(
    read: Language,
    recipe: Recipe,
    given: LoadOptions,
    private readonly hooks: Hooks,
  ) {
    this.language = recipe.language;
    this.read = hooks.adapt?.(read) ?? read;
    this.keptRules = hooks.keptRules ?? new Map();
    this.hasListener = given.onWarning !== undefined;
    this.told = new Warnings(given.onWarning);
    this.ofLoading = new Warnings(this.told.add);
    this.checkOptions("load", given, this.ofLoading);
    if (!/\S/.test(recipe.source.text)) this.ofLoading.add(new InputError(`${recipe.source.name} is empty`));
    const constants = this.constantsIn(recipe, read);
    const params = Object.entries(recipe.options.params ?? {}).filter(([name]) => !Object.hasOwn(constants, name));
    this.recipe = { ...recipe, options: { ...recipe.options, params: Object.fromEntries(params) } };
    const { specification } = (this.idle = this.instantiate(this.recipe, this.ofLoading));
    const hasParameter = (name: string): boolean => specification.hasParameter?.(name) ?? true;
    this.subject = { language: this.language, constants, hasParameter };
    this.warnings = this.ofLoading.toJSON();
  }

  run(options: RunOptions = {}): Promise<RunResult> {
    return this.call("run", options, (analyse) =>
      analyse(async (specification) => (await import("../analysis/run.js")).run(specification, options)),
    );
  }

  search(query: string, options: SearchSweepOptions): Promise<SearchSweep>;
  search(query: string, options?: SearchOptions): Promise<SearchResult>;
  search(query: string, options: Partial<SearchSweepOptions> = {}): Promise<SearchResult | SearchSweep> {
    return this.call("search", options, async (analyse, warnings) => {
      const { search } = await import("../analysis/search/index.js");
      const { sweep, onProgress, onSolution } = options;
      const results = await this.survey("search", [query], options, analyse, warnings, (specification, _, each) =>
        search(specification, specification.parseQuery(querySource(each.queries[0])), {
          ...options,
          onSolution: sweep === undefined ? onSolution : undefined,
          onProgress: onProgress && ((progress) => onProgress({ ...progress, ...each.point })),
        }),
      );
      if (sweep === undefined) return results[0];
      for (const { solutions } of results) for (const solution of solutions) onSolution?.(solution);
      return { results } as SearchSweep;
    });
  }

  check(formula: string | undefined, options: CheckSweepOptions): Promise<CheckSweep>;
  check(formula?: string, options?: CheckOptions): Promise<CheckResult>;
  check(formula?: string, options: Partial<CheckSweepOptions> = {}): Promise<CheckResult> {
    return this.call("check", options, async (analyse, warnings) => {
      const { check } = await import("../analysis/check/index.js");
      const { onProgress } = options;
      const asked = formula === undefined ? [] : [formula];
      const results = await this.survey<Verdict>("check", asked, options, analyse, warnings, (specification, _, each) =>
        check(specification, each.queries.map((text) => specification.parseQuery(querySource(text))).at(0), {
          ...options,
          onProgress: onProgress && ((progress) => onProgress({ ...progress, ...each.point })),
        }),
      );
      return { results };
    });
  }

  estimate(queries: string | readonly string[] | Quatex, options: EstimateOptions = {}): Promise<EstimateResult> {
    return this.call("estimate", options, async (analyse, warnings) => {
      const { sweep, seed = freshSeed(), workers, queue, onNotice, onProgress, onSample, ...rest } = options;
      if (isQuatex(queries)) this.checkOptions("a QuaTEx query", queries, warnings);
      const { estimate, DEFAULT_ALPHA } = await import("../analysis/estimate/index.js");
      const once = async (
        specification: Specification,
        recipe: Recipe,
        each: Case,
        isShared: boolean,
      ): Promise<EstimateResult> => {
        const { point, constants } = each;
        const asked = questionsOf(
          isQuatex(queries) ? queries : each.queries,
          withParams(recipe, constants).options,
          rest.versus,
        );
        const result = await estimate(specification, asked, {
          ...rest,
          seed,
          twin: rest.versus && this.instantiate(withParams(recipe, rest.versus), warnings).specification,
          onSample: onSample && ((sample) => onSample({ ...sample, ...point })),
          executor: isShared ? undefined : await executorOf(recipe, { workers, queue, onNotice }, warnings.add),
          onProgress: onProgress && ((progress) => onProgress({ ...progress, ...point })),
        });
        if (sweep === undefined || result.results.every(({ parameter }) => parameter === undefined)) return result;
        throw new InputError(
          "a QuaTEx with a parametric query cannot be swept as well",
          undefined,
          "Sweep both with --param.",
        );
      };
      const asked = isQuatex(queries) ? queries : [queries].flat();
      const results = await this.survey<estimation.QueryEstimate>(
        "estimate",
        asked,
        { ...options, seed },
        analyse,
        warnings,
        once,
      );
      return { seed, alpha: rest.alpha ?? DEFAULT_ALPHA, results };
    });
  }

  exact(query: string, options: ExactOptions & { readonly sweep: Sweep | readonly Sweep[] }): Promise<ExactSweep>;
  exact(query: string, options?: ExactOptions & { readonly sweep?: undefined }): Promise<ExactResult>;
  exact(query: string, options: ExactOptions): Promise<ExactResult | ExactSweep>;
  /** Several queries share one state graph. */
  exact(queries: readonly string[], options?: ExactOptions): Promise<ExactResults>;
  exact(queries: string | readonly string[], options: ExactOptions = {}): Promise<ExactResult | ExactResults> {
    return this.call("exact", options, async (analyse, warnings): Promise<ExactResult | ExactResults> => {
      const { exactAll } = await import("../analysis/exact/index.js");
      const { sweep, onProgress } = options;
      const once = async (specification: Specification, recipe: Recipe, each: Case): Promise<ExactResults> => ({
        results: await exactAll(
          specification,
          each.queries.map((query) => specification.parseQuery(querySource(query))),
          {
            ...options,
            modelArguments: commandWords(recipe),
            onProgress: onProgress && ((progress) => onProgress({ ...progress, ...each.point })),
          },
        ),
      });
      const results = await this.survey<ExactResult>("exact", [queries].flat(), options, analyse, warnings, once);
      return sweep !== undefined || Array.isArray(queries) ? { results } : results[0];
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

  /** The rows that `once` gives for each point of the sweep. `isShared` tells it that others are at work on other points. */
  private async survey<Row extends { reason?: string }>(
    analysis: Delegation["analysis"],
    asked: readonly string[] | Quatex,
    options: Pick<EstimateOptions, "sweep" | "signal" | "onSample" | "seed" | keyof Parallelism>,
    analyse: Analyse,
    warnings: Warnings,
    once: (
      specification: Specification,
      recipe: Recipe,
      each: Case,
      isShared: boolean,
    ) => Promise<Row | { results: Row[] }>,
  ): Promise<(Row & Partial<SweepPoint>)[]> {
    const { sweep, workers, queue, ...rest } = options;
    const texts = isQuatex(asked)
      ? [sourceOf(asked.quatex, "<quatex>").text]
      : asked.map((text) => querySource(text).text);
    const written = casesOf(this.subject, texts, sweep);
    const cases = isQuatex(asked) ? written.map((each) => ({ ...each, queries: texts })) : written;
    if (!isQuatex(asked) && Object.keys(cases[0].constants).length > 0) {
      await analyse(async (specification) =>
        texts.forEach((text) => refuseHiding(specification, text, cases[0].constants, this.language)),
      );
    }
    // A report draws the graphs that were explored here, and samples are heard in their order.
    const staysHere = analysis === "estimate" ? isQuatex(asked) || rest.onSample : this.hooks.adapt;
    const executor =
      sweep === undefined || staysHere
        ? undefined
        : await executorOf(withParams(this.recipe, cases[0].params), options, warnings.add);
    if (analysis !== "estimate" && (queue !== undefined || (workers ?? 1) > 1) && executor === undefined) {
      const cause =
        sweep === undefined ? "only a sweep is shared out" : "a sweep with a report or a graph runs on one thread";
      warnings.add(new InputError(`--${queue === undefined ? "workers" : "queue"} has no effect: ${cause}`));
    }
    const least = executor?.threads === undefined ? POINTS_FOR_A_QUEUE : POINTS_FOR_A_THREAD * executor.threads;
    const delegation =
      executor && (analysis !== "estimate" || cases.length >= least)
        ? { executor, analysis, options: rest }
        : undefined;
    // With a queue no point may be done here, and the result still names the model's reading.
    if (delegation !== undefined) await analyse(async () => undefined);
    const perform = (each: Case): Promise<Row | { results: Row[] }> =>
      analyse((specification, recipe) => once(specification, recipe, each, delegation !== undefined), each.params);
    return rowsOf<Row>(cases, texts, perform, { signal: rest.signal, delegation });
  }

  /** The given parameters that only the queries have. Only the model can tell which, so it is read without them first. */
  private constantsIn({ source, options, language }: Recipe, read: Language): Values {
    const given = Object.entries(options.params ?? {});
    const mentioned = given.filter(([name]) => this.hooks.asked?.some((text) => mentions(text, name, language)));
    if (mentioned.length === 0) return {};
    const params = Object.fromEntries(given.filter((each) => !mentioned.includes(each)));
    try {
      const probe = read(source, { ...options, params }, createHost({ poll: this.hooks.poll }));
      const constants = mentioned.filter(([name]) => probe.hasParameter?.(name) === false);
      return Object.fromEntries(constants.map(([name, value]) => [name, String(value)]));
    } catch (error) {
      if (error instanceof InputError) return {};
      throw error;
    }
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
    return { specification: this.read(source, { ...options, keptRules: this.keptRules }, host), caller };
  }

  private checkOptions(callee: Callee, options: object, warnings: Warnings): void {
    for (const warning of unknownOptions(callee, options)) {
      const isNew = !this.told.all.some(({ message }) => message === warning.message);
      if (isNew && !this.hasListener) console.warn(`sscc: ${warning.message}. ${warning.hint}`);
      warnings.add(warning);
    }
  }
}
