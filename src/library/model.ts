import type { CheckOptions, CheckResult } from "../analysis/check/index.js";
import type * as estimation from "../analysis/estimate/result.js";
import type { ExactOptions as PlainExactOptions, ExactProgress, ExactResult } from "../analysis/exact/result.js";
import { freshSeed } from "../analysis/random.js";
import type { RunOptions, RunResult } from "../analysis/run.js";
import type { SearchOptions, SearchResult } from "../analysis/search/index.js";
import type { Language, LanguageOptions, Specification } from "../analysis/specification.js";
import { InputError, type Source } from "../diagnostic/errors.js";
import { createHost } from "../host/host.js";
import { withSolverLimit } from "../solver/limit.js";
import { sourceOf, type Text } from "./decode.js";
import { executorOf, type Parallelism } from "./executor.js";
import type { LanguageName } from "./language.js";
import { guarded } from "./limits.js";
import { numberOf, type Sweep, type SweepPoint, swept } from "./sweep.js";

export interface Quatex {
  readonly quatex: Text;
  /** How far `#` moves: one event (the default), or to the end of the run. */
  readonly step?: "event" | "run";
  /** The values of `$name`, beside those of `params`. */
  readonly constants?: Readonly<Record<string, number>>;
}

export interface EstimateOptions extends Omit<estimation.EstimateOptions, "executor" | "onProgress">, Parallelism {
  readonly sweep?: Sweep;
  readonly onProgress?: (progress: estimation.EstimateProgress & Partial<SweepPoint>) => void;
}

export interface ExactOptions extends Omit<PlainExactOptions, "onProgress" | "modelArguments"> {
  readonly sweep?: Sweep;
  readonly onProgress?: (progress: ExactProgress & Partial<SweepPoint>) => void;
}

export interface ExactSweep {
  results: (ExactResult & SweepPoint)[];
}

/** Each method returns its command's JSON value. Calls are independent of each other, and may overlap. */
export interface Model {
  readonly language: LanguageName;
  run(options?: RunOptions): Promise<RunResult>;
  search(query: string, options?: SearchOptions): Promise<SearchResult>;
  /** Without a formula, it decides the model's `assert`s. */
  check(formula?: string, options?: CheckOptions): Promise<CheckResult>;
  estimate(queries: string | readonly string[] | Quatex, options?: EstimateOptions): Promise<estimation.EstimateResult>;
  exact(query: string, options: ExactOptions & { readonly sweep: Sweep }): Promise<ExactSweep>;
  exact(query: string, options?: ExactOptions & { readonly sweep?: undefined }): Promise<ExactResult>;
  exact(query: string, options: ExactOptions): Promise<ExactResult | ExactSweep>;
}

/** All that a specification is made from. */
export interface Recipe {
  readonly language: LanguageName;
  readonly source: Source;
  readonly options: LanguageOptions;
  readonly solverLimit?: number;
}

type Params = LanguageOptions["params"];

const querySource = (query: string): Source => sourceOf(query, "<query>");

/** The words that name a model on the command line. */
function commandWords({ source, options, solverLimit }: Recipe): string[] {
  const { params = {}, rules, init, module } = options;
  const flags = Object.entries({ rules: rules?.name, init, module, "solver-limit": solverLimit?.toString() }).filter(
    ([, value]) => value !== undefined,
  );
  return [
    source.name,
    ...Object.entries(params).flatMap(([name, value]) => ["--param", `${name}=${value}`]),
    ...flags.flatMap(([flag, value]) => [`--${flag}`, value!]),
  ];
}

const isQuatex = (queries: unknown): queries is Quatex => "quatex" in Object(queries);

function questionsOf(queries: string | readonly string[] | Quatex, options: LanguageOptions): estimation.Questions {
  if (!isQuatex(queries)) return { queries: [queries].flat().map(querySource) };
  const params = Object.entries(options.params ?? {}).map(([name, value]) => [name, numberOf(value)]);
  return {
    quatex: sourceOf(queries.quatex, "<quatex>"),
    step: queries.step,
    constants: { ...Object.fromEntries(params), ...queries.constants },
    resolve: options.resolve,
  };
}

/** The analyses are imported on first use, so that a command loads only its own. */
export class LoadedModel implements Model {
  readonly language: LanguageName;
  /** A specification has one engine, whose chance an analysis sets, so it serves one analysis at a time. */
  private idle: Specification | undefined;

  constructor(
    private readonly read: Language,
    private readonly recipe: Recipe,
  ) {
    this.language = recipe.language;
    this.idle = read(recipe.source, recipe.options, createHost());
  }

  run(options: RunOptions = {}): Promise<RunResult> {
    return this.analyse(async (specification) => (await import("../analysis/run.js")).run(specification, options));
  }

  search(query: string, options: SearchOptions = {}): Promise<SearchResult> {
    return this.analyse(async (specification) => {
      const parsed = specification.parseQuery(querySource(query));
      return (await import("../analysis/search/index.js")).search(specification, parsed, options);
    });
  }

  check(formula?: string, options: CheckOptions = {}): Promise<CheckResult> {
    return this.analyse(async (specification) => {
      const parsed = formula === undefined ? undefined : specification.parseQuery(querySource(formula));
      return (await import("../analysis/check/index.js")).check(specification, parsed, options);
    });
  }

  async estimate(
    queries: string | readonly string[] | Quatex,
    { sweep, seed = freshSeed(), workers, queue, onNotice, onProgress, ...rest }: EstimateOptions = {},
  ): Promise<estimation.EstimateResult> {
    const { estimate } = await import("../analysis/estimate/index.js");
    const once = (params?: Params, point?: SweepPoint): Promise<estimation.EstimateResult> =>
      this.analyse(
        async (specification, recipe) =>
          estimate(specification, questionsOf(queries, recipe.options), {
            ...rest,
            seed,
            executor: await executorOf(recipe, { workers, queue, onNotice }),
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
  }

  exact(query: string, options: ExactOptions & { readonly sweep: Sweep }): Promise<ExactSweep>;
  exact(query: string, options?: ExactOptions & { readonly sweep?: undefined }): Promise<ExactResult>;
  exact(query: string, options: ExactOptions): Promise<ExactResult | ExactSweep>;
  async exact(query: string, { sweep, onProgress, ...rest }: ExactOptions = {}): Promise<ExactResult | ExactSweep> {
    const { exact } = await import("../analysis/exact/index.js");
    const once = (params?: Params, point?: SweepPoint): Promise<ExactResult> =>
      this.analyse(
        (specification, recipe) =>
          exact(specification, specification.parseQuery(querySource(query)), {
            ...rest,
            modelArguments: commandWords(recipe),
            onProgress: onProgress && ((progress) => onProgress({ ...progress, ...point })),
          }),
        params,
      );
    if (sweep === undefined) return once();
    return { results: await swept(sweep, rest.signal, async (params, point) => [await once(params, point)]) };
  }

  private analyse<Result>(
    work: (specification: Specification, recipe: Recipe) => Promise<Result>,
    params?: Params,
  ): Promise<Result> {
    const compute = async (): Promise<Result> => {
      const { source, options } = this.recipe;
      if (params !== undefined) {
        const changed = { ...options, params: { ...options.params, ...params } };
        return work(this.read(source, changed, createHost()), { ...this.recipe, options: changed });
      }
      const specification = this.idle ?? this.read(source, options, createHost());
      this.idle = undefined;
      const result = await work(specification, this.recipe);
      this.idle = specification;
      return result;
    };
    return guarded(() => withSolverLimit(this.recipe.solverLimit, compute));
  }
}
