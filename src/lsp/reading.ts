// Reads a document as its language would, for its problems and its names. No command, rule or solver is run.
import { languages } from "../calculi/index.js";
import { Inconclusive, InputError, type Source, type Span } from "../diagnostic/errors.js";
import { createHost } from "../host/host.js";
import type { LanguageOptions } from "../analysis/specification.js";
import type { LanguageName } from "../library/language.js";
import { asLimit } from "../library/limits.js";
import { builtinPath, builtinSource } from "../maude/module/library.js";
import { Loader } from "../maude/module/loader.js";
import type { Item } from "../maude/syntax/tree.js";
import { STATE_NAMES } from "../property/compile.js";
import { DISTRIBUTIONS } from "../builtin/distribution.js";
import { type Parser, remembering } from "../syntax/parser.js";
import { CalculusNames, type Lexicon } from "./calculus-names.js";
import { DeclarationCache } from "./declarations.js";
import { type Entered, MaudeNames } from "./maude-names.js";
import type { Names } from "./names.js";

export interface Finding {
  readonly error: InputError;
  readonly severity: "error" | "warning";
}

/** Where a file names another. */
export interface Link {
  readonly span: Span;
  readonly target: Source;
}

export interface Reading {
  readonly source: Source;
  readonly problems: readonly Finding[];
  readonly links: readonly Link[];
  /** Made when it is first asked for. */
  readonly names: Names;
}

export type ReadOptions = Pick<LanguageOptions, "params" | "rules" | "resolve">;
export type Reader = (source: Source, options: ReadOptions) => Reading;

type Calculus = Exclude<LanguageName, "maude">;
type Report = (error: unknown, severity: Finding["severity"]) => void;

export const PARSERS: Readonly<Record<Calculus, () => Promise<{ parser: Parser }>>> = {
  sscc: () => import("../calculi/sscc/syntax.js"),
  stcc: () => import("../calculi/stcc/syntax.js"),
  vpspa: () => import("../calculi/vpspa/syntax.js"),
  rtpa: () => import("../calculi/rtpa/syntax.js"),
  stopa: () => import("../calculi/stopa/syntax.js"),
};

/** A model of which the calculus can say what functions its queries have. */
const LEAST_MODEL = { sscc: "run 0", stcc: "run skip", vpspa: "run stop", rtpa: "run skip", stopa: "run skip" };
const OF_LISTS = "head tail len none";
const OF_MEMORY = `${OF_LISTS} now mem port addr Nat Int Real Bool Byte Hex Ptr Time Date DateTime String Any
  AddressError AssignmentTypeError ValueOutOfRange`;
/** The sorts, and the names that expressions in processes have. */
const BUILT_IN = {
  sscc: "Int Real Bool Constraint Process abs min max size now here",
  stcc: "Int Real Bool",
  vpspa: OF_LISTS,
  rtpa: OF_MEMORY,
  stopa: OF_MEMORY,
};
const LONGEST_READING_MS = 20_000;
const MOST_PROBLEMS = 500;

/** `read` gives a function that makes the names. */
function readingOf(
  source: Source,
  given: ReadOptions,
  read: (options: ReadOptions, report: Report, poll: () => void, links: readonly Link[]) => () => Names,
): Reading {
  const problems: Finding[] = [];
  const links: Link[] = [];
  const known = new Map([[source.name, source]]);
  const resolve: ReadOptions["resolve"] = (path, from) => {
    const target = given.resolve?.(path, from);
    const source = known.get(from);
    if (target === undefined || source === undefined) return target;
    known.set(target.name, target);
    const written = new RegExp(`(?<="|(?:load|in)\\s+)${path.replace(/[^\w\s]/g, "\\$&")}(?=["\\s]|$)`);
    const start = Math.max(source.text.search(written), 0);
    links.push({ span: { source, start, end: start + path.length }, target });
    return target;
  };
  const report: Report = (thrown, severity) => {
    const cause = asLimit(thrown);
    if (cause instanceof Inconclusive) return report(new InputError(`not all is checked: ${cause.message}`), "warning");
    if (!(cause instanceof InputError)) return report(new InputError(`internal error: ${String(cause)}`), "warning");
    for (const { message, span, hint } of cause.problems.slice(0, MOST_PROBLEMS - problems.length)) {
      // The next reading moves the spans of the trees.
      problems.push({ error: new InputError(message, span && { ...span }, hint), severity });
    }
  };
  const deadline = performance.now() + LONGEST_READING_MS;
  const poll = (): void => {
    if (performance.now() > deadline)
      throw new Inconclusive("reading takes too long to do as you type", { kind: "work" });
  };
  const make = read({ ...given, resolve }, report, poll, links);
  let names: Names | undefined;
  return {
    source,
    problems,
    links,
    get names() {
      return (names ??= make());
    },
  };
}

const keptRules = new Map<string, unknown>();
const lexicons = new Map<Calculus, Lexicon>();

async function calculusReader(calculus: Calculus): Promise<Reader> {
  const [language, { parser }] = await Promise.all([languages[calculus](), PARSERS[calculus]()]);
  const cache = new DeclarationCache();
  const lexicon = (): Lexicon => {
    if (!lexicons.has(calculus)) {
      const { functions = [] } = language({ name: "", text: LEAST_MODEL[calculus] }, { keptRules }, createHost());
      const builtins = [...functions, ...STATE_NAMES, ...DISTRIBUTIONS.keys(), ...BUILT_IN[calculus].split(/\s+/)];
      lexicons.set(calculus, { reserved: parser.keywords, keywords: parser.vocabulary, builtins });
    }
    return lexicons.get(calculus)!;
  };
  return (source, given) =>
    readingOf(source, given, (options, report, poll, links) => {
      cache.begin();
      try {
        const host = createHost({ poll, warn: (warning) => report(warning, "warning") });
        remembering(cache, () => language(source, { ...options, keptRules }, host));
      } catch (error) {
        report(error, "error");
      }
      const { pieces } = cache;
      const imported = links
        .map(({ target }) => target)
        .filter(({ name }) => !/\.(csv|tsv|json|txt|maude)$/i.test(name));
      const sources = new Map([source, ...imported].map((each) => [each.name, each]));
      return () => new CalculusNames([...sources.values()], pieces, lexicon());
    });
}

function isBuiltIn(source: Source): boolean {
  return builtinPath(source.name) === source.name && builtinSource(source.name).text === source.text;
}

/** The terms of a command are parsed, and that is all. */
function checkCommand(item: Item, module: string | undefined, loader: Loader): void {
  if (!("body" in item) || module === undefined) return;
  const flat = loader.database.flat(module, item.module?.span ?? item.span);
  if (item.kind.endsWith("search")) flat.parseSearch(item.body);
  else if (item.kind.endsWith("srewrite")) flat.strategies.parser.command(item.body);
  else if (item.kind.endsWith("match")) flat.parseMatch(item.body);
  else if (/^(reduce|[fe]?rewrite|parse|check)$/.test(item.kind)) flat.parseTerm(item.body);
}

const maudeReader: Reader = (source, given) =>
  readingOf(source, given, ({ resolve }, report, poll) => {
    const loader = new Loader(report, resolve, poll);
    const entered: Entered[] = [];
    let current: string | undefined;
    try {
      for (const item of loader.items(source)) {
        if (item.kind === "quit") break;
        // As in a session, a command that names its module also selects it.
        if ("body" in item) current = item.module?.text ?? current;
        entered.push({ item, module: current });
        try {
          if (!loader.enter(item)) checkCommand(item, current, loader);
          else if (item.kind !== "set" && item.kind !== "view") current = loader.latest;
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          report(error, "error");
        }
      }
    } catch (error) {
      report(error, "error");
    }
    return () => new MaudeNames(entered, loader.database, isBuiltIn);
  });

/** A reader is for one document, as it keeps what it has parsed. */
export const readerFor = async (language: LanguageName): Promise<Reader> =>
  language === "maude" ? maudeReader : calculusReader(language);
