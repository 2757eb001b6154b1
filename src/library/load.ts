import { type LanguageOptions, type Reading, READINGS } from "../analysis/specification.js";
import { languages } from "../calculi/index.js";
import { InputError } from "../diagnostic/errors.js";
import { didYouMean } from "../diagnostic/suggest.js";
import { sourceOf, type Text } from "./decode.js";
import { type LanguageName, languageOf, LANGUAGES } from "./language.js";
import { guarded } from "./limits.js";
import { type Hooks, LoadedModel, type Model } from "./model.js";

export interface LoadOptions {
  /** Default: the one that the extension of the source's name stands for, or else sscc. */
  readonly language?: LanguageName;
  /** Values for the model's `param`s: numbers, or exact text such as "1/3". */
  readonly params?: Readonly<Record<string, number | string | boolean>>;
  /** An edited copy of the calculus's rules, used in their place. */
  readonly rules?: Text;
  /** For a Maude model: the first state, and the module that it belongs to. */
  readonly init?: string;
  readonly module?: string;
  /** What a step of a Maude model is. By default, its operators decide. */
  readonly reading?: Reading;
  /** For a Maude model: an expression of the strategy language, which restricts its rewrites. */
  readonly strategy?: string;
  /** For a Maude model: one of umaudemc's methods that give its steps probabilities or rates, such as "uniform". */
  readonly assign?: string;
  /** By a table's name: CSV or JSON that replaces the file in its `data` declaration. */
  readonly data?: Readonly<Record<string, Text>>;
  /** Finds what an `import`, a `data` or a Maude `load` names, relative to the file `from`. */
  readonly resolve?: (path: string, from: string) => Text | undefined;
  /** The work that Z3 may spend on one query, in its own units. Default five million. */
  readonly solverLimit?: number;
  /** In a browser: the folder that serves `z3-built.js` and `z3-built.wasm`, as `sscc playground --export` writes them. */
  readonly solverUrl?: string | URL;
  /** Hears each warning once, as it arises. Without it, an unknown option is also reported on the console. */
  readonly onWarning?: (warning: InputError) => void;
}

/** Reads and checks a model. Throws `InputError`. */
export function load(text: Text, options: LoadOptions = {}): Promise<Model> {
  return loadWith(text, options);
}

export function loadWith(text: Text, options: LoadOptions, hooks: Hooks = {}): Promise<Model> {
  return guarded(async () => {
    const source = sourceOf(text, "<model>");
    const { language = languageOf(source.name) ?? "sscc", params, rules, init, module, resolve, solverLimit } = options;
    if (!LANGUAGES.includes(language)) {
      const hint = didYouMean(String(language), LANGUAGES) ?? `The languages are ${LANGUAGES.join(", ")}.`;
      throw new InputError(`there is no language ${language}`, undefined, hint);
    }
    checkFit(language, options);
    if (options.solverUrl !== undefined) await takeSolverFrom(String(options.solverUrl));
    const settled: LanguageOptions = {
      params: { ...params },
      rules: rules === undefined ? undefined : sourceOf(rules, "<rules>"),
      init,
      module,
      reading: options.reading,
      strategy: options.strategy,
      assign: options.assign,
      data: Object.fromEntries(
        Object.entries(options.data ?? {}).map(([name, text]) => [name, sourceOf(text, `<${name}>`)]),
      ),
      resolve: (path, from) => {
        const found = resolve?.(path, from);
        return found === undefined ? undefined : sourceOf(found, path);
      },
    };
    return new LoadedModel(
      await languages[language](),
      { language, source, options: settled, solverLimit },
      options,
      hooks,
    );
  });
}

/** Node has Z3 in a package, so code that runs in both places can give the option in both. */
export async function takeSolverFrom(folder: string): Promise<void> {
  if (globalThis.process?.versions?.node !== undefined) return;
  const { useSolverIn } = await import("./inspection/browser-solver.js");
  useSolverIn(new URL(folder.replace(/\/?$/, "/"), globalThis.location?.href), () => {});
}

/** An option that the language would ignore is refused, so that it never seems to have had an effect. */
function checkFit(
  language: LanguageName,
  { rules, init, module, reading, strategy, assign, data = {} }: LoadOptions,
): void {
  if (language !== "sscc" && Object.keys(data).length > 0) {
    throw new InputError(`--data is for sscc models, and this is ${language}`);
  }
  if (language === "maude" && rules !== undefined) {
    throw new InputError("--rules replaces the rules of a calculus, and a Maude model has its own");
  }
  const [flag] =
    Object.entries({ init, module, reading, strategy, assign }).find(([, value]) => value !== undefined) ?? [];
  if (language !== "maude" && flag !== undefined) {
    throw new InputError(`--${flag} is for Maude models, and this is ${language}`);
  }
  if (reading !== undefined && assign !== undefined) {
    throw new InputError("--reading and --assign both say what a step is", undefined, "Give one of them.");
  }
  if (reading !== undefined && !READINGS.includes(reading)) {
    throw new InputError(`there is no reading ${reading}`, undefined, `The readings are ${READINGS.join(", ")}.`);
  }
}
